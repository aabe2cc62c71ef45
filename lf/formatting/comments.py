"""What stands between two tokens."""

from __future__ import annotations

from typing import Final, final

from lf.syntax.scanner import Scanner

_TAB_SIZE: Final = 8
# Nothing is lined up so far to the right, and looking further back could take quadratic time.
_FARTHEST_COLUMN: Final = 400


@final
class Comment:
    """One comment, or several with no line end between them. `breaks` counts the line ends before it."""

    def __init__(self, start: int, end: int, breaks: int) -> None:
        self.start = start
        self.end = end
        self.breaks = breaks


@final
class Gap:
    """`breaks` counts the line ends after the last of the `comments`."""

    def __init__(self, text: str, start: int, end: int) -> None:
        self.comments: list[Comment] = []
        breaks = 0
        position = start
        while position < end:
            code = ord(text[position])
            after = position + 1
            if code == 10:
                breaks += 1
            elif code == 37 or (code == 12 and (breaks or not position) and _is_page_mark(text, position)):
                after = Scanner(text).skip_comment(position) if code == 37 else after
                if self.comments and not breaks:
                    self.comments[-1].end = after
                else:
                    self.comments.append(Comment(position, after, breaks))
                breaks = 0
            position = after
        self.breaks: int = breaks


def _is_page_mark(text: str, position: int) -> bool:
    """A form feed on a line of its own, which is kept as a comment is."""
    return text[max(position - 1, 0) : position + 2] in ("\n\f\n", "\f\n")


def before_on_line(text: str, position: int) -> str:
    earliest = max(position - _FARTHEST_COLUMN, 0)
    return text[max(text.rfind("\n", earliest, position) + 1, earliest) : position]


def column_of(text: str, position: int) -> int:
    """As an editor shows it. A place that is too far right gets a number that no other has."""
    before = before_on_line(text, position)
    return len(before.expandtabs(_TAB_SIZE)) if len(before) < _FARTHEST_COLUMN else -position
