"""Writing results to files."""

from __future__ import annotations

import contextlib
import os
import sys
from collections.abc import Iterable

from lf.cli.exits import UsageError


def write_output(path: str | None, text: str, inputs: Iterable[str]) -> None:
    """Write to standard output for None or `-`; else to `path`, whole or not at all, never over an input."""
    if path is None or path == "-":
        sys.stdout.write(text)
        return
    data = text.encode("utf-8", "backslashreplace")
    try:
        if not os.path.exists(path):
            replace_files({path: data})
        elif any(_is_same(each, path) for each in inputs):
            raise UsageError(f"{path} is an input; choose another name for the output")
        elif os.path.isfile(path):
            replace_files({path: data})
        else:  # a device or a pipe must stay what it is
            with open(path, "wb") as file:
                file.write(data)
    except OSError as error:
        raise UsageError(f"cannot write {path}: {error.strerror}") from None


def _is_same(input_: str, output: str) -> bool:
    """By any name or link; and standard input may have been redirected from the file."""
    try:
        status = os.fstat(0) if input_ == "-" else os.stat(input_)
    except (OSError, ValueError):
        return False
    return os.path.isfile(output) and os.path.samestat(status, os.stat(output))


def replace_files(contents: dict[str, bytes]) -> None:
    """Each file is whole at every moment, and none changes until all have been written out."""
    targets = {path: os.path.realpath(path) for path in contents}
    scratches = {path: f"{target}.{os.getpid()}.tmp" for path, target in targets.items()}
    try:
        for path, data in contents.items():
            with open(scratches[path], "xb") as file:
                file.write(data)
            if os.path.exists(path):
                os.chmod(scratches[path], os.stat(path).st_mode)
        for path in contents:
            os.replace(scratches[path], targets[path])
    except OSError as error:
        raise UsageError(f"cannot write {path}: {error.strerror}") from None
    finally:
        for scratch in scratches.values():
            with contextlib.suppress(OSError):
                os.unlink(scratch)
