"""What is called false is false, and what is false is found."""

import re
from pathlib import Path

import pytest
from fuzz_testing import results_for
from support.redex_bugs import BUGS, MODELS

import lf
from lf.api.signature import loaded
from lf.kernel.terms import TYPE, App
from lf.refute.effort import Effort
from lf.refute.outputs import Answer, Outputs
from lf.refute.properties import Property, totality_of
from lf.refute.rules import Rules
from lf.refute.samples import Sample
from lf.refute.tester import Verdict, try_property

HERE = Path(__file__).parent
VERDICTS = (HERE / "verdicts.elf").read_text(encoding="utf-8")
EXPECTED = {"true": ["passed"], "false": ["false"], "vacuous": ["vacuous"], "open": ["passed", "suspect"]}
NAT = "nat : type.  z : nat.  s : nat -> nat.\n"


@pytest.fixture(scope="module")
def verdicts():
    signature = lf.loads(VERDICTS)
    assert signature.ok, signature.diagnostics[0]
    return signature


@pytest.mark.parametrize(
    "name", re.findall(r"^(?:%theorem )?((?:true|false|vacuous|open)/\S+) :", VERDICTS, re.M)
)
def test_a_verdict(verdicts, name):
    kind = name.split("/")[0]
    [result] = verdicts.test(name, step_limit=60_000 if kind == "false" or name == "true/far" else 3000)
    assert result.verdict in EXPECTED[kind], str(result)


@pytest.mark.parametrize(
    ("file", "lines"),
    [
        ("parameter-has-no-shape", ["in the context {x:tm}", "given E : tm = x", "there is no S : shape x"]),
        ("parameter-is-same", ["in the context {x:one} {d:same x x}", "given D : same x x = d"]),
        ("store-update", ["given E1 : tm = triv"]),
    ],
)
def test_a_finding(file, lines):
    [result] = lf.load(HERE / "findings" / f"{file}.elf").test(step_limit=30_000)
    assert result.verdict == "false" and set(lines) <= set(result.details())


@pytest.mark.parametrize("bug", BUGS, ids=lambda bug: bug.name)
def test_a_bug_of_the_redex_benchmark(bug):
    [result] = lf.loads(bug.text()).test(bug.theorem, step_limit=400_000)
    assert result.verdict == "false"


@pytest.mark.parametrize("model", sorted(MODELS.glob("*.elf")), ids=lambda path: path.stem)
def test_a_model_without_its_bugs_passes(model):
    results = lf.load(model).test(step_limit=8000)
    assert results and all(each.verdict == "passed" and each.inputs > 20 for each in results)


def test_a_counterexample_is_shrunk_whatever_the_seed():
    signature = lf.loads(next(each for each in BUGS if each.name == "stlc-lists-5").text())
    for seed in range(4):
        [result] = signature.test("preservation", step_limit=100_000, seed=seed)
        assert result.counterexample.terms[0].value == "c tl @ (c cons @ c (num z) @ c nil)"


def test_a_unique_is_tested_with_its_clauses():
    text = NAT + "p : nat -> nat -> type.  %mode p +M -N.  a : p N N.  b : p (s N) {}.  %worlds () (p _ _).  "
    right, wrong = (
        lf.loads(text.format(output) + "%unique p +M -1N.").test(step_limit=2000) for output in ("(s N)", "N")
    )
    assert [(each.claim, each.verdict) for each in right + wrong] == [
        ("unique", "passed"),
        ("unique", "false"),
    ]
    assert wrong[0].counterexample.differing == (("N", "N'"),)
    assert {each.value for each in wrong[0].counterexample.derivations} == {"a", "b"}


def test_a_search_that_runs_out_is_only_a_suspect():
    [result] = lf.loads(NAT + "p : type.  - : p <- (nat -> p).  t : p -> type.  %mode t -P.").test(
        step_limit=5000
    )
    assert (result.verdict, result.details()[0]) == ("suspect", "the search ran out before it found P : p")


def test_a_pass_names_the_rules_that_no_input_used():
    text = NAT + "p : nat -> type.  a : p z.  b : p (s N).  t : p z -> p z -> type.  %mode t +D -E."
    [result] = lf.loads(text).test()
    assert (result.inputs, result.is_exhaustive, result.unused) == (1, True, ("b",))


def test_a_rejected_rule_is_not_held_against_a_theorem():
    text = NAT + "p : nat -> type.  a : p z.  b : p (s s N).  t : {N} p N -> type.  %mode t +N -D."
    [result] = lf.loads(text).test()
    assert result.verdict == "untested" and "`p`" in result.reason


@pytest.mark.parametrize("seed", range(3))
def test_no_generated_claim_that_the_checker_accepts_is_called_false(seed):
    _, results = results_for(seed)
    assert results and all(each.verdict != "false" for each in results)


def test_a_statement_need_not_be_declared():
    pipeline = loaded(lf.loads(NAT + "p : nat -> type.  - : p z.  k : {N} p N -> type.")).pipeline
    rules = Rules(pipeline.loader.theory.env, pipeline.signature)
    kind = pipeline.scope.symbols[-1].constant.classifier
    trials = [
        try_property(rules, Property(kind, inputs, []), Effort(steps=100))
        for inputs in ([True, False], [False, False], [True, True])
    ]
    assert [each.verdict for each in trials] == [Verdict.FALSE, Verdict.PASSED, Verdict.PASSED]


def test_an_output_that_is_hard_to_find_may_be_part_of_an_input():
    pipeline = loaded(lf.loads(VERDICTS + "t : le M N -> le M N -> type.  %mode t +D -E.")).pipeline
    env = pipeline.loader.theory.env
    rules, claim = Rules(env, pipeline.signature), totality_of(env, env.family(pipeline.scope.symbols[-1]))
    rules.admit(claim)
    constants = {each.name: each.constant for each in pipeline.scope.symbols}
    zero = App(constants["z"], ())
    number, proof = zero, App(constants["le/refl"], (zero,))
    for _ in range(30):
        larger = App(constants["s"], (number,))
        last = App(constants["le/next"], (number,))
        number, proof = larger, App(constants["le/trans"], (zero, number, larger, proof, last))
    sample, outputs = Sample([], [zero, number, proof, TYPE], {}), Outputs(rules, claim, Effort())
    assert outputs.answer(sample, 200) is Answer.UNKNOWN and outputs.holds_by_facts(sample, 200)


def test_a_rejected_directive_stops_no_test():
    text = NAT + "p : nat -> type.  a : p z.  %mode p +M +N.  t : {N} p N -> type.  %mode t +N -D."
    assert [each.verdict for each in lf.loads(text).test()] == ["false"]


def test_a_type_whose_only_closed_terms_are_abstractions():
    signature = lf.loads(
        """tm : type.  lam : (tm -> tm) -> tm.  app : tm -> tm -> tm.
        eval : tm -> tm -> type.
        - : eval (lam M) (lam M).
        - : eval (app M N) V <- eval M (lam B) <- eval N W <- eval (B W) V.
        evals : tm -> tm -> type.
        - : evals M M.
        - : evals M V <- eval M N <- evals N V.
        any : {M} {V} eval N W -> evals N W -> evals (app M N) V -> type.
        %mode any +M +V +D +E -F."""
    )
    [result] = signature.test("any", step_limit=1000)
    assert result.verdict == "false"
