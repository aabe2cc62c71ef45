"""From a document to text, in time linear in the document and with no recursion."""

from __future__ import annotations

from lf.layout.documents import ALIGN, BREAK, GROUP, SEQUEL, Doc, Node


def render(document: Doc, width: int, column: int = 0) -> str:
    """The text, whose first line starts at `column`. The document as a whole is a broken group.

    Indentation stops at three fifths of the width, or the text of a deep term would be quadratic in it.
    """
    deepest = width * 3 // 5
    pieces: list[str] = []
    margin = 0  # of the line
    owed = 0  # indentation is written only once text follows it
    # Each with its indentation, and the length of what must follow it on its last line.
    waiting: list[tuple[Doc, int, int]] = [(document, 0, 0)]
    while waiting:
        part, indent, tail = waiting.pop()
        if isinstance(part, str) or (
            (part.kind == GROUP or (part.kind == SEQUEL and margin <= indent))
            and column + part.width + tail <= width
        ):
            text = flat(part)
            if text:
                pieces.append(" " * owed + text)
                column, owed = column + len(text), 0
        elif part.kind == BREAK:
            pieces.append("\n")
            column = owed = margin = max(0, min(indent, deepest))
        else:
            indent = column if part.kind == ALIGN else indent + part.indent
            for inner in reversed(part.parts):
                waiting.append((inner, indent, tail))
                if isinstance(inner, str):
                    tail += len(inner)
                else:
                    tail = inner.lead if inner.lead >= 0 else tail + inner.width
    return "".join(pieces)


def flat(document: Doc) -> str:
    """The text with no break taken. The document must have no HARD_LINE."""
    if isinstance(document, str):
        return document
    pieces: list[str] = []
    waiting: list[Doc] = [document]
    while waiting:
        part = waiting.pop()
        if isinstance(part, Node):
            waiting += part.parts[::-1]
        else:
            pieces.append(part)
    return "".join(pieces)
