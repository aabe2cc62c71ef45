"""Between offsets in a source and the protocol's positions, whose columns count code units."""

from __future__ import annotations

from collections.abc import Iterable

from lsprotocol.types import Position, Range

from lf.editor.lsp.highlighting import CLASSES, Piece
from lf.syntax.source import Source


class Positions:
    """Only a line feed ends a line: pygls would also break at a form feed, which Twelf files do hold."""

    def __init__(self, encoding: str = "utf-16") -> None:
        self._encoding = encoding

    def units(self, text: str) -> int:
        if text.isascii() or self._encoding == "utf-32":
            return len(text)
        if self._encoding == "utf-8":
            return len(text.encode("utf-8", "replace"))
        return len(text.encode("utf-16-le", "replace")) // 2

    def offset(self, source: Source, position: Position) -> int:
        """A position past the end of its line, or of the text, means that end."""
        if position.line >= source.position(len(source.text))[0]:
            return len(source.text)
        line = source.line(position.line + 1)[: position.character]
        column = len(line)
        excess = self.units(line) - position.character
        while excess > 0:
            column -= 1
            excess -= self.units(line[column])
        return source.offset(position.line + 1, column + 1)

    def offsets(self, source: Source, range_: Range) -> tuple[int, int]:
        start, end = self.offset(source, range_.start), self.offset(source, range_.end)
        return min(start, end), max(start, end)

    def position(self, source: Source, offset: int) -> Position:
        offset = min(offset, len(source.text))
        line, column = source.position(offset)
        return Position(line - 1, self.units(source.text[offset - column + 1 : offset]))

    def range(self, source: Source, start: int, end: int) -> Range:
        return Range(self.position(source, start), self.position(source, end))

    def encoded(self, source: Source, pieces: Iterable[Piece]) -> list[int]:
        """Semantic tokens: each is placed relative to the one before."""
        text = source.text
        numbers = {name: number for number, name in enumerate(CLASSES)}
        data: list[int] = []
        previous = 0
        for start, end, class_, declares in pieces:
            lines = text.count("\n", previous, start)
            origin = text.rfind("\n", previous, start) + 1 if lines else previous
            data += (lines, self.units(text[origin:start]), self.units(text[start:end]))
            data += (numbers[class_], int(declares))
            previous = start
        return data
