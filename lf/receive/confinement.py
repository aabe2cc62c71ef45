"""Runs work on a stranger's file in a process of its own, where the system bounds its time and memory.

Counting steps is not enough: one step of arithmetic can be a product of huge numbers.
"""

from __future__ import annotations

import json
import os
import signal
import sys
from collections.abc import Callable
from contextlib import suppress

from lf.kernel.terms import LimitExceeded
from lf.parallel.processes import fork
from lf.receive.limits import Limits
from lf.syntax.source import SourceError


def confined(work: Callable[[], str], limits: Limits) -> str:
    """What `work` returns, or the SourceError that it raises. Any other end is a SourceError too.

    Where there is no `fork`, the work runs in this process, and only its own counts bound it.
    """
    report = _in_child(work, limits) if _can_fork() else _report(work, limits)
    if isinstance(report, str):
        return report
    code, message, start, end = report
    raise SourceError(code, message, start, end)


def _can_fork() -> bool:
    return hasattr(os, "fork") and sys.platform != "emscripten"


_Report = str | tuple[str, str, int, int]


def _report(work: Callable[[], str], limits: Limits) -> _Report:
    try:
        return work()
    except SourceError as error:
        return error.code, error.message, error.start, error.end
    except (LimitExceeded, RecursionError) as limit:
        return _limit(str(limit))
    except (MemoryError, SystemError):  # CPython raises the second if it has no room for a frame
        pass  # what the work holds is freed only once this handler is left
    return _limit(f"the work takes more than {limits.megabytes:,} MB of memory")


def _limit(reason: str) -> _Report:
    return "limit", reason, 0, 0


def _in_child(work: Callable[[], str], limits: Limits) -> _Report:
    reading, writing = os.pipe()

    def serve() -> None:
        _restrict(limits)
        try:
            report = _report(work, limits)
        except Exception as fault:
            report = _limit(f"the check broke down: {fault!r}")
        with open(writing, "w", encoding="ascii") as pipe:
            json.dump(report, pipe)

    with open(reading, "rb") as pipe:
        try:
            child = fork(serve)
        finally:
            os.close(writing)
        sent = pipe.read()
    ending = 0
    with suppress(ChildProcessError):  # a host that ignores SIGCHLD has no status to wait for
        ending = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    if ending == -signal.SIGXCPU:
        return _limit(f"the work takes more than {limits.seconds:,} s of processor time")
    try:
        report: _Report = json.loads(sent)
    except ValueError:
        return _limit(f"the check ended without a verdict, perhaps for lack of memory (status {ending})")
    return report


def _restrict(limits: Limits) -> None:
    import resource

    def lower(kind: int, limit: int) -> None:
        """Just past the limit on time, the system kills a process that has ignored its signal."""
        pairs = zip(resource.getrlimit(kind), (limit, limit + 1), strict=True)
        soft, hard = [new if old == resource.RLIM_INFINITY else min(old, new) for old, new in pairs]
        resource.setrlimit(kind, (soft, hard))

    lower(resource.RLIMIT_CORE, 0)
    lower(resource.RLIMIT_CPU, limits.seconds)
    # The large stack is mapped already, so the bound is on what is added. Only Linux tells what that is.
    with suppress(OSError), open("/proc/self/statm", encoding="ascii") as sizes:
        mapped = int(sizes.read().split()[0]) * resource.getpagesize()
        lower(resource.RLIMIT_AS, mapped + (limits.megabytes << 20))
