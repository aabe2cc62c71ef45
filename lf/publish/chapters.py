"""A source in the order in which it is read: prose, displays, and the code that they are about."""

from __future__ import annotations

from bisect import bisect_left
from dataclasses import dataclass, field
from typing import TypeAlias

from lf.loading.diagnostics import Diagnostic
from lf.publish.catalogue import Catalogue
from lf.publish.comments import Comment, Prose, comments_from, prose_of
from lf.publish.declarations import Declared
from lf.publish.items import Item
from lf.publish.notation import MARK
from lf.publish.passages import Passage
from lf.publish.reading import Sheet
from lf.syntax.source import Source


@dataclass
class Text:
    prose: Prose
    mentioned: dict[str, Declared]


@dataclass
class Code:
    """Whole lines. Those that the check did not reach, or that follow a `%.`, are not `read`."""

    start: int
    end: int
    passages: list[Passage] = field(default_factory=list)
    items: list[Item] = field(default_factory=list)
    declared: list[Declared] = field(default_factory=list)  # in it, and with no display
    diagnostics: list[Diagnostic] = field(default_factory=list)
    is_read: bool = True


@dataclass
class Copies:
    """What the instances of some lines have declared."""

    items: list[Item]


Part: TypeAlias = Text | Item | Code | Copies


@dataclass(eq=False)
class Chapter:
    sheet: Sheet
    parts: list[Part]

    @property
    def items(self) -> list[Item]:
        groups = [each.items if isinstance(each, Copies) else [each] for each in self.parts]
        return [each for group in groups for each in group if isinstance(each, Item)]


def chapters_of(catalogue: Catalogue) -> list[Chapter]:
    reading = catalogue.reading
    divided = {source: _divided(sheet) for source, sheet in reading.sheets.items()}
    codes = {source: [each for each in parts if isinstance(each, Code)] for source, parts in divided.items()}

    def code_at(source: Source, offset: int) -> Code:
        found = codes[source]
        return found[min(bisect_left(found, offset, key=lambda each: each.end), len(found) - 1)]

    for declared in catalogue.listed:
        if declared in catalogue.items:
            place = catalogue.items[declared].place
            code_at(place.source, place.start).items.append(catalogue.items[declared])
        elif catalogue.target(declared) is declared:
            code_at(declared.place.source, declared.place.start).declared.append(declared)
    for diagnostic in reading.report.diagnostics + reading.warnings:
        if codes.get(diagnostic.source):
            code_at(diagnostic.source, diagnostic.start).diagnostics.append(diagnostic)
    return [Chapter(sheet, _merged(divided[source])) for source, sheet in reading.sheets.items()]


def _merged(divided: list[Text | Code]) -> list[Part]:
    """Each display goes before its code, and code that nothing parts is joined."""
    parts: list[Part] = []
    for part in divided:
        items = part.items if isinstance(part, Code) else []
        parts += [each for each in items if not each.is_folded]
        last = parts[-1] if parts else None
        if isinstance(part, Code) and isinstance(last, Code) and part.is_read and not last.diagnostics:
            last.end = part.end
            last.passages += part.passages
            last.declared += part.declared
            last.diagnostics = part.diagnostics
        else:
            parts.append(part)
        folded = [each for each in items if each.is_folded]
        parts += [Copies(folded)] if folded else []
    return parts


def _divided(sheet: Sheet) -> list[Text | Code]:
    """Statements that share a line share a Code. A comment that shares one with code stays in it."""
    text = sheet.source.text
    parts: list[Text | Code] = []
    position, mentioned = 0, sheet.mentioned
    for passage in [*sheet.passages, None]:
        limit = len(text) + 1 if passage is None else text.rfind("\n", 0, passage.start) + 1
        pending: list[Comment] = []
        for comment in comments_from(text, position):
            if passage is not None and comment.end >= limit:
                break
            last = parts[-1] if parts and not pending else None
            if isinstance(last, Code) and "\n" not in text[last.end : comment.start]:
                last.end = comment.end
            elif not comment.is_delimited and MARK.match(text, comment.start):
                parts += [Text(each, mentioned) for each in prose_of(text, pending)]
                parts.append(Code(comment.start, comment.end))
                pending = []
            else:
                pending.append(comment)
            position = comment.end
        parts += [Text(each, mentioned) for each in prose_of(text, pending)]
        rest = text[position : len(text) if passage is None else passage.start]
        start = position + len(rest) - len(rest.lstrip())
        start = max(position, text.rfind("\n", 0, start) + 1)
        if passage is None:
            parts += [Code(start, len(text.rstrip()), is_read=False)] if rest.strip() else []
            break
        last = parts[-1] if parts else None
        if isinstance(last, Code) and last.end == start:
            last.end = passage.end
            last.passages.append(passage)
        else:
            parts.append(Code(start, passage.end, [passage]))
        position, mentioned = passage.end, passage.mentioned
    return parts
