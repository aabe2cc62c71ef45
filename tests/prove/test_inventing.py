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
BY_VALUE = """\
tm : type.  lam : (tm -> tm) -> tm.  app : tm -> tm -> tm.
value : tm -> type.  value/lam : value (lam M).
eval : tm -> tm -> type.
eval/lam : eval (lam M) (lam M).
eval/app : eval (app F A) V <- eval F (lam M) <- eval A W <- eval (M W) V.
step : tm -> tm -> type.
step/l : step (app F A) (app G A) <- step F G.
step/r : step (app F A) (app F B) <- value F <- step A B.
step/beta : step (app (lam M) A) (M A) <- value A.
steps : tm -> tm -> type.
steps/done : steps E E.
steps/more : steps E G <- step E F <- steps F G.
"""
MACHINE = """\
tree : type.  leaf : tree.  fork : tree -> tree -> tree.
leaves : tree -> nat -> nat -> type.
leaves/leaf : leaves leaf N (s N).
leaves/fork : leaves (fork L R) M P <- leaves L M N <- leaves R N P.
todo : type.  done : todo.  then : tree -> todo -> todo.
run : todo -> nat -> nat -> type.
run/done : run done N N.
run/leaf : run (then leaf K) M N <- run K (s M) N.
run/fork : run (then (fork L R) K) M N <- run (then L (then R K)) M N.
"""
PARALLEL = """\
tm : type.  lam : (tm -> tm) -> tm.  app : tm -> tm -> tm.
par : tm -> tm -> type.
par/lam : par (lam M) (lam N) <- {x} par x x -> par (M x) (N x).
par/app : par (app F A) (app G B) <- par F G <- par A B.
par/beta : par (app (lam M) A) (N B) <- ({x} par x x -> par (M x) (N x)) <- par A B.
"""
STORED = """\
tm : type.  at : nat -> tm.  lam : (tm -> tm) -> tm.
store : type.  empty : store.  cell : nat -> tm -> store -> store.
holds : store -> nat -> tm -> type.
holds/here : holds (cell N E S) N E.
holds/later : holds (cell M F S) N E <- holds S N E.
var : tm -> type.
ok : store -> tm -> type.
ok/var : ok S X <- var X.
ok/at : ok S (at N) <- holds S N E <- ok S E.
ok/lam : ok S (lam M) <- {x} var x -> ok S (M x).
same : tm -> tm -> type.  same/refl : same E E.
%block b : block {x} {v:var x}.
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
    "a consequence of a fact, and a long chain": BY_VALUE
    + theorem("goal", "eval E V -> steps E V", "+-", "A"),
    "the rest of a run": NAT + MACHINE + theorem("goal", "leaves T z N -> run (then T done) z N", "+-", "A"),
    "substitution, where the block has a case of the theorem": PARALLEL
    + theorem(
        "goal",
        "par E F -> par E G -> par F H -> par G H",
        "++--",
        "[A B]",
        worlds="b",
        before="%block b : block {x} {p:par x x} {_:goal p p p p}.\n",
    ),
    "strengthening": NAT
    + STORED
    + theorem("goal", "({x} var x -> ok S (M x)) -> ({x} same (M x) E) -> ok S E", "++-", "A", worlds="b"),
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


@pytest.mark.parametrize("late_block", ["", "%block b : block {x:tm}.\n"])
def test_a_hole_in_a_written_clause_gets_its_lemmas(late_block):
    clause = "- : goal (eval/app D1 D2) _ <- goal D2 R2 <- goal D1 R1.\n"
    worlds = "b" if late_block else ""
    stated = theorem("goal", "eval E V -> steps E V", "+-", "A", clause, worlds, late_block)
    result = complete(LAMBDA + EVALUATION + stated, steps=STEPS)
    assert [each.lead for each in verdicts_on(result)] == ["proved"] and not result.after.report.diagnostics
    assert text_of(result).index("steps-trans :") < text_of(result).index("- : goal (eval/app D1 D2)")
