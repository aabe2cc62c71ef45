"""The proof actions as the protocol has them: code actions, and the commands that these run."""

from __future__ import annotations

import asyncio
from collections.abc import Callable
from itertools import count
from typing import Any

from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException, JsonRpcInvalidParams

from lf.editor.lsp.client import Client
from lf.editor.lsp.documents import Documents
from lf.editor.lsp.navigation import Development, Span
from lf.editor.lsp.proofs.offers import offers_at
from lf.editor.lsp.proofs.orders import Action, Order, Reply
from lf.editor.lsp.workspace import Workspace
from lf.loading.diagnostics import printable
from lf.syntax.digests import digest
from lf.syntax.source import Source

STALE = "The text has changed meanwhile, so nothing was written."


class ProofCommands:
    """A search can take seconds, so it starts only when the chosen action is resolved or, for a client
    that resolves no edits, when its command is run. It ends if that request or its progress is cancelled."""

    def __init__(self, client: Client, documents: Documents, workspace: Workspace) -> None:
        self._client = client
        self._documents = documents
        self._workspace = workspace
        self._tokens = count()
        for action in Action:
            client.server.command(action.value)(self._command(action))

    def actions(self, uri: str, development: Development, start: int, end: int) -> list[lsp.CodeAction]:
        client, source = self._client, development.source
        findings = [finding for finding, _ in self._workspace.findings(source.name)]
        abilities = client.supports("text_document.code_action")
        resolves = (
            abilities
            and abilities.code_action_literal_support
            and "edit" in (client.supports("text_document.code_action.resolve_support.properties") or [])
        )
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
            action.diagnostics = None if offer.finding is None else [client.diagnostic(source, offer.finding)]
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
            return None if edit is None else await self._client.apply(edit)

        return run

    async def _edit(self, action: Action, argument: object) -> lsp.WorkspaceEdit | None:
        match argument:
            case {"uri": str(uri), "digest": str(expected), "offset": int(offset), **rest}:
                case = rest.get("case")
            case _:
                raise JsonRpcInvalidParams("the argument must be the one that the code action gave")
        found = self._documents.locate(uri)
        if found is None or digest([found[1].source.text]) != expected:
            return self._conclude(Reply([], STALE), [])
        project, development = found
        order = Order(action, development.source.name, offset, case if isinstance(case, int) else None)
        reply = await self._with_progress(asyncio.ensure_future(project.prove(order)))
        if not all(map(self._workspace.is_current, development.sources)):
            reply = Reply([], STALE)
        return self._conclude(reply, development.sources)

    async def _with_progress(self, work: asyncio.Future[Reply]) -> Reply:
        progress, token = self._client.server.work_done_progress, f"lfkit-proof-{next(self._tokens)}"
        is_shown = False
        try:
            if self._client.supports("window.work_done_progress"):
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
        progress = self._client.server.work_done_progress
        try:
            await progress.create_async(token)
        except JsonRpcException:
            return False
        progress.begin(token, lsp.WorkDoneProgressBegin("Looking for a proof", cancellable=True))
        return True

    def _conclude(self, reply: Reply, sources: list[Source]) -> lsp.WorkspaceEdit | None:
        if reply.remark:
            self._client.tell(reply.remark)
        by_name = {source.name: source for source in sources}
        changes = [(Span(by_name[each.file], each.start, each.end), each.text) for each in reply.changes]
        return self._client.edit(changes) if changes else None
