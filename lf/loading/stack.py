"""Running on a stack that is large enough for the deepest term we accept.

Compiled recursion has no guard: past the end of the stack the process dies. So all work runs in a
thread with the largest stack that can be had, and the limits on depth follow its size. Untouched pages
cost nothing, except under a limit on address space, where the stack must leave room for the heap.
"""

# build: interpreted

from __future__ import annotations

import _thread
import sys
from collections.abc import Callable
from typing import TypeVar

from lf.kernel.depth import MAX_UNITS, MEMORY_GUARD, STACK_UNIT, STACK_UNITS
from lf.memory import MemoryGuard, address_space

_Result = TypeVar("_Result")

# Python on Windows refuses 256 MiB or more.
_STACK_SIZES = (2047 << 20, 1 << 30, 512 << 20, 255 << 20)
_LEAST_HEAP = 1 << 30
_INTERPRETED_FRAMES = 1_000_000  # for each unit of the stack


class _Interpreter:
    """Python has one limit on recursion for all threads. It is raised while any of ours runs."""

    def __init__(self) -> None:
        self._lock = _thread.allocate_lock()
        self._threads: set[int] = set()
        self._usual = 0

    def is_on_large_stack(self) -> bool:
        return _thread.get_ident() in self._threads

    def run(self, work: Callable[[], _Result], units: int) -> _Result:
        STACK_UNITS.set(units)
        MEMORY_GUARD.set(MemoryGuard(units * STACK_UNIT))
        with self._lock:
            if not self._threads:
                self._usual = sys.getrecursionlimit()
                sys.setrecursionlimit(max(self._usual, _INTERPRETED_FRAMES * units))
            self._threads.add(_thread.get_ident())
        try:
            return work()
        finally:
            with self._lock:
                self._threads.discard(_thread.get_ident())
                if not self._threads:
                    sys.setrecursionlimit(self._usual)


_INTERPRETER = _Interpreter()


def on_large_stack(work: Callable[[], _Result]) -> _Result:
    """Run `work` in such a thread, unless this is one, and wait for its result or its exception."""
    if _INTERPRETER.is_on_large_stack():
        return work()
    if sys.platform == "emscripten":  # a browser has no threads
        return _INTERPRETER.run(work, MAX_UNITS)
    results: list[_Result] = []
    failures: list[BaseException] = []
    finished = _thread.allocate_lock()
    finished.acquire()

    def run(units: int) -> None:
        try:
            results.append(_INTERPRETER.run(work, units))
        except BaseException as failure:
            failures.append(failure)
        finally:
            finished.release()

    _start(run)
    finished.acquire()
    if failures:
        raise failures[0]
    return results[0]


def _start(run: Callable[[int], None]) -> None:
    usual = _thread.stack_size()
    sizes = [each for each in _STACK_SIZES if each + _LEAST_HEAP <= address_space()]
    try:
        for size in sizes or _STACK_SIZES[-1:]:
            try:
                _thread.stack_size(size)
                _thread.start_new_thread(run, (round(size / STACK_UNIT),))
            except (RuntimeError, ValueError):
                continue
            return
    finally:
        _thread.stack_size(usual)
    raise MemoryError("no room for the checker's stack")
