"""Clauses with unfinished outputs: their goals, filling them, and splitting their variables."""

import pytest
from support.checkers import load
from support.developments import COMMUTATIVITY, LAMBDA, NAT, complete, proved, theorem

import lf
from lf.completing.dividing import split_variable
from lf.completing.session import Cursor, Selection, Session
from lf.loading.options import Options
from lf.prove.budget import Budget
from lf.prove.edits import edited_text
from lf.syntax.source import Source

LEMMAS = NAT + COMMUTATIVITY.split("plus-comm :")[0]
ZERO = "- : comm plus/z D <- plus-zero _ D.\n"
TYPED = "%block typed : some {T:tp} block {x:tm} {d:of x T}.\n"
BETA = "- : pres (of/app A (of/lam D)) step/beta (D _ A).\n"
LEFT = "- : pres (of/app A F) (step/l S) (of/app A F') <- pres F S F'.\n"
UNDER = "- : pres (of/lam D) (step/lam S) (of/lam D') <- {x} {d} pres (D x d) (S x) (D' x d).\n"


def commutativity(clause):
    return LEMMAS + theorem("comm", "plus M N P -> plus N M P", "+-", "A", ZERO + clause + "\n")


def preservation(clauses):
    return LAMBDA + theorem("pres", "of E T -> step E E' -> of E' T", "++-", "B", clauses, "typed", TYPED)


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("- : comm (plus/s D) R <- comm D D1.", "- : comm (plus/s D) R <- comm D D1\n  <- plus-succ D1 R."),
        ("- : comm (plus/s D) _ <- comm D D1.", "- : comm (plus/s D) D2 <- comm D D1\n  <- plus-succ D1 D2."),
        ("- : comm D D1 -> comm (plus/s D) R.", "- : plus-succ D1 R -> comm D D1 -> comm (plus/s D) R."),
        ("- : comm (plus/s _) R.", "- : comm (plus/s D1) R\n  <- comm D1 D2\n  <- plus-succ D2 R."),
        (
            "- : comm (plus/s D) R % why\n.",
            "- : comm (plus/s D) R % why\n\n  <- comm D D1\n  <- plus-succ D1 R.",
        ),
    ],
)
def test_only_the_holes_change(before, after):
    assert after in proved(commutativity(before))


def test_a_hole_is_filled_with_a_term():
    assert "step/beta (DE _ DA)." in proved(
        preservation(LEFT + UNDER + "- : pres (of/app DA (of/lam DE)) step/beta _.\n")
    )


def test_a_hole_under_binders_uses_their_names():
    hole = "- : pres (of/lam D) (step/lam S) (of/lam [y] [e] _).\n"
    assert "(of/lam [y] [e] D1 y e)\n  <- ({y} {e} pres (D y e) (S y) (D1 y e))." in proved(
        preservation(BETA + LEFT + hole)
    )


def test_a_pasted_case_is_inverted_by_a_helper():
    text = proved(preservation(BETA + UNDER + "- : pres D (step/l S) D'.\n"))
    assert "- : pres D (step/l S) " in text and "pres-lemma :" in text


def goal_of(text):
    [goal] = [each.details.goal for each in load(text).diagnostics if each.code == "not-ground"]
    return goal


def test_a_goal_shows_the_inputs_and_the_earlier_outputs():
    goal = goal_of(commutativity("- : comm (plus/s (D : plus M N P)) _ <- comm D D1."))
    assert goal.splitlines() == [
        *["given M : nat", "given N : nat", "given P : nat", "given D : plus M N P", "given D1 : plus N M P"],
        "find  D2 : plus N (s M) (s P)",
    ]


def test_a_goal_shows_the_parameters():
    goal = goal_of(
        preservation("- : pres (of/lam (D : {x} of x T -> of _ U)) (step/lam S) (of/lam [y] [e] _).\n")
    )
    assert "given y : tm\ngiven e : of y T\nfind  D1 y e : of (" in goal


def test_an_input_that_nothing_determines_is_another_error():
    result = complete(commutativity("- : comm (plus/s D) R <- plus-succ D1 R."))
    assert [each.code for each in result.before.errors] == ["not-ground"] and not result.tried


def test_a_cursor_picks_one_clause():
    text = preservation(
        UNDER + "- : pres (of/app A (of/lam D)) step/beta _.\n- : pres (of/app A F) (step/l S) _.\n"
    )
    result = complete(text, Selection(cursor=Cursor("case.elf", text.index("beta _"))))
    assert [each.text for each in result.edits] == ["(D _ A)"]


def test_a_cursor_picks_one_missing_case():
    text = preservation("")
    result = complete(text, Selection(cursor=Cursor("case.elf", text.index("%total"), 1)))
    [edit] = result.edits
    assert edit.text.count("- :") == 1 and "step/l " in edit.text


def split(text, word):
    source = Source("case.elf", text)
    session = Session(Options(), Budget, tolerates_errors=True)
    return edited_text(source, split_variable(session, [source], Cursor("case.elf", text.index(word))).edits)


def test_splitting_keeps_the_names_and_the_premises():
    text = split(
        LEMMAS + theorem("comm", "plus M N P -> plus N M P", "+-", "A", "- : comm In R <- plus-succ In S.\n"),
        "In R",
    )
    assert (
        "- : comm plus/z R\n  <- plus-succ plus/z S.\n- : comm (plus/s D) R\n  <- plus-succ (plus/s D) S.\n"
        in text
    )


def test_an_output_cannot_be_split():
    text = commutativity("- : comm (plus/s D) Out.")
    assert split(text, "Out") == text


def codes(text):
    return [each.code for each in lf.loads(text).diagnostics]


HALVES = NAT + "par : nat -> type.  par/z : par z.  par/s : par (s N) <- par N.\n"


@pytest.mark.parametrize(
    ("clause", "word", "new"),
    [
        ("- : all (s N) _\n  <- all N Ih.", "Ih", "- : all (s N) B\n  <- all N Ih\n  <- all-s Ih B."),
        ("- : all N _ -> all (s N) Out.", "_ ->", "- : all-s D Out -> all N D -> all (s N) Out."),
    ],
)
def test_splitting_what_a_premise_returns_extracts_a_lemma(clause, word, new):
    text = split(
        HALVES + theorem("all", "{N} par N", "+-", "A", f"- : all z par/z.\n% more\n{clause}\n"), word
    )
    assert f"%total {{}} (all-s _ _).\n\n% more\n{new}" in text and "- : all-s par/z " in text
    assert codes(text) == ["not-ground", "not-ground"] and proved(text)


def test_a_lemma_from_a_finished_clause_under_a_block_is_finished():
    whole = theorem("pres", "of E T -> step E E' -> of E' T", "++-", "B", BETA + LEFT + UNDER, "typed", TYPED)
    text = split(LAMBDA + whole, "F'.\n- : pres")
    assert "<- pres-l " in text and "%worlds (typed') (pres-l" in text and not codes(text)


MODED = NAT.replace("plus/z :", "%mode plus +M +N -P.\nplus/z :")
SUCC = "succ/z : succ plus/z plus/z.\nsucc/s : succ (plus/s D) (plus/s E) <- succ D E.\n"


def test_the_later_uses_of_a_rule_that_is_split_are_split_too():
    uses = "one : plus z (s z) (s z) = plus/z.\n" + theorem(
        "succ", "plus M N P -> plus M (s N) (s P)", "+-", "A", SUCC
    )
    sums = "- : sum z N plus/z.\n- : sum (s M) N (plus/s D) <- sum M N D.\n"
    text = split(MODED + uses + theorem("sum", "{M} {N} plus M N P", "++-", "A", sums), "N N.\nplus/s")
    assert "= plus/z/s." in text and "succ/z/z : succ plus/z/z plus/z/s." in text
    assert "plus/z :" not in text and not codes(text)


def test_a_rule_that_is_needed_whole_stays_beside_its_cases():
    uses = "any : plus z N N = plus/z.\n" + theorem(
        "succ", "plus M N P -> plus M (s N) (s P)", "+-", "A", SUCC
    )
    text = split(MODED + uses, "N N.\nplus/s")
    assert "plus/z/s : plus z (s N) (s N).\nplus/z : plus z N N." in text and not codes(text)
