"""What a checking process reports about a file, as plain data."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from lf.syntax.source import Fix


@dataclass(frozen=True)
class Finding:
    """`file` may be an earlier one than was being loaded, as when a `%mode` blames a clause."""

    severity: str
    code: str
    message: str
    file: str
    start: int
    end: int
    fix: Fix | None = None
    goal: str = ""
    cases: tuple[str, ...] = ()


class Theorem(NamedTuple):
    """The status of one family of the directive between two offsets, and why it is no better."""

    name: str
    file: str
    start: int
    end: int
    status: str
    reason: str


@dataclass(frozen=True)
class Checked:
    """`gap` says what was not checked, for a file that would otherwise look sound.

    `knowledge` is for the next load of the file. The `theorems` are its own, and the earlier ones whose
    status it has changed.
    """

    findings: list[Finding]
    gap: Finding | None
    knowledge: bytes
    theorems: tuple[Theorem, ...] = ()


@dataclass(frozen=True)
class Question:
    """The word to describe. `at` is its offset, or for a bound variable the start of its binder's reach.

    The load goes on in `file` until it is at the offset `after`.
    """

    file: str
    after: int
    statement_start: int
    word: str
    at: int
    is_declared: bool
    is_bound: bool
    goal: str = ""  # what the last check said of an unfinished output in the statement


@dataclass(frozen=True)
class Description:
    """Paragraphs, each either code or prose. `name` is the full one of the constant that they describe."""

    parts: list[tuple[bool, str]]
    name: str = ""
