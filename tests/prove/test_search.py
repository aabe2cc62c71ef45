"""The backward search for the outputs of a case: left rules, its table, and its limits."""

from pathlib import Path

import pytest
from support.developments import complete

from lf.elaborate.metas import Meta
from lf.elaborate.store import Store
from lf.elaborate.variables import variables_in
from lf.kernel.constants import Constant
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import TYPE, App, LimitExceeded, Pi, variable
from lf.loading.options import Certify, Options
from lf.loading.pipeline import Pipeline
from lf.loading.stack import on_large_stack
from lf.prove.terms.definitions.roles import Form
from lf.prove.terms.definitions.rules import rule_of
from lf.prove.terms.table import Table
from lf.prove.terms.walks import Copier, key_of, mentions
from lf.syntax.source import Source

SEARCHES = Path(__file__).parent / "searches"


def read(name):
    return (SEARCHES / f"{name}.elf").read_text(encoding="utf-8")


def with_goal(name, goal, bound=10):
    rules = read(name).split("%theorem")[0]
    return f"{rules}%theorem t : exists {{D : {goal}}} true.\n%prove {bound} {{}} (t D).\n"


def status(text, steps):
    def check():
        pipeline = Pipeline(Options(step_limit=steps, time_limit=1000, certify=Certify.YES))
        pipeline.load(Source("case.elf", text))
        return pipeline.finish()

    report = on_large_stack(check)
    assert not report.errors
    return report.theorems[-1].to_json()["status"]


@pytest.mark.parametrize("name", ["sequent", "unrelated-rules"])
def test_left_rules_that_no_assumption_fits_cost_nothing(name):
    assert status(read(name), 1000) == "certified"


@pytest.mark.parametrize(
    "formula",
    [
        "((or A (A imp bot)) imp bot) imp bot",
        "(and A (or B C)) imp (or (and A B) (and A C))",
        "((or A B) imp C) imp (and (A imp C) (B imp C))",
        "(((or (A imp B) (B imp A)) imp bot) imp bot)",
        # The second half is the first with its assumptions exchanged and repeated.
        "and (A imp B imp (and A B)) (B imp B imp A imp (and A B))",
    ],
)
def test_assumptions_count_as_a_set(formula):
    assert (
        status(with_goal("sequent", f"{{A:form}} {{B:form}} {{C:form}} right ({formula})"), 3000)
        == "certified"
    )


def test_a_classical_law_is_not_proved():
    goal = "{A} {B} right (((A imp B) imp A) imp A)"
    assert status(with_goal("sequent", goal), 3000) == "failed"


@pytest.mark.parametrize(
    "formula",
    [
        "to (nec (to p q)) (to (nec p) (nec q))",
        "to (to (to (nec p) (nec (nec p))) never) never",
    ],
)
def test_a_left_rule_may_assume_something_of_an_unknown_world(formula):
    goal = f"{{x:pt}} {{p:f}} {{q:f}} right ({formula}) x"
    assert status(with_goal("unrelated-rules", goal), 6000) == "certified"


@pytest.mark.parametrize(("bound", "expected"), [(3, "failed"), (4, "certified")])
def test_a_remembered_proof_counts_towards_the_depth_where_it_is_used_again(bound, expected):
    text = (
        "a : type.  b : type.  c : type.  d : type.\n"
        "a/i : a.  b/i : b <- a.  c/i : c <- b.  d/i : d <- b <- c.\n"
        f"%theorem t : exists {{D : d}} true.\n%prove {bound} {{}} (t D).\n"
    )
    assert status(text, 1000) == expected


def test_the_search_ends_where_each_witness_needs_one_under_more_binders():
    assert complete(read("nested-binders"), steps=6000).after.tasks


PAIR = Constant("pair", TYPE)


def doubled_through_values(store, leaf):
    """Small as it is written, and of 2^60 leaves as it is solved."""
    for _ in range(60):
        meta = Meta("", None, TYPE, True)
        store.bind(meta, App(PAIR, (leaf, leaf)))
        leaf = App(meta, ())
    return leaf


def test_variables_are_found_once_in_a_term_that_shares_its_parts():
    store, unknown = Store(Rewriter(10_000)), Meta("X", None, TYPE, True)
    term = App(unknown, ())
    assert list(variables_in(store, [doubled_through_values(store, term)])) == [unknown]
    for _ in range(60):
        term = App(PAIR, (term, term))
    assert mentions(term, unknown) and not mentions(term, Meta("Y", None, TYPE, True))


def test_variables_are_found_once_where_their_types_share_their_parts():
    store, variables = Store(Rewriter(100_000)), [Meta("X", None, TYPE, True)]
    for _ in range(5):
        variables.append(Meta("X", None, doubled_through_values(store, App(variables[-1], ())), True))
    assert list(variables_in(store, [App(variables[-1], ())])) == variables


@pytest.mark.parametrize(
    "walk", [lambda store, term: key_of(store, [term]), lambda store, term: Copier(store).term(term)]
)
def test_a_walk_of_the_tree_meets_the_limit(walk):
    store = Store(Rewriter(10_000))
    with pytest.raises(LimitExceeded):
        walk(store, doubled_through_values(store, TYPE))


def test_the_role_of_a_rule_is_read_off_a_conclusion_that_shares_its_parts():
    term = variable(0)
    for _ in range(60):
        term = App(PAIR, (term, term))
    rule = rule_of(Rewriter(), PAIR, Pi("x", TYPE, App(PAIR, (term, term)), 1), 0)
    assert Form(rule).guesses == 0


def test_a_full_table_starts_afresh():
    table = Table(Store(Rewriter()))
    first = table.closed((0,)).outcome
    assert table.closed((0,)).outcome is first
    for number in range(200):
        table.closed((number,) * 1000)
    assert table.closed((0,)).outcome is not first
