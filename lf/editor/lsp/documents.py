"""Keeps the texts of the client's open documents in step with it."""

from __future__ import annotations

import os
import re

from lsprotocol import types as lsp

from lf.editor.lsp.addresses import path_of
from lf.editor.lsp.client import Client
from lf.editor.lsp.navigation import Development
from lf.editor.lsp.project import Project
from lf.editor.lsp.workspace import Document, Workspace
from lf.syntax.source import Source

# What reading a file drops: a byte order mark at the start of a line, and Ctrl-Z at the end.
_MARKS = re.compile(r"^\ufeff|\x1a\Z", re.MULTILINE)


class Documents:
    def __init__(self, client: Client, workspace: Workspace) -> None:
        self._client = client
        self._workspace = workspace
        self._documents: dict[str, Document] = {}  # by URI
        self._typed: dict[str, Source] = {}  # by URI: the text with its marks
        self._line_ends: dict[str, str] = {}  # by URI

    def opened(self, params: lsp.DidOpenTextDocumentParams) -> None:
        item = params.text_document
        path = path_of(item.uri)
        typed = self._typed[item.uri] = Source(
            item.uri if path is None else os.path.realpath(path), item.text
        )
        self._line_ends[item.uri] = "\r\n" if "\r\n" in item.text else "\n"
        document = self._documents[item.uri] = Document(item.uri, item.version, self._unmarked(typed), path)
        self._activate(document)

    def changed(self, params: lsp.DidChangeTextDocumentParams) -> None:
        uri = params.text_document.uri
        document = self._documents.get(uri)
        if document is None:
            self._client.log(f"a change to {uri} was ignored, as it is not open")
            return
        typed = self._typed[uri]
        for change in params.content_changes:
            text = change.text
            if isinstance(change, lsp.TextDocumentContentChangePartial):
                start, end = self._client.positions.offsets(typed, change.range)
                text = typed.text[:start] + text + typed.text[end:]
            typed = Source(typed.name, text)
        self._typed[uri] = typed
        document.source, document.version = self._unmarked(typed), params.text_document.version
        self._activate(document)

    def closed(self, params: lsp.DidCloseTextDocumentParams) -> None:
        document = self._documents.pop(params.text_document.uri, None)
        if document is None:
            return
        del self._typed[document.uri], self._line_ends[document.uri]
        name = document.source.name
        others = [each for each in self._documents.values() if each.source.name == name]
        if not others:
            self._client.note_closed(document)
            self._workspace.close(name)
            return
        self._client.server.text_document_publish_diagnostics(lsp.PublishDiagnosticsParams(document.uri, []))
        if self._workspace.documents[name] is document:
            self._activate(others[-1])

    def typed(self, uri: str) -> Source | None:
        return self._typed.get(uri)

    def line_end(self, uri: str) -> str:
        return self._line_ends[uri]

    def locate(self, uri: str) -> tuple[Project, Development] | None:
        document = self._documents.get(uri)
        if document is None:
            return None
        if self._workspace.documents[document.source.name] is not document:
            self._activate(document)
        return self._workspace.locate(document.source.name)

    def development(self, uri: str) -> Development | None:
        found = self.locate(uri)
        return None if found is None else found[1]

    def _activate(self, document: Document) -> None:
        """A file may be open under several URIs, through links. The one in use last gives its text."""
        self._client.note_open(document)
        self._workspace.edit(document)

    def _unmarked(self, typed: Source) -> Source:
        """Spaces take the place of the marks, so that the columns stay the client's."""
        if "\ufeff" not in typed.text and not typed.text.endswith("\x1a"):
            return typed
        return Source(
            typed.name, _MARKS.sub(lambda mark: " " * self._client.positions.units(mark[0]), typed.text)
        )
