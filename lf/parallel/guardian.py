"""A small process that kills this one's busy workers if this one is killed.

A worker in compiled code runs no handler and no other thread, so it cannot notice that for itself.
"""

# build: interpreted

from __future__ import annotations

import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

# Each line is a process's id, or its negative once that is idle. The input ends when its writer does.
_PROGRAM = """
import os, sys
busy = set()
for line in sys.stdin.buffer:
    busy.add(int(line)) if int(line) > 0 else busy.discard(-int(line))
for pid in busy:
    try:
        os.kill(pid, 9)
    except OSError:
        pass
"""


class Guardian:
    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None

    @contextmanager
    def watching(self, pid: int) -> Iterator[None]:
        """Only while a worker is busy: an idle one ends with its input, and its id may then be reused."""
        self._say(pid)
        try:
            yield
        finally:
            self._say(-pid)

    def _say(self, number: int) -> None:
        with suppress(OSError):  # the work goes on unguarded
            if self._process is None or self._process.poll() is not None:
                self._process = subprocess.Popen(
                    [sys.executable, "-I", "-S", "-c", _PROGRAM],
                    bufsize=0,
                    stdin=subprocess.PIPE,
                    stdout=subprocess.DEVNULL,
                    stderr=subprocess.DEVNULL,
                )
            assert self._process.stdin is not None
            self._process.stdin.write(b"%d\n" % number)
