"""Renaming a declared name or a variable. It is refused if any word could change its meaning."""

from __future__ import annotations

from collections.abc import Iterator

from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException

from lf.editor.lsp.names import Names
from lf.editor.lsp.navigation import Cursor, Development, Span
from lf.editor.lsp.reading import Reads
from lf.library import is_in_library
from lf.outlining.outline import BLOCK, FAMILY, OBJECT, Declared
from lf.outlining.words import Role, words_of
from lf.syntax import scanner
from lf.syntax.outline import statement_tokens
from lf.syntax.source import Source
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
    if cursor.declared is not None and is_in_library(cursor.declared.source):
        raise Refused(f"`{cursor.declared.name}` belongs to the standard library.")
    if cursor.word.text == "_" or (cursor.word.role is Role.PATTERN and not is_uppercase(cursor.word.text)):
        raise Refused(f"Nothing refers to `{cursor.word.text}`, so just type over it.")
    return cursor


def places_to_rename(cursor: Cursor, new: str, developments: list[Development]) -> list[Span]:
    """A constant is renamed in each of the developments that has its file."""
    if [(token.kind, token.word) for token in statement_tokens(new, 0)] != [(scanner.ID, new)] or "." in new:
        raise Refused(f'`{new}` is not an identifier: it may hold no space and none of :.()[]{{}}%"')
    if new == cursor.source.text[cursor.part.start : cursor.part.end]:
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


def _of_constant(development: Development, original: Declared, new: str) -> list[Span]:
    declared = development.own_version(original)
    if declared is None:
        return []
    spans = [Span(declared.source, declared.start, declared.end), *development.uses(declared)]
    if declared.statement.parent is None and declared.sort in (FAMILY, OBJECT, BLOCK):
        _refuse_capture(development, declared, spans[1:], new)
    if any(it.is_modular for each in development.sources for it in development.outline(each).statements):
        _refuse_other_reading(development, spans, declared.name, new)
    return spans


def _refuse_capture(development: Development, declared: Declared, uses: list[Span], new: str) -> None:
    """No later word may be `new`, but for a bound variable in a statement that has no use to capture."""
    using = {development.outline(use.source).statement_at(use.start) for use in uses}
    is_later = False
    for source, statement in development.walk(Names()):
        if statement is None:
            continue
        if (
            is_later
            and statement.parent is None
            and source.text.find(new, statement.start, statement.end) >= 0
        ):
            roles = (Role.NAME, Role.DECLARED, Role.BINDER if statement in using else None)
            for word in words_of(source.text, statement):
                if word.text == new and word.role in roles:
                    raise _taken(new, source, word.start)
        is_later = is_later or statement is declared.statement


def _refuse_other_reading(development: Development, spans: list[Span], old: str, new: str) -> None:
    """With modules, a name is seen in many ways. So the renamed texts are read, and must mean the same."""
    renamed = {each.name: each for each in development.sources}
    for source in {span.source for span in spans}:
        cuts = sorted({(span.start, span.end) for span in spans if span.source is source})
        starts, ends = [0, *[end for _, end in cuts]], [*[start for start, _ in cuts], len(source.text)]
        kept = [source.text[start:end] for start, end in zip(starts, ends, strict=True)]
        renamed[source.name] = Source(source.name, new.join(kept))
    reads = Reads(development.reads.paths, {name: renamed[name] for name in development.reads.sources})
    after = Development([renamed[each.name] for each in development.roots], reads, {})
    readings = zip(_readings(development, old, new), _readings(after, old, new), strict=False)
    for (source, offset, was), (_, _, now) in readings:
        if was != now:
            raise _taken(new, source, offset)


def _readings(development: Development, old: str, new: str) -> Iterator[tuple[Source, int, object]]:
    """What each word that is spelt either way means; and the clashes after each statement."""
    names = Names()
    numbers: dict[Declared | None, int] = {}
    previous = development.source, 0
    for source, statement in development.walk(names):
        yield *previous, names.clashes
        if statement is None:
            continue
        previous = source, statement.start
        numbers.update({each: len(numbers) + at for at, each in enumerate(statement.declared)})
        if any(source.text.find(each, statement.start, statement.end) >= 0 for each in (old, new)):
            for word in words_of(source.text, statement):
                for part in names.parts(word, statement):
                    if source.text[part.start : part.end] in (old, new):
                        yield source, part.start, numbers.get(part.declared)


def _taken(new: str, source: Source, offset: int) -> Refused:
    return Refused(f"`{new}` already means something else at {source.place(offset)}.")
