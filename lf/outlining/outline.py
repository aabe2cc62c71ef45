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
SIGNATURE = "signature"
STRUCTURE = "structure"
VIEW = "view"

# In place of a keyword: a statement between the braces of a structure or a view, and the `}` of any module.
ASSIGNMENT = ":="
CLOSING = "}"
_SORT_OF_MODULE = {"%sig": SIGNATURE, "%struct": STRUCTURE, "%view": VIEW}
_MODULAR = (*_SORT_OF_MODULE, "%include", "%meta", "%read", ASSIGNMENT, CLOSING)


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
    """`keyword` is its directive, past any `%trustme`.

    A module with braces is a head that `opens` them, statements whose `parent` that is, and a CLOSING one.
    Any other entry lacks a full stop only before a `}`, or at the end of the text.
    """

    keyword: str
    start: int
    end: int
    declared: list[Declared] = field(default_factory=list)
    parent: Entry | None = None
    opens: bool = False

    @property
    def is_modular(self) -> bool:
        return self.keyword in _MODULAR

    @property
    def is_assigning(self) -> bool:
        """Whether assignments follow it."""
        return self.opens and self.keyword != "%sig"


class Outline:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.statements: list[Entry] = []
        start = 0
        parent: Entry | None = None
        while tokens := statement_tokens(source.text, start):
            if parent is not None and parent.is_assigning and not _may_assign(tokens):
                parent = parent.parent  # its `}` has not been typed yet
            if parent is not None or tokens[0].kind == scanner.MODULE:
                statement = _among_modules(source, tokens, parent)
            else:
                statement = _statement(source, tokens)
            self.statements.append(statement)
            start, statement.parent = statement.end, parent
            if statement.opens:
                parent = statement
            elif parent is not None and statement.keyword == CLOSING:
                parent = parent.parent

    def statement_at(self, offset: int) -> Entry | None:
        """The statement that holds the offset or ends at it."""
        number = bisect_right(self.statements, offset, key=lambda each: each.start) - 1
        if number < 0:
            return None
        statement = self.statements[number]
        is_open = self.source.text[statement.end - 1] != "." and not statement.opens
        return statement if offset <= statement.end or is_open else None

    def end_before(self, statement: Entry) -> int:
        """Of what is loaded before it. A structure is loaded in one step, with its assignments."""
        if statement.parent is not None and statement.parent.keyword == "%struct":
            statement = statement.parent
        number = bisect_right(self.statements, statement.start, key=lambda each: each.start) - 1
        return self.statements[number - 1].end if number > 0 else 0


def _may_assign(tokens: list[Token]) -> bool:
    kinds = [each.kind for each in tokens[tokens[0].word == "%struct" :][:3]]
    if kinds[:2] == [scanner.ID, scanner.COLON]:
        return kinds[2:] in ([], [EQUAL], [RBRACE])
    return tokens[0].kind < scanner.FIRST_KEYWORD or tokens[0].word in ("%struct", "%include")


def _among_modules(source: Source, tokens: list[Token], parent: Entry | None) -> Entry:
    """The statement that the tokens start with. It may end before they do, at a brace."""
    first = tokens[0]
    keyword = first.word
    if parent is not None and parent.is_assigning and first.kind != RBRACE:
        keyword = ASSIGNMENT
    depth, opens = 0, False
    for number, token in enumerate(tokens[1:], 1):
        depth += (token.kind == LBRACE) - (token.kind == RBRACE)
        opens = depth > 0 and keyword in _SORT_OF_MODULE
        if opens or (depth < 0 and parent is not None):
            tokens = tokens[: number + opens]
            break
    if keyword not in _MODULAR:
        return _statement(source, tokens)
    statement = Entry(keyword, first.start, tokens[-1].end, opens=opens)
    for before, name in zip(tokens, tokens[1:], strict=False):
        is_own = before is first and keyword in _SORT_OF_MODULE
        if name.kind == scanner.ID and (is_own or before.word == "%as"):
            sort = _SORT_OF_MODULE[keyword] if is_own else OBJECT
            statement.declared.append(Declared(name.word, sort, source, name.start, name.end, statement))
    return statement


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
