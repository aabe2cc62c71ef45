"""The lines of the result. What follows a statement on its line is lined up where the author had it so."""

from __future__ import annotations

from typing import Final, final

from lf.formatting.comments import Comment, before_on_line, column_of

_SPACES: Final = 2  # before a trailer


@final
class _Line:
    """The `trailer` follows the `code`, and stood in `column`. Either may go on for further lines."""

    def __init__(self, code: str) -> None:
        self.code = code
        self.trailer = ""
        self.column = 0
        self.code_width: int = len(code) - code.rfind("\n") - 1


@final
class Page:
    def __init__(self, source: str) -> None:
        self._source = source
        self._lines: list[_Line] = []
        self._is_open = False  # whether a statement may follow on the last line

    def skip_lines(self, breaks: int) -> None:
        """The blank lines that so many line ends make. There are none at the top."""
        if self._lines and breaks > 1:
            self._lines.append(_Line("\n" * (breaks - 2)))

    def add_line(self, code: str, is_open: bool) -> None:
        self._lines.append(_Line(code))
        self._is_open = is_open

    def has_room(self, length: int, width: int) -> bool:
        if not self._is_open:
            return False
        line = self._lines[-1]
        used = line.code_width + (len(line.trailer) + _SPACES if line.trailer else 0)
        return used + _SPACES + length <= width

    def add_trailer(self, text: str, position: int) -> None:
        line = self._lines[-1]
        if line.trailer:
            line.trailer += " " * _SPACES + text
        else:
            line.trailer, line.column = text, column_of(self._source, position)
        self._is_open = self._is_open and "\n" not in text

    def add_comment(self, comment: Comment, indent: int) -> None:
        source = self._source
        text = source[comment.start : comment.end]
        if self._lines and not comment.breaks:
            self.add_trailer(text, comment.start)
            return
        self.skip_lines(comment.breaks)
        if "\n" in text or text == "\f":  # its other lines stay where they are, so the first must too
            self.add_line(before_on_line(source, comment.start) + text, False)
        elif self._lines and self._continues(self._lines[-1], comment):
            self.add_line("", False)
            self.add_trailer(text, comment.start)
        else:
            self.add_line(" " * indent + text, True)

    def _continues(self, line: _Line, comment: Comment) -> bool:
        is_comment = line.trailer.startswith(("% ", "%%", "%\t"))
        return is_comment and line.column == column_of(self._source, comment.start)

    def add_verbatim(self, gap_start: int, start: int, end: int) -> None:
        """With the spaces before it. It stays on the last line if it was on it."""
        source = self._source
        line_start = source.rfind("\n", gap_start, start) + 1
        text = source[max(line_start, gap_start) : end].removesuffix("\n")
        if line_start or not self._lines:
            self.add_line(text, False)
            return
        if source[start - 1] == "." and text[0] not in "%}":  # or `a .b` would become the name `a.b`
            text = " " + text
        if self._lines[-1].trailer:
            self._lines[-1].trailer += text
        else:
            self._lines[-1] = _Line(self._lines[-1].code + text)
        self._is_open = False

    def text(self) -> str:
        run: list[_Line] = []
        for line in self._lines:
            if line.trailer:
                if run and run[0].column != line.column:
                    _line_up(run)
                run.append(line)
            elif not line.code_width:
                _line_up(run)
        _line_up(run)
        return "".join([f"{line.code}{line.trailer}\n" for line in self._lines])


def _line_up(run: list[_Line]) -> None:
    """As far left as all of the trailers can stand. The run is used up."""
    column = max([line.code_width for line in run], default=0) + _SPACES
    for line in run:
        line.code += " " * (column - line.code_width)
    run.clear()
