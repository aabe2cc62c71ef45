"""The editor at the other end: what it has declared that it can do, and our data in its terms."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException
from pygls.lsp.server import LanguageServer

from lf.editor.lsp.addresses import is_revision, uri_of
from lf.editor.lsp.findings import Description, Finding
from lf.editor.lsp.navigation import Span
from lf.editor.lsp.positions import Positions
from lf.editor.lsp.workspace import Document
from lf.loading.diagnostics import printable
from lf.syntax.source import Source

_SEVERITIES = {
    "error": lsp.DiagnosticSeverity.Error,
    "warning": lsp.DiagnosticSeverity.Warning,
    "note": lsp.DiagnosticSeverity.Information,
}


class Client:
    def __init__(self, server: LanguageServer) -> None:
        self.server = server
        self.positions = Positions()
        # By name, the document that a file was last open as: a client knows a file only as it spelt it.
        self._uris: dict[str, str] = {}
        self._versions: dict[str, int] = {}

    def note_open(self, document: Document) -> None:
        self._uris[document.source.name] = document.uri
        self._versions[document.source.name] = document.version

    def note_closed(self, document: Document) -> None:
        self._uris[document.source.name] = document.uri
        self._versions.pop(document.source.name, None)

    def supports(self, capability: str) -> Any:
        value: object = self.server.client_capabilities
        for part in capability.split("."):
            value = getattr(value, part, None)
        return value

    def uri(self, source: Source) -> str:
        return self._uris.get(source.name) or uri_of(source.name)

    def location(self, span: Span) -> lsp.Location:
        return lsp.Location(self.uri(span.source), self.positions.range(*span))

    def diagnostic(self, source: Source, finding: Finding) -> lsp.Diagnostic:
        return lsp.Diagnostic(
            self.positions.range(source, finding.start, finding.end),
            printable(finding.message),
            severity=_SEVERITIES[finding.severity],
            code=finding.code,
            source="lfkit",
        )

    def markup(self, description: Description) -> lsp.MarkupContent:
        formats = self.supports("text_document.hover.content_format")
        if formats and lsp.MarkupKind.Markdown not in formats:
            plain = "\n".join([text for _, text in description.parts])
            return lsp.MarkupContent(lsp.MarkupKind.PlainText, printable(plain))
        blocks = [f"```twelf\n{text}\n```" if is_code else text for is_code, text in description.parts]
        return lsp.MarkupContent(lsp.MarkupKind.Markdown, printable("\n\n".join(blocks)))

    def edit(self, changes: Iterable[tuple[Span, str]]) -> lsp.WorkspaceEdit:
        """The spans must be in the files' present texts. The versions let a client refuse it later on."""
        edits: dict[str, list[lsp.TextEdit]] = {}
        versions: dict[str, int | None] = {}
        for span, text in changes:
            uri = self.uri(span.source)
            edits.setdefault(uri, []).append(lsp.TextEdit(self.positions.range(*span), text))
            versions[uri] = self._versions.get(span.source.name)
        if not self.supports("workspace.workspace_edit.document_changes"):
            return lsp.WorkspaceEdit(edits)
        return lsp.WorkspaceEdit(
            document_changes=[
                lsp.TextDocumentEdit(lsp.OptionalVersionedTextDocumentIdentifier(uri, version), edits[uri])
                for uri, version in versions.items()
            ]
        )

    async def apply(self, edit: lsp.WorkspaceEdit) -> lsp.WorkspaceEdit | None:
        """The result of a command: the edit, unless the client was asked to make it and did not."""
        if not self.supports("workspace.apply_edit"):
            return edit
        try:
            reply = await self.server.workspace_apply_edit_async(lsp.ApplyWorkspaceEditParams(edit, "lfkit"))
        except JsonRpcException as error:
            reply = lsp.ApplyWorkspaceEditResult(False, error.message)
        if getattr(reply, "applied", False):
            return edit
        reason = getattr(reply, "failure_reason", None)
        self.tell(
            f"The editor did not apply the edit{f': {reason}' if reason else '.'}", lsp.MessageType.Warning
        )
        return None

    def tell(self, text: str, kind: lsp.MessageType = lsp.MessageType.Info) -> None:
        self.server.window_show_message(lsp.ShowMessageParams(kind, printable(text)))

    def log(self, text: str) -> None:
        self.server.window_log_message(lsp.LogMessageParams(lsp.MessageType.Warning, printable(text)))

    def publish(self, source: Source, findings: list[Finding]) -> None:
        diagnostics = [] if is_revision(source.name) else [self.diagnostic(source, each) for each in findings]
        self.server.text_document_publish_diagnostics(
            lsp.PublishDiagnosticsParams(self.uri(source), diagnostics, self._versions.get(source.name))
        )
