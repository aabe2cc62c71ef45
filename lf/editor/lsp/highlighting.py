"""The class of each piece of a text, for semantic highlighting."""

from __future__ import annotations

import re
from collections.abc import Iterator

from lf.editor.lsp.names import Names
from lf.editor.lsp.navigation import Development
from lf.outlining.outline import FAMILY, OBJECT, Entry
from lf.outlining.words import Role, Word, words_of

# The protocol's standard names, which every colour scheme knows.
CLASSES = "type function namespace variable parameter keyword number string operator comment".split()

_OF_SORT = {FAMILY: "type", OBJECT: "function"}  # a block or a module is a namespace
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
    names = Names()
    done = 0
    for source, statement in development.walk(names):
        if source is not development.source:
            continue
        if statement is None:
            break
        if statement.end <= start:
            done = statement.end
            continue
        if statement.start >= end:
            yield from _comments(text, done, statement.start)
            return
        for word in words_of(text, statement):
            if word.start > done + 1:
                yield from _comments(text, done, word.start)
            done = word.end
            yield from _of_word(word, statement, names)
    yield from _comments(text, done, len(text))


def _of_word(word: Word, statement: Entry, names: Names) -> Iterator[Piece]:
    parts = names.parts(word, statement)
    if parts[0].declared is not None:
        for start, end, declared in parts:
            if declared is not None:
                if word.role is Role.DECLARED:
                    names.settle_sort(declared)
                sort = names.sort_of(declared)
                yield start, end, _OF_SORT.get(sort, "namespace"), word.role is Role.DECLARED
        return
    if word.role is Role.NAME:
        class_ = "variable" if names.is_variable(word) else "number" if _NUMERAL.fullmatch(word.text) else ""
    else:
        class_ = "operator" if word.text in _OPERATORS else _OF_ROLE.get(word.role, "")
    if class_:
        yield word.start, word.end, class_, word.role is Role.BINDER


def _comments(text: str, start: int, end: int) -> Iterator[Piece]:
    """Whatever lies between two tokens is not read."""
    for match in _LINE_OF_TEXT.finditer(text, start, end):
        yield match.start(), match.end(), "comment", False
