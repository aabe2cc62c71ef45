"""Errors and warnings, as text for people and as JSON for programs."""

from __future__ import annotations

from typing import Any, Final, Literal, TypeAlias, final

from lf.syntax.source import NO_DETAILS, Details, Fix, Source, SourceError

Severity: TypeAlias = Literal["error", "warning"]
Phase: TypeAlias = Literal["syntax", "types", "meta", "search"]
# What a piece of a diagnostic's text is, for whoever gives it a style.
Role: TypeAlias = Literal["plain", "heading", "fault", "code"]

_EXCERPT_WIDTH: Final = 160


def printable(text: str) -> str:
    """The text with everything that a terminal would act on or hide written as an escape."""
    if text.isprintable():
        return text
    return "".join([char if char.isprintable() or char in "\n\t" else _escape(char) for char in text])


def _escape(char: str) -> str:
    point = ord(char)
    if 0xDC80 <= point <= 0xDCFF:  # a byte that was not UTF-8
        return f"\\x{point - 0xDC00:02x}"
    return f"\\x{point:02x}" if point < 0x80 else f"\\u{point:04x}"


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    from unicodedata import combining, east_asian_width

    return sum([0 if combining(char) else 2 if east_asian_width(char) in "WF" else 1 for char in text])


@final
class Diagnostic:
    """An error or a warning about the characters from `start` to `end` of a source."""

    def __init__(
        self, severity: Severity, phase: Phase, code: str, message: str, source: Source, start: int, end: int
    ) -> None:
        self.severity = severity
        self.phase = phase
        self.code = code
        self.message = message
        self.source = source
        self.start = start
        self.end = max(start, end)
        self.details = NO_DETAILS

    @staticmethod
    def of(error: SourceError, phase: Phase, source: Source) -> Diagnostic:
        """Work that met a limit is neither right nor wrong, and a hole is legal: both are only warnings."""
        diagnostic = Diagnostic(
            "error", phase, error.code, error.message, error.source or source, error.start, error.end
        )
        fix = error.details.fix
        diagnostic.details = error.details._replace(
            fix=fix and fix._replace(file=fix.file or diagnostic.file)
        )
        if error.code == "limit":
            diagnostic.severity, diagnostic.message = "warning", f"left undecided: {error.message}"
        elif error.code == "hole":
            diagnostic.severity = "warning"
        return diagnostic

    def stored(self, sources: list[Source]) -> object:
        """As plain data that `restore` reads, given the same sources."""
        place = (sources.index(self.source), self.start, self.end)
        fix = self.details.fix
        details = (list(self.details._replace(fix=None)), None if fix is None else list(fix))
        return self.severity, self.phase, self.code, self.message, place, details

    @staticmethod
    def restore(stored: Any, sources: list[Source]) -> Diagnostic:
        severity, phase, code, message, (source, start, end), (details, fix) = stored
        diagnostic = Diagnostic(severity, phase, code, message, sources[source], start, end)
        diagnostic.details = Details._make(details)._replace(fix=None if fix is None else Fix._make(fix))
        return diagnostic

    @property
    def file(self) -> str:
        return self.source.name

    @property
    def line(self) -> int:
        return self.source.position(self.start)[0]

    @property
    def column(self) -> int:
        return self.source.position(self.start)[1]

    def to_json(self) -> dict[str, object]:
        end_line, end_column = self.source.position(self.end)
        return {
            "severity": self.severity,
            "phase": self.phase,
            "code": self.code,
            "file": self.file,
            "line": self.line,
            "column": self.column,
            "end_line": end_line,
            "end_column": end_column,
            "message": self.message,
        }

    def __str__(self) -> str:
        return "".join([text for _, text in self.pieces()])

    def pieces(self) -> list[tuple[Role, str]]:
        """The place and the message's first line, the source line with the span marked, then the rest."""
        headline, _, details = self.message.partition("\n")
        pieces: list[tuple[Role, str]] = [
            ("heading", f"{self.source.place(self.start)}:"),
            ("fault", f" {self.severity}:"),
            ("heading", f" {headline}"),
            ("plain", " "),
            ("code", f"[{self.code}]"),
            *self._excerpt(),
            ("plain", "".join([f"\n  {line}" for line in details.splitlines()])),
        ]
        return [(role, printable(text)) for role, text in pieces]

    def __repr__(self) -> str:
        return f"<{self.severity} {self.code} at {self.source.place(self.start)}>"

    def _excerpt(self) -> list[tuple[Role, str]]:
        line, column = self.source.position(self.start)
        text = self.source.line(line)
        if not text.strip():
            return []
        first = column - 1
        last = first + self.end - self.start
        left = 0 if len(text) <= _EXCERPT_WIDTH else max(0, first - _EXCERPT_WIDTH // 4)
        right = left + _EXCERPT_WIDTH
        before = printable(("..." if left else "") + text[left:first]).expandtabs(4)
        marked = printable(text[first : min(last, right)]).expandtabs(4)
        after = printable(text[last:right] + ("..." if right < len(text) else "")).expandtabs(4)
        gutter = " " * len(str(line))
        return [
            ("plain", f"\n  {line} | {before}{marked}{after}\n  {gutter} | {' ' * _width(before)}"),
            ("fault", "^" * max(1, _width(marked))),
        ]
