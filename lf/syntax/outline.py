"""Statements as the scanner alone sees them: for text that is broken, or that need not be parsed."""

from __future__ import annotations

from typing import Final, NamedTuple, final

from lf.syntax import scanner
from lf.syntax.keywords import KEYWORDS
from lf.syntax.scanner import Scanner
from lf.syntax.source import SourceError

_BEFORE_BODY: Final = (scanner.COLON, scanner.EQUAL)
_UNABRIDGED: Final = 20_000


class Token(NamedTuple):
    kind: int
    word: str
    start: int
    end: int


def statement_tokens(text: str, start: int, end: int = 0) -> list[Token]:
    """The tokens through the next full stop, and on to `end`, less whatever the scanner refuses."""
    reader = Scanner(text, start)
    tokens: list[Token] = []
    while (kind := reader.advance_past_errors()) != scanner.END:
        tokens.append(Token(kind, text[reader.start : reader.end], reader.start, reader.end))
        if kind == scanner.DOT and reader.end >= end:
            break
    return tokens


def abridged_tokens(text: str, start: int, end: int) -> list[Token]:
    """As `statement_tokens`; but far into a statement, only each new name and what may be a declaration."""
    reader = Scanner(text, start)
    tokens: list[Token] = []
    names: set[str] = set()
    line_starter: Token | None = None
    while (kind := reader.advance_past_errors()) != scanner.END:
        is_name, is_early = kind == scanner.ID, len(tokens) < _UNABRIDGED
        declares = line_starter is not None and kind in _BEFORE_BODY
        if line_starter is not None and declares and tokens[-1] != line_starter:
            tokens.append(line_starter)
        if is_early or declares or (is_name and reader.word not in names):
            tokens.append(Token(kind, text[reader.start : reader.end], reader.start, reader.end))
            names.add(reader.word if is_name else "")
        starts_line = is_name and reader.start > 0 and text[reader.start - 1] == "\n"
        line_starter = Token(kind, reader.word, reader.start, reader.end) if starts_line else None
        if kind == scanner.DOT and reader.end >= end:
            break
    return tokens


def declaring(tokens: list[Token], broken_text: str = "") -> list[int]:
    """Which of a statement's tokens are the names that it declares.

    In `broken_text` a full stop may be missing, so a declaration may also start at any line.
    """
    found: list[int] = []
    for number in range(len(tokens) - 1):
        token = tokens[number]
        if token.kind == scanner.ID and tokens[number + 1].kind in _BEFORE_BODY:
            keyword = KEYWORDS.get(tokens[number - 1].word)
            starts_line = broken_text[token.start - 1 : token.start] == "\n"
            if number == 0 or starts_line or (keyword is not None and keyword.declares):
                found.append(number)
    return found


def split_directive(tokens: list[Token]) -> tuple[str, list[Token]]:
    """A statement's keyword, past any `%trustme`, and the tokens after it."""
    count = 0
    while count < len(tokens) and tokens[count].kind >= scanner.FIRST_KEYWORD:
        count += 1
    return tokens[count - 1].word if count else "", tokens[count:]


def on_one_line(tokens: list[Token]) -> str:
    """The tokens as they are written, with one space for each stretch of spaces and comments."""
    pairs = zip([*tokens[:1], *tokens], tokens, strict=False)
    return "".join([" " * (before.end < token.start) + token.word for before, token in pairs])


@final
class Extent:
    """A whole statement, with the identifiers that it may look up: all but the one that it declares."""

    def __init__(self, start: int, end: int, words: dict[str, None]) -> None:
        self.start = start
        self.end = end
        self.words = words


def next_extent(text: str, position: int) -> Extent | None:
    """None where the scanner alone can tell that no statement will be read."""
    reader = Scanner(text, position)
    words: dict[str, None] = {}
    try:
        kind = reader.advance()
        start = reader.start
        if kind == scanner.ID or (kind >= scanner.FIRST_KEYWORD and reader.word in ("%abbrev", "%clause")):
            if kind == scanner.ID or reader.advance() == scanner.ID:
                kind = reader.advance()
        while kind != scanner.DOT:
            if kind == scanner.END:
                return None
            if kind == scanner.ID:
                words[reader.word] = None
            kind = reader.advance()
    except SourceError:
        return None
    return Extent(start, reader.end, words)
