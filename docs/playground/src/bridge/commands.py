"""Runs the lfkit command itself, so that the page gives its verdicts in its words."""

import io
import re
from collections.abc import Callable
from contextlib import redirect_stderr, redirect_stdout
from typing import TextIO

from bridge.text import FILE, Json, reworded
from lf.cli.main import run

# What the command prints of one thing: a line, and the indented lines under it.
_PARAGRAPH = re.compile(r"^\S.*(?:\n .*)*", re.MULTILINE)
_VERDICT = re.compile(r"(?!lfkit)(?P<kind>[a-z][^:\n]*): (?P<subject>(?P<name>\S+).*)")


def prove(tell: Callable[[Json], None]) -> Json:
    """Tells of each `verdict`, and gives the diff and the text afterwards."""
    diff = io.BytesIO()
    stdout = io.TextIOWrapper(diff, encoding="utf-8", write_through=True)  # the command writes bytes to it
    _run(["prove", "--write"], stdout, _Verdicts(tell))
    changes = diff.getvalue().decode().split("\n", 2)[-1]  # less the file's names
    return {"diff": changes, "text": FILE.read_text(encoding="utf-8")}


def test(tell: Callable[[Json], None]) -> Json:
    """Tells of each `verdict` as soon as it is known."""
    _run(["test"], _Verdicts(tell), _Verdicts(tell))
    return {}


def _run(arguments: list[str], stdout: TextIO, stderr: TextIO) -> None:
    with redirect_stdout(stdout), redirect_stderr(stderr):
        run([*arguments, str(FILE)])
    stderr.flush()


class _Verdicts(io.StringIO):
    """Passes on what is flushed, but for diagnostics, which the check that follows will list."""

    def __init__(self, tell: Callable[[Json], None]) -> None:
        super().__init__()
        self._tell = tell

    def flush(self) -> None:
        for paragraph in _PARAGRAPH.findall(self.getvalue()):
            if not paragraph.startswith(f"{FILE}:"):
                found = _VERDICT.match(paragraph)
                self._tell(
                    {"verdict": (found.groupdict() if found else {}) | {"message": reworded(paragraph)}}
                )
        self.seek(0)
        self.truncate()
