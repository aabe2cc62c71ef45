"""What is shown during long work: on a terminal a bar, once a second has passed."""

from __future__ import annotations

import sys
import time
from typing import TYPE_CHECKING, Self

if TYPE_CHECKING:
    from rich import progress

_DELAY = 1.0
_INTERVAL = 0.1


class Bar:
    def __init__(self, total: int) -> None:
        self._total = total
        self._next = time.monotonic() + _DELAY if sys.stderr.isatty() else None
        self._bar: progress.Progress | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *failure: object) -> None:
        self.hide()

    def show(self, label: str, completed: float) -> None:
        if self._next is None or time.monotonic() < self._next:
            return
        if self._bar is None:
            from rich import console, progress

            columns = progress.Progress.get_default_columns()[1:]
            self._bar = progress.Progress(
                progress.TextColumn("{task.description}", markup=False),
                *columns,
                console=console.Console(stderr=True),
                transient=True,
                auto_refresh=False,
            )
            self._bar.add_task(label, total=self._total)
            self._bar.start()
            self._bar.console.show_cursor(True)  # Ctrl-C ends the process with no chance to restore it
        self._bar.update(self._bar.task_ids[0], description=label, completed=completed, refresh=True)
        self._next = time.monotonic() + _INTERVAL

    def hide(self) -> None:
        if self._bar is not None:
            self._bar.stop()
            self._bar = None
