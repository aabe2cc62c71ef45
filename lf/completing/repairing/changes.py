"""What a repair has done, a statement at a time."""

from __future__ import annotations

import re
from dataclasses import dataclass
from difflib import SequenceMatcher
from enum import StrEnum
from itertools import accumulate

from lf.completing.session import edited
from lf.prove.edits import Edit
from lf.syntax.scope import Place
from lf.syntax.source import Source

_LINE = re.compile(r".*\n|.+")


class Deed(StrEnum):
    MENDED = "mended"
    DELETED = "deleted"
    REDONE = "redone"
    COPIED = "copied"
    LEFT = "not repaired"


@dataclass(frozen=True)
class Repair:
    """Of the statement at `line` of the file as it was given. `name` is its family's, or else its own."""

    deed: Deed
    name: str
    file: str
    line: int
    reason: str = ""

    def __str__(self) -> str:
        said = f"{self.file}:{self.line}: {self.deed}, in {self.name}"
        return f"{said}: {self.reason}" if self.reason else said


class History:
    """How each version of a source came from the one before."""

    def __init__(self) -> None:
        self._parents: dict[Source, tuple[Source, list[Edit]]] = {}

    def edited(self, sources: list[Source], edits: list[Edit]) -> list[Source]:
        versions = [edited(each, edits) for each in sources]
        for old, new in [pair for pair in zip(sources, versions, strict=True) if pair[0] is not pair[1]]:
            self._parents[new] = (
                old,
                sorted([it for it in edits if it.source is old], key=lambda it: it.start),
            )
        return versions

    def line_of(self, place: Place) -> int:
        """In the first version. New text counts as being where its edit was."""
        source, offset = place.source, place.start
        while source in self._parents:
            source, edits = self._parents[source]
            for edit in edits:
                if offset < edit.start + len(edit.text):
                    offset = min(offset, edit.start)
                    break
                offset -= len(edit.text) - (edit.end - edit.start)
        return source.position(offset)[0]


def indentation(place: Place) -> str:
    """Of its line, if it starts that."""
    text = place.source.text
    before = text[text.rfind("\n", 0, place.start) + 1 : place.start]
    return "" if before.strip() else before


def deletion(place: Place) -> Edit:
    """With its lines, if nothing else is on them."""
    source, text = place.source, place.source.text
    start = text.rfind("\n", 0, place.start) + 1
    rest = text[place.end :].partition("\n")[0]
    if text[start : place.start].strip() or rest.strip():
        return Edit(source, place.start, place.end + len(rest) - len(rest.lstrip()), "")
    return Edit(source, start, min(place.end + len(rest) + 1, len(text)), "")


def lemmas_before(place: Place, lemmas: list[str]) -> Edit:
    """Above the lines of comment that introduce the statement."""
    text = place.source.text
    start = text.rfind("\n", 0, place.start) + 1
    if text[start : place.start].strip():
        return Edit(place.source, place.start, place.start, "\n" + "\n\n".join(lemmas) + "\n\n")
    while start:
        above = text.rfind("\n", 0, start - 1) + 1
        line = text[above:start].lstrip(" \t")
        if not line.startswith(("% ", "%%")) or "}%" in line:
            break
        start = above
    gap = "" if not start or text[:start].endswith("\n\n") else "\n"
    return Edit(place.source, start, start, gap + "\n\n".join(lemmas) + "\n\n")


def edits_between(before: list[Source], after: list[Source]) -> list[Edit]:
    """Of whole lines."""
    edits: list[Edit] = []
    for old, new in [pair for pair in zip(before, after, strict=True) if pair[0].text != pair[1].text]:
        lines, others = _LINE.findall(old.text), _LINE.findall(new.text)
        offsets = [0, *accumulate(map(len, lines))]
        for tag, start, end, first, last in SequenceMatcher(None, lines, others).get_opcodes():
            if tag != "equal":
                edits.append(Edit(old, offsets[start], offsets[end], "".join(others[first:last])))
    return edits
