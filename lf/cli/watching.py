"""Repeating a check whenever one of its files changes."""

from __future__ import annotations

import gc
import sys
import time
from collections.abc import Callable
from typing import NoReturn

from lf.cli.terminal import clear_screen
from lf.loading.diagnostics import printable
from lf.syntax.config import input_files, stamp
from lf.syntax.source import UnreadableFile

_INTERVAL = 0.15


def watch(paths: list[str], check: Callable[[], int]) -> NoReturn:
    """Until Ctrl-C. A file that is missing, as it is for a moment while some editors save, is waited for."""
    while True:
        files = input_files(paths)
        before = [stamp(file) for file in files]
        clear_screen()
        try:
            check()
        except UnreadableFile as error:
            print(f"lfkit: error: {printable(str(error))}", file=sys.stderr)
        sys.stdout.flush()
        print("waiting for changes (Ctrl-C stops)", file=sys.stderr, flush=True)
        gc.collect()
        while [stamp(file) for file in files] == before:
            time.sleep(_INTERVAL)
