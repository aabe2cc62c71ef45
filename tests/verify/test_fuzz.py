"""A seeded sample of tests/scripts/fuzz_certificates.py."""

import pytest
from fuzz_certificates import Development, try_files, try_mutants


@pytest.fixture(scope="module")
def development(checkout):
    return Development(checkout / "tests/certify/development.elf")


def test_no_wrong_mutant_is_accepted(development, checkout):
    outcomes = try_mutants([development, Development(checkout / "signatures/tutorial/safety.elf")], 500, 1)
    assert [kind for kind, outcome in outcomes if outcome == "WRONG"] == []
    assert len({kind for kind, outcome in outcomes if outcome == "refused"}) >= 18


def test_a_damaged_file_is_refused_or_listed(development):
    outcomes = try_files(development.file(), 150, 1)
    assert outcomes["refused"] > outcomes["accepted"] > 0
