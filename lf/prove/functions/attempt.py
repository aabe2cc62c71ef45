"""The equational prover as one attempt at a theorem."""

from __future__ import annotations

from collections.abc import Callable
from typing import final

from lf.meta.environment import Environment
from lf.meta.families import Family
from lf.prove import weights
from lf.prove.budget import Budget
from lf.prove.functions.agenda import Agenda
from lf.prove.functions.meter import Meter
from lf.prove.functions.reading import Problem
from lf.prove.functions.terms import Unsuitable
from lf.prove.scheduler import Attempt


@final
class EquationalAttempt(Attempt):
    def __init__(self, problem: Problem, budget: Budget) -> None:
        super().__init__(weights.EQUATIONS_HEAD_START)
        self.is_proved = False
        self.is_exhausted = False
        self._problem = problem
        self._budget = budget
        self._advanced_to = 0
        self._agenda = Agenda(problem.theory, list(problem.goals.values()), Meter(budget))

    def promise(self) -> float:
        return 0.0 if self.is_exhausted or self.is_proved else weights.EQUATIONS_SHARE

    def is_done(self) -> bool:
        """Its proofs are the longest, so the other attempts get some more steps."""
        return self.is_proved and self._budget.spent >= self._advanced_to + weights.FOR_A_SHORTER_PROOF

    def advance(self) -> None:
        """One try at one statement, or a little exploration. After `Exhausted`, the attempt is over."""
        if not self._agenda.is_proved():
            self._agenda.advance()
        self._advanced_to = self._budget.spent
        self.is_proved = self._agenda.is_proved()
        self.is_exhausted = self._agenda.is_exhausted

    def written(self, fresh: Callable[[str], str]) -> tuple[list[str], str]:
        """The lemmas in order, and the theorem's clause, which is not recursive."""
        from lf.prove.functions.writing import write

        return write(self._problem, [each.law for each in self._agenda.goals], fresh)


def equational_attempt(env: Environment, theorem: Family, budget: Budget) -> EquationalAttempt | None:
    """None unless the theorem is about total first-order functions, in the empty worlds."""
    try:
        return EquationalAttempt(Problem(env, theorem), budget)
    except Unsuitable:
        return None
