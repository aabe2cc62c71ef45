"""Documents: text, places where a line may break, and groups whose places break together.

The algebra is Wadler's ("A prettier printer"). Each node measures itself when it is made, so the renderer
never looks ahead. Documents are immutable, and may be shared.
"""

from __future__ import annotations

from typing import Final, TypeAlias, final

# The width of what cannot stand on one line.
UNBOUNDED: Final = 1 << 40

SEQUENCE: Final = 0
BREAK: Final = 1
GROUP: Final = 2
NEST: Final = 3
ALIGN: Final = 4
SEQUEL: Final = 5


@final
class Node:
    """`width` is its length on one line. `lead` is its length before its first break, or -1 with none."""

    def __init__(self, kind: int, parts: list[Doc], indent: int = 0) -> None:
        width, lead = 0, 0 if kind == BREAK else -1
        for part in parts:
            if isinstance(part, str):
                width += len(part)
            else:
                if lead < 0 and part.lead >= 0:
                    lead = width + part.lead
                width += part.width
        self.kind = kind
        self.parts = parts
        self.indent = indent
        self.width: int = UNBOUNDED if kind == BREAK and not parts else min(width, UNBOUNDED)
        self.lead: int = lead


# A string stands for itself, and has no newline in it.
Doc: TypeAlias = str | Node

LINE: Final = Node(BREAK, [" "])  # a space, or a new line if its group is broken
SOFT_LINE: Final = Node(BREAK, [""])  # nothing, or a new line
HARD_LINE: Final = Node(BREAK, [])  # always a new line, which breaks every group around it


def width_of(document: Doc) -> int:
    return len(document) if isinstance(document, str) else document.width


def concat(*parts: Doc) -> Doc:
    return Node(SEQUENCE, list(parts))


def sequence(parts: list[Doc]) -> Doc:
    return Node(SEQUENCE, parts)


def group(*parts: Doc) -> Doc:
    """On one line if that fits, with the text up to the next break. Else each of its own breaks is taken."""
    return Node(GROUP, list(parts))


def nest(indent: int, *parts: Doc) -> Doc:
    """Lines that start inside are indented by so much more."""
    return Node(NEST, list(parts), indent)


def align(*parts: Doc) -> Doc:
    """Lines that start inside start in the column where this does."""
    return Node(ALIGN, list(parts))


def sequel(item: Doc) -> Doc:
    """After a space if all of it fits there; but not on a line that starts deeper, inside an earlier item."""
    return Node(SEQUEL, [LINE, item if isinstance(item, str) or item.kind == GROUP else group(item)])


def join(separator: Doc, items: list[Doc]) -> Doc:
    parts: list[Doc] = []
    for item in items:
        if parts:
            parts.append(separator)
        parts.append(item)
    return Node(SEQUENCE, parts)


def fill(items: list[Doc]) -> Doc:
    """Like the words of a paragraph: an item starts a new line only if all of it does not fit on this one."""
    return Node(SEQUENCE, items[:1] + [group(LINE, group(item)) for item in items[1:]])
