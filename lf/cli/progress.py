"""A progress bar that appears only if the work takes more than a second."""

from __future__ import annotations

import time
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.progress import Progress

_DELAY = 1.0
_INTERVAL = 0.1


class LateProgress:
    def __init__(self, total: int) -> None:
        self._total = total
        self._next = time.monotonic() + _DELAY
        self._bar: Progress | None = None

    def __enter__(self) -> LateProgress:
        return self

    def __exit__(self, *failure: object) -> None:
        if self._bar is not None:
            self._bar.stop()

    def update(self, done: int) -> None:
        if time.monotonic() < self._next:
            return
        if self._bar is None:
            from rich.console import Console
            from rich.progress import Progress

            self._bar = Progress(console=Console(stderr=True), transient=True, auto_refresh=False)
            self._bar.add_task("checking", total=self._total)
            self._bar.start()
            self._bar.console.show_cursor(True)  # Ctrl-C ends the process with no chance to restore it
        self._bar.update(self._bar.task_ids[0], completed=done, refresh=True)
        self._next = time.monotonic() + _INTERVAL
