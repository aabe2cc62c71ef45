"""Shares steps among attempts: each gets them in proportion to its promise, on the scale of `weights`.

An attempt keeps what it has found, so none is ever given up and none is repeated.
"""

from __future__ import annotations

from typing import TypeVar

from lf.prove.budget import Budget


class Attempt:
    def __init__(self, head_start: int) -> None:
        self.spent = 0
        self.head_start = head_start

    def promise(self) -> float:
        """0 if there is nothing to try."""
        raise NotImplementedError

    def is_done(self) -> bool:
        """Of one that stands for a whole theorem: whether it has a proof."""
        return False

    def advance(self) -> None:
        """Do a little more work."""
        raise NotImplementedError


_Attempt = TypeVar("_Attempt", bound=Attempt)


def advance_best(attempts: list[_Attempt], budget: Budget) -> _Attempt | None:
    """Advance the one that is furthest behind its share, if any has promise, and return it."""
    best: _Attempt | None = None
    least = 0.0
    for attempt in attempts:
        promise = attempt.promise()
        if promise > 0.0 and (best is None or (attempt.spent + attempt.head_start) / promise < least):
            best, least = attempt, (attempt.spent + attempt.head_start) / promise
    if best is not None:
        start = budget.spent
        best.advance()
        best.spent += 1 + budget.spent - start
    return best
