"""The two questions, put to a catalogue."""

from __future__ import annotations

from lf.exhaustion import BEYOND_LIMITS, limit_message
from lf.finding.catalogue import Catalogue
from lf.finding.entries import Entry, tokens_at
from lf.finding.results import Found, Match
from lf.finding.shapes import Shape
from lf.syntax import statements as s
from lf.syntax.outline import on_one_line
from lf.syntax.scope import Symbol
from lf.syntax.spelling import did_you_mean
from lf.syntax.tree import is_kind, part_offsets
from lf.usage import UsageError


def find(catalogue: Catalogue, shape: str | None, uses: str | None) -> Found:
    """With both, a statement must meet both. Call it on a large stack. Raises UsageError."""
    not_searched: list[str] = []
    if catalogue.pipeline.has_stopped:
        not_searched.append(f"{catalogue.entries[-1].place}: the load ends here")
    parts: dict[Entry, int | None] = {}
    resting: list[Entry] = []
    if uses is not None:
        parts, resting = dict.fromkeys(_mentions(catalogue, uses)), _resting_on(catalogue, uses)
    if shape is not None:
        shaped = _with_shape(catalogue, shape, not_searched)
        parts = {entry: part for entry, part in shaped.items() if uses is None or entry in parts}
    listed = _without_repeats([each for each in catalogue.entries if each in parts])
    matches = [_match(catalogue, each, parts[each]) for each in listed]
    supported = [_match(catalogue, each, None) for each in resting if shape is None or each in parts]
    return Found(
        tuple(matches),
        tuple([each for each in supported if each.kind == "theorem"]),
        tuple([each for each in supported if each.kind != "theorem"]),
        tuple(not_searched),
        sum([each.is_rejected for each in catalogue.entries]),
    )


def _without_repeats(entries: list[Entry]) -> list[Entry]:
    """A copy is listed only if its original, or the %struct that gives its value, is not."""
    written = {(each.place.source, each.place.start) for each in entries if not each.is_copy}
    return [it for it in entries if not it.is_copy or (it.place.source, it.place.start) not in written]


def _mentions(catalogue: Catalogue, name: str) -> set[Entry]:
    if not catalogue.knows(name):
        raise UsageError(f"nothing is named `{name}`{did_you_mean(name, list(catalogue.by_name))}")
    return set(catalogue.mentioning(catalogue.meanings(name)))


def _resting_on(catalogue: Catalogue, name: str) -> list[Entry]:
    """The theorems and definitions that lead to it by their statements or their proofs."""
    own = catalogue.meanings(name)
    parts = [each for each in catalogue.entries if each.declares in own]  # a clause is a part of its theorem
    reached = catalogue.spread(own.union(*map(catalogue.supported_by, parts)), True) - own
    return [
        each
        for each in catalogue.entries
        if each.declares in reached and (each.is_definition or each.declares in catalogue.theorems)
    ]


def _with_shape(catalogue: Catalogue, text: str, not_searched: list[str]) -> dict[Entry, int | None]:
    try:
        shape = Shape(text, catalogue)
    except BEYOND_LIMITS as limit:
        raise UsageError(f"the shape is too large: {limit_message(limit)}") from None
    candidates = shape.candidates()
    parts: dict[Entry, int | None] = {}
    for entry in filter(candidates.__contains__, catalogue.entries):
        if entry.symbol is None and entry.written is None:
            not_searched.append(f"{entry.place}: it cannot be parsed")
        try:
            if (part := shape.part_in(entry)) is not None:
                parts[entry] = part
        except BEYOND_LIMITS as limit:
            not_searched.append(f"{entry.place}: {limit_message(limit)}")
    if not parts:
        shape.require_sense()
    return parts


def _match(catalogue: Catalogue, entry: Entry, part: int | None) -> Match:
    source, start, end = entry.place.source, entry.place.start, entry.place.end
    tokens = tokens_at(entry.place)
    spans = [] if part is None else _spans(entry)[part : part + 1]
    kind = _kind(catalogue, entry)
    return Match(
        entry.name,
        kind,
        _family(entry) if kind == "rule" else "",
        source.name,
        *source.position(start),
        on_one_line(tokens) if entry.symbol or entry.written else " ".join(source.text[start:end].split()),
        on_one_line([each for low, high in spans for each in tokens if low <= each.start < high]),
        entry.is_rejected,
        entry.is_copy,
    )


def _spans(entry: Entry) -> list[tuple[int, int]]:
    """Of the premises and the conclusion, as they are written."""
    if entry.symbol is not None:
        return [] if entry.symbol.is_family and entry.is_definition else entry.symbol.spans
    if not isinstance(entry.written, s.Declaration) or entry.written.classifier is None:
        return []
    offsets = part_offsets(entry.written.classifier, 0)
    return [(start, start + length) for start, length in zip(offsets[::2], offsets[1::2], strict=True)]


def _kind(catalogue: Catalogue, entry: Entry) -> str:
    written = entry.written
    if entry.declares in catalogue.theorems:
        return "theorem"
    if entry.is_definition:
        return "definition"
    if entry.symbol is not None:
        return "family" if entry.symbol.is_family else "rule"
    if isinstance(written, s.Declaration) and written.classifier is not None:
        return "family" if is_kind(written.classifier) else "rule"
    return "rule" if written is None and entry.name else "directive"


def _family(entry: Entry) -> str:
    for family in entry.families:
        if isinstance(family, Symbol):
            return family.name
        return next((word for word in entry.words if entry.referent(word) == family), "")
    return ""
