"""Proofs: a tree of cases, with a chain of equations at each leaf."""

from __future__ import annotations

from enum import Enum
from typing import Final, final

from lf.prove.functions.terms import Statement, Substitution, Term


class By(Enum):
    PREMISE = 0  # the one at `index`
    SYMMETRY = 1
    CHAIN = 2  # with no parts, reflexivity
    CONGRUENCE = 3  # a part for each argument
    INJECTIVITY = 4  # the argument at `index`
    CLASH = 5  # the part equates two different constructors
    LAW = 6  # a part for each of its premises


@final
class Law:
    """A function's clause, or a lemma, whose proof may use the lemma itself for less in the `order`."""

    def __init__(self, statement: Statement) -> None:
        self.statement: Final = statement
        self.cases: Cases | None = None
        self.order: list[Term] = []  # variables, compared lexicographically


@final
class Step:
    """A proof of left = right."""

    def __init__(self, by: By, left: Term, right: Term, parts: list[Step], index: int = 0) -> None:
        self.by: Final = by
        self.left: Final = left
        self.right: Final = right
        self.parts: Final = parts
        self.index: Final = index
        self.law: Law | None = None
        self.instance: Substitution = {}


@final
class Cases:
    """A `step`, or a branch for each constructor of the `subject`.

    In a branch, a subject that is a variable is replaced by the pattern. A call gives one more premise.
    """

    def __init__(self, step: Step | None, subject: Term | None = None) -> None:
        self.step: Final = step
        self.subject: Final = subject
        self.branches: list[tuple[Term, Cases]] = []

    def uses(self) -> list[Step]:
        """The steps that apply a law."""
        if self.step is None:
            return [step for _, branch in self.branches for step in branch.uses()]
        steps, seen = [self.step], {self.step}
        for step in steps:
            for part in step.parts:
                if part not in seen:
                    seen.add(part)
                    steps.append(part)
        return [step for step in steps if step.law is not None]
