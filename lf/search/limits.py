"""When a search must give up. Being interpreted, a check also lets other threads run."""

# build: interpreted

from __future__ import annotations

from collections.abc import Callable
from time import monotonic

from lf.kernel.substitution import check_memory
from lf.kernel.terms import LimitExceeded
from lf.memory import peak_memory, physical_memory

DEFAULT_STEPS = 100_000_000
DEFAULT_SECONDS = 120.0
DEFAULT_BYTES = 2 << 30
SECONDS_AFTER_ERROR = 3.0
FREE_STEPS = 2000
_FREE_SECONDS = 0.25
_LONGEST_STRETCH = 4096
_CHECK_SECONDS = 0.05


class Interrupted(Exception):
    """The search was asked to stop."""


class SharedBudget:
    """After an error a search may well not end, so all later ones share a few seconds.

    The first FREE_STEPS of each cost nothing unless they are slow. Only then is `follows_error` asked.
    """

    def __init__(self, follows_error: Callable[[], bool]) -> None:
        self.follows_error = follows_error
        self.seconds_left = SECONDS_AFTER_ERROR

    def spend(self, seconds: float) -> None:
        self.seconds_left -= seconds
        if self.seconds_left < 0:
            raise BudgetSpent(f"the searches after an error share {SECONDS_AFTER_ERROR:g} s, which are spent")


class BudgetSpent(LimitExceeded):
    """Where the search had got to is a matter of chance, so it is not told."""


class Limits:
    """The limits of one search. With either of them given, the defaults do not apply."""

    def __init__(
        self, steps: int, seconds: float, should_stop: Callable[[], bool] | None, shared: SharedBudget
    ) -> None:
        given = bool(steps or seconds)
        self._steps = steps if given else DEFAULT_STEPS
        self._seconds = seconds if given else DEFAULT_SECONDS
        self._bytes = physical_memory() // 2 if given else min(DEFAULT_BYTES, physical_memory() // 2)
        self._should_stop = should_stop
        self._shared = shared
        self._follows_error: bool | None = None
        self._earlier_peak = 0
        self.granted = 0
        self._stretch = 1
        self._started = self._checked = self._weighed = monotonic()

    def restart(self) -> None:
        """Count steps and time afresh, as when the user asks for another answer."""
        self.granted = 0
        self._started = self._checked = monotonic()

    def grant(self, unused: int) -> int:
        """How many steps may be taken before asking again. Some are `unused` if the last ones were slow."""
        self.granted -= unused
        if self._should_stop is not None and self._should_stop():
            raise Interrupted
        if self._steps and self.granted >= self._steps:
            raise LimitExceeded(f"the search takes more than {self._steps:,} steps")
        asked = monotonic()
        is_long = self.granted >= FREE_STEPS or asked - self._started > _FREE_SECONDS
        if self._follows_error is None and is_long:
            self._follows_error = self._shared.follows_error()
            self._checked = monotonic()
            self._started += self._checked - asked  # the answer may have waited for other processes
        now = monotonic()
        if self._follows_error:
            self._shared.spend(now - self._checked)
        if self._seconds and now - self._started > self._seconds:
            raise LimitExceeded(f"the search takes more than {self._seconds:g} s")
        check_memory()
        if now - self._weighed > _CHECK_SECONDS:
            self._weighed = now
            self._check_memory()
        # Steps can be slow, so the stretch adapts to keep the checks frequent.
        quick = now - self._checked < _CHECK_SECONDS
        self._stretch = min(self._stretch * 4, _LONGEST_STRETCH) if quick else max(self._stretch // 8, 1)
        self._checked = now
        granted = min(self._stretch, self._steps - self.granted) if self._steps else self._stretch
        self.granted += granted
        return granted

    def _check_memory(self) -> None:
        """Only the process's peak is known, so a search may always go a little past an earlier one."""
        peak = peak_memory()
        self._earlier_peak = self._earlier_peak or peak
        if peak > max(self._bytes, self._earlier_peak + self._bytes // 8):
            raise LimitExceeded(f"the search needs more than {self._bytes >> 20:,} MiB of memory")
