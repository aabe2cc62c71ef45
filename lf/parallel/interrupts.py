"""Ctrl-C as an event, for the commands that outlive it, and for steps that must not be cut short."""

# build: interpreted

from __future__ import annotations

import faulthandler
import os
import select
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

# faulthandler writes this once for a signal, in one piece. The rest of its text may come at any later time.
_HEADING = b"(most recent call first)"


class Interrupts:
    """Once one is made, Ctrl-C no longer ends the process, except on Windows.

    Commands do not run in the main thread, which alone can set a Python handler. faulthandler's is in C,
    and can be set from anywhere.
    """

    def __init__(self) -> None:
        self._pipe: int | None = None
        if sys.platform != "win32":
            self._pipe, writing = os.pipe()
            os.set_blocking(writing, False)
            faulthandler.register(signal.SIGINT, writing, all_threads=False)

    def arrived(self, patience: float = 0.0) -> bool:
        """Whether Ctrl-C has been pressed since the last call. It waits up to so many seconds for that."""
        if self._pipe is None or not select.select([self._pipe], [], [], patience)[0]:
            return False
        return _HEADING in os.read(self._pipe, 1 << 20)


@contextmanager
def signals_held() -> Iterator[None]:
    """The signals that ask a process to end take effect only after the block, except on Windows."""
    if sys.platform in ("win32", "emscripten"):
        yield
        return
    pipes = {number: os.pipe() for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)}
    try:
        for number, (_, writing) in pipes.items():
            os.set_blocking(writing, False)
            faulthandler.register(number, writing, all_threads=False)
        yield
    finally:
        arrived = []
        for number, (reading, writing) in pipes.items():
            faulthandler.unregister(number)
            os.set_blocking(reading, False)
            with suppress(BlockingIOError):
                os.read(reading, 1)
                arrived.append(number)
            os.close(reading)
            os.close(writing)
        for number in arrived:
            signal.raise_signal(number)
