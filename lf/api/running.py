"""How each call of the API runs the checker's code."""

from __future__ import annotations

import gc
from collections.abc import Callable
from typing import TypeVar

from lf.loading.stack import on_large_stack

_Result = TypeVar("_Result")


def run(work: Callable[[], _Result]) -> _Result:
    """On a large stack. Terms form no cycles, so looking for some while many are made only costs time."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        return on_large_stack(work)
    finally:
        if collecting:
            gc.enable()
