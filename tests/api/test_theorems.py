"""`Signature.theorems`."""

import json

import pytest

import lf

TEXT = """\
tm : type.  lam : (tm -> tm) -> tm.
same : tm -> tm -> type.  %mode same +M -N.
- : same (lam F) (lam G) <- {x} same x x -> same (F x) (G x).
%block var : block {x:tm} {d:same x x}.
%worlds (var) (same _ _).
%total M (same M _).
keep : same M N -> same M N -> type.  %mode keep +D -E.
- : keep D D.
%worlds () (keep _ _).
%total {} (keep _ _).
none : tm -> type.  %mode none +M.  %worlds () (none _).
%total {} (none _).
%total {} (absent _).
"""


def test_each_theorem_has_its_modes_worlds_and_place():
    same, keep, _, absent = lf.loads(TEXT, "same.elf").theorems
    assert (same.name, same.modes, same.worlds) == ("same", (("+", "M"), ("-", "N")), ("var",))
    assert (same.place, same.family.place.line) == (lf.Place("same.elf", 6, 1), 2)
    assert (keep.modes, keep.worlds) == ((("+", "D"), ("-", "E")), ())
    assert (absent.name, absent.family, absent.status) == ("absent", None, "failed")


@pytest.mark.parametrize("certify", [True, False])
def test_the_statuses_are_those_of_the_command(lfkit, certify):
    flags = [] if certify else ["--no-certify"]
    expected = json.loads(lfkit("check", "--json", *flags, "-", input=TEXT).stdout)["theorems"]
    theorems = lf.loads(TEXT, certify=certify).theorems
    assert [(each.status, each.reason) for each in theorems] == [
        (each["status"], each["reason"]) for each in expected
    ]
    assert [each.status for each in theorems] == 2 * ["certified" if certify else "checked"] + 2 * ["failed"]


def test_a_theorem_keeps_the_mode_that_it_was_stated_with():
    text = """n : type. z : n. p : n -> type. %mode p -N. - : p z. %worlds () (p _). %total {} (p _).
        %thaw p. %mode p +N."""
    [theorem] = lf.loads(text, unsafe=True).theorems
    assert theorem.modes == (("-", "N"),)


def test_certifying_needs_the_theorems_checked():
    with pytest.raises(lf.UsageError):
        lf.loads(TEXT, certify=True, only_types=True)


def test_a_theorem_names_what_it_takes_on_trust():
    text = """n : type. z : n.
        p : n -> type. %mode p +N. %worlds () (p _). %trustme %total {} (p _).
        q : n -> type. %mode q +N. - : q N <- p N. %worlds () (q _). %total {} (q _)."""
    theorem = lf.loads(text, unsafe=True, certify=True).theorems[-1]
    assert (theorem.name, theorem.status, theorem.assumes) == ("q", "trusted", ("p",))
