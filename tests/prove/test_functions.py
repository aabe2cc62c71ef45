"""The equational prover: what it applies to, what it proves, and that its text is certified as it stands."""

import os
import subprocess

import pytest

from lf.loading.options import Certify, Options
from lf.loading.pipeline import Pipeline
from lf.prove.budget import Budget, Exhausted
from lf.prove.functions.attempt import equational_attempt
from lf.syntax.source import Source

NAT = """\
nat : type.  z : nat.  s : nat -> nat.
bool : type.  yes : bool.  no : bool.
void : type.
eq : nat -> nat -> type.  refl : eq N N.
plus : nat -> nat -> nat -> type.  %mode plus +M +N -P.
plus/z : plus z N N.
plus/s : plus (s M) N (s P) <- plus M N P.
times : nat -> nat -> nat -> type.  %mode times +M +N -P.
times/z : times z N z.
times/s : times (s M) N Q <- times M N P <- plus N P Q.
leq : nat -> nat -> bool -> type.  %mode leq +M +N -B.
leq/z : leq z N yes.
leq/sz : leq (s M) z no.
leq/ss : leq (s M) (s N) B <- leq M N B.
"""
LIST = """\
list : type.  nil : list.  cons : nat -> list -> list.
app : list -> list -> list -> type.
app/nil : app nil L L.
app/cons : app (cons X L) K (cons X M) <- app L K M.
rev : list -> list -> type.
rev/nil : rev nil nil.
rev/cons : rev (cons X L) M <- rev L K <- app K (cons X nil) M.
onto : list -> list -> list -> type.
onto/nil : onto nil L L.
onto/cons : onto (cons X L) K M <- onto L (cons X K) M.
put : nat -> list -> list -> type.
put/nil : put X nil (cons X nil).
put/here : put X (cons Y L) (cons X (cons Y L)) <- leq X Y yes.
put/later : put X (cons Y L) (cons Y K) <- leq X Y no <- put X L K.
sum : list -> nat -> type.
sum/nil : sum nil z.
sum/cons : sum (cons X L) N <- sum L M <- plus X M N.
"""
PARITY = """\
even : nat -> bool -> type.  odd : nat -> bool -> type.
even/z : even z yes.  even/s : even (s N) B <- odd N B.
odd/z : odd z no.  odd/s : odd (s N) B <- even N B.
"""
HALVES = """\
pair : type.  both : nat -> nat -> pair.
deal : nat -> pair -> type.
deal/z : deal z (both z z).
deal/s : deal (s N) (both (s B) A) <- deal N (both A B).
"""
OPERATORS = """\
nat : type.  %name nat N.  N1 : nat.  ' : nat -> nat.  %postfix 9 '.
seq : type.  D1 : seq.  ; : nat -> seq -> seq.  %infix right 5 ;.
== : seq -> seq -> type.  %infix none 1 ==.  same : {L} L == L.
join : seq -> seq -> seq -> type.  %mode join -M +L +K.
E1 : {K} join K D1 K.
+ : {X} join M L K -> join (X ; M) (X ; L) K.  %infix left 3 +.
"""


def theorem(statement, signs):
    modes = " ".join(f"{sign}A{at}" for at, sign in enumerate(signs))
    return f"thm : {statement} -> type.\n%mode thm {modes}.\n", f"(thm{' _' * len(signs)})"


PROVABLE = {
    "a derivation as output": (NAT, "plus M N P -> plus N M P", "+-"),
    "a chain of lemmas": (NAT, "times M N P -> times N M P", "+-"),
    "outputs that name results": (
        NAT,
        "plus A B S -> times S C R -> times A C X -> times B C Y -> plus X Y R",
        "++---",
    ),
    "existence": (NAT, "{M} {N} {P} times M N P", "++--"),
    "uniqueness": (NAT, "times M N P -> times M N Q -> eq P Q", "++-"),
    "cancelling": (NAT, "plus A B P -> plus A C Q -> eq P Q -> eq B C", "+++-"),
    "two conclusions": (NAT, "plus A B z -> eq A z -> eq B z", "+--"),
    "an empty type": (NAT, "plus M (s N) M -> void", "+-"),
    "premises out of order": (NAT, "leq M P B -> plus M N P -> leq z z B", "++-"),
    "verdicts": (NAT, "leq A B yes -> leq B C yes -> leq A C yes", "++-"),
    "a generalised goal": (NAT + LIST, "rev L K -> rev K L", "+-"),
    "an accumulator": (NAT + LIST, "rev L K -> onto L nil K", "+-"),
    "a guard": (NAT + LIST, "put X L K -> sum (cons X L) N -> sum K N", "++-"),
    "mutual recursion": (NAT + PARITY, "plus N N M -> even M yes", "+-"),
    "a pattern on a recursive call": (NAT + HALVES, "deal N (both A B) -> plus A B N", "+-"),
    "operators, and constants named like variables": (
        OPERATORS,
        "join M L (N1 ' ; D1) -> join A M K -> join B L (N1 ' ; K) -> A == B",
        "+++-",
    ),
}
UNSUITABLE = {
    "a partial relation": "f : nat -> nat -> type. f/s : f (s N) N.",
    "overlapping clauses": "f : nat -> nat -> type. f/1 : f N z. f/2 : f N N.",
    "endless recursion": "f : nat -> nat -> type. f/1 : f N M <- f (s N) M.",
    "an output from nowhere": "f : nat -> nat -> type. f/1 : f N M.",
    "a binder": "f : nat -> nat -> type. f/1 : f N z <- {x} f x z.",
    "a shadowed clause": "f : nat -> nat -> type. f/1 : f z z. f/1 : f (s N) z.",
}


def loaded(text):
    pipeline = Pipeline(Options(certify=Certify.YES))
    list(pipeline.all_steps([Source("test.elf", text)]))
    pipeline.finish()
    return pipeline


def started(text, budget):
    env = loaded(text).loader.theory.env
    return env.scope, equational_attempt(env, env.family(env.scope.find("thm")), budget)


def finish(attempt):
    while not attempt.is_proved and not attempt.is_exhausted:
        attempt.advance()


def completed(signature, statement, signs):
    declared, pattern = theorem(statement, signs)
    scope, attempt = started(signature + declared, Budget(steps=50_000))
    finish(attempt)
    assert attempt.is_proved
    taken = set()

    def fresh(name):
        while name in taken or scope.knows(name):
            name += "'"
        taken.add(name)
        return name

    lemmas, clause = attempt.written(fresh)
    return "\n".join(
        [signature + declared, *lemmas, clause, f"%worlds () {pattern}.\n%total {{}} {pattern}.\n"]
    )


@pytest.mark.parametrize("name", PROVABLE)
def test_the_proof_is_certified(name):
    text = completed(*PROVABLE[name])
    report = loaded(text).report
    assert [each.message for each in report.diagnostics if each.severity == "error"] == []
    statuses = {each["name"]: each["status"] for each in report.to_json()["theorems"]}
    assert "thm" in statuses
    assert set(statuses.values()) == {"certified"}


@pytest.mark.skipif("TWELF_SERVER" not in os.environ, reason="needs Twelf")
@pytest.mark.parametrize("name", PROVABLE)
def test_twelf_accepts_the_proof(name, tmp_path):
    path = tmp_path / "proof.elf"
    path.write_text(completed(*PROVABLE[name]))
    script = f"set chatter 0\nloadFile {path}\n"
    said = subprocess.run(
        [os.environ["TWELF_SERVER"]], input=script, capture_output=True, text=True, timeout=60
    ).stdout
    assert "ABORT" not in said
    assert said.count("%% OK %%") >= 3


@pytest.mark.parametrize("name", UNSUITABLE)
def test_it_applies_only_to_total_functions(name):
    text = f"{NAT}{UNSUITABLE[name]}\n{theorem('f N A -> f N B -> eq A B', '++-')[0]}"
    assert started(text, Budget())[1] is None


def test_a_false_statement_is_given_up_at_once():
    budget = Budget()
    _, attempt = started(NAT + theorem("plus M N P -> times M N P", "+-")[0], budget)
    finish(attempt)
    assert attempt.is_exhausted
    assert not attempt.is_proved
    assert budget.spent < 500


def test_the_budget_stops_the_search():
    budget = Budget(steps=200)
    _, attempt = started(NAT + theorem("times M N P -> times N M P", "+-")[0], budget)
    with pytest.raises(Exhausted):
        finish(attempt)
    assert budget.spent < 300


def test_the_text_is_repeatable_and_has_only_what_it_uses():
    text = completed(*PROVABLE["a chain of lemmas"])
    assert text == completed(*PROVABLE["a chain of lemmas"])
    assert text.count("\ntimes-comm :") == 1
    assert "leq-" not in text
