"""Renaming a constant, a block or a variable. It is refused if any word could change its meaning."""

from __future__ import annotations

from collections.abc import Iterator

from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException

from lf.editor.lsp.navigation import Cursor, Development, Span
from lf.outlining.outline import Declared
from lf.outlining.words import Role, words_of
from lf.syntax import scanner
from lf.syntax.outline import statement_tokens
from lf.syntax.tree import is_uppercase


class Refused(JsonRpcException):
    """The client shows the message."""

    CODE = lsp.LSPErrorCodes.RequestFailed


class Overtaken(JsonRpcException):
    """A text has changed since the request came. The client may ask again."""

    CODE = lsp.LSPErrorCodes.ContentModified


def renamable(cursor: Cursor | None) -> Cursor:
    if cursor is None or (cursor.declared is None and not cursor.same_variable()):
        raise Refused("There is no constant, block or variable here to rename.")
    if cursor.declared is not None and cursor.declared.statement.keyword == "%use":
        raise Refused(f"`{cursor.word.text}` belongs to a constraint domain.")
    if cursor.word.text == "_" or (cursor.word.role is Role.PATTERN and not is_uppercase(cursor.word.text)):
        raise Refused(f"Nothing refers to `{cursor.word.text}`, so just type over it.")
    return cursor


def places_to_rename(cursor: Cursor, new: str, developments: list[Development]) -> list[Span]:
    """A constant is renamed in each of the developments that has its file."""
    if [(token.kind, token.word) for token in statement_tokens(new, 0)] != [(scanner.ID, new)]:
        raise Refused(f'`{new}` is not an identifier: it may hold no space and none of :.()[]{{}}%"')
    if new == cursor.word.text:
        return []
    if cursor.declared is None:
        return _of_variable(cursor, new)
    places = {
        (span.source.name, span.start): span
        for development in developments
        for span in _of_constant(development, cursor.declared, new)
    }
    return list(places.values())


def _of_variable(cursor: Cursor, new: str) -> list[Span]:
    if any(word.text == new and word.role is not Role.DECLARED for word in cursor.words):
        raise Refused(f"`{new}` already occurs in this statement.")
    if new in cursor.names.meanings:
        raise Refused(f"`{new}` is a constant here.")
    if cursor.word.binder is None and not is_uppercase(new):
        raise Refused("A free variable must start with a capital letter.")
    return [Span(cursor.source, word.start, word.end) for word in cursor.same_variable()]


def _of_constant(development: Development, original: Declared, new: str) -> Iterator[Span]:
    """Each development has read the file for itself, so the declaration is found again by its place."""
    for declared, _ in development.declarations():
        if declared.source.name == original.source.name and declared.start == original.start:
            uses = list(development.uses(declared))
            _refuse_capture(development, declared, uses, new)
            yield from [Span(declared.source, declared.start, declared.end), *uses]
            return


def _refuse_capture(development: Development, declared: Declared, uses: list[Span], new: str) -> None:
    """No later word may be `new`, but for a bound variable in a statement that has no use to capture."""
    sources = development.sources
    for source in [each for each in sources[sources.index(declared.source) :] if new in each.text]:
        outline = development.outline(source)
        using = {outline.statement_at(use.start) for use in uses if use.source is source}
        for statement in outline.statements:
            is_later = source is not declared.source or statement.start >= declared.statement.end
            if is_later and source.text.find(new, statement.start, statement.end) >= 0:
                roles = (Role.NAME, Role.DECLARED, Role.BINDER if statement in using else None)
                for word in words_of(source.text, statement):
                    if word.text == new and word.role in roles:
                        raise Refused(f"`{new}` already means something else at {source.place(word.start)}.")
