"""`lfkit pack`: LF theorems as proofs for the hand-optimised checker."""

import re
import shutil

import pytest
from support import engines
from support.engines import ENGINES

from lf.kernel.terms import LimitExceeded
from lf.loading.options import Options
from lf.loading.pipeline import Pipeline
from lf.loading.stack import on_large_stack
from lf.syntax.config import read_sources
from lf.syntax.source import Source
from translate.pack.bundle import Bundle
from translate.pack.core_logic import NotPackable
from translate.pack.packing import Packer


@pytest.fixture(scope="module")
def hol(checkout):
    return checkout / "signatures" / "hol"


@pytest.fixture(scope="module")
def packer():
    return Packer()


def load(sources):
    loader = Pipeline(Options())
    for source in sources:
        on_large_stack(lambda source=source: loader.load(source))
    assert loader.report.status == "ok", list(map(str, loader.report.diagnostics))
    return loader.scope


@pytest.fixture(scope="module")
def theorems(hol):
    scope = load(read_sources([str(hol / "sources.cfg")]))
    return {
        each.name: each.constant for each in scope.symbols if each.is_defined and each.family.name == "pf"
    }


@pytest.fixture
def over_core(hol):
    """The constant named `goal`, in a text that follows the core logic."""

    def constant(text, core=None):
        core = (hol / "core.elf").read_text() if core is None else core
        return load([Source("test.elf", core + text)]).names["goal"].constant

    return constant


def accepted(engine, goals, tmp_path):
    """Whether each goal holds. Any outcome but yes or no fails the test."""

    def all_hold(goals):
        clauses = "".join(
            f"type case{number} o. case{number} :- {goal}.\n" for number, goal in enumerate(goals)
        )
        cases = ", ".join(f"case{number}" for number in range(len(goals)))
        bundle = Bundle(Source("cases", f"accumulate checker.\n{clauses}type main o. main :- {cases}."))
        options = ["-no-tc"] * (engine == "elpi")
        return on_large_stack(lambda: engines.bundle_holds(engine, bundle, tmp_path, "main", options))

    if engine != "teyjus" and len(goals) > 1 and all_hold(goals):
        return [True] * len(goals)
    return [all_hold([goal]) for goal in goals]


@pytest.mark.parametrize("engine", ENGINES)
def test_every_theorem_of_the_library_packs_and_checks(engine, theorems, packer, tmp_path):
    verdicts = accepted(engine, [packer.pack(theorem).goal for theorem in theorems.values()], tmp_path)
    assert dict(zip(theorems, verdicts, strict=True)) == dict.fromkeys(theorems, True)


@pytest.mark.parametrize("engine", ENGINES)
def test_expanded_proofs_have_no_lemmas_and_check(engine, theorems, packer, tmp_path):
    names = ["symm", "thm_compose", "thm_altdef", "thm_newdef", "swap_swap", "cantor", "knaster_tarski"]
    proofs = [packer.pack(theorems[name], expand=True) for name in names]
    assert not any(proof.lemmas or "lemma_pf" in proof.goal for proof in proofs)
    assert accepted(engine, [proof.goal for proof in proofs], tmp_path) == [True] * len(names)


@pytest.mark.parametrize("engine", ENGINES)
def test_a_packed_proof_is_refused_if_any_part_is_changed(engine, theorems, packer, tmp_path):
    goal = " ".join(packer.pack(theorems["thm_symmtrans"]).goal.split())
    changes = [
        ("p refl", "p p"),
        ("(symm p1) p", "p p"),
        ("(symm q1)", "q1"),
        ("eq intty i k", "eq intty k i"),
    ]
    assert all(goal.count(old) == 1 for old, _ in changes)
    goals = [goal, *(goal.replace(old, new) for old, new in changes)]
    assert accepted(engine, goals, tmp_path) == [True, False, False, False, False]


def test_each_lemma_comes_once_and_after_those_that_it_cites(theorems, packer):
    assert packer.pack(theorems["thm_compose"]).lemmas == ("symm", "poly1", "poly2")
    packed = packer.pack(theorems["knaster_tarski"])
    assert tuple(re.findall(r"lemma_pf \((\w+)\\", packed.goal)) == packed.lemmas
    assert list(packed.lemmas) == [name for name in theorems if name in packed.lemmas]
    assert "infimum_fixed" in packed.lemmas and "cantor" not in packed.lemmas


def test_the_size_is_that_of_the_proof_term(theorems, packer):
    packed = packer.pack(theorems["thm_simple"])
    proof = "forall_i (i\\ forall_i (j\\ imp_i (q\\ congr intty i j (x\\ eq intty j x) q refl)))"
    assert packed.size == len(proof.split())


@pytest.mark.parametrize("engine", ENGINES)
def test_no_source_name_changes_the_meaning(engine, over_core, packer, tmp_path):
    names = [
        "pi",
        "kind",
        "is",
        "check",
        "lemma_pf",
        "name",
        "mode",
        "1+",
        "→",
        "X",
        "main",
        "cl",
        "end",
        "x'",
    ]
    text = "".join(
        f"{name} : pf (eq A A) -> pf (eq A A) = [{name}] imp_e (imp_i [hastype] hastype) {name}.\n"
        for name in names
    )
    nested = "".join(f"({name} " for name in names) + "refl" + ")" * len(names)
    text += f"%abbrev twice = {nested} : pf (eq false false).\n%abbrev twice = twice.\n"
    packed = packer.pack(
        over_core(text + "goal : pf (forall [form':tm form] eq false false) = forall_i [elam] twice.")
    )
    assert len(packed.lemmas) == len(names) + 2
    assert accepted(engine, [packed.goal], tmp_path) == [True]


@pytest.mark.parametrize("engine", ENGINES)
def test_parameters_of_any_order(engine, over_core, packer, tmp_path):
    text = """
        pred = [t] tm t -> tm form.
        %abbrev mixed : {p:pred form} pf (p X imp forall p imp p X) = [p] imp_i [a] imp_i [b] a.
        %abbrev third : {q:pred form -> tm form} ({p:pred form} pf (q p)) -> pf (q [x] x)
          = [q] [all] all [x] x.
        %abbrev goal : {t:tp}
          pf (eq (forall [x:tm form] x) (forall [x] x) imp false imp forall ([y:tm form] y) imp false)
          = [t] imp_i [h] imp_e (imp_i [e] mixed [y] y) (third ([p] eq (forall p) (forall p)) [p] refl)."""
    assert accepted(engine, [packer.pack(over_core(text)).goal], tmp_path) == [True]


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("ax : pf false. step : pf false = ax. goal : pf false = step.", "pack-axiom"),
        ("refl : pf false. goal : pf false = refl.", "pack-axiom"),
        ("zero : tm intty. goal : pf (eq zero zero) = refl.", "pack-axiom"),
        (
            "old = false. false : tm form. goal : pf (eq old old imp eq false false) = imp_i [p] refl.",
            "pack-axiom",
        ),
        ("hint : type. %abbrev goal : hint -> pf (eq false false) = [h] refl.", "pack-axiom"),
        (
            "%abbrev goal : {f:pf false -> tm form} {p} pf (eq (f p) (f p)) = [f] [p] refl.",
            "pack-unsupported",
        ),
        ("goal : pf false.", "pack-not-theorem"),
        ("goal : tm form = false.", "pack-not-theorem"),
        ("goal : type = pf false.", "pack-not-theorem"),
    ],
)
def test_what_is_not_a_theorem_of_the_core_is_refused(text, code, over_core, packer):
    with pytest.raises(NotPackable) as refusal:
        packer.pack(over_core(text))
    assert refusal.value.code == code


def test_a_rule_of_the_core_must_have_its_type(hol, over_core, packer):
    core = (hol / "core.elf").read_text().replace("pf (eq X X)", "pf (eq X Y)")
    with pytest.raises(NotPackable, match="`refl` does not have its type"):
        packer.pack(over_core("goal : pf (eq false false) = refl.", core))


def doubling(levels):
    steps = "".join(f"l{n + 1} : pf (eq false false) = imp_e (imp_i [p] l{n}) l{n}.\n" for n in range(levels))
    return f"l0 : pf (eq false false) = refl.\n{steps}goal : pf (eq false false) = l{levels}."


def test_lemmas_keep_linear_what_expands_exponentially(over_core, packer, tmp_path):
    theorem = over_core(doubling(60))
    packed = packer.pack(theorem)
    assert packed.size < 2000
    assert accepted("ours", [packed.goal], tmp_path) == [True]
    with pytest.raises(LimitExceeded, match="10,000 nodes"):
        on_large_stack(lambda: packer.pack(theorem, expand=True, max_size=10_000))


@pytest.mark.parametrize("engine", ENGINES)
def test_the_output_runs_as_it_stands(engine, lfkit, hol, tmp_path):
    out = engines.file_for(engine, tmp_path)
    flags = ["--theorem", "swap_swap", "--dialect", engines.dialect_of(engine), "-o", out]
    result = lfkit("pack", hol / "sources.cfg", *flags)
    assert (result.returncode, result.stdout, result.stderr) == (0, "", "")
    assert engines.holds(engine, out)


@pytest.mark.parametrize(
    ("text", "flags", "status", "message"),
    [
        (
            "ax : pf false.\ngoal : pf false = ax.",
            [],
            1,
            "<stdin>:2:1: error: cannot pack `goal`: it rests on `ax`",
        ),
        ("goal : pf false = refl.", [], 1, "<stdin>:1:"),
        ("goals : pf (eq false false) = refl.", [], 2, "no constant is named `goal`"),
        (doubling(40), ["--expand", "--max-size", "1000"], 3, "more than 1,000 nodes"),
    ],
    ids=["axiom", "ill-typed", "unknown", "too-large"],
)
def test_a_refusal_writes_nothing(text, flags, status, message, lfkit, hol, tmp_path):
    out = tmp_path / "out.mod"
    result = lfkit("pack", hol / "core.elf", "-", "--theorem", "goal", "-o", out, *flags, input=text)
    assert result.returncode == status and message in result.stderr
    assert not out.exists()


def test_the_output_never_replaces_a_listed_file(lfkit, hol, tmp_path):
    copy = shutil.copytree(hol, tmp_path / "hol")
    assert lfkit("pack", copy / "sources.cfg", "--theorem", "symm", "-o", copy / "sets.elf").returncode == 2
    assert (copy / "sets.elf").read_text() == (hol / "sets.elf").read_text()
