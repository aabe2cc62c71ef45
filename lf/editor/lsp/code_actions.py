"""Quick fixes and proof actions, each in a form that the client has declared that it takes."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcInvalidParams

from lf.editor.lsp.client import Client
from lf.editor.lsp.documents import Documents
from lf.editor.lsp.navigation import Development, Span
from lf.editor.lsp.proof_commands import STALE, ProofCommands
from lf.editor.lsp.workspace import Workspace
from lf.syntax.digests import digest

KINDS = [lsp.CodeActionKind.QuickFix, lsp.CodeActionKind.RefactorRewrite]
LITERALS = "text_document.code_action.code_action_literal_support"
_FIX = "lfkit.applyFix"


class CodeActions:
    def __init__(self, client: Client, documents: Documents, workspace: Workspace) -> None:
        self._client = client
        self._documents = documents
        self._workspace = workspace
        self.proofs = ProofCommands(client, documents, workspace)

        async def apply_fix(*arguments: Any) -> lsp.WorkspaceEdit | None:
            return await self._apply_fix(arguments[0] if arguments else None)

        client.server.command(_FIX)(apply_fix)

    def offered(self, params: lsp.CodeActionParams) -> list[lsp.CodeAction] | list[lsp.Command]:
        """An action whose edit could not reach the client is not offered."""
        client, uri = self._client, params.text_document.uri
        development = self._documents.development(uri)
        if development is None:
            return []
        start, end = client.positions.offsets(development.source, params.range)
        actions = [
            *self._fixes(uri, development, start, end),
            *self.proofs.actions(uri, development, start, end),
        ]
        only = params.context.only
        actions = [each for each in actions if not only or any(_is_of_kind(each, kind) for kind in only)]
        if not client.supports("workspace.apply_edit"):
            actions = [each for each in actions if each.command is None]
        return actions if client.supports(LITERALS) else [each.command for each in actions if each.command]

    def _fixes(self, uri: str, development: Development, start: int, end: int) -> Iterator[lsp.CodeAction]:
        """Offered anywhere in the statement that is blamed."""
        client, source = self._client, development.source
        for finding, outcome in self._workspace.findings(source.name):
            fix = finding.fix
            target = next((each for each in development.sources if fix and each.name == fix.file), None)
            if fix is None or target is None or target.text != outcome.sources[fix.file].text:
                continue
            blamed = development.outline(source).statement_at(finding.start)
            place = development.outline(target).statement_at(fix.offset)
            if blamed is None or place is None or not (blamed.start <= end and start <= blamed.end):
                continue
            diagnostics = [client.diagnostic(source, finding)]
            action = lsp.CodeAction(fix.title, kind=lsp.CodeActionKind.QuickFix, diagnostics=diagnostics)
            if client.supports(LITERALS):
                action.edit = client.edit([(Span(target, place.start, place.start), fix.text)])
            else:
                argument = {
                    "uri": uri,
                    "digest": digest([target.text]),
                    "offset": place.start,
                    "text": fix.text,
                }
                action.command = lsp.Command(fix.title, _FIX, arguments=[{**argument, "file": target.name}])
            yield action

    async def _apply_fix(self, argument: object) -> lsp.WorkspaceEdit | None:
        match argument:
            case {
                "uri": str(uri),
                "file": str(file),
                "digest": expected,
                "offset": int(at),
                "text": str(text),
            }:
                development = self._documents.development(uri)
            case _:
                raise JsonRpcInvalidParams("the argument must be the one that the code action gave")
        for source in development.sources if development else []:
            if (
                source.name == file
                and digest([source.text]) == expected
                and self._workspace.is_current(source)
            ):
                return await self._client.apply(self._client.edit([(Span(source, at, at), text)]))
        self._client.tell(STALE)
        return None


def _is_of_kind(action: lsp.CodeAction, kind: lsp.CodeActionKind | str) -> bool:
    """Kinds form a hierarchy, with full stops between the levels."""
    return ((action.kind or "") + ".").startswith(kind + ".")
