"""A few seeds of each of the fuzzer's checks."""

import runpy
from pathlib import Path

import pytest

FUZZER = runpy.run_path(str(Path(__file__).with_name("fuzz.py")))


@pytest.mark.parametrize("check", FUZZER["CHECKS"], ids=lambda check: check.__name__)
def test_fuzz(check):
    for seed in range(10):
        check(seed)
