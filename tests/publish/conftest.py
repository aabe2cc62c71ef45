from pathlib import Path

import pytest

import lf


@pytest.fixture(scope="session")
def tutorial(checkout):
    return lf.load(*[checkout / "signatures/tutorial" / name for name in ("safety.elf", "notation.elf")])


@pytest.fixture(scope="session")
def hol(checkout):
    return lf.load(checkout / "signatures/hol", checkout / "signatures/hol/notation.elf")


@pytest.fixture(scope="session")
def awkward():
    """Markup of every kind in its names, comments and notations, and in the name of its file."""
    text = Path(__file__).with_name("awkward.elf").read_text(encoding="utf-8")
    signature = lf.loads(text, '<img src=x> #?"\\bad.elf')
    assert signature.ok
    return signature
