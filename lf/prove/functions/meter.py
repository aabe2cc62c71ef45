"""Counts work in ticks, which are finer than the budget's steps."""

from __future__ import annotations

from typing import Final, final

from lf.prove.budget import Budget

_TICKS_PER_STEP: Final = 48
_BATCH: Final = 32 * _TICKS_PER_STEP


@final
class Meter:
    def __init__(self, budget: Budget) -> None:
        self.ticks = 0
        self._budget = budget
        self._paid = 0

    def tick(self, count: int) -> None:
        self.ticks += count
        if self.ticks - self._paid >= _BATCH:
            steps = (self.ticks - self._paid) // _TICKS_PER_STEP
            self._paid += steps * _TICKS_PER_STEP
            self._budget.spend(steps)
