"""A small run of compare_mutants.py, on the tutorial's proof."""

import random

import pytest
from compare_mutants import Comparison
from support.checkers import load
from support.theorems import theorems_of


@pytest.fixture(scope="module")
def theorems(checkout):
    return list(theorems_of(checkout / "signatures" / "tutorial" / "safety.elf", "tutorial", 8000))


def test_each_theorem_checks_without_the_proofs_of_its_lemmas(theorems):
    assert [each.has_blocks for each in theorems] == [False] * 7 + [True]
    assert all(load("\n".join(each.statements), True).status == "ok" for each in theorems)
    safety = "\n".join(theorems[4].statements)
    assert "safety/more" in safety and "%trustme %total S (preserve" in safety and "preserve/" not in safety


def test_mutants_agree_with_twelf(theorems, twelf, tmp_path):
    comparison, chance = Comparison(twelf, tmp_path), random.Random(0)
    for theorem in [theorems[0], theorems[3], *[theorems[-1]] * 4]:
        comparison.draw(theorem, chance)
    assert comparison.counts["Twelf: reject"] and comparison.counts["Twelf: accept"]
    assert comparison.differences == 0
