"""What all the attempts at one theorem share."""

from __future__ import annotations

from collections.abc import Callable
from typing import final

from lf.meta.environment import Environment
from lf.meta.splitting import ExactUnifier
from lf.prove.budget import Budget
from lf.prove.goal import Case, CaseSplitter, overlap
from lf.prove.terms.library import Lemma, Library
from lf.prove.trace import Trace
from lf.prove.tree import Return


@final
class Prover:
    """`height` bounds the nesting of constructors in an output."""

    def __init__(self, library: Library, theorem: Lemma, budget: Budget, height: int) -> None:
        self.library = library
        self.env: Environment = library.env
        self.theorem = theorem
        self.budget = budget
        self.height = height
        self.trace = Trace()
        # A clause cannot say that a variable is a parameter, so coverage may not see what follows from that.
        self.relies_on_parameters = True
        # Coverage may make the splits of a proof in another order, and stick. It cannot if there is just one.
        self.splits_once = False
        self.unifier = ExactUnifier(self.env)
        self.cases = CaseSplitter(self.env, theorem.family.worlds or (), budget)
        self.missing: list[Case] = []  # if the theorem has clauses already: the cases that they leave
        self.is_writable: Callable[[Return], bool] = lambda _: True
        self.on_stuck_coverage: Callable[[], None] = lambda: None

    def is_needed(self, case: Case) -> bool:
        return not self.missing or any(
            overlap(self.unifier, case.inputs, each.inputs) for each in self.missing
        )
