"""What hover says of a theorem: how far it can be believed."""

from __future__ import annotations

from lf.editor.lsp.findings import Theorem
from lf.editor.lsp.navigation import Cursor, Development, Span
from lf.outlining.outline import STRUCTURE
from lf.outlining.words import Role

_PHRASES = {
    "certified": "is certified",
    "checked": "is checked, but not certified",
    "trusted": "rests on trust",
    "failed": "is not proved",
}
_MAKING_INSTANCES = ("%struct", "%include", "%meta")
_MOST_LISTED = 8


def statuses_at(
    development: Development, cursor: Cursor, theorems: list[Theorem], name: str
) -> list[tuple[bool, str]]:
    """Paragraphs for the directive whose keyword is at the cursor, or for the family that is named there.

    `name` is that family's full one, if it is known.
    """
    declared = cursor.declared
    if cursor.word.role is Role.KEYWORD:
        return _paragraphs(_around(theorems, [Span(cursor.source, cursor.word.start, cursor.word.end)]))
    if declared is None:
        return []
    if declared.sort == STRUCTURE:
        return _paragraphs(_around(theorems, [Span(declared.source, declared.start, declared.end)]))
    # An instance's theorems stand at the statement that makes it, and have no text of their own.
    texts = {each.name: each.text for each in development.sources}
    found = [
        each
        for each in theorems
        if each.name == name and texts.get(each.file, "").startswith(_MAKING_INSTANCES, each.start)
    ]
    if not found or (declared.statement.parent is None and not declared.statement.is_modular):
        found = [each for each in theorems if each.name.rpartition(".")[2] == declared.name]
        # Another family may have the same name, so the directive must hold a use of this one.
        found = _around(found, list(development.uses(declared)) if found else [])
    return _paragraphs(found)


def _around(theorems: list[Theorem], places: list[Span]) -> list[Theorem]:
    return [
        each
        for each in theorems
        if any(it.source.name == each.file and each.start <= it.start < each.end for it in places)
    ]


def _paragraphs(theorems: list[Theorem]) -> list[tuple[bool, str]]:
    """Of many, the certified ones are only counted."""
    listed, lines = theorems, []
    if len(theorems) > _MOST_LISTED:
        listed = [each for each in theorems if each.status != "certified"]
        lines = [f"{len(theorems) - len(listed)} of its {len(theorems)} theorems are certified."]
    for each in listed[:_MOST_LISTED]:
        lines.append(f"`{each.name}` {_PHRASES[each.status]}{each.reason and f': {each.reason}'}.")
    return [(False, each) for each in lines]
