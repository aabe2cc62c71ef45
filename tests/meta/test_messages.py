"""What the errors say."""

import pytest
from support.cases import cases, prelude
from support.checkers import load

PRELUDE = prelude("meta")
INCOMPLETE = [each for each in cases("meta") if each.verdict == "missing-cases" and not each.unsafe]


def errors(text):
    return [each.message for each in load(PRELUDE + text).diagnostics]


def cases_in(message):
    return [line for line in message.splitlines()[1:] if not line.startswith("%")]


@pytest.mark.parametrize("probe", INCOMPLETE, ids=lambda probe: probe.name)
def test_missing_cases_load_and_complete_the_coverage(probe):
    (error,) = load(probe.text).diagnostics
    at = probe.text.rindex("%worlds", 0, error.start)
    cases = error.message.partition("\n")[2]
    pasted = load(f"{probe.text[:at]}\n{cases}\n{probe.text[at:]}")
    # No clause can match a parameter that is applied: its block must hold that case.
    left = {"missing-cases"} if "a parameter applied" in probe.name else {"not-ground"}
    assert {each.code for each in pasted.diagnostics} <= left


def test_a_case_takes_names_from_the_source_and_none_from_a_constant():
    (message,) = errors("""
        pair : type.  both : {Left:nat} {Right:nat} pair.  none : pair.  Right : nat = z.
        p : pair -> nat -> type.  %mode p +P -Size.  - : p none z.
        %worlds () (p _ _).  %total {} (p _ _).""")
    assert cases_in(message) == ["- : p (both Left Right1) Size."]


def test_a_case_says_what_is_given_and_what_to_find():
    (message,) = errors("""
        p : of M A -> of M A -> type.  %mode p +D -E.  - : p of/unit of/unit.
        - : p (of/app D E) (of/app D E).
        %worlds () (p _ _).  %total {} (p _ _).""")
    assert message.splitlines()[1:] == [
        "- : p (of/lam X1) E1.",
        "%   given X1 : {x:tm} of x A -> of (E x) B",
        "%   find  E1 : of (lam E) (arr A B)",
    ]


def test_a_case_has_types_where_only_they_tell_it_from_others():
    (message,) = errors("""
        vec : nat -> type.  any : vec N.  more : vec N -> vec N.
        p : vec N -> type.  %mode p +V.  - : p (V : vec z).
        %worlds () (p _).  %total {} (p _).""")
    assert cases_in(message) == ["- : p (V : vec (s X1))."]


def test_a_split_that_helps_no_clause_is_not_shown():
    (message,) = errors("""
        p : nat -> bit -> type.  %mode p +N +B.  - : p (s N) B.  %worlds () (p _ _).  %total {} (p _ _).""")
    assert cases_in(message) == ["- : p z B."]


def test_a_case_does_not_hide_subtraction():
    (message,) = errors("""
        %use equality/integers.
        p : bit -> type.  %mode p +B.  p/o : p o.  %worlds () (p _).  %total {} (p _).""")
    assert cases_in(message) == ["p/missing : p i."]


@pytest.mark.parametrize(
    ("proof", "needs"), [("refl", "`A` and `B` to be the same"), ("least", "`base` in place of `arr X1 X2`")]
)
def test_a_clause_that_reconstruction_narrowed_is_named(proof, needs):
    (message,) = errors(f"""
        le : tp -> tp -> type.  refl : le A A.  least : le base A.
        has : tp -> type.  any : has A.  more : has A -> has A.
        p : has A -> has B -> le A B -> type.  %mode p +D +E -L.  narrow : p D E {proof}.
        %worlds () (p _ _ _).  %total {{}} (p _ _ _).""")
    assert "`narrow` at case.elf" in message and needs in message


def test_a_termination_error_shows_the_call_and_what_is_known():
    (message,) = errors("""
        id : (tm -> tm) -> (tm -> tm) -> type.  %mode id +E -F.  - : id E E.
        %terminates {} (id _ _).  %reduces F <= E (id E F).
        p : tm -> type.  %mode p +M.  - : p (lam E) <- id E F <- {y} p (app y (F y)).
        %terminates M (p M).""")
    assert message.splitlines()[1:] == [
        "in:          p (app y (F y))",
        "cannot show: (app y (F y)) < (lam E)",
        "knowing:     F <= E",
    ]


def test_a_failed_theorem_is_blamed_once():
    report = load(
        PRELUDE
        + """
        p : nat -> type.  %mode p +N.  - : p z.  %worlds () (p _).  %total {} (p _).
        q : nat -> type.  %mode q +N.  - : q N <- p N.  %worlds () (q _).  %total {} (q _).
        r : nat -> type.  %mode r +N.  - : r unit.  %worlds () (r _).  %total {} (r _).
        t : nat -> type.  %mode t +N.  - : t N <- r N.  %worlds () (t _).  %total {} (t _)."""
    )
    assert [each.code for each in report.diagnostics] == ["missing-cases", "type-mismatch"]
