"""Standard input as lines, with Ctrl-C as an event that can end a wait or a load."""

from __future__ import annotations

import sys
import threading
from collections import deque

from lf.loading.diagnostics import printable
from lf.parallel.interrupts import Interrupts

_LONG_WAIT = 3600.0


class Interrupt(Exception):
    """The user has asked for the current command to stop."""


class Console:
    def __init__(self) -> None:
        self.is_interrupted = False
        self._lines: deque[str] = deque()
        self._has_ended = False
        self._news = threading.Condition()
        threading.Thread(target=self._read_lines, daemon=True).start()
        if sys.platform != "win32":
            threading.Thread(target=self._await_signals, args=(Interrupts(),), daemon=True).start()

    def write(self, text: str, end: str = "\n") -> None:
        print(printable(text), end=end, flush=True)

    def read_line(self) -> str | None:
        """None at the end of the input."""
        with self._news:
            self._news.wait_for(lambda: self._lines or self._has_ended or self.is_interrupted)
            self.heed_interrupt()
            return self._lines.popleft() if self._lines else None

    def heed_interrupt(self) -> None:
        if self.is_interrupted:
            self.is_interrupted = False
            raise Interrupt

    def _read_lines(self) -> None:
        try:
            with open(0, "rb", closefd=False) as lines:
                for line in lines:
                    with self._news:
                        self._lines.append(line.decode("utf-8", "surrogateescape").rstrip("\r\n"))
                        self._news.notify()
        except OSError:
            pass  # a terminal that has been closed
        with self._news:
            self._has_ended = True
            self._news.notify()

    def _await_signals(self, interrupts: Interrupts) -> None:
        while True:
            if interrupts.arrived(_LONG_WAIT):
                with self._news:
                    self.is_interrupted = True
                    self._news.notify()
