"""Repeating a check whenever one of its files changes."""

from __future__ import annotations

import gc
import os
import sys
import time
from collections.abc import Callable
from typing import NoReturn

from lf.project.diagnostics import printable
from lf.syntax.config import input_files
from lf.syntax.source import UnreadableFile

_INTERVAL = 0.15


def watch(paths: list[str], check: Callable[[], int]) -> NoReturn:
    """Until Ctrl-C. A file that is missing, as it is for a moment while some editors save, is waited for."""
    while True:
        files = input_files(paths)
        before = _states(files)
        try:
            check()
        except UnreadableFile as error:
            print(f"lfkit: error: {printable(str(error))}", file=sys.stderr)
        sys.stdout.flush()
        print("waiting for changes (Ctrl-C stops)", file=sys.stderr, flush=True)
        gc.collect()
        while _states(files) == before:
            time.sleep(_INTERVAL)


def _states(files: list[str]) -> list[tuple[int, int, int] | None]:
    states: list[tuple[int, int, int] | None] = []
    for file in files:
        try:
            status = os.stat(file)
            states.append((status.st_mtime_ns, status.st_size, status.st_ino))
        except (OSError, ValueError):
            states.append(None)
    return states
