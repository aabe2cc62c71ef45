"""A text as a series of pieces: statements, and the lines that open and close the body of a module."""

from __future__ import annotations

from typing import Final, final

from lf.syntax import scanner
from lf.syntax.operators import BUILT_IN
from lf.syntax.outline import Token
from lf.syntax.parser import Parser
from lf.syntax.scanner import Scanner
from lf.syntax.source import SourceError

STATEMENT: Final = 0
OPENING: Final = 1  # through the `{`
CLOSING: Final = 2  # from the `}`
VERBATIM: Final = 3

_HAVE_BODIES: Final = ("%sig", "%struct", "%view")


@final
class Piece:
    def __init__(self, role: int, start: int, end: int, tokens: list[Token]) -> None:
        self.role = role
        self.start = start
        self.end = end
        self.tokens = tokens


@final
class Splitter:
    """`faults` says why each verbatim piece does not parse. Comments after `end` are not read by Twelf."""

    def __init__(self, text: str) -> None:
        self.pieces: list[Piece] = []
        self.faults: list[SourceError] = []
        self._text = text
        self._scanner = Scanner(text)
        self._open: list[int] = []
        while self._next():
            pass
        end = len(self._scanner.text)
        if self._open:
            self._leave_unclosed()
        elif end < len(text) and not (self.pieces and self.pieces[-1].end > end):
            self.pieces.append(Piece(VERBATIM, end, len(text), []))

    def _next(self) -> bool:
        reader, text = self._scanner, self._text
        tokens: list[Token] = []
        fault: SourceError | None = None
        role, depth, end = STATEMENT, 0, reader.end
        while True:
            try:
                kind = reader.advance() if fault is None else reader.advance_past_errors()
            except SourceError as error:
                fault = error
                tokens.append(Token(scanner.ID, "", error.start, error.end))
                continue
            if kind == scanner.END:
                if not tokens:
                    return False
                end = len(text)
                break
            if kind == scanner.RBRACE and depth == 0 and self._open:
                if tokens:
                    reader.end = end
                    break
                role = CLOSING
            elif kind == scanner.LBRACE:
                depth += 1
            elif kind == scanner.RBRACE:
                depth -= 1
            end = reader.end
            tokens.append(Token(kind, text[reader.start : end], reader.start, end))
            if kind == scanner.DOT:
                break
            if kind == scanner.LBRACE and fault is None and _opens_body(tokens):
                role = OPENING
                break
        self._add(Piece(role, tokens[0].start, end, tokens), fault)
        return True

    def _add(self, piece: Piece, fault: SourceError | None) -> None:
        pieces = self.pieces
        if piece.role == OPENING:
            self._open.append(len(pieces))
        elif piece.role == CLOSING:
            self._open.pop()
        fault = fault or self._fault_in(piece)
        if fault is not None:
            self.faults.append(fault)
        # After an open string or a stray full stop, it is not sure what the rest of the line is.
        is_in_doubt = (
            bool(pieces)
            and pieces[-1].role == VERBATIM
            and self._text.find("\n", pieces[-1].end, piece.start) < 0
        )
        if is_in_doubt and piece.role == STATEMENT:
            pieces[-1].end = piece.end
            return
        if fault is not None or is_in_doubt:
            piece.tokens = []
            piece.role = VERBATIM if piece.role == STATEMENT else piece.role
        pieces.append(piece)

    def _fault_in(self, piece: Piece) -> SourceError | None:
        """The user's operators are read as plain names, so no other file has a say."""
        if piece.role != STATEMENT:
            return None
        try:
            Parser(self._text, BUILT_IN, piece.start).statement()
        except SourceError as error:
            return error
        for token in piece.tokens:
            if token.kind == scanner.ID and "\xa0" in token.word:
                message = "this name holds a no-break space; use a plain one"
                return SourceError("unexpected-token", message, token.start, token.end)
        return self._lost_full_stop(piece.tokens)

    def _lost_full_stop(self, tokens: list[Token]) -> SourceError | None:
        """Two declarations with no full stop between them parse as one, with an ascription."""
        if tokens[0].kind != scanner.ID:
            return None
        depth = 0
        for number in range(2, len(tokens) - 1):
            kind = tokens[number].kind
            if scanner.LPAREN <= kind <= scanner.RBRACE:
                depth += 1 if kind in (scanner.LPAREN, scanner.LBRACKET, scanner.LBRACE) else -1
            elif kind == scanner.COLON and depth == 0:
                last, name = tokens[number - 2], tokens[number - 1]
                if name.kind == scanner.ID and self._text[name.start - 1] == "\n":
                    message = "a full stop seems to be missing here"
                    return SourceError("unexpected-token", message, last.start, last.end)
        return None

    def _leave_unclosed(self) -> None:
        first = self.pieces[self._open[0]]
        self.pieces[self._open[0] :] = [Piece(VERBATIM, first.start, len(self._text), [])]
        self.faults = [each for each in self.faults if each.start < first.start]
        self.faults.append(
            SourceError("unexpected-token", "this `{` is not closed", first.end - 1, first.end)
        )


def _opens_body(tokens: list[Token]) -> bool:
    return tokens[0].word in _HAVE_BODIES and tokens[-2].kind == scanner.EQUAL
