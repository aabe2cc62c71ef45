"""Repeating a check whenever one of its files changes."""

from __future__ import annotations

import gc
import os
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from hashlib import file_digest
from itertools import count
from typing import NoReturn

from lf.cli.failures import Failure
from lf.cli.terminal import clear_screen
from lf.syntax.config import Stamp, input_files, stamp
from lf.syntax.source import UnreadableFile

_INTERVAL = 0.15
# Windows and FAT keep no time of change, so a copy can leave a stamp as it was. Every so often we read.
_LOOKS_PER_READING = 10


def watch(paths: list[str], check: Callable[[], int]) -> NoReturn:
    """Until Ctrl-C. A file that is missing, as it is for a moment while some editors save, is waited for."""
    while True:
        files = input_files(paths)
        before = _stamps(files), _checksums(files)
        clear_screen()
        try:
            check()
        except UnreadableFile as error:
            Failure(error).complain()
        sys.stdout.flush()
        print("waiting for changes (Ctrl-C stops)", file=sys.stderr, flush=True)
        gc.collect()
        for look in count(1):
            if _stamps(files) != before[0] or (
                look % _LOOKS_PER_READING == 0 and _checksums(files) != before[1]
            ):
                break
            time.sleep(_INTERVAL)


def _stamps(files: list[str]) -> list[Stamp]:
    return [stamp(file) for file in files]


def _checksums(files: list[str]) -> dict[str, bytes]:
    checksums = {}
    for path in filter(os.path.isfile, files):
        with suppress(OSError), open(path, "rb") as file:
            checksums[path] = file_digest(file, "blake2b").digest()
    return checksums
