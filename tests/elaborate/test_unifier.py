"""Pattern unification, on terms that reconstruction has left open."""

import pytest

from lf.elaborate.elaborator import Elaborator
from lf.elaborate.explain import OpenPrinter
from lf.elaborate.unifier import Unifier
from lf.kernel.substitution import Rewriter
from lf.loading.options import Options
from lf.loading.pipeline import Pipeline
from lf.syntax.parser import Parser
from lf.syntax.source import Source


@pytest.fixture(scope="module")
def loader(checkout):
    loader = Pipeline(Options())
    text = (
        checkout / "tests/cases/corners/prelude.elf"
    ).read_text() + "sides : (i -> i -> i) -> (i -> i -> i) -> type."
    loader.load(Source("prelude", text))
    return loader


class Problem:
    """Two terms under the binders x and y. Uppercase names are flexible."""

    def __init__(self, loader, left, right):
        self.scope = loader.scope
        self.unifier = Unifier(Rewriter())
        text = f"sides ([x] [y] {left}) ([x] [y] {right})"
        self.elaborator = Elaborator(loader.scope, loader.profiles, 0, len(text), self.unifier)
        self.left, self.right = self.elaborator.open_type(Parser(text, loader.scope.fixities).term()).args

    def solve(self):
        return self.unifier.unify(self.left, self.right)

    def shown(self):
        printer = OpenPrinter(self.scope, self.unifier, [])
        return {printer.show(side).removeprefix("[x] [y] ") for side in (self.left, self.right)}


@pytest.mark.parametrize(
    ("left", "right", "common"),
    [
        ("p X z", "p one Y", "p one z"),
        ("F y x", "p x (s y)", "p x (s y)"),
        ("F x", "s (G x y)", "s (G x)"),  # pruning
        ("F x y", "F y x", "F"),
        ("p (F z) (F x)", "p (s z) (s x)", "p (s z) (s x)"),  # postponed, then woken
        ("F x", "first x y", "x"),  # y is in an argument that is dropped
        ("F (same x)", "s x", "s x"),
        ("twice X", "twice z", "twice z"),
    ],
)
def test_most_general_solutions(loader, left, right, common):
    problem = Problem(loader, left, right)
    assert problem.solve() and not problem.unifier.constraints
    assert common in problem.shown()
    assert problem.unifier.already_equal(problem.left, problem.right)


@pytest.mark.parametrize(
    ("left", "right"),
    [("X", "s X"), ("F x", "s y"), ("x", "y"), ("twice X", "p z one"), ("p (F z) (F x)", "p z (s x)")],
)
def test_no_solution(loader, left, right):
    assert not Problem(loader, left, right).solve()


@pytest.mark.parametrize(("left", "right"), [("F z", "z"), ("F x x", "x"), ("F x", "s (G (s y))")])
def test_no_guess_outside_the_pattern_fragment(loader, left, right):
    problem = Problem(loader, left, right)
    assert problem.solve() and len(problem.unifier.constraints) == 1


def test_an_abbreviation_that_drops_an_argument_does_not_solve_it(loader):
    problem = Problem(loader, "first z X", "first z one")
    assert problem.solve() and "first z X" in problem.shown()


def test_undo_takes_back_solutions_and_postponed_equations(loader):
    problem = Problem(loader, "p X (F z)", "p z z")
    before, mark = problem.shown(), problem.unifier.mark()
    assert problem.solve() and problem.shown() != before
    problem.unifier.undo(mark)
    assert problem.shown() == before and not problem.unifier.constraints
