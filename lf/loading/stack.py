"""Running on a stack that is large enough for the deepest term we accept.

Compiled recursion has no guard: past the end of the stack the process dies. So all work runs in a
thread whose stack is far larger than the stated depth limits need. Untouched pages cost nothing.
"""

# build: interpreted

from __future__ import annotations

import _thread
import sys
from collections.abc import Callable
from typing import TypeVar

_Result = TypeVar("_Result")

_STACK_SIZES = (2047 << 20, 1 << 30, 512 << 20, 255 << 20)
_INTERPRETED_FRAMES = 8_000_000


def on_large_stack(work: Callable[[], _Result]) -> _Result:
    """Run `work` in such a thread and wait for its result or its exception."""
    results: list[_Result] = []
    failures: list[BaseException] = []
    finished = _thread.allocate_lock()
    finished.acquire()

    def run() -> None:
        try:
            results.append(work())
        except BaseException as failure:
            failures.append(failure)
        finally:
            finished.release()

    usual = sys.getrecursionlimit()
    sys.setrecursionlimit(max(usual, _INTERPRETED_FRAMES))
    try:
        if sys.platform == "emscripten":  # a browser has no threads
            return work()
        _start(run)
        finished.acquire()
    finally:
        sys.setrecursionlimit(usual)
    if failures:
        raise failures[0]
    return results[0]


def _start(run: Callable[[], None]) -> None:
    usual = _thread.stack_size()
    try:
        for size in _STACK_SIZES:
            try:
                _thread.stack_size(size)
                _thread.start_new_thread(run, ())
            except (RuntimeError, ValueError):
                continue
            return
    finally:
        _thread.stack_size(usual)
    raise MemoryError("no room for the checker's stack")
