"""The limits on reading and running a program, and the ways in which a run can stop."""

from __future__ import annotations

from typing import Final

MAX_NESTING: Final = 500_000
MAX_STATEMENT_TOKENS: Final = 10_000_000
MAX_MODULES: Final = 1_000
MAX_TERM_DEPTH: Final = 1_000_000
MAX_STEP_EFFORT: Final = 5_000_000
MAX_LIVE_OBJECTS: Final = 16_000_000
MAX_TEXT: Final = 16_000_000
DEFAULT_STEPS: Final = 1_000_000_000


class Undecided(Exception):
    """The search cannot go on, and has shown nothing about the query."""


class RunError(Exception):
    """The program did something that has no meaning, such as dividing by zero."""


class Halt(Exception):
    """The program called `halt` or `stop`."""


def too_deep() -> Undecided:
    return Undecided(f"a term is nested deeper than the limit of {MAX_TERM_DEPTH:,}")
