"""A child process whose lines are read as they come, with a limit on each wait."""

from __future__ import annotations

import contextlib
import os
import queue
import re
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Final

from lf.usage import UsageError
from translate.engines.engine import clock

_STACK_BYTES: Final = 4 << 30
_POLL_SECONDS: Final = 0.05
_LINES_KEPT: Final = 6
_NOISE: Final = re.compile(r"[\w ]+ time: |Called from |Raised at |Re-raised at ")
_DELAY_NOTICE: Final = "HO unification delayed"
_CANNOT_DELAY: Final = "delay to be implemented"


class Silence(Exception):
    """The process has ended, or has said nothing for too long. The message says which."""


class Child:
    """Use it in a `with`, which kills it. `heard_at` is when the latest line arrived, by the clock."""

    def __init__(self, title: str, command: list[str], folder: Path) -> None:
        self.heard_at = clock()
        self.has_ended = False
        self.has_delayed = False  # whether it has said that it put off an equation or had to, as Elpi does
        self._title = title
        self._said: list[str] = []
        self._lines: queue.SimpleQueue[tuple[str, float] | None] = queue.SimpleQueue()
        self._process = _start(command, folder)
        threading.Thread(target=self._forward, daemon=True).start()

    def __enter__(self) -> Child:
        return self

    def __exit__(self, *_: object) -> None:
        self._process.kill()
        self._process.wait()
        with contextlib.suppress(OSError):
            assert self._process.stdin is not None
            self._process.stdin.close()

    def _forward(self) -> None:
        assert self._process.stdout is not None
        with self._process.stdout as stream:
            for line in stream:
                self._lines.put((line.strip(), clock()))
        self._lines.put(None)

    def send_line(self) -> None:
        assert self._process.stdin is not None
        with contextlib.suppress(OSError):  # the next read will find that it has ended
            self._process.stdin.write("\n")
            self._process.stdin.flush()

    def lines(self, seconds: float, poll: Callable[[], None] = lambda: None) -> Iterator[str]:
        """Each line until the end. Raises Silence once the time is up."""
        deadline = clock() + seconds
        while not self.has_ended:
            poll()
            try:
                item = self._lines.get(timeout=_POLL_SECONDS)
            except queue.Empty:
                item = ("", self.heard_at)
            if item is None:
                self.has_ended = True
                return
            line, self.heard_at = item
            if line:
                yield line
            if clock() > deadline and (self.heard_at > deadline or not line):
                raise Silence(f"{self._title} gave no answer in {seconds:g} s")

    def expect(self, pattern: str, seconds: float, poll: Callable[[], None] = lambda: None) -> re.Match[str]:
        """The next line that matches. The others are kept only to explain a Silence."""
        self._said = []
        for line in self.lines(seconds, poll):
            if found := re.fullmatch(pattern, line):
                return found
            self.has_delayed = self.has_delayed or _CANNOT_DELAY in line
            if line.startswith(_DELAY_NOTICE):
                self.has_delayed = True
            elif not _NOISE.match(line):
                self._said = [*self._said[1 - _LINES_KEPT :], line[:200]]
        reason = " ".join(self._said) or f"exit status {self.status()}"
        raise Silence(f"{self._title} stopped: {reason}")

    def status(self) -> int:
        """Of a process whose output has ended."""
        return self._process.wait()


def _start(command: list[str], folder: Path) -> subprocess.Popen[str]:
    try:
        with _large_stack():
            return subprocess.Popen(
                [os.path.abspath(command[0]), *command[1:]],
                cwd=folder,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                encoding="utf-8",
                errors="replace",
            )
    except OSError as error:
        raise UsageError(f"cannot run {command[0]}: {error.strerror}") from None


@contextlib.contextmanager
def _large_stack() -> Iterator[None]:
    """Both engines recurse over terms and over lists of clauses, on the stack that they inherit."""
    if sys.platform == "win32":
        yield
        return
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_STACK)
    wanted = _STACK_BYTES if hard == resource.RLIM_INFINITY else min(hard, _STACK_BYTES)
    with contextlib.suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_STACK, (wanted, hard))
    try:
        yield
    finally:
        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_STACK, (soft, hard))
