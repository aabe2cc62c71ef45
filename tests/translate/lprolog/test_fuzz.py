"""A few seeds of each of the fuzzer's checks."""

import pytest
from fuzz_lprolog import CHECKS


@pytest.mark.parametrize("check", CHECKS, ids=lambda check: check.__name__)
def test_fuzz(check):
    for seed in range(10):
        check(seed)
