"""Theorems that are given without their lemmas: each kind of lemma that the prover finds."""

import functools
import re

import pytest
from support.developments import COLLATZ, LAMBDA, NAT, complete, theorem

from lf.completing.verdicts import verdicts_on

STEPS = 150_000
TIMES = """\
%mode plus +M +N -P.  %worlds () (plus _ _ _).  %total M (plus M _ _).
times : nat -> nat -> nat -> type.  %mode times +M +N -P.
times/z : times z N z.
times/s : times (s M) N Q <- times M N P <- plus N P Q.
%worlds () (times _ _ _).  %total M (times M _ _).
"""
EVALUATION = """\
eval : tm -> tm -> type.  %name eval V.
eval/u : eval u u.
eval/lam : eval (lam T E) (lam T E).
eval/app : eval (app F A) V <- eval F (lam T E) <- eval (E A) V.
steps : tm -> tm -> type.  %name steps R.
steps/done : steps E E.
steps/more : steps E G <- step E F <- steps F G.
"""
COPY = """\
copy : tm -> tm -> type.
copy/u : copy u u.
copy/app : copy (app A B) (app C D) <- copy A C <- copy B D.
copy/lam : copy (lam T E) (lam T F) <- {x} copy x x -> copy (E x) (F x).
"""
PARITY = """\
even : nat -> type.  odd : nat -> type.
even/z : even z.  even/s : even (s N) <- odd N.  odd/s : odd (s N) <- even N.
"""
COMMUTES = theorem("goal", "plus M N P -> plus N M P", "+-", "A")

DEVELOPMENTS = {
    "lemmas with inductions of their own": NAT + COMMUTES,
    "a derivation exists": NAT + theorem("goal", "{M} {N} plus M N P", "++-", "{}"),
    "a mutual lemma": NAT + PARITY + theorem("goal", "even M -> even N -> plus M N P -> even P", "+++-", "A"),
    "transitivity and congruence": LAMBDA + EVALUATION + theorem("goal", "eval E V -> steps E V", "+-", "A"),
    "a lemma in wider worlds": LAMBDA + COPY + theorem("goal", "{E} copy E E", "+-", "A"),
    "a case for a block": LAMBDA
    + COPY
    + theorem("goal", "{E} copy E E", "+-", "A", worlds="b", before="%block b : block {x} {c:copy x x}.\n"),
    "coverage would stick": LAMBDA
    + EVALUATION
    + "weak : tm -> tm -> type.\nweak/beta : weak (app (lam T E) A) (E A).\n"
    + "weak/l : weak (app F A) (app G A) <- weak F G.\n"
    + theorem("goal", "weak E F -> eval F V -> eval E V", "++-", "A"),
    "laws of functions": NAT + TIMES + theorem("goal", "times M N P -> times N M Q -> eq P Q", "++-", "{}"),
}


@functools.cache
def completed(name):
    return complete(DEVELOPMENTS[name], steps=STEPS)


def text_of(result):
    return result.after.sources[0].text


@pytest.mark.parametrize("name", DEVELOPMENTS)
def test_it_is_proved_and_each_lemma_is_certified_and_used(name):
    result = completed(name)
    assert [each.lead for each in verdicts_on(result)] == ["proved"] and not result.after.report.diagnostics
    assert {each.status.value for each in result.after.report.theorems} == {"certified"}
    text = text_of(result)
    assert text.startswith(DEVELOPMENTS[name].partition("%worlds () (goal")[0].partition("%worlds (b)")[0])
    for lemma in result.after.names - result.before.names:
        clauses = [each for each in re.split(r"\.\s", text) if not each.lstrip().startswith("%")]
        callers = [each.partition("<-") for each in clauses]
        assert any(lemma in body.split() and lemma not in head.split() for head, _, body in callers), lemma


@pytest.mark.parametrize("name", DEVELOPMENTS)
def test_twelf_accepts_the_proof(name, twelf):
    verdict, said = twelf.check(text_of(completed(name)))
    assert verdict == "accept", said


def test_a_limit_in_steps_gives_the_same_lemmas_again():
    name = "lemmas with inductions of their own"
    assert text_of(complete(DEVELOPMENTS[name], steps=STEPS)) == text_of(completed(name))


def test_an_order_that_fails_is_replaced_and_that_is_said():
    result = complete(NAT + theorem("goal", "{M} {N} plus M N P", "++-", "B"))
    [verdict] = verdicts_on(result)
    assert verdict.lead == "proved" and "induction on `A`" in verdict.detail
    assert text_of(result).endswith("%total A (goal A _ _).\n")


def test_a_lemma_that_is_false_in_the_theorems_worlds_is_not_taken_from_closed_ones():
    open_ = "%block b : block {n:nat}.\n"
    result = complete(NAT + theorem("goal", "{N} plus N z N", "+-", "A", worlds="b", before=open_))
    assert not any(each.is_settled for each in verdicts_on(result))


def test_a_failed_run_leaves_no_lemma_and_does_not_stop_the_next():
    hard = theorem("hard", "{N} ends N", "+-", "{}")
    result = complete(NAT + COLLATZ + hard + theorem("easy", "{N} lt N (s N)", "+-", "A"))
    assert [str(each) for each in verdicts_on(result)] == ["no proof found: hard", "proved: easy"]
    assert result.after.names == {"hard", "easy"}
