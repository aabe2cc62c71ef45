"""Changes to source text, which are all that the prover makes."""

from __future__ import annotations

from typing import final

from lf.syntax.source import Source


@final
class Edit:
    """Put `text` in place of the characters from `start` to `end`."""

    def __init__(self, source: Source, start: int, end: int, text: str) -> None:
        self.source = source
        self.start = start
        self.end = end
        self.text = text


def edited_text(source: Source, edits: list[Edit]) -> str:
    """The source's text with those of the edits that are its own. Insertions at one place stay in order."""
    pieces: list[str] = []
    done = 0
    for edit in sorted([each for each in edits if each.source is source], key=lambda each: each.start):
        pieces += [source.text[done : edit.start], edit.text]
        done = edit.end
    return "".join([*pieces, source.text[done:]])
