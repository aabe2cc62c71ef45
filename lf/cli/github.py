"""Diagnostics as the workflow commands of GitHub Actions, which it shows as annotations.

The runner obeys a line that starts with `::`, and `##[` anywhere in any other. So text that a user wrote goes
out only within a command of ours, and on that one line.
"""

from __future__ import annotations

import os

from lf.loading.diagnostics import Diagnostic, printable
from lf.loading.report import Report

_IN_MESSAGE = str.maketrans({"%": "%25", "\n": "%0A"})
_IN_PROPERTY = str.maketrans({"%": "%25", "\n": "%0A", ":": "%3A", ",": "%2C"})


def command(kind: str, message: str, properties: dict[str, object]) -> str:
    """`printable` leaves no line end but a line feed."""
    pairs = [f"{key}={printable(str(value)).translate(_IN_PROPERTY)}" for key, value in properties.items()]
    return f"::{kind} {','.join(pairs)}::{printable(message).translate(_IN_MESSAGE)}"


def annotation(diagnostic: Diagnostic) -> str:
    """The message repeats the place, since the job's log shows nothing else."""
    end_line, end_column = diagnostic.source.position(diagnostic.end)
    properties: dict[str, object] = {"file": _from_root(diagnostic.file), "line": diagnostic.line}
    properties["endLine"] = end_line
    if end_line == diagnostic.line:  # GitHub takes columns only then
        properties |= {"col": diagnostic.column, "endColumn": end_column}
    properties["title"] = f"lfkit ({diagnostic.code})"
    message = f"{diagnostic.source.place(diagnostic.start)}: {diagnostic.message}"
    return command(diagnostic.severity, message, properties)


def summary(report: Report) -> list[str]:
    """Before the directives that were trusted it has only our words and names, which cannot hold `[`."""
    counts = report.summary().partition("\ntrusted without proof: ")[0]
    notices = [command("notice", each, {"title": "trusted without proof"}) for each in report.trusted]
    return [printable(counts), *notices]


def _from_root(path: str) -> str:
    """GitHub knows a file by its path in the repository, in whichever folder the step runs."""
    root = os.environ.get("GITHUB_WORKSPACE")
    if root and os.path.isfile(path):
        inside = os.path.join(os.path.realpath(root), "")
        if (real := os.path.realpath(path)).startswith(inside):
            path = real.removeprefix(inside)
    return os.path.normpath(path).replace(os.sep, "/")
