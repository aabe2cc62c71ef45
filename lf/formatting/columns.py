"""Declarations whose colons the author has lined up."""

from __future__ import annotations

from lf.formatting.comments import column_of
from lf.formatting.pieces import STATEMENT, Piece
from lf.syntax import scanner


def sign_columns(text: str, pieces: list[Piece]) -> list[int]:
    """For each piece, how far right of its start the `:` or `=` after its name goes; 0 if it stands alone."""
    columns = [0] * len(pieces)
    run: list[int] = []
    shared = end = 0
    for number, piece in enumerate(pieces):
        tokens, gap = piece.tokens, text[end : piece.start]
        is_declaration = len(tokens) > 2 and tokens[0].kind in (scanner.ID, scanner.UNDERSCORE)
        column = 0
        if is_declaration and (not end or "\n" in gap) and _is_plain(text, piece):
            column = column_of(text, tokens[1].start)
        if run and ((is_declaration and column != shared) or piece.role != STATEMENT or _has_blank_line(gap)):
            _line_up(run, pieces, columns)
        if column > 0:
            run.append(number)
            shared = column
        end = piece.end
    _line_up(run, pieces, columns)
    return columns


def _is_plain(text: str, piece: Piece) -> bool:
    """Whether the name, the sign and the start of the term share a line, with no comment."""
    start = text[piece.start : piece.tokens[2].start]
    return "\n" not in start and "%" not in start


def _has_blank_line(gap: str) -> bool:
    return len(gap) > 1 and "" in [line.strip(" \t\v") for line in gap.split("\n")[1:-1]]


def _line_up(run: list[int], pieces: list[Piece], columns: list[int]) -> None:
    """As far left as the longest name allows. The run is used up."""
    if len(run) > 1:
        column = max([len(pieces[number].tokens[0].word) for number in run]) + 1
        for number in run:
            columns[number] = column
    run.clear()
