"""The part that each word of a statement plays, and the reach of each binder, from the tokens alone."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum, auto

from lf.outlining.outline import ASSIGNMENT, Entry
from lf.syntax import scanner
from lf.syntax.outline import Token, split_directive, statement_tokens
from lf.syntax.scanner import EQUAL, LBRACE, LBRACKET, LPAREN, RBRACE, RBRACKET, RPAREN, TYPE

OPENERS = (LPAREN, LBRACKET, LBRACE)
CLOSERS = (RPAREN, RBRACKET, RBRACE)


class Role(Enum):
    DECLARED = auto()
    NAME = auto()  # a constant, a block, a free variable or a literal: the scope decides
    BINDER = auto()
    BOUND = auto()
    PATTERN = auto()  # a directive's own name for an argument
    HOLE = auto()
    KEYWORD = auto()
    NUMBER = auto()
    STRING = auto()
    PUNCTUATION = auto()
    SIGNATURE = auto()
    MORPHISM = auto()  # a structure, a view or a signature
    MEMBER = auto()  # another signature's constant, which is assigned or opened
    SUBSTRUCTURE = auto()  # another signature's structure, which is assigned


@dataclass(eq=False, slots=True)
class Word:
    """A token. A binder's name can be used from `reach_start` to `reach_end`.

    `within` is the word that names the module in which this one is sought; or, after `%as`, what is opened.
    """

    text: str
    start: int
    end: int
    role: Role
    binder: Word | None = None
    reach_start: int = 0
    reach_end: int = 0
    within: Word | None = None


_ROLES = {
    scanner.ID: Role.NAME,
    scanner.UNDERSCORE: Role.HOLE,
    scanner.STRING: Role.STRING,
    TYPE: Role.KEYWORD,
}
_MODES = ("%mode", "%covers", "%unique")
# How many words or bracketed groups come before the call patterns.
_BEFORE_PATTERNS = {
    "%worlds": 1,
    "%total": 1,
    "%terminates": 1,
    "%establish": 1,
    "%prove": 2,
    "%reduces": 3,
    "%assert": 0,
    "%require": 0,
    **dict.fromkeys(_MODES, 0),
}


def words_of(text: str, statement: Entry) -> list[Word]:
    tokens = statement_tokens(text, statement.start)
    if statement.parent is not None or statement.opens:
        tokens = [each for each in tokens if each.end <= statement.end]
    words = [
        Word(word, start, end, Role.KEYWORD if word[0] == "%" else _ROLES.get(kind, Role.PUNCTUATION))
        for kind, word, start, end in tokens
    ]
    if statement.is_modular:
        _modular(statement, list(zip(tokens, words, strict=True)))
        return words
    keyword, body = split_directive(tokens)
    pairs = list(zip(body, words[len(tokens) - len(body) :], strict=True))
    names = [word for _, word in pairs if word.role is Role.NAME]
    if keyword in ("%infix", "%prefix", "%postfix", "%use"):
        for word in names if keyword == "%use" else names[:-1]:
            word.role = Role.NUMBER if word.text.isdigit() else Role.KEYWORD
    elif keyword == "%name":
        for word in names[1:]:
            word.role = Role.PATTERN
    elif keyword in _BEFORE_PATTERNS and not (
        keyword in _MODES and any(each.kind == LBRACE for each in body)
    ):
        _call_patterns(keyword, pairs)
    else:
        declared = [each.start for each in statement.declared]
        for word in names:
            if word.start in declared:
                word.role = Role.DECLARED
        _mark_syntax(keyword, pairs)
        _bind(pairs, statement.end if text[statement.end - 1] == "." else len(text))
    return words


def _modular(statement: Entry, pairs: list[tuple[Token, Word]]) -> None:
    first = pairs[0][0]
    if statement.keyword == ASSIGNMENT and first.kind != scanner.MODULE:
        if first.kind == scanner.ID:
            pairs[0][1].role = Role.MEMBER
        _bind(pairs[3:], statement.end)
        return
    declared = [each.start for each in statement.declared]
    role = Role.SIGNATURE
    if statement.keyword == ASSIGNMENT:
        role = Role.SUBSTRUCTURE if first.word == "%struct" else Role.MORPHISM
    domain: Word | None = None
    last: Word | None = None
    for token, word in pairs:
        if token.kind == EQUAL or token.word == "%open":
            role = Role.MORPHISM if token.kind == EQUAL else Role.MEMBER
        elif word.start in declared:
            word.role, word.within = Role.DECLARED, last
        elif word.role is Role.NAME:
            word.role = role
            if role is Role.MEMBER:
                word.within = domain
            else:
                domain = domain or word
            if last is not None and last.role is role is Role.MORPHISM:
                last.within = word  # of a composite, each leads to the domain of the next
            last = word


def _call_patterns(keyword: str, pairs: list[tuple[Token, Word]]) -> None:
    """Of each pattern, only the first word names a constant. Before them, only `%worlds` has names."""
    leading = _BEFORE_PATTERNS[keyword]
    depth = 0
    is_first = leading == 0
    for token, word in pairs:
        depth += (token.kind in OPENERS) - (token.kind in CLOSERS)
        if word.role is Role.NAME and not is_first and not (leading and keyword == "%worlds"):
            word.role = Role.PATTERN
        if leading:
            leading -= depth == 0
            is_first = leading == 0
        else:
            is_first = token.kind == LPAREN or (depth == 0 and token.kind in CLOSERS)


def _mark_syntax(keyword: str, pairs: list[tuple[Token, Word]]) -> None:
    """Some identifiers belong to the directive: `some`, `forall`, a mode's sign, a query's bounds."""
    if keyword in ("%query", "%querytabled"):
        for _, word in pairs[:2]:
            word.role = Role.NUMBER
    has_sections = keyword in ("%block", "%theorem") and all(token.kind != EQUAL for token, _ in pairs)
    if has_sections or keyword in _MODES:
        depth = 0
        for (token, word), (following, _) in zip(pairs, pairs[1:], strict=False):
            depth += (token.kind == LBRACE) - (token.kind == RBRACE)
            if depth == 0 and word.role is Role.NAME and (has_sections or following.kind == LBRACE):
                word.role = Role.KEYWORD


def _bind(pairs: list[tuple[Token, Word]], end: int) -> None:
    """A binder reaches from its closing bracket to the end of the enclosing bracket or term."""
    reaching: list[Word] = []
    by_name: dict[str, list[Word]] = {}
    brackets: list[tuple[int, Word | None]] = []  # how many binders lie outside each, and its own
    previous = scanner.END

    def leave(count: int, offset: int) -> None:
        while len(reaching) > count:
            by_name[reaching.pop().text].pop().reach_end = offset

    for token, word in pairs:
        kind = token.kind
        if kind == scanner.ID or kind == scanner.UNDERSCORE:
            if previous in OPENERS and previous != LPAREN:
                word.role, word.binder = Role.BINDER, word
                brackets[-1] = (brackets[-1][0], word)
            elif word.role is Role.NAME and by_name.get(word.text):
                word.role, word.binder = Role.BOUND, by_name[word.text][-1]
        elif kind in OPENERS:
            brackets.append((len(reaching), None))
        elif kind in CLOSERS and brackets:
            outside, binder = brackets.pop()
            leave(outside, token.start)
            if binder is not None:
                binder.reach_start = token.end
                reaching.append(binder)
                by_name.setdefault(binder.text, []).append(binder)
        elif kind == EQUAL or kind >= scanner.FIRST_KEYWORD:
            leave(0, token.start)
        previous = kind
    leave(0, end)
