"""How each call of the API runs the checker's code."""

from __future__ import annotations

import gc
from collections.abc import Callable
from threading import Event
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


def run_until_interrupted(work: Callable[[Callable[[], bool]], _Result]) -> _Result:
    """As `run`, for long work, which is given a function that says whether to give up.

    Ctrl-C reaches only the caller's thread. Without this the work would go on behind a notebook's back.
    """
    is_interrupted, has_started, has_ended = Event(), Event(), Event()

    def watched() -> _Result:
        has_started.set()
        try:
            return work(is_interrupted.is_set)
        finally:
            has_ended.set()

    try:
        return run(watched)
    except KeyboardInterrupt:
        is_interrupted.set()
        if has_started.is_set():
            has_ended.wait()
        raise
