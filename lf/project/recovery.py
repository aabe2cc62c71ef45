"""What a rejected statement would have declared, so that its uses are not blamed too."""

from __future__ import annotations

from typing import Final

from lf.syntax import scanner
from lf.syntax.scanner import Scanner
from lf.syntax.tree import Name

_DECLARING: Final = ("%abbrev", "%clause", "%block", "%theorem", "%solve", "%define", "%trustme")


def identifiers(text: str, start: int, end: int) -> list[Name]:
    """The identifiers and directive keywords between two offsets."""
    tokens = Scanner(text, start)
    names: list[Name] = []
    while tokens.end < end:
        kind = tokens.advance_past_errors()
        if kind == scanner.END or tokens.start >= end:
            break
        if kind == scanner.ID or kind >= scanner.FIRST_KEYWORD:
            names.append(Name(tokens.word, tokens.start, tokens.end))
    return names


def intended_names(text: str, start: int, end: int) -> list[Name]:
    """The names that the text sets out to declare. A full stop may be missing, so there may be several."""
    intended: list[Name] = []
    previous = ""
    for name in identifiers(text, start, end):
        leads = name.start == start or previous in _DECLARING or text[name.start - 1] == "\n"
        if leads and text[name.end : name.end + 80].lstrip().startswith((":", "= ")):
            intended.append(name)
        previous = name.text
    return intended
