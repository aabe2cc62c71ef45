"""What hover says of a theorem: how far it can be believed."""

from __future__ import annotations

from lf.editor.lsp.findings import Theorem
from lf.editor.lsp.navigation import Cursor, Development
from lf.outlining.words import Role

_PHRASES = {
    "certified": "is certified",
    "checked": "is checked, but not certified",
    "trusted": "rests on trust",
    "failed": "is not proved",
}


def statuses_at(development: Development, cursor: Cursor, theorems: list[Theorem]) -> list[tuple[bool, str]]:
    """Paragraphs for the directive whose keyword is at the cursor, or for the family that is named there."""
    if cursor.word.role is Role.KEYWORD:
        places = [(cursor.source.name, cursor.word.start)]
    else:
        theorems = [each for each in theorems if each.name == cursor.word.text]
        # Another family may have the same name, so the directive must hold a use of this one.
        uses = development.uses(cursor.declared) if theorems and cursor.declared else ()
        places = [(use.source.name, use.start) for use in uses]
    return [
        (False, f"`{each.name}` {_PHRASES[each.status]}{each.reason and f': {each.reason}'}.")
        for each in theorems
        if any(file == each.file and each.start <= offset < each.end for file, offset in places)
    ]
