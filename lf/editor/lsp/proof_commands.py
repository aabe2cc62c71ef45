"""The proof actions as the protocol has them: code actions, and the commands that these run."""

from __future__ import annotations

import asyncio
from collections.abc import Callable
from dataclasses import dataclass
from itertools import count
from typing import Any

from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException, JsonRpcInvalidParams
from pygls.lsp.server import LanguageServer

from lf.editor.lsp.findings import Finding
from lf.editor.lsp.navigation import Development
from lf.editor.lsp.project import Project
from lf.editor.lsp.proofs.offers import offers_at
from lf.editor.lsp.proofs.orders import Action, Order, Reply
from lf.incremental.memo import digest
from lf.loading.diagnostics import printable
from lf.syntax.source import Source

KINDS = [lsp.CodeActionKind.QuickFix, lsp.CodeActionKind.RefactorRewrite]
_STALE = Reply([], "The text has changed meanwhile, so nothing was written.")


@dataclass(frozen=True)
class Host:
    """What the actions need of the server."""

    locate: Callable[[lsp.TextDocumentIdentifier], tuple[Project, Development] | None]
    diagnostic: Callable[[Source, Finding], lsp.Diagnostic]
    range: Callable[[Source, int, int], lsp.Range]
    uri: Callable[[Source], str]
    supports: Callable[[str], Any]


class ProofCommands:
    """A search can take seconds, so it starts only when the chosen action is resolved or, for a client
    that resolves no edits, when its command is run. It ends if that request or its progress is cancelled."""

    def __init__(self, protocol: LanguageServer, host: Host) -> None:
        self._protocol = protocol
        self._host = host
        self._tokens = count()
        for action in Action:
            protocol.command(action.value)(self._command(action))

    def actions(
        self, uri: str, development: Development, findings: list[Finding], start: int, end: int
    ) -> list[lsp.CodeAction]:
        host, source = self._host, development.source
        resolves = "edit" in (host.supports("text_document.code_action.resolve_support.properties") or [])
        actions = []
        for offer in offers_at(development, findings, start, end):
            order = offer.order
            kind = (
                lsp.CodeActionKind.RefactorRewrite if offer.finding is None else lsp.CodeActionKind.QuickFix
            )
            argument = {
                "uri": uri,
                "digest": digest([source.text]),
                "offset": order.offset,
                "case": order.case,
            }
            action = lsp.CodeAction(printable(offer.title), kind=kind)
            action.diagnostics = None if offer.finding is None else [host.diagnostic(source, offer.finding)]
            if resolves:
                action.data = {"command": order.action.value, **argument}
            else:
                action.command = lsp.Command(action.title, order.action.value, arguments=[argument])
            actions.append(action)
        return actions

    async def resolve(self, action: lsp.CodeAction) -> lsp.CodeAction:
        if isinstance(action.data, dict) and action.data.get("command") in [each.value for each in Action]:
            action.edit = await self._edit(Action(action.data["command"]), action.data)
        return action

    def _command(self, action: Action) -> Callable[..., Any]:
        async def run(*arguments: Any) -> lsp.WorkspaceEdit | None:
            edit = await self._edit(action, arguments[0] if arguments else None)
            if edit is not None:
                await self._protocol.workspace_apply_edit_async(lsp.ApplyWorkspaceEditParams(edit, "lfkit"))
            return edit

        return run

    async def _edit(self, action: Action, argument: object) -> lsp.WorkspaceEdit | None:
        match argument:
            case {"uri": str(uri), "digest": str(expected), "offset": int(offset), **rest}:
                case = rest.get("case")
            case _:
                raise JsonRpcInvalidParams("the argument must be the one that the code action gave")
        found = self._host.locate(lsp.TextDocumentIdentifier(uri))
        if found is None or digest([found[1].source.text]) != expected:
            return self._conclude(_STALE, [])
        project, development = found
        order = Order(action, development.source.name, offset, case if isinstance(case, int) else None)
        reply = await self._with_progress(asyncio.ensure_future(project.prove(order)))
        now = {source.name: source.text for source in project.sources}
        if any(now.get(source.name) != source.text for source in development.sources):
            reply = _STALE
        return self._conclude(reply, development.sources)

    async def _with_progress(self, work: asyncio.Future[Reply]) -> Reply:
        progress, token = self._protocol.work_done_progress, f"lfkit-proof-{next(self._tokens)}"
        is_shown = False
        try:
            if self._host.supports("window.work_done_progress"):
                is_shown = await self._show_progress(token)
            if is_shown:
                progress.tokens[token].add_done_callback(lambda _: work.cancel())
            await asyncio.wait([work])
            return Reply() if work.cancelled() else work.result()
        finally:
            work.cancel()
            if is_shown:
                progress.end(token, lsp.WorkDoneProgressEnd())

    async def _show_progress(self, token: str) -> bool:
        progress = self._protocol.work_done_progress
        try:
            await progress.create_async(token)
        except JsonRpcException:
            return False
        progress.begin(token, lsp.WorkDoneProgressBegin("Looking for a proof", cancellable=True))
        return True

    def _conclude(self, reply: Reply, sources: list[Source]) -> lsp.WorkspaceEdit | None:
        if reply.remark:
            self._protocol.window_show_message(
                lsp.ShowMessageParams(lsp.MessageType.Info, printable(reply.remark))
            )
        changes: dict[str, list[lsp.TextEdit]] = {}
        for source in sources:
            for change in reply.changes:
                if change.file == source.name:
                    edit = lsp.TextEdit(self._host.range(source, change.start, change.end), change.text)
                    changes.setdefault(self._host.uri(source), []).append(edit)
        return lsp.WorkspaceEdit(changes) if changes else None


def is_of_kind(action: lsp.CodeAction, kind: lsp.CodeActionKind | str) -> bool:
    """Kinds form a hierarchy, with full stops between the levels."""
    return ((action.kind or "") + ".").startswith(kind + ".")
