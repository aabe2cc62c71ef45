"""Whole theorems and missing cases: each kind of step that the prover takes, and how its clauses read."""

import re

import pytest
from support.cases import cases
from support.developments import COMMUTATIVITY, LAMBDA, NAT, complete, proved, theorem
from support.false_theorems import SIGNATURE, false_theorems

from lf.completing.session import Selection

TYPED = "%block typed : some {T:tp} block {x:tm} {d:of x T}.\n"
PRESERVATION = ("pres", "of E T -> step E E' -> of E' T", "++-", "B")
SAME = "same : tp -> tp -> type.\nsame/refl : same T T.\n"
COMPARE = """\
cmp : nat -> nat -> type.
cmp/lt : cmp M N <- lt M N.
cmp/eq : cmp N N.
cmp/gt : cmp M N <- lt N M.
"""
EVEN = """\
even : nat -> type.  odd : nat -> type.
even/z : even z.  even/s : even (s N) <- odd N.  odd/s : odd (s N) <- even N.
"""
EVALUATION = """\
same : tm -> tm -> type.  same/refl : same E E.
eval : tm -> tm -> type.
eval/u : eval u u.
eval/lam : eval (lam T E) (lam T E).
eval/app : eval (app F A) V <- eval F (lam T E) <- eval A W <- eval (E W) V.
"""

DEVELOPMENTS = {
    "lemmas": NAT + COMMUTATIVITY,
    "an existential index": NAT
    + theorem("assoc", "plus A B X -> plus X C Z -> plus B C Y -> plus A Y Z", "++--", "A"),
    "a helper inverts an equation": NAT + theorem("unique", "plus M N P -> plus M N Q -> eq P Q", "++-", "A"),
    "a helper splits an output": NAT + COMPARE + theorem("compare", "{M} {N} cmp M N", "++-", "A"),
    "an empty type": NAT + theorem("irreflexive", "lt N N -> void", "+-", "A"),
    "a contradiction gives anything": NAT
    + theorem("irreflexive", "lt N N -> void", "+-", "A")
    + theorem("absurd", "lt (s N) (s N) -> eq z (s z)", "+-", "{}"),
    "an impossible case": NAT + theorem("or", "lt N (s z) -> eq N z", "+-", "{}"),
    "under a block": LAMBDA + theorem(*PRESERVATION, worlds="typed", before=TYPED),
    "a parameter as a case": LAMBDA
    + SAME
    + theorem("unique", "of E T -> of E U -> same T U", "++-", "A", worlds="typed", before=TYPED),
    "a block that assumes the theorem": LAMBDA
    + "copy : tm -> tm -> type.\ncopy/u : copy u u.\n"
    + "copy/app : copy (app A B) (app C D) <- copy A C <- copy B D.\n"
    + "copy/lam : copy (lam T E) (lam T F) <- {x} copy x x -> copy (E x) (F x).\n"
    + theorem(
        "copies",
        "{E} copy E E",
        "+-",
        "A",
        worlds="b",
        before="%block b : block {x} {c:copy x x} {_:copies x c}.\n",
    ),
    "an equation is needed before the induction hypothesis": LAMBDA
    + EVALUATION
    + theorem("deterministic", "eval E V -> eval E W -> same V W", "++-", "A"),
    "a %covers and a %reduces": NAT
    + "pred : {N} lt M (s N) -> nat -> type.  %mode pred +N +L -P.\n%worlds () (pred _ _ _).\n"
    + "%covers pred +N +L -P.\n%total N (pred N _ _).\n%reduces P = N (pred N _ P).\n",
    "reconstruction needs an ascription": LAMBDA
    + "%subord (tm tp).  var : tm -> tp -> type.  %block b : some {T} block {x} {v:var x T}.\n"
    + "st : tm -> tp -> type.  st/var : st X T <- var X T.  st/u : st u unit.\n"
    + theorem("inner", "st A T -> (var A T -> st B U) -> st B U", "++-", "{}", worlds="b")
    + theorem(
        "outer", "st A T -> ({x} var x T -> st (B x) (U x)) -> st (B A) (U A)", "++-", "{}", worlds="b"
    ),
    "a lexicographic order": NAT
    + "ack : nat -> nat -> nat -> type.\nack/z : ack z N (s N).\nack/sz : ack (s M) z P <- ack M (s z) P.\n"
    + "ack/ss : ack (s M) (s N) Q <- ack (s M) N P <- ack M P Q.\n"
    + theorem("total", "{M} {N} ack M N P", "++-", "{A B}"),
    "mutual induction": NAT
    + EVEN
    + "e : even M -> even N -> plus M N P -> even P -> type.  %mode e +A +B +C -D.\n"
    + "o : odd M -> even N -> plus M N P -> odd P -> type.  %mode o +A +B +C -D.\n"
    + "%worlds () (e _ _ _ _) (o _ _ _ _).\n%total (A B) (e A _ _ _) (o B _ _ _).\n",
}


@pytest.mark.parametrize("name", DEVELOPMENTS)
def test_a_proof_only_adds_to_the_text(name):
    lines = iter(proved(DEVELOPMENTS[name]).splitlines())
    assert all(line in lines for line in DEVELOPMENTS[name].splitlines())


@pytest.mark.parametrize("name", DEVELOPMENTS)
def test_twelf_accepts_the_proof(name, twelf):
    verdict, said = twelf.check(proved(DEVELOPMENTS[name]))
    assert verdict == "accept", said


def test_the_tutorial_from_its_statements(checkout):
    text = (checkout / "signatures/tutorial/safety.elf").read_text(encoding="utf-8")
    theorems = re.findall(r"^%total \S+ \((\S+)", text, re.MULTILINE)
    clause = rf"^\S+ : (?:{'|'.join(map(re.escape, theorems))}) [^.]*\.\n"
    stated, removed = re.subn(clause, "", text, flags=re.MULTILINE)
    assert {"preserve", "progress"} <= set(theorems) and removed > 15
    proved(stated)


def test_clauses_read_as_a_person_writes_them():
    assert "- : plus-comm plus/z D\n  <- plus-zero _ D.\n- : plus-comm (plus/s D1) D2\n" in proved(
        NAT + COMMUTATIVITY
    )


def test_clauses_are_named_if_the_author_names_them():
    known = "pres/beta : pres (of/app A (of/lam D)) step/beta (D _ A).\n"
    text = proved(LAMBDA + theorem(*PRESERVATION, clauses=known, worlds="typed", before=TYPED))
    assert "pres/l : pres (of/app D1 D2) (step/l S) (of/app D1 D3)\n  <- pres D2 S D3.\n" in text
    assert text.index("pres/lam") < text.index("%block")


def test_operators_keep_their_fixity_and_a_dash_its_meaning():
    text = proved(
        "t : type.  a : t.  - : t -> t -> t.  %infix left 5 -.\n"
        "p : t -> type.  p/a : p a.  & : p X -> p Y -> p (X - Y).  %infix right 4 &.\n"
        + theorem("all", "{X} p X", "+-", "A")
    )
    assert re.search(r"^all/\S+ : all \(\w+ - \w+\) \(\w+ & \w+\)$", text, re.MULTILINE)


def test_an_unused_inversion_is_taken_back():
    text = proved(NAT + theorem("first", "eq M M -> lt (s M) (s N) -> lt (s M) (s N)", "++-", "{}"))
    assert "lt/s" not in text.split("first :")[1]


def test_a_helper_takes_no_equation_that_it_can_do_without():
    text = proved(DEVELOPMENTS["a parameter as a case"])
    assert text.split("(of/app D1 D2) (of/app D3 D4)")[1].split(".")[0].count("<-") == 2


def test_a_definition_is_completed_before_what_may_use_it():
    text = NAT + "one : plus (s z) z (s z) = plus/s _.\ntwo : plus (s (s z)) z (s (s z)) = _.\n"
    assert "_" not in proved(text + theorem("t", "plus (s (s z)) z N", "-", "{}", "- : t two.\n"))


def test_a_block_may_take_the_name_of_a_family():
    block = "%block of : some {T:tp} block {x:tm} {d:of x T}.\n"
    assert "(of/lam" in proved(LAMBDA + theorem(*PRESERVATION, worlds="of", before=block))


def test_a_second_total_adds_no_second_proof():
    assert proved(NAT + theorem("t", "{N} plus N z N", "+-", "A") + "%total A (t A B).\n").count(": t z") == 1


def test_a_term_that_is_exponential_as_a_tree_meets_a_limit():
    text = "t : type.  f : t -> t -> t.  d0 : t.  p : t -> type.  p/f : p (f X Y) <- p X <- p Y.\n"
    text += "".join(f"d{n + 1} = f d{n} d{n}.\n" for n in range(60))
    assert complete(text + theorem("all", "p d60", "-", "{}"), steps=200).after.tasks


def test_the_cases_that_were_found_are_kept():
    result = complete(
        NAT + theorem("plus-comm", "plus M N P -> plus N z N -> plus N M P", "++-", "A"), steps=1000
    )
    [left] = result.after.tasks
    assert "plus/z" in result.after.sources[0].text.split("plus-comm :")[1]
    assert "plus/s" in left.diagnostics[0].message and not any(result.counterexamples.values())


def test_a_theorem_can_be_chosen():
    result = complete(NAT + COMMUTATIVITY, Selection(frozenset(["plus-succ"])))
    assert [each.name for each in result.after.tasks] == ["plus-zero", "plus-comm"]


def test_a_chosen_theorem_gets_the_impossible_cases_that_twelf_needs(twelf):
    text = NAT + theorem("never", "lt (s (s N)) (s (s z)) -> void", "+-", "{}")
    assert twelf.check(text)[0] == "reject"
    assert twelf.check(complete(text, Selection(frozenset(["never"]))).after.sources[0].text)[0] == "accept"


def test_a_lemma_of_narrower_worlds_is_not_used():
    closed = theorem("closed", "of E T -> of E T", "+-", "{}", "- : closed D D.\n")
    text = proved(LAMBDA + closed + theorem(*PRESERVATION, worlds="typed", before=TYPED))
    assert "closed" not in text.split("pres :")[1]


def test_a_limit_in_steps_is_repeatable():
    text = DEVELOPMENTS["a helper splits an output"]
    assert proved(text) == proved(text)


@pytest.mark.parametrize("case", list(cases("coverage")), ids=lambda case: case.name)
def test_the_hard_cases_of_coverage_get_no_worse(case):
    """In some of them, a split or a search puts a variable in its own type."""
    result = complete(case.text, steps=2000)
    assert len(result.after.errors) == len(result.before.errors)
    assert len(result.after.tasks) <= len(result.before.tasks)


def test_a_counterexample_shows_the_inputs():
    result = complete(NAT + theorem("wrong", "plus M N P -> lt M P", "+-", "A"), steps=3000)
    assert list(result.counterexamples.values()) == ["given A : plus z z z = plus/z\nthere is no B : lt z z"]


@pytest.mark.parametrize("statement", false_theorems(8), ids=range(8))
def test_a_false_theorem_stays_unproved(statement):
    result = complete(SIGNATURE + statement.text(), steps=2000)
    assert not result.before.errors and result.after.tasks
