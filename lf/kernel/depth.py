"""How deep a recursion may go. Compiled code has no guard, so this is in proportion to the stack."""

from contextvars import ContextVar
from typing import Final

STACK_UNIT: Final = 256 << 20
# What one unit holds. Hot code compares a depth with this, and only past it asks for the limit.
SAFE_DEPTH: Final = 125_000
MAX_UNITS: Final = 8
# Of the current thread; whoever starts one with a smaller stack says so.
STACK_UNITS: Final = ContextVar("STACK_UNITS", default=MAX_UNITS)


def depth_limit() -> int:
    return SAFE_DEPTH * STACK_UNITS.get()
