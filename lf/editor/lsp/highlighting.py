"""The class of each piece of a text, for semantic highlighting."""

from __future__ import annotations

import re
from collections.abc import Iterator

from lf.editor.lsp.navigation import Development, Names
from lf.outlining.outline import BLOCK, FAMILY, OBJECT, Entry
from lf.outlining.words import Role, Word, words_of

# The protocol's standard names, which every colour scheme knows.
CLASSES = "type function namespace variable parameter keyword number string operator comment".split()

_OF_SORT = {FAMILY: "type", OBJECT: "function", BLOCK: "namespace"}
_OF_ROLE = {
    Role.BINDER: "parameter",
    Role.BOUND: "parameter",
    Role.PATTERN: "variable",
    Role.HOLE: "variable",
    Role.KEYWORD: "keyword",
    Role.NUMBER: "number",
    Role.STRING: "string",
}
_OPERATORS = ("->", "<-", "=")
_NUMERAL = re.compile(r"~?\d+(/\d+)?")
_LINE_OF_TEXT = re.compile(r"\S([^\n]*\S)?")

Piece = tuple[int, int, str, bool]  # start, end, class, and whether it is a declaration


def pieces(development: Development, start: int, end: int) -> Iterator[Piece]:
    """Of the statements that meet a range, and the comments around them. None spans two lines."""
    text = development.source.text
    names = development.names_at(start)
    done = 0
    for statement in development.outline(development.source).statements:
        if statement.end <= start:
            done = statement.end
            continue
        if statement.start >= end:
            yield from _comments(text, done, statement.start)
            return
        words = words_of(text, statement)
        classes = [_class_of(word, statement, names) for word in words]
        names.add(statement)
        for word, class_ in zip(words, classes, strict=True):
            if word.start > done + 1:
                yield from _comments(text, done, word.start)
            done = word.end
            declared = names.meaning(word, statement) if word.role is Role.DECLARED else None
            if declared is not None:
                yield word.start, word.end, _OF_SORT[names.sort_of(declared)], True
            elif class_:
                yield word.start, word.end, class_, word.role is Role.BINDER
    yield from _comments(text, done, len(text))


def _class_of(word: Word, statement: Entry, names: Names) -> str:
    if word.role is not Role.NAME:
        return "operator" if word.text in _OPERATORS else _OF_ROLE.get(word.role, "")
    declared = names.meaning(word, statement)
    if declared is not None:
        return _OF_SORT[names.sort_of(declared)]
    return "variable" if names.is_variable(word) else "number" if _NUMERAL.fullmatch(word.text) else ""


def _comments(text: str, start: int, end: int) -> Iterator[Piece]:
    """Whatever lies between two tokens is not read."""
    for match in _LINE_OF_TEXT.finditer(text, start, end):
        yield match.start(), match.end(), "comment", False
