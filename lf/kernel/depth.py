"""How deep a recursion may go, and whether memory is short. Compiled code has no guard for either."""

from collections.abc import Callable
from contextvars import ContextVar
from typing import Final

STACK_UNIT: Final = 256 << 20
# What one unit holds. Hot code compares a depth with this, and only past it asks for the limit.
SAFE_DEPTH: Final = 125_000
MAX_UNITS: Final = 8
# Of the current thread; whoever starts one with a smaller stack says so.
STACK_UNITS: Final = ContextVar("STACK_UNITS", default=MAX_UNITS)
# Of the current thread too. It gives the reason to stop, or nothing.
MEMORY_GUARD: Final[ContextVar[Callable[[], str]]] = ContextVar("MEMORY_GUARD", default=str)


def memory_shortage() -> str:
    return MEMORY_GUARD.get()()


def depth_limit() -> int:
    return SAFE_DEPTH * STACK_UNITS.get()
