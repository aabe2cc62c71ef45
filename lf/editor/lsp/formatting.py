"""Formatting a document, or a part of it. Each edit replaces only white space, so cursors and marks stay."""

from __future__ import annotations

import asyncio
import re

from lsprotocol import types as lsp

from lf.editor.lsp.client import Client
from lf.editor.lsp.documents import Documents
from lf.editor.lsp.renaming import Overtaken
from lf.formatting.formatter import formatted
from lf.syntax.source import Source

# White space, and then a stretch of text that the formatter neither splits nor joins to another.
_SPACED = re.compile(r'([ \t\n\f\v]*)(?:[^ \t\n\f\v:.()\[\]{}%"]+|.|\Z)')


class Formatting:
    def __init__(self, client: Client, documents: Documents) -> None:
        self._client = client
        self._documents = documents

    async def edits(
        self, params: lsp.DocumentFormattingParams | lsp.DocumentRangeFormattingParams
    ) -> list[lsp.TextEdit] | None:
        uri = params.text_document.uri
        source = self._documents.typed(uri)
        if source is None:
            return None
        span = (0, len(source.text))
        if isinstance(params, lsp.DocumentRangeFormattingParams):
            span = self._client.positions.offsets(source, params.range)
        edits = await asyncio.to_thread(self._within, source, span, self._documents.line_end(uri))
        if self._documents.typed(uri) is not source:
            raise Overtaken("The text has changed meanwhile, so it was not formatted.")
        return edits

    def _within(self, source: Source, span: tuple[int, int], line_end: str) -> list[lsp.TextEdit]:
        skip = int(source.text.startswith("\ufeff"))
        old = source.text[skip:].removesuffix("\x1a")
        edits = []
        for before, after in zip(_SPACED.finditer(old), _SPACED.finditer(formatted(old)[0]), strict=False):
            start, end = before.start(1) + skip, before.end(1) + skip
            if before[1] != after[1] and span[0] <= end <= span[1]:
                place = self._client.positions.range(source, start, end)
                edits.append(lsp.TextEdit(place, after[1].replace("\n", line_end)))
        return edits
