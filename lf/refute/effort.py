"""What a test may spend, and its source of chance."""

from __future__ import annotations

from collections.abc import Callable
from time import monotonic
from typing import Final, final

_STEPS_BETWEEN_LOOKS: Final = 128
_MODULUS: Final = 2**31 - 1


@final
class Effort:
    """A limit of 0 is no limit. Under a limit in steps alone, a test is repeatable.

    `should_stop` is asked many times a second, so it can also show progress.
    """

    def __init__(
        self, steps: int = 0, seconds: float = 0.0, should_stop: Callable[[], bool] | None = None
    ) -> None:
        self.spent = 0
        self.used = 0.0  # the fraction, as of the last look
        self.is_over = False
        self._steps = steps
        self._seconds = seconds
        self._should_stop = should_stop
        self._start = monotonic()
        self._next_look = 0

    def spend(self, steps: int) -> None:
        self.spent += steps
        if self.spent >= self._next_look:
            self._look()

    def _look(self) -> None:
        of_steps = self.spent / self._steps if self._steps else 0.0
        of_time = (monotonic() - self._start) / self._seconds if self._seconds else 0.0
        self.used = max(of_steps, of_time)
        if self.used >= 1.0 or (self._should_stop is not None and self._should_stop()):
            self.is_over = True
        self._next_look = self.spent + _STEPS_BETWEEN_LOOKS
        if self.spent < self._steps < self._next_look:
            self._next_look = self._steps

    def afterwards(self, steps: int) -> Effort:
        """For work on what was found, which the limits do not cut short."""
        return Effort(steps, self._seconds / 2 + 1.0 if self._seconds else 0.0, self._should_stop)


@final
class Dice:
    """Lehmer's generator. Unlike `random`, it compiles to a few instructions."""

    def __init__(self, seed: int) -> None:
        self._state = seed * 2654435761 % (_MODULUS - 1) + 1

    def below(self, count: int) -> int:
        self._state = self._state * 48271 % _MODULUS
        return self._state % count
