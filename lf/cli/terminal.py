"""Colour and clearing, for a stream that a person is watching."""

from __future__ import annotations

import os
import sys
from typing import TYPE_CHECKING

from lf.loading.diagnostics import Diagnostic, printable
from lf.loading.report import ERROR, INCOMPLETE, OK, Report

if TYPE_CHECKING:
    from typing import TextIO

_BOLD, _FAINT = "1", "2"
_COLOURS = {ERROR: "1;31", "warning": "1;33", INCOMPLETE: "1;33", OK: "1;32"}


def _takes_escapes(stream: TextIO) -> bool:
    return stream.isatty() and os.environ.get("TERM") != "dumb"


def _has_colour(stream: TextIO) -> bool:
    return _takes_escapes(stream) and not os.environ.get("NO_COLOR")


def _styled(text: str, style: str) -> str:
    return f"\x1b[{style}m{text}\x1b[0m"


def clear_screen() -> None:
    if _takes_escapes(sys.stdout):
        print("\x1b[H\x1b[2J", end="", flush=True)


def print_diagnostic(diagnostic: Diagnostic) -> None:
    print(_coloured(diagnostic) if _has_colour(sys.stderr) else diagnostic, file=sys.stderr, flush=True)


def print_summary(report: Report) -> None:
    verdict = _styled(report.verdict, _COLOURS[report.status]) if _has_colour(sys.stdout) else report.verdict
    print(printable(report.summary()).replace(report.verdict, verdict, 1))


def _coloured(diagnostic: Diagnostic) -> str:
    styles = {"heading": _BOLD, "fault": _COLOURS[diagnostic.severity], "code": _FAINT}
    return "".join(
        [_styled(text, styles[role]) if role in styles else text for role, text in diagnostic.pieces()]
    )
