"""Counts the work of unification against the budget, and keeps any one step from taking all of it."""

from __future__ import annotations

from typing import Final, final

from lf.kernel.substitution import Rewriter
from lf.prove.budget import Budget, Exhausted

# Both are in steps of the rewriter.
_ALLOWANCE: Final = 20_000
_PER_STEP: Final = 32


@final
class Effort:
    """The rewriter raises LimitExceeded if too much is done between two calls of `step`."""

    def __init__(self, rewriter: Rewriter, budget: Budget) -> None:
        self._rewriter = rewriter
        self._budget = budget
        self._last_step = -1
        rewriter.steps_left = _ALLOWANCE

    def allow(self, steps: int) -> None:
        """Be exhausted after so many more steps, if not before."""
        self._last_step = self._budget.spent + steps

    def step(self) -> None:
        used = _ALLOWANCE - self._rewriter.steps_left
        self._rewriter.steps_left = _ALLOWANCE
        self._budget.spend(1 + max(used, 0) // _PER_STEP)
        if 0 <= self._last_step < self._budget.spent:
            raise Exhausted
