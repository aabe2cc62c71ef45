"""The commands and the Python API, on developments with modules."""

import json
from pathlib import Path

import pytest
from support.cases import cases

import lf

DEVELOPMENT = Path(__file__).parent / "development.elf"
LISTS = DEVELOPMENT.with_name("lists.elf").read_text()
ACCEPTED = [each for each in cases("modules") if each.verdict == "accept" and "only types" not in each.notes]
ASSUMING = """
void : type.
%sig S = {
  f : void -> type. %mode f -V. %worlds () (f _). %require (f _).
  g : void -> type. %mode g -V. - : g V <- f V. %worlds () (g _). %total {} (g _).
}.
"""


@pytest.fixture(scope="module")
def development():
    return lf.load(DEVELOPMENT, certify=True)


@pytest.fixture(scope="module")
def expansions():
    return {each.name: (each.load().expand(), each.unsafe) for each in ACCEPTED}


def test_every_theorem_of_an_instance_is_certified(development):
    statuses = {each.name: each.status for each in development.theorems}
    assert {"Ts.length", "Ns.length", "Size.twice", "Id.size", "l.length", "head"} <= set(statuses)
    assert set(statuses.values()) == {"certified"}
    assert next(each.worlds for each in development.theorems if each.name == "Ts.length") == ("var",)


def test_a_name_leads_to_the_declaration_in_the_signature(development):
    assert development["cons"].name == "Ts.cons" and development["Ts.elem"].name == "tm"
    assert Path(development["Ts.cons"].place.file).name == "lists.elf"
    assert [answer["N"] for answer in map(texts, development.query("Ts.length (cons triv Ts.nil) N"))] == [
        "s z"
    ]


def texts(answer):
    return {name: str(value) for name, value in answer.items()}


def test_a_theorem_under_an_assumption_is_never_certified(lfkit, tmp_path):
    report = json.loads(lfkit("check", "--json", "-", input=ASSUMING).stdout)
    assert report["status"] == "ok" and report["theorems"] == []
    assert [(each["name"], each["status"], each["assumes"]) for each in report["in_signatures"]] == [
        ("S.g", "checked", ["f"])
    ]
    assert lfkit("check", "--require", "S.g", "-", input=ASSUMING).returncode == 1
    for text in (ASSUMING, f"{ASSUMING} %struct s : S.", f"{ASSUMING} %struct s : S. - : s.f V <- s.g V."):
        lfkit("certify", "-", "-o", tmp_path / "out.cert", input=text)
        assert "statements proved: 0;" in lfkit("verify", tmp_path / "out.cert").stdout


@pytest.mark.parametrize("case", list(cases("modules/theorems")), ids=lambda each: each.name)
def test_the_statuses_follow_the_verdict_of_each_case(case):
    signature = lf.loads(case.text, certify=True, unsafe=case.unsafe)
    blamed = {each.line for each in signature.diagnostics if each.code in ("missing-cases", "no-decrease")}
    statuses = {each.status for each in signature.theorems if each.place.line in blamed}
    assert not statuses or "failed" in statuses
    if case.verdict == "accept" and not case.unsafe:
        assert {each.status for each in signature.theorems} == {"certified"}


def test_trust_is_passed_on_to_an_instance():
    text = ASSUMING.replace("%require", "%trustme %total {}") + "%struct s : S."
    signature = lf.loads(text, unsafe=True, certify=True)
    assert [(each.name, each.status) for each in signature.theorems] == [
        ("s.f", "trusted"),
        ("s.g", "trusted"),
    ]


def test_a_certificate_lists_qualified_names(lfkit, tmp_path):
    assert lfkit("certify", DEVELOPMENT, "-o", tmp_path / "out.cert").returncode == 0
    listed = lfkit("verify", tmp_path / "out.cert", "--about", "Ts.length").stdout
    assert "%total Ts.length : in (var) forall {L:Ts.list} exists {N:nat} derivation Ts.length L N." in listed


def test_an_expansion_checks_and_has_no_modules(expansions):
    for name, (text, unsafe) in expansions.items():
        assert lf.loads(text, unsafe=unsafe).ok and "%struct" not in text, name


def test_twelf_accepts_each_expansion(twelf, expansions, development):
    texts = expansions | {"development": (development.expand(), False)}
    assert [name for name, it in texts.items() if twelf.check(*it)[0] != "accept"] == []


def test_an_expansion_has_the_same_theorems(lfkit, development, tmp_path):
    for _ in range(2):  # it may replace its own output
        assert lfkit("expand", DEVELOPMENT, "-o", tmp_path / "flat.elf").returncode == 0
    flat = lf.load(tmp_path / "flat.elf", certify=True)
    expected = [(each.name.replace(".", "/"), each.worlds, each.status) for each in development.theorems]
    assert [(each.name, each.worlds, each.status) for each in flat.theorems] == expected
    assert "%query 1 1 Size/twice" in (tmp_path / "flat.elf").read_text()


def test_an_expansion_keeps_names_apart():
    text = """%sig S = { t : type. c : t. %block b : block {x:t}. }.
    s/t : type. s/b : s/t. %struct s : S. p : s/t -> s.t -> type. k : p s/b s.c. %worlds (s.b) (p _ _)."""
    flat = lf.loads(text).expand()
    assert lf.loads(flat).ok and "s/t#1 : type." in flat and "%worlds (s/b') (p _ _)." in flat


def test_nothing_is_expanded_after_an_error(lfkit):
    result = lfkit("expand", "-", input="%struct s : S.")
    assert (result.returncode, result.stdout) == (1, "")


def test_a_listing_loads_again(lfkit, development):
    listed = lf.loads(lfkit("print", DEVELOPMENT).stdout)
    assert listed.ok and len(listed.constants) == len(development.constants)


def test_the_graph_and_the_translation_have_the_instances(lfkit):
    nodes = json.loads(lfkit("graph", "--format", "json", "--theorem", "wide", DEVELOPMENT).stdout)["nodes"]
    assert next(each["theorems"] for each in nodes if each["id"] == "wide") == ["Ts.length"]
    assert "type c_Ts_cons' " in lfkit("translate", DEVELOPMENT).stdout
    assert " 0 disagree, 0 undecided" in lfkit("compare", DEVELOPMENT).stdout


def test_a_query_in_a_signature_is_left_out_of_a_translation(lfkit):
    text = "%sig S = { t : type. c : t. %query 1 1 t. }. %struct s : S. %query 1 1 s.t."
    result = lfkit("translate", "--for", "search", "-", input=text)
    assert result.returncode == 0 and result.stderr.count("this query is left out") == 1


def test_a_proof_is_written_into_the_signature_of_a_file_that_is_read(lfkit, tmp_path):
    theorem = """  has : {L} length L N -> type. %mode has +L -D.
  %worlds () (has _ _). %total L (has L _).
  none : type."""
    (tmp_path / "lists.elf").write_text(LISTS.replace("  none : type.", theorem))
    (tmp_path / "use.elf").write_text(
        """%read "lists.elf". %struct L : LIST = { elem := nat. }.
one : {E} L.length (L.cons E L.nil) N -> type. %mode one +E -D.
%worlds () (one _ _). %total {} (one _ _)."""
    )
    result = lfkit("prove", "--write", "--step-limit", 20000, tmp_path / "use.elf")
    assert result.returncode == 0 and "proved: has" in result.stderr and "proved: one" in result.stderr
    assert lf.load(tmp_path / "use.elf", certify=True).require("L.has", "one") == []


def test_the_prover_does_not_take_a_parameter_as_empty():
    text = """void : type. %sig S = { e : type.
    no : e -> void -> type. %mode no +E -V. %worlds () (no _ _). %total {} (no _ _). }."""
    assert lf.loads(text).prove(step_limit=2000).verdicts == {"no": "false"}


def test_a_signature_is_tested_in_a_sample_instance():
    theorem = """  same : list -> list -> type. same/ : same L L.
  all-nil : {L} same L nil -> type. %mode all-nil +L -D. %worlds () (all-nil _ _). %total {} (all-nil _ _).
  none : type."""
    signature = lf.loads(LISTS.replace("  none : type.", theorem), certify=True)
    names = list(signature)
    for _ in range(2):
        assert [(each.name, each.verdict) for each in signature.test(step_limit=500)] == [
            ("LIST.all-nil", "false")
        ]
    [unmet] = signature.test("SIZED.twice", step_limit=500)
    assert unmet.verdict == "untested" and list(signature) == names


POLICY = """%sig P = { o : type. pf : o -> type. => : o -> o -> o. %infix right 5 =>.
  i : (pf A -> pf B) -> pf (A => B). }.
%sig WRONG = { %include P. anything : pf A. }.
%struct L : P %open pf => i %as intro."""


@pytest.mark.parametrize(
    "proof, code",
    [
        ("t : pf (A => A) = intro [x] x.", None),
        ("t : L.pf (A L.=> A) = L.i [x] x.", None),
        ("t : pf (A => A) = WRONG.anything.", "undeclared"),
        ('%read "other.elf". t : pf (A => A) = intro [x] x.', "accept-directive"),
        ("%struct w : WRONG = { %include L. }. t : pf (A => A) = w.anything.", "accept-directive"),
        ("%include WRONG.", "accept-directive"),
        ("%sig S = { }.", "accept-directive"),
    ],
)
def test_a_policy_may_have_modules_and_a_proof_may_not(proof, code):
    verdict = lf.loads(POLICY).accept("pf (A => A)", proof.encode())
    assert [each.code for each in verdict.diagnostics] == ([code] if code else [])


@pytest.mark.parametrize("body", ["t : type.", ""])
def test_nesting_that_doubles_is_refused_where_it_grows_too_large(body):
    lines = [f"%sig S{n + 1} = {{ %struct a : S{n}. %struct b : S{n}. }}." for n in range(60)]
    signature = lf.loads("\n".join([f"%sig S0 = {{ {body} }}.", *lines, "%struct s : S60."]))
    [fault] = signature.diagnostics
    assert signature.status == "incomplete" and fault.code == "limit" and 10 < fault.line < 20


def test_signatures_that_nest_too_deep():
    [fault] = lf.loads("%sig S = {\n" * 5000 + "}.\n" * 5000).diagnostics
    assert (fault.code, fault.line) == ("limit", 101)


def test_views_whose_composite_explodes():
    text = """%sig S = { t : type. f : t -> t. }. %struct s : S.
    %view v : S -> S = { t := t. f := [x] f (f (f (f (f (f (f (f x))))))). }.
    %struct big = """
    assert [each.code for each in lf.loads(f"{text}{'v ' * 40} s.").diagnostics] == ["limit"]
