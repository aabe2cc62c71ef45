"""Whether a piece of text may be laid out. Each check raises SourceError if not.

The user's operators are read as plain names, so no other file has a say.
"""

from __future__ import annotations

from lf.formatting.tokens import Token
from lf.syntax import scanner
from lf.syntax.operators import BUILT_IN
from lf.syntax.parser import Parser
from lf.syntax.source import SourceError


def check_statement(text: str, tokens: list[Token]) -> None:
    """Of a module with a body, the `tokens` are only its opening."""
    if tokens[0].kind == scanner.MODULE:
        from lf.modules.parsing import Reader  # most files are spared the import

        try:
            Reader(text, tokens[0].start, BUILT_IN).statement()
        except SourceError as error:
            # A structure is read whole, but a fault in its body belongs to a later piece.
            if error.start < tokens[-1].end or tokens[-1].kind != scanner.LBRACE:
                raise
    else:
        Parser(text, BUILT_IN, tokens[0].start).statement()
        for token in tokens:
            if token.kind == scanner.MODULE:  # the parser stops at one, as after %trustme
                raise _error(f"{token.word} must start its statement", token)
        _check_full_stops(text, tokens)
    _check_names(tokens)


def check_assignment(text: str, tokens: list[Token]) -> None:
    from lf.modules.parsing import Reader

    Reader(text, tokens[0].start, BUILT_IN).assignment()
    at = 1 + (tokens[0].kind == scanner.MODULE)
    if tokens[at].kind == scanner.COLON and "%" in text[tokens[at].end : tokens[at + 1].start]:
        raise _error("a comment splits this `:=`", tokens[at])
    _check_names(tokens)


def check_closing(tokens: list[Token], keyword: str) -> None:
    """`}.`, where a structure may also open names."""
    for token in tokens[1:-1]:
        if keyword != "%struct" or not (token.kind == scanner.ID or token.word in ("%open", "%as")):
            raise _error(f"expected `.` after the `}}`, found `{token.word}`", token)
    if tokens[-1].kind != scanner.DOT:
        raise _error("expected `.` after the `}`", tokens[0])


def _check_names(tokens: list[Token]) -> None:
    for token in tokens:
        if token.kind == scanner.ID and "\xa0" in token.word:
            raise _error("this name holds a no-break space; use a plain one", token)


def _check_full_stops(text: str, tokens: list[Token]) -> None:
    """Two declarations with no full stop between them parse as one, with an ascription."""
    if tokens[0].kind != scanner.ID:
        return
    depth = 0
    for number in range(2, len(tokens) - 1):
        kind = tokens[number].kind
        if scanner.LPAREN <= kind <= scanner.RBRACE:
            depth += 1 if kind in (scanner.LPAREN, scanner.LBRACKET, scanner.LBRACE) else -1
        elif kind == scanner.COLON and depth == 0:
            name = tokens[number - 1]
            if name.kind == scanner.ID and text.find("\n", tokens[number - 2].end, name.start) >= 0:
                raise _error("a full stop seems to be missing here", tokens[number - 2])


def _error(message: str, token: Token) -> SourceError:
    return SourceError("unexpected-token", message, token.start, token.end)
