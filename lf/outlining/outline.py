"""A text's statements and what they declare, from the scanner alone, so that broken text has them too."""

from __future__ import annotations

from bisect import bisect_right
from dataclasses import dataclass, field

from lf.syntax import scanner
from lf.syntax.outline import Token, declaring, split_directive, statement_tokens
from lf.syntax.scanner import EQUAL, LBRACE, LBRACKET, RBRACE, RBRACKET, TYPE
from lf.syntax.source import Source, SourceError
from lf.syntax.tree import Name

FAMILY = "family"
OBJECT = "object"
BLOCK = "block"


@dataclass(eq=False)
class Declared:
    """A declared name, written from `start` to `end`.

    A definition with no classifier has the sort OBJECT, and is a family if one of its `heads` is.
    """

    name: str
    sort: str
    source: Source
    start: int
    end: int
    statement: Entry
    heads: list[str] = field(default_factory=list)


@dataclass(eq=False)
class Entry:
    """`keyword` is its directive, past any `%trustme`. It lacks a full stop only at the end of the text."""

    keyword: str
    start: int
    end: int
    declared: list[Declared] = field(default_factory=list)


class Outline:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.statements: list[Entry] = []
        start = 0
        while tokens := statement_tokens(source.text, start):
            self.statements.append(_statement(source, tokens))
            start = tokens[-1].end

    def statement_at(self, offset: int) -> Entry | None:
        """The statement that holds the offset or ends at it."""
        number = bisect_right(self.statements, offset, key=lambda each: each.start) - 1
        if number < 0:
            return None
        statement = self.statements[number]
        is_open = self.source.text[statement.end - 1] != "."
        return statement if offset <= statement.end or is_open else None


def _statement(source: Source, tokens: list[Token]) -> Entry:
    keyword, body = split_directive(tokens)
    statement = Entry(keyword, tokens[0].start, tokens[-1].end)
    if keyword == "%use":
        statement.declared = [each for token in body for each in _built_in(source, statement, token)]
        return statement
    for number in declaring(tokens):
        name, rest = tokens[number], tokens[number + 1 :]
        heads = _heads(rest[1:]) if rest[0].kind == EQUAL and keyword != "%block" else []
        declared = Declared(name.word, _sort(keyword, rest), source, name.start, name.end, statement, heads)
        statement.declared.append(declared)
    return statement


def _sort(keyword: str, rest: list[Token]) -> str:
    if keyword == "%block":
        return BLOCK
    # `type` can occur only in a kind.
    return FAMILY if keyword == "%theorem" or any(token.kind == TYPE for token in rest) else OBJECT


def _heads(body: list[Token]) -> list[str]:
    """An object names a family only in a binder or an ascription."""
    heads = []
    depth = 0
    for token in body:
        depth += (token.kind in (LBRACKET, LBRACE)) - (token.kind in (RBRACKET, RBRACE))
        if depth == 0 and (token.kind == scanner.COLON or token.kind >= scanner.FIRST_KEYWORD):
            break
        if depth == 0 and token.kind == scanner.ID:
            heads.append(token.word)
    return heads


def _built_in(source: Source, statement: Entry, domain: Token) -> list[Declared]:
    """The constants of a constraint domain count as declared where the domain is named."""
    from lf.search.domains.catalogue import extensions

    try:
        found = extensions(Name(domain.word, domain.start, domain.end), {})
    except SourceError:
        return []
    constants = [each.constant for extension in found for each in extension.theory.declarations]
    return [
        Declared(each.name, FAMILY if each.is_family else OBJECT, source, domain.start, domain.end, statement)
        for each in constants
    ]
