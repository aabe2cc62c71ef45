"""The search for symbols, when what is typed is a shape."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from contextlib import suppress

from lf.editor.lsp.navigation import Development, Span
from lf.editor.lsp.reading import Parcel
from lf.editor.lsp.remote import Gone, Remote
from lf.finding.results import Match
from lf.syntax.outline import statement_tokens
from lf.syntax.scanner import ID
from lf.syntax.tree import is_uppercase


def is_shape(query: str) -> bool:
    """No name has a space or a bracket in it."""
    return re.search(r"[\s()\[\]{}]", query.strip()) is not None


class ShapeSearch:
    """It loads the developments, so it has a process of its own, which the next search ends."""

    def __init__(self, start: Callable[[], Remote]) -> None:
        self._start = start
        self._remote: Remote | None = None

    async def matches(
        self, shape: str, developments: list[Development], known: Mapping[str, bytes]
    ) -> list[tuple[Match, Span]]:
        """`known` has what the checks of each file have established."""
        self.close()
        found: dict[tuple[str, int, int, str], tuple[Match, Span]] = {}
        distinct = {tuple([source.name for source in each.sources]): each for each in developments}
        wanted = [each for each in distinct.values() if _may_have(each, shape)]
        if not wanted:
            return []
        with suppress(Gone):
            remote = self._remote = self._start()
            try:
                for development in wanted:
                    files = [Parcel.of(each, development.reads, known) for each in development.roots]
                    by_name = {each.name: each for each in development.sources}
                    for match in await remote.call("find", shape, files):
                        if (source := by_name.get(match.file)) is not None:
                            start = source.offset(match.line, match.column)
                            span = Span(source, start, statement_tokens(source.text, start)[0].end)
                            found[match.file, match.line, match.column, match.name] = match, span
            finally:
                remote.close()
        return list(found.values())

    def close(self) -> None:
        if self._remote is not None:
            self._remote.close()


def _may_have(development: Development, shape: str) -> bool:
    """A workspace may hold many developments, and most have none of the shape's names."""
    words = [each.word for each in statement_tokens(shape, 0) if each.kind == ID]
    names = [word.rpartition(".")[2] for word in words if not is_uppercase(word)] or words
    return any(name in source.text for name in names for source in development.sources)
