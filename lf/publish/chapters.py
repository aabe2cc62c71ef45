"""A source in the order in which it is read: prose, displays, and the code that they are about."""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter
from dataclasses import dataclass, field

from lf.loading.diagnostics import Diagnostic
from lf.publish.catalogue import Catalogue, Item, counted
from lf.publish.comments import Comment, Prose, comments_from, prose_of
from lf.publish.notation import MARK
from lf.publish.reading import Declared, Passage, Sheet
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
    declared: list[Declared] = field(default_factory=list)
    diagnostics: list[Diagnostic] = field(default_factory=list)
    is_read: bool = True


@dataclass(eq=False)
class Chapter:
    sheet: Sheet
    parts: list[Text | Item | Code]

    @property
    def items(self) -> list[Item]:
        return [each for each in self.parts if isinstance(each, Item)]

    @property
    def summary(self) -> str:
        counts = Counter([each.title.lower() for each in self.items])
        nouns = ("judgement", "definition", "theorem", "lemma", "claim")
        return ", ".join([counted(counts[noun], noun) for noun in nouns if counts[noun]])


def chapters_of(catalogue: Catalogue) -> list[Chapter]:
    reading = catalogue.reading
    declared: dict[Source, list[Declared]] = {source: [] for source in reading.sheets}
    for each in reading.declared:
        declared[each.place.source].append(each)
    diagnostics = reading.report.diagnostics + reading.warnings
    return [
        _chapter(catalogue, sheet, declared[source], [each for each in diagnostics if each.source is source])
        for source, sheet in reading.sheets.items()
    ]


def _chapter(
    catalogue: Catalogue, sheet: Sheet, declared: list[Declared], diagnostics: list[Diagnostic]
) -> Chapter:
    divided = _divided(sheet)
    codes = [each for each in divided if isinstance(each, Code)]
    ends = [each.end for each in codes[:-1]]
    for each in declared:
        codes[bisect_left(ends, each.place.start)].declared.append(each)
    for diagnostic in diagnostics if codes else []:
        codes[bisect_left(ends, diagnostic.start)].diagnostics.append(diagnostic)
    parts: list[Text | Item | Code] = []
    for part in divided:
        if isinstance(part, Code):
            parts += [catalogue.items[each] for each in part.declared if each in catalogue.items]
        last = parts[-1] if parts else None
        if isinstance(part, Code) and isinstance(last, Code) and part.is_read and not last.diagnostics:
            last.end = part.end
            last.passages += part.passages
            last.declared += part.declared
            last.diagnostics = part.diagnostics
        else:
            parts.append(part)
    return Chapter(sheet, parts)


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
