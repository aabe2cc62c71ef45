"""What is shown during a check: each diagnostic, and on a terminal a bar once a second has passed."""

from __future__ import annotations

import sys
import time
from typing import TYPE_CHECKING

from lf.checking import Watcher
from lf.cli.terminal import print_diagnostic
from lf.loading.diagnostics import Diagnostic

if TYPE_CHECKING:
    from rich import progress

_DELAY = 1.0
_INTERVAL = 0.1


class Progress(Watcher):
    def __init__(self, total: int, shows_diagnostics: bool) -> None:
        self._total = total
        self._shows_diagnostics = shows_diagnostics
        self._next = time.monotonic() + _DELAY if sys.stderr.isatty() else None
        self._bar: progress.Progress | None = None

    def __enter__(self) -> Progress:
        return self

    def __exit__(self, *failure: object) -> None:
        self._hide()

    def found(self, diagnostic: Diagnostic) -> None:
        if self._shows_diagnostics:
            self._hide()
            print_diagnostic(diagnostic)

    def advanced(self, characters: int) -> None:
        if self._next is None or time.monotonic() < self._next:
            return
        if self._bar is None:
            from rich import console, progress

            self._bar = progress.Progress(
                console=console.Console(stderr=True), transient=True, auto_refresh=False
            )
            self._bar.add_task("checking", total=self._total)
            self._bar.start()
            self._bar.console.show_cursor(True)  # Ctrl-C ends the process with no chance to restore it
        self._bar.update(self._bar.task_ids[0], completed=characters, refresh=True)
        self._next = time.monotonic() + _INTERVAL

    def _hide(self) -> None:
        if self._bar is not None:
            self._bar.stop()
            self._bar = None
