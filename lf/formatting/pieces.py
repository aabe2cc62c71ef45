"""A text as a series of pieces: statements, and the lines that open and close the body of a module."""

from __future__ import annotations

from typing import Final, final

from lf.formatting import faults
from lf.formatting.tokens import Token
from lf.syntax import scanner
from lf.syntax.scanner import Scanner
from lf.syntax.source import SourceError

STATEMENT: Final = 0
OPENING: Final = 1  # through the `{`
CLOSING: Final = 2  # from the `}`
VERBATIM: Final = 3


@final
class Piece:
    def __init__(self, role: int, start: int, end: int, tokens: list[Token]) -> None:
        self.role = role
        self.start = start
        self.end = end
        self.tokens = tokens


@final
class Splitter:
    """`faults` says why each verbatim piece does not parse."""

    def __init__(self, text: str) -> None:
        self.pieces: list[Piece] = []
        self.faults: list[SourceError] = []
        self._text = text
        self._scanner = Scanner(text)
        self._open: list[tuple[int, str]] = []  # the number and the keyword of each unclosed opening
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
                fault, end = error, error.end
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
            if kind == scanner.LBRACE and tokens[0].kind == scanner.MODULE:
                role = OPENING
                break
        self._add(Piece(role, tokens[0].start, end, tokens), fault)
        return True

    def _add(self, piece: Piece, fault: SourceError | None) -> None:
        pieces = self.pieces
        within = self._open[-1][1] if self._open else ""
        if piece.role == OPENING:
            self._open.append((len(pieces), piece.tokens[0].word))
        elif piece.role == CLOSING:
            self._open.pop()
        fault = fault or self._fault_in(piece, within)
        # After an open string or a stray full stop, it is not sure what the rest of the line is.
        is_in_doubt = (
            bool(pieces)
            and pieces[-1].role == VERBATIM
            and self._text.find("\n", pieces[-1].end, piece.start) < 0
        )
        if fault is not None and not is_in_doubt:
            self.faults.append(fault)
        if is_in_doubt and piece.role == STATEMENT:
            pieces[-1].end = piece.end
            return
        if fault is not None or is_in_doubt:
            piece.tokens = []
            piece.role = VERBATIM if piece.role == STATEMENT else piece.role
        pieces.append(piece)

    def _fault_in(self, piece: Piece, within: str) -> SourceError | None:
        text, tokens = self._text, piece.tokens
        try:
            if piece.role == CLOSING:
                faults.check_closing(tokens, within)
            elif within in ("%view", "%struct"):
                faults.check_assignment(text, tokens)
                _join_assignment_sign(tokens)
            else:
                faults.check_statement(text, tokens)
        except SourceError as error:
            return error
        return None

    def _leave_unclosed(self) -> None:
        first = self.pieces[self._open[0][0]]
        self.pieces[self._open[0][0] :] = [Piece(VERBATIM, first.start, len(self._text), [])]
        self.faults = [each for each in self.faults if each.start < first.start]
        self.faults.append(
            SourceError("unexpected-token", "this `{` is not closed", first.end - 1, first.end)
        )


def _join_assignment_sign(tokens: list[Token]) -> None:
    """The scanner makes two tokens of `:=`."""
    at = 1 + (tokens[0].kind == scanner.MODULE)
    if tokens[at].kind == scanner.COLON:
        tokens[at : at + 2] = [Token(scanner.EQUAL, ":=", tokens[at].start, tokens[at + 1].end)]
