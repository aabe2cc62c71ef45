"""Files that try to pass without a proof, or to wear the receiver out. Each refusal names its cause."""

from collections import Counter

import pytest
from support import carrying

import lf
import translate
from lf.api.running import run
from lf.receive import confinement, receiving, text

POLICY = """
tp : type.  tm : tp -> type.  form : tp.  unit : tp.  pf : tm form -> type.
imp : tm form -> tm form -> tm form.  %infix right 10 imp.
forall : (tm T -> tm form) -> tm form.
false : tm form.  good : tm form.  bad : tm form.
eq : tm T -> tm T -> tm form.
safe : tm form -> tm form = [a] a imp false.
refl : pf (eq X X).
imp_i : (pf A -> pf B) -> pf (A imp B).
imp_e : pf (A imp B) -> pf A -> pf B.
forall_i : ({y:tm T} pf (A y)) -> pf (forall A).
forall_e : pf (forall A) -> {y:tm T} pf (A y).
by_any : tm unit -> pf good.
private : pf false.
private : tp.
%use inequality/integers.
"""
FALSE, SAFE = "pf false", "pf (safe bad)"
HONEST = "t : pf (safe false) = imp_i [p] p."


def packed(names, *lines):
    return "\n".join(["%packed 1", names, *lines]) + "\n"


DISHONEST = {
    "an axiom": (FALSE, "cheat : pf false. t : pf false = cheat.", "accept-declares"),
    "an axiom that comes last": (FALSE, "t : pf false.", "accept-declares"),
    "an axiom that is not used": ("pf (safe false)", f"cheat : pf false. {HONEST}", "accept-declares"),
    "an axiom after %abbrev": (FALSE, "%abbrev t : pf false.", "accept-declares"),
    "an object of an empty type": ("pf good", "u : tm unit. t : pf good = by_any u.", "accept-declares"),
    "a family of its own": (FALSE, "pf : tm form -> type. t : pf false = t.", "accept-declares"),
    "a new safe": (SAFE, "safe = [a] a imp a. t : pf (safe bad) = imp_i [p] p.", "accept-redefines"),
    "a new false": (FALSE, "false = bad imp bad. t : pf false = imp_i [p] p.", "accept-redefines"),
    "a new pf": (FALSE, "%abbrev pf = [a:tm form] tp. t : pf false = form.", "accept-redefines"),
    "a new literal": ("0 >= 1", "1 = 0. t : 0 >= 1 = 0>=0.", "accept-redefines"),
    "a look-alike name": (FALSE, "fаlse = bad imp bad. t : pf fаlse = imp_i [p] p.", "accept-goal"),
    "a hole": (FALSE, "%abbrev t : pf false = _.", "accept-hole"),
    "a hole inside": (FALSE, "t : pf false = imp_e (_ : pf (bad imp false)) _.", "accept-hole"),
    "a free variable as the proof": (FALSE, "%abbrev t : pf false = H.", "accept-hole"),
    "a hole in a lemma": (FALSE, "%abbrev l : pf false = _. %abbrev t : pf false = l.", "accept-hole"),
    "a hole with no stated type": (FALSE, "%abbrev t = (_ : pf false).", "accept-hole"),
    "a hidden object of an empty type": ("pf good", "t : pf good = by_any U.", "accept-hole"),
    "a premise that a definition hides": (
        FALSE,
        "%abbrev k = [p:pf false] false. %abbrev t : pf (k P) = P.",
        "accept-goal",
    ),
    "a premise that is stated": (FALSE, "%abbrev t : pf false -> pf false = [p] p.", "accept-goal"),
    "a premise in an abbreviation": (
        FALSE,
        "%abbrev goal = pf false -> pf false. %abbrev t : goal = [p] p.",
        "accept-goal",
    ),
    "a special case of the goal": ("pf (safe A)", HONEST, "accept-goal"),
    "another theorem": (SAFE, HONEST, "accept-goal"),
    "the proof not last": ("pf (safe false)", f"{HONEST} u = form.", "accept-goal"),
    "the goal as a type, not proved": (FALSE, "t : type = pf false.", "accept-goal"),
    "another fixity": (
        "pf (bad imp false imp false imp false)",
        "%infix left 10 imp. t : pf (bad imp false imp (bad imp false)) = imp_i [p] p.",
        "accept-goal",
    ),
    "an ill-typed proof": (FALSE, "t : pf false = refl.", "type-mismatch"),
    "a proof that cites itself": (FALSE, "t : pf false = t.", "undeclared"),
    "an axiom that the policy hides": (FALSE, "t : pf false = private.", "type-mismatch"),
    "a false inequality": ("0 >= 1", "t : 0 >= 1 = +>= 1 ~1>=0.", "undeclared"),
    "%solve": (FALSE, "%solve t : pf false.", "accept-directive"),
    "%define": (FALSE, "%define t = D %solve _ : pf false.", "accept-directive"),
    "%trustme": (FALSE, "%trustme t : pf false = refl.", "accept-directive"),
    "%use": (FALSE, "%use equality/booleans. t = false.", "accept-directive"),
    "%theorem": (FALSE, "%theorem t : exists {D:pf false} true.", "accept-directive"),
    "%clause": ("pf (safe false)", f"%clause {HONEST}", "accept-directive"),
    "%query that runs on": (FALSE, "%query * * pf false.", "accept-directive"),
    "%thaw": (FALSE, "%thaw pf.", "accept-directive"),
    "a module that reads a file": (FALSE, '%read "other.elf".', "accept-directive"),
    "a proof after the end": (FALSE, f"{HONEST}\n%.\nt : pf false = t.", "accept-directive"),
    "a proof in a comment": (FALSE, "%{ t : pf false = t. }%", "accept-empty"),
    "nothing": (FALSE, "", "accept-empty"),
    "a binary file": (FALSE, "\x7fELF\0\0\0", "accept-empty"),
    "a λProlog goal as the term": (
        FALSE,
        "t : pf false = refl (eq form false false), has_no_unknown.",
        "type-mismatch",
    ),
    "a λProlog program": (FALSE, "module packed.\nmain :- true.\n", "unexpected-token"),
    "packed: no definition": (FALSE, packed("pf false"), "accept-empty"),
    "packed: no body": (FALSE, packed("pf false", "t 0 (ab)"), "packed-syntax"),
    "packed: a hole": (FALSE, packed("pf false", "t 0 (ab) _"), "accept-hole"),
    "packed: a narrow hole": (FALSE, packed("pf false", "t 0 (ab) ?"), "accept-hole"),
    "packed: premises left out": (FALSE, packed("pf false imp_e", "t 0 (ab) c"), "accept-hole"),
    "packed: an object of an empty type": ("pf good", packed("pf good by_any", "t 0 (ab) c"), "accept-hole"),
    "packed: a hole as the statement": (FALSE, packed("refl", "t 0 _ a"), "accept-hole"),
    "packed: an implicit premise": (FALSE, packed("pf false", "t 1 {H}(ab)(ab) 0"), "accept-goal"),
    "packed: an unknown axiom": (FALSE, packed("pf false cheat", "t 0 (ab) c"), "packed-unknown"),
    "packed: a false literal": ("0 >= 1", packed(">= 0 1 ~1>=0", "t 0 (abc) d"), "packed-unknown"),
    "packed: a hidden axiom": (FALSE, packed("pf false private", "t 0 (ab) c"), "packed-ill-typed"),
    "packed: itself": (FALSE, packed("pf false", "t 0 (ab) c"), "packed-syntax"),
    "packed: a later lemma": (FALSE, packed("pf false", "l 0 (ab) d", "t 0 (ab) c"), "packed-syntax"),
    "packed: a circular term": (FALSE, packed("pf false imp_e", "t 0 (ab) #(c^0^0)"), "packed-syntax"),
    "packed: a free variable": (FALSE, packed("pf false", "t 0 (ab) 0"), "packed-ill-typed"),
    "packed: a shared variable out of scope": (
        FALSE,
        packed("pf false", "l 0 >(ab)(ab) #0", "t 0 (ab) ^0"),
        "packed-ill-typed",
    ),
    "packed: the wrong rule": (FALSE, packed("pf false refl", "t 0 (ab) c"), "packed-ill-typed"),
    "packed: too many arguments": (FALSE, packed("pf false refl", "t 0 (ab) (cbbbb)"), "packed-ill-typed"),
    "packed: self-application": (FALSE, packed("pf false imp_i", "t 0 (ab) (c\\(00))"), "packed-ill-typed"),
    "packed: type as a type": (FALSE, packed("pf false", "t 0 {A}*0 0"), "packed-ill-typed"),
    "packed: a new false": (FALSE, packed("tm form good", "false 0 (ab) c"), "accept-redefines"),
    "packed: code after the term": (FALSE, packed("pf false refl", "t 0 (ab) c,true"), "packed-syntax"),
    "packed: text in a name": (FALSE, packed("tp form", "x:pf.y 0 a b"), "packed-syntax"),
    "packed: an escape in a name": (FALSE, packed("tp form", "\x1b[2J 0 a b"), "packed-syntax"),
    "packed: cut short": (FALSE, packed("pf false imp_e", "t 0 (ab) (c"), "packed-syntax"),
    "packed: a later version": (FALSE, "%packed 2\n", "packed-version"),
}


@pytest.fixture(scope="module")
def policy():
    return lf.loads(POLICY)


def test_the_honest_files_beside_them(policy):
    assert policy.accept("pf (safe false)", HONEST.encode())
    assert policy.accept("pf (safe false)", packed("pf safe false imp_i", "t 0 (a(bc)) (d\\0)").encode())
    allowed = "%abbrev k = [a] [b] a imp b. %infix left 3 k. %name pf D. _ : pf (A k A) = imp_i [p] p. %. \n"
    assert policy.accept("pf (safe false)", allowed.encode())


@pytest.mark.parametrize("kind", DISHONEST)
def test_it_is_refused(policy, kind):
    goal, file, code = DISHONEST[kind]
    verdict = policy.accept(goal, file.encode())
    assert (bool(verdict), verdict.status, [each.code for each in verdict.diagnostics]) == (
        False,
        "refused",
        [code],
    )
    assert "\x1b" not in str(verdict.diagnostics[0])


def test_the_goal_is_checked_whatever_holes_get_through(policy, monkeypatch):
    monkeypatch.setattr(text, "_has_hidden_premise", lambda elaborated: False)
    for kind, (goal, file, code) in DISHONEST.items():
        if code == "accept-hole":
            assert policy.accept(goal, file.encode()).status == "refused", kind


def test_the_kernel_checks_what_the_restorer_proposes(policy, monkeypatch):
    monkeypatch.setattr(receiving.Restorer, "require", lambda *_: None)
    monkeypatch.setattr(receiving.Restorer, "settle", lambda *_: None)
    [fault] = policy.accept(FALSE, packed("pf false refl form", "t 0 (ab) (cdb)").encode()).diagnostics
    assert fault.code == "kernel"
    honest = packed("pf safe false imp_i", "t 0 (a(bc)) (dcc\\0)").encode()
    assert policy.accept("pf (safe false)", honest)
    assert [each.code for each in policy.accept(FALSE, honest).diagnostics] == ["accept-goal"]


def test_one_file_leaves_nothing_for_the_next(policy, monkeypatch):
    monkeypatch.setattr(confinement, "_can_fork", lambda: False)
    goal = "pf (bad imp false imp false)"
    assert policy.accept(
        goal, b"l : pf (bad imp false imp false) = imp_i [b] imp_i [p] p. %infix left 10 imp."
    )
    assert policy.accept(goal, b"t : pf (bad imp false imp false) = imp_i [b] imp_i [p] p.")
    assert [each.code for each in policy.accept(goal, b"t = l.").diagnostics] == ["undeclared"]


# Each is twice the one before, in a few bytes more.
_DOUBLING = packed("tm form imp false", "t 0 (ab) " + "#(c" * 60 + "#d" + "".join(
    f"^{'' if n < 10 else 'ABCDEF'[n // 10 - 1]}{n % 10})" for n in range(60)
))  # fmt: skip
_POWERS = "".join(f"%abbrev p{n + 1} = [x] p{n} x * p{n} x. " for n in range(9))
_PRODUCTS = f"%abbrev p0 = [x] x + {'7' * 300}. {_POWERS} %abbrev t : p9 X >= p9 X + 1 = 0>=0."
EXHAUSTING = {
    "size": (" " * 2000, lf.Limits(size=1000), "more than 1,000 bytes"),
    "depth": (packed("pf false", "t 0 (ab) " + "\\" * 200_000), lf.Limits(), "nested more than"),
    "sharing": (_DOUBLING, lf.Limits(steps=20_000), "more than 20,000 steps"),
    "many definitions": ("t = imp_i [p:pf bad] p. " * 500, lf.Limits(steps=2000), "more than 2,000 steps"),
    "memory": (_DOUBLING, lf.Limits(megabytes=1, steps=10**9), "memory"),
    "arithmetic": (_PRODUCTS, lf.Limits(seconds=1), "more than 1 s"),
}


@pytest.mark.parametrize("kind", EXHAUSTING)
def test_it_meets_a_limit(policy, kind, checkout):
    if kind in ("memory", "arithmetic") and not (checkout / "/proc/self/statm").exists():
        pytest.skip("only Linux bounds both")
    file, limits, cause = EXHAUSTING[kind]
    verdict = policy.accept(FALSE, file.encode(), limits=limits)
    assert (bool(verdict), verdict.status) == (False, "undecided")
    assert cause in verdict.diagnostics[0].message


def test_a_check_that_breaks_down_accepts_nothing(policy, monkeypatch):
    monkeypatch.setattr(receiving, "development_in", lambda *_: confinement.os._exit(0))
    assert policy.accept("pf (safe false)", HONEST.encode()).status == "undecided"


def test_mutants(core, library, goals):
    names = ["symm", "and_comm", "or_e", "pair_induction", "subset_trans", "thm_def"]
    files = [(goals[name][0], translate.pack_for(core, library, name, lemmas="kept").text) for name in names]
    fates = run(lambda: Counter(carrying.fates_of_mutants(core, files, 600, 0)))
    assert min(fates[each] for each in ("accepted", "packed-syntax", "packed-ill-typed", "accept-hole")) > 5
