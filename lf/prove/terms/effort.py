"""Counts the work on terms against the budget, and keeps any one step from taking all of it."""

from __future__ import annotations

from typing import final

from lf.kernel.substitution import Rewriter
from lf.prove.budget import Budget, Exhausted


@final
class Effort:
    """The rewriter raises LimitExceeded if it takes more than `allowance` steps between two calls of `step`.

    Each `per_step` of its steps count as one of the budget's.
    """

    def __init__(self, rewriter: Rewriter, budget: Budget, allowance: int, per_step: int) -> None:
        self._rewriter = rewriter
        self._budget = budget
        self._allowance = allowance
        self._per_step = per_step
        self._last_step = -1

    def start(self) -> None:
        """What the rewriter has done so far is not to be counted."""
        self._rewriter.steps_left = self._allowance

    def allow(self, steps: int) -> None:
        """Be exhausted after so many more steps, if not before."""
        self._last_step = self._budget.spent + steps

    def step(self, steps: int = 1) -> None:
        used = self._allowance - self._rewriter.steps_left
        self._rewriter.steps_left = self._allowance
        self._budget.spend(steps + max(used, 0) // self._per_step)
        if 0 <= self._last_step < self._budget.spent:
            raise Exhausted
