"""What one attempt at a proof may spend."""

from __future__ import annotations

from collections.abc import Callable
from time import monotonic
from typing import Final, final

from lf.kernel.substitution import check_memory

_STEPS_BETWEEN_LOOKS: Final = 32


class Exhausted(Exception):
    """The budget is spent, or the work was cancelled."""


@final
class Budget:
    """A limit of 0 is no limit. Under a limit in steps alone, a search is repeatable."""

    def __init__(
        self, seconds: float = 0.0, steps: int = 0, is_cancelled: Callable[[], bool] | None = None
    ) -> None:
        self.spent = 0
        self.goals = 0  # how many have been made, each of which holds memory
        self._seconds = seconds
        self._steps = steps
        self._is_cancelled = is_cancelled
        self._start = monotonic()
        self._next_look = 0

    def spend(self, steps: int = 1) -> None:
        self.spent += steps
        if self.spent >= self._next_look:
            if self._used() >= 1.0 or (self._is_cancelled is not None and self._is_cancelled()):
                raise Exhausted
            check_memory()
            self._next_look = self.spent + _STEPS_BETWEEN_LOOKS

    def share(self, fraction: float) -> Budget:
        """A budget that starts now, and is so large a part of this one's whole."""
        steps = max(1, int(self._steps * fraction)) if self._steps else 0
        return Budget(self._seconds * fraction, steps, self._is_cancelled)

    def _used(self) -> float:
        of_steps = self.spent / self._steps if self._steps else 0.0
        of_time = (monotonic() - self._start) / self._seconds if self._seconds else 0.0
        return max(of_steps, of_time)
