"""The limits on reading and running a program, and the ways in which a run can stop."""

from __future__ import annotations

import sys
from typing import Final, final

from lf.kernel.depth import depth_limit, memory_shortage

MAX_NESTING: Final = 500_000
MAX_STATEMENT_TOKENS: Final = 10_000_000
MAX_MODULES: Final = 1_000
MAX_STEP_EFFORT: Final = 5_000_000
MAX_LIVE_OBJECTS: Final = 16_000_000
MAX_MEMORY_GROWTH: Final = 3 << 30
MAX_TYPE_EFFORT: Final = 20_000_000
MAX_TEXT: Final = 16_000_000
DEFAULT_STEPS: Final = 1_000_000_000


class Undecided(Exception):
    """The search cannot go on, and has shown nothing about the query."""


class RunError(Exception):
    """The program did something that has no meaning, such as dividing by zero."""


class Halt(Exception):
    """The program called `halt` or `stop`."""


@final
class MemoryWatch:
    """Stops a search that keeps growing. It is first consulted late, so short searches never pay for it."""

    def __init__(self) -> None:
        self.objects = 0
        self.peak = 0

    def check(self) -> None:
        shortage = memory_shortage()
        if shortage:
            raise Undecided(shortage)
        objects = sys.getallocatedblocks()
        peak = _peak_memory()
        if self.objects == 0:
            self.objects = objects
            self.peak = peak
        if objects - self.objects > MAX_LIVE_OBJECTS:
            raise Undecided(f"the search holds more than the limit of {MAX_LIVE_OBJECTS:,} terms and goals")
        if peak - self.peak > MAX_MEMORY_GROWTH:  # few objects, but long strings or wide clauses
            raise Undecided(f"the search takes more than the limit of {MAX_MEMORY_GROWTH >> 30} GiB")


def _peak_memory() -> int:
    if sys.platform == "win32":
        return 0
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak if sys.platform == "darwin" else peak << 10


def check_depth(depth: int) -> None:
    if depth > depth_limit():
        raise Undecided(f"a term is nested deeper than the limit of {depth_limit():,}")


def nesting_limit() -> int:
    return min(MAX_NESTING, depth_limit())
