"""Finding by shape and by use."""

import json

import pytest

import lf

NAT = """\
nat : type.  z : nat.  s : nat -> nat.
%abbrev zero = z.  one = s z.
plus : nat -> nat -> nat -> type.
plus/z : plus z N N.
plus/s : plus (s M) N (s P) <- plus M N P.
le : nat -> nat -> type.
le/plus : le M P <- plus M N P.
le/zero : le M M <- plus M zero M.
unit : {N} plus N z N -> type.  %mode unit +N -D.
unit/z : unit z plus/z.
unit/s : unit (s N) (plus/s D) <- unit N D.
%worlds () (unit _ _).  %total N (unit N _).
refl : {N} le N N -> type.  %mode refl +N -D.
refl/ : refl N (le/plus D) <- unit N D.
%worlds () (refl _ _).  %total {} (refl _ _).
"""
TERMS = """\
tm : type.  lam : (tm -> tm) -> tm.  + : tm -> tm -> tm.  %infix left 5 +.
ok : tm -> type.
ok/lam : ok (lam E) <- ({x} ok x -> ok (E x)).
ok/+ : ok (A + B) <- ok A <- ok B.
ok/id : ok (lam [y] y).
ok/twice : ok (lam [y] y + y).
ok/far : {a} ok (lam [y] a + y).
"""


def names(matches):
    return [each.name or each.text for each in matches]


def shaped(text, shape):
    return names(lf.loads(text).find(shape=shape).matches)


@pytest.mark.parametrize(
    ("text", "shape", "expected"),
    [
        (NAT, "plus _ z _", "le/zero unit"),
        (NAT, "plus _ zero _.", "le/zero unit"),
        (NAT, "plus (s _)", "plus/s"),
        (NAT, "plus _ N N", "plus/z"),
        (NAT, "le N N", "le/zero refl"),
        (NAT, "plus/s _", "unit/s"),
        (NAT, "plus _ _ _ -> le _ _", "le/plus le/zero"),
        (NAT, "le M P <- plus M z P", "le/zero"),
        (NAT, "le _ _ -> plus _ _ _", ""),
        (NAT, "le _ _ -> type", "refl"),
        (NAT, "plus _ _ _ -> plus _ _ _ -> plus _ _ _", ""),
        (NAT + "c : le one (s zero).", "le (s z) one", "c"),
        (NAT + "%abbrev comm = {M} {N} le M N -> le N M.  c : comm.", "le A B -> le B A", "comm c"),
        (NAT + "%theorem t : forall* {N} forall {D : le N z} exists {E : le z N} true.", "le z _", "t"),
        (NAT + "le : nat -> nat -> type.  c : le z z.", "le N N", "le/zero refl c"),
        (TERMS, "ok (_ + _)", "ok/+"),
        (TERMS, "X + X", "ok/twice"),
        (TERMS, "lam [x] x", "ok/id"),
        (TERMS, "lam [x] _ + x", "ok/twice ok/far"),
        (TERMS, "{x} ok x -> ok (E x)", "ok/lam ok/+"),
        (TERMS, "(ok _ -> ok _) -> ok _", "ok/lam"),
        ("%use equality/integers. p : integer -> type. a : p 1. b : p 2.", "p 2", "b"),
    ],
)
def test_shapes(text, shape, expected):
    assert shaped(text, shape) == expected.split()


def test_what_is_rejected_is_searched_as_it_is_written():
    broken = NAT.replace("le : nat ->", "le : nap ->") + "late : plus z zero z z.  worse : plus ( z."
    found = lf.loads(broken).find(shape="plus _ z _")
    assert [(each.name, each.kind, each.family, each.rejected) for each in found.matches] == [
        ("le/zero", "rule", "le", True),
        ("unit", "theorem", "", False),
        ("late", "rule", "plus", True),
    ]
    assert found.matches[0].part == "plus M zero M" and found.not_searched == (
        "<text>:16:26: it cannot be parsed",
    )
    assert shaped(broken, "le N N") == ["le/zero", "refl"] and shaped(broken, "plus _ _ _ _")[-1] == "late"


def test_no_number_of_errors_ends_the_search():
    assert shaped(NAT + "bad : z. " * 150 + "last : le z z.", "le z z") == ["last"]


def test_what_uses_a_name_and_what_rests_on_it():
    signature = lf.loads(NAT + "proof = plus/s plus/z.  again = proof.")
    found = signature.find(uses="plus/s")
    assert [names(each) for each in (found.matches, found.theorems, found.definitions)] == [
        ["unit/s", "proof"],
        ["unit", "refl"],
        ["proof", "again"],
    ]
    assert names(signature.find(uses="le/plus").theorems) == ["refl"]
    assert names(signature.find(uses="refl/").theorems) == ["refl"]
    assert not signature.find(uses="le/zero")
    assert names(signature.find(uses="refl").matches) == [
        "%mode refl +N -D.",
        "refl/",
        "%worlds () (refl _ _).",
        "%total {} (refl _ _).",
    ]
    assert names(signature.find(uses="zero", shape="plus _ z _").matches) == ["le/zero"]


def test_a_rule_that_is_gone_is_still_found():
    found = lf.loads(NAT.replace("plus/s :", "plus/succ :")).find(uses="plus/s")
    assert (names(found.matches), names(found.theorems), found.rejected) == (["unit/s"], ["unit", "refl"], 1)


def test_a_variable_or_a_comment_is_no_use():
    text = "t : type. N : t. p : t -> type. a : {N} p N. b : p % N\n _. c : p N. %total N (p N). N : t = N."
    assert names(lf.loads(text).find(uses="N").matches) == ["c", "N"]


def test_the_constants_of_a_domain_are_not_listed():
    found = lf.loads("%use equality/integers. one : integer = 1.").find(uses="integer")
    assert names(found.matches) == names(found.definitions) == ["one"]


def test_a_theorem_rests_on_its_blocks():
    text = TERMS + "%block b : block {x:tm} {u:ok x}. p : tm -> type. %worlds (b) (p _). %total {} (p _)."
    assert names(lf.loads(text).find(uses="ok").theorems) == ["p"]


MODULES = """\
nat : type.  z : nat.
%sig LIST = { elem : type.  list : type.  nil : list.  ; : elem -> list -> list.  %infix right 5 ;.
  last : list -> elem -> type.  %mode last +L -E.  last/ : last (E ; nil) E.
  same : {L:list} list -> type.  %mode same +L -M.  same/ : same L nil.
  %worlds () (same _ _).  %total {} (same _ _).
}.
%struct Ns : LIST = { elem := nat. } %open nil %as empty.
mine : Ns.last (z Ns.; empty) z.
%sig ONE = { t : type.  one : t. }.
%view v : ONE -> LIST = { t := list.  one := nil. }.
"""


def test_modules():
    signature = lf.loads(MODULES)
    assert signature.ok
    assert names(signature.find(shape="last (_ ; nil)").matches) == ["last/", "mine"]
    copy, mine = signature.find(shape="Ns.last (_ Ns.; _)").matches
    assert (str(copy), mine.name) == ("<text>:3:52: (as Ns.last/) last/ : last (E ; nil) E.", "mine")
    found = signature.find(uses="LIST.nil")
    assert names(found.matches) == ["last/", "same/", MODULES.splitlines()[6], "mine", "one := nil."]
    assert names(found.theorems) == ["same", "Ns.same"]
    assert names(signature.find(uses="empty").theorems) == ["Ns.same"]
    assert signature.find(uses="LIST").matches[-1].text == "%view v : ONE -> LIST = {"


def test_terms_that_are_vast_when_unfolded():
    chains = [f"{name}{n + 1} = {name}{n} + {name}{n}. " for name in "ab" for n in range(60)]
    text = TERMS + "a0 = lam [x] x. b0 = lam [x] x. " + "".join(chains) + "c : ok (a60 + b60)."
    found = lf.loads(text).find(shape="ok (X + X)")
    assert found.status == "incomplete" and "steps" in found.not_searched[0]


@pytest.mark.parametrize(
    ("question", "said"),
    [
        ({}, "say what to find"),
        ({"shape": ""}, "cannot be read"),
        ({"shape": "plus ("}, "cannot be read"),
        ({"shape": "_ z"}, "needs a constant"),
        ({"shape": "pllus _"}, "Did you mean `plus`"),
        ({"shape": "le _ _ z"}, "takes 2 arguments"),
        ({"uses": "pllus"}, "Did you mean `plus`"),
        ({"uses": ""}, "nothing is named"),
    ],
)
def test_a_question_that_makes_no_sense(question, said):
    with pytest.raises(lf.UsageError, match=said):
        lf.loads(NAT).find(**question)


def test_the_command_and_the_cache(lfkit, tmp_path):
    (tmp_path / "nat.elf").write_text(NAT + "bad : plus z z.")
    options = {"cwd": tmp_path, "env": {"LFKIT_CACHE": str(tmp_path / "cache")}}
    checked = lfkit("check", "nat.elf", **options)
    for kept in ("cache", "own", "own"):  # from what `check` kept; then with nothing, and from its own
        options["env"] = {"LFKIT_CACHE": str(tmp_path / kept)}
        run = lfkit("find", "--shape", "plus _ z", "nat.elf", **options)
        assert run.returncode == 0 and "1 statement is rejected" in run.stderr
        assert run.stdout.splitlines() == [
            "nat.elf:8:1: le/zero : le M M <- plus M zero M.",
            "nat.elf:9:1: unit : {N} plus N z N -> type.",
            "nat.elf:16:1: (rejected) bad : plus z z.",
        ]
    assert lfkit("check", "nat.elf", **options).stderr == checked.stderr
    nothing = lfkit("find", "--json", "--uses", "le/zero", "nat.elf", **options)
    missing = lfkit("find", "--json", "--uses", "z", "no.elf", **options)
    assert (nothing.returncode, missing.returncode) == (1, 2)
    assert json.loads(nothing.stdout).keys() == json.loads(missing.stdout).keys()
