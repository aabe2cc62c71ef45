"""What `lfkit prove` states for itself: a theorem's directives, and the lemmas of `--derive`."""

import pytest
from support.checkers import load
from support.developments import NAT

import lf

MODED = NAT + "%mode plus +M +N -P.\n"
SUCC = "succ : plus M N P -> plus M (s N) (s P) -> type.\n%mode succ +A -B.  % a comment\n"


def completed(text, *names, derive=()):
    done = lf.loads(text).prove(*names, derive=derive, step_limit=10_000)
    assert done.ok and load(done.texts["<text>"]).diagnostics == []
    return done.verdicts, done.texts["<text>"]


def test_a_named_theorem_gets_its_directives():
    verdicts, text = completed(NAT + SUCC, "succ")
    assert verdicts == {"succ": "proved"} and text.startswith(NAT + SUCC)
    assert text.endswith("%worlds () (succ _ _).\n%total A (succ A _).\n")


def test_its_own_worlds_are_kept():
    _, text = completed(NAT + SUCC + "%block b : block {t:void}.\n%worlds (b) (succ _ _).\n", "succ")
    assert text.count("%worlds") == 1 and "%worlds (b)" in text


def test_the_order_is_one_that_its_clauses_keep():
    clause = "- : add M (s N) (s P) <- add M N P.\n- : add M z M.\n"
    _, text = completed(NAT + "add : nat -> nat -> nat -> type.\n%mode add +M +N -P.\n" + clause, "add")
    assert text.endswith("%total N (add _ N _).\n")


def test_the_directives_come_after_a_later_rule():
    _, text = completed(NAT + SUCC + "plus/again : plus z N N.\n", "succ")
    assert text.index("plus/again :") < text.index("%worlds")


def test_the_lemmas_of_a_relation():
    verdicts, text = completed(MODED, derive=["plus"])
    assert list(verdicts) == ["plus-exists", "plus-unique", "plus-respects-eq", "plus/s-inv"]
    assert "plus-unique : plus N1 N2 N3 -> plus N1 N2 N4 -> eq N3 N4 -> type." in text
    assert completed(text, derive=["plus"]) == ({}, text)


def test_the_lemmas_of_a_type_bring_an_equality():
    verdicts, text = completed("tree : type.  leaf : tree.  node : tree -> tree -> tree.", derive=["tree"])
    assert list(verdicts) == ["tree-eq-sym", "tree-eq-trans", "node-cong", "node-inj"]
    assert text.count("tree-eq : tree -> tree -> type.") == 1


def test_anything_follows_from_a_frozen_empty_type():
    assert "void-lt" in completed(NAT + "%freeze void.\nlt/again : lt z (s z).\n", derive=["lt"])[0]


def test_twelf_accepts_them(twelf):
    verdict, said = twelf.check(completed(MODED, derive=["plus", "nat", "lt"])[1])
    assert verdict == "accept", said


def test_one_that_is_false_is_left_out(lfkit):
    result = lfkit("prove", "--derive", "lt", "--step-limit", 5000, "-", input=NAT + "%mode lt -M +N.\n")
    assert result.returncode == 0 and "left out, false: lt-unique" in result.stderr
    assert "+lt/s-inv :" in result.stdout and "lt-unique" not in result.stdout


@pytest.mark.parametrize("flag", ["--derive", "--theorem"])
def test_a_constant_is_no_family(lfkit, flag):
    result = lfkit("prove", flag, "plus/z", "-", input=NAT)
    assert result.returncode == 2 and "`plus/z` is n" in result.stderr
