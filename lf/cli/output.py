"""What `-o` and `--force` mean, for every command."""

from __future__ import annotations

import argparse
import os
import sys

from lf.saving import Writer, as_bytes


def add_force_flag(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--force", action="store_true", help="replace a file that is no earlier output")


class Output(Writer):
    """A writer for which None and `-` are standard output."""

    how_to_force = "--force"

    def check(self, path: str | None) -> None:
        if path is not None and path != "-" and not _names_standard_output(path):
            super().check(path)

    def write(self, path: str | None, content: str | bytes) -> None:
        if path is None or path == "-" or _names_standard_output(path):
            sys.stdout.flush()
            sys.stdout.buffer.write(as_bytes(content))
        else:
            super().write(path, content)


def _names_standard_output(path: str) -> bool:
    """It may be a file that the shell appends to, which must not be replaced."""
    return os.path.abspath(path) in ("/dev/stdout", "/dev/fd/1", "/proc/self/fd/1")
