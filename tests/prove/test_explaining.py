"""`prove --explain`."""

import json

from support.developments import COLLATZ, NAT, theorem

import lf

HOLE = theorem(
    "comm", "plus M N P -> plus N M P", "+-", "A", "- : comm (plus/s Dplus) _ <- comm Dplus Dih.\n"
)
ENDS = NAT + COLLATZ + theorem("all", "{N} ends N", "+-", "A")


def test_a_hole_is_shown_in_the_authors_names_with_a_lemma_that_does_fill_it():
    explanation = lf.loads(NAT + HOLE).prove(explain=True, step_limit=3000).explanations["comm"]
    case = explanation.cases[0]
    assert explanation.induction == ("A",) and case.case.startswith("comm (plus/s Dplus)")
    assert [each.partition(" :")[0] for each in case.goal[:2]] == ["given Dplus", "given Dih"]
    assert case.case in [each for lemma in explanation.lemmas for each in lemma.closes]
    lemmas = "".join(f"{each.text}\n" for each in explanation.lemmas)
    assert lf.loads(NAT + lemmas + HOLE).prove(step_limit=20_000).ok


def test_the_command_says_what_was_tried(lfkit):
    result = lfkit("prove", "--explain", "--step-limit", 4000, "-", input=ENDS)
    said = result.stderr.partition("no proof found: all\n")[2]
    assert result.returncode == 3 and "by induction on A\n  stuck at all (s N) B\n" in said
    assert (
        "    tried <- all N D, which gives D : ends N\n" in said and "ends N -> ends (s N) -> type." in said
    )
    assert result.stdout == lfkit("prove", "--step-limit", 4000, "-", input=ENDS).stdout


def test_json_has_the_same(lfkit):
    [verdict] = json.loads(
        lfkit("prove", "--explain", "--json", "--step-limit", 4000, "-", input=ENDS).stdout
    )["verdicts"]
    assert verdict["verdict"] == "no proof found"
    assert verdict["explanation"]["cases"][0]["goal"] == ["find  B : ends (s N)"]


def test_a_theorem_that_is_proved_or_false_needs_none():
    text = NAT + theorem("zero", "{N} plus N z N", "+-", "A") + theorem("wrong", "{N} lt N N", "+-", "A")
    done = lf.loads(text).prove(explain=True, step_limit=3000)
    assert (done.verdicts, done.explanations) == ({"zero": "proved", "wrong": "false"}, {})
