"""What ends a command before it has a result, and how that is told to people and to programs."""

from __future__ import annotations

import errno
import os
import sys
from collections.abc import Callable

from lf.cli import exits
from lf.loading.diagnostics import printable
from lf.syntax.source import FileTooLarge, UnreadableFile

FAILURES = (exits.UsageError, UnreadableFile, OSError, MemoryError)


class Failure:
    def __init__(self, error: BaseException) -> None:
        is_limit = isinstance(error, FileTooLarge | MemoryError)
        self.exit_code = exits.UNDECIDED if is_limit else exits.USAGE
        self.code = "limit" if is_limit else "usage" if isinstance(error, exits.UsageError) else "file"
        self.message = "out of memory" if isinstance(error, MemoryError) else str(error)
        if isinstance(error, OSError):
            self.message = _explained(error)

    def complain(self) -> None:
        try:
            print(f"lfkit: error: {printable(self.message)}", file=sys.stderr, flush=True)
        except OSError:
            pass

    def to_json(self) -> dict[str, object]:
        """A status, and one diagnostic that has no place."""
        is_limit = self.exit_code == exits.UNDECIDED
        kind = {"severity": "warning" if is_limit else "error", "phase": "command", "code": self.code}
        place = dict.fromkeys(["file", "line", "column", "end_line", "end_column"])
        diagnostic = {**kind, **place, "message": self.message}
        return {"status": "incomplete" if is_limit else "error", "diagnostics": [diagnostic]}


def _explained(error: OSError) -> str:
    """Files are read and written by code that reports its own faults; the standard streams are not."""
    reason = error.strerror or str(error)
    if error.filename is not None:
        return f"{error.filename}: {reason}"
    if error.errno in (errno.EPIPE, errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return f"cannot write the output: {reason}"
    try:
        os.getcwd()
    except OSError:
        return "the current folder no longer exists"
    return f"a call to the system failed: {reason}"


class JsonOutput:
    """With `--json` among the arguments, a `with` block prints just one object, however it ends.

    The arguments are not parsed here, since parsing them is one of the things that can fail.
    """

    def __init__(self, arguments: list[str], on_failure: Callable[[Failure], dict[str, object]]) -> None:
        self._is_due = "--json" in arguments[: [*arguments, "--"].index("--")]
        self._on_failure = on_failure

    def __enter__(self) -> JsonOutput:
        return self

    def __exit__(self, _: object, error: BaseException | None, traceback: object) -> None:
        cause = error.__cause__ if isinstance(error, SystemExit) else error  # see `command_parser`
        if isinstance(cause, FAILURES):
            self.print(self._on_failure(Failure(cause)))

    def print(self, result: dict[str, object], indent: int | None = None) -> None:
        """Without `--json` it does nothing."""
        if self._is_due:
            import json

            self._is_due = False
            print(json.dumps(result, indent=indent), flush=True)
