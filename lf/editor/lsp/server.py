"""The Language Server Protocol, on pygls: it turns requests into calls on the workspace."""

from __future__ import annotations

import asyncio
import inspect
import os
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from lsprotocol import types as lsp

from lf.editor.lsp import completion, highlighting, renaming
from lf.editor.lsp.addresses import is_revision, path_of
from lf.editor.lsp.client import Client
from lf.editor.lsp.code_actions import KINDS, LITERALS, CodeActions
from lf.editor.lsp.documents import Documents
from lf.editor.lsp.findings import Description, Question
from lf.editor.lsp.formatting import Formatting
from lf.editor.lsp.lifecycle import OrderlyProtocol
from lf.editor.lsp.messages import AnsweringServer, converter
from lf.editor.lsp.navigation import Cursor, Development, Span
from lf.editor.lsp.positions import Positions
from lf.editor.lsp.project import Project
from lf.editor.lsp.shapes import is_shape
from lf.editor.lsp.statuses import statuses_at
from lf.editor.lsp.survey import Survey
from lf.editor.lsp.workspace import Workspace
from lf.folders import SOURCE_SUFFIXES
from lf.loading.diagnostics import printable
from lf.loading.options import Options
from lf.outlining.outline import BLOCK, FAMILY, OBJECT, SIGNATURE, STRUCTURE, VIEW, Declared, Entry
from lf.outlining.words import Role
from lf.version import VERSION

_SYMBOL_KINDS = {
    FAMILY: lsp.SymbolKind.Class,
    OBJECT: lsp.SymbolKind.Constant,
    BLOCK: lsp.SymbolKind.Namespace,
    SIGNATURE: lsp.SymbolKind.Interface,
    STRUCTURE: lsp.SymbolKind.Module,
    VIEW: lsp.SymbolKind.Function,
}
_COMPLETION_KINDS = {
    FAMILY: lsp.CompletionItemKind.Class,
    OBJECT: lsp.CompletionItemKind.Constructor,
    BLOCK: lsp.CompletionItemKind.Module,
    SIGNATURE: lsp.CompletionItemKind.Interface,
    STRUCTURE: lsp.CompletionItemKind.Module,
    VIEW: lsp.CompletionItemKind.Function,
    completion.FILE: lsp.CompletionItemKind.File,
    completion.VARIABLE: lsp.CompletionItemKind.Variable,
    completion.KEYWORD: lsp.CompletionItemKind.Keyword,
}
# The scope has no meaning for these words.
_ELSEWHERE = (Role.MEMBER, Role.SUBSTRUCTURE, Role.SIGNATURE, Role.MORPHISM)
_MOST_WORKSPACE_SYMBOLS = 500
# Each busy checking process has a thread that waits for it.
_THREADS = 64
# Not every client watches files, and none watches those outside its workspace.
_POLL_SECONDS = 1.0


def serve(options: Options) -> bool:
    """Serve on standard input and output. True if the client asked for the shutdown."""
    protocol = AnsweringServer("lfkit", VERSION, protocol_cls=OrderlyProtocol, converter_factory=converter)
    server = _Server(protocol, options)
    legend = lsp.SemanticTokensLegend(highlighting.CLASSES, ["declaration"])
    features: list[tuple[str, Callable[..., Any], object]] = [
        (lsp.INITIALIZE, server.initialize, None),
        (lsp.INITIALIZED, server.initialized, None),
        (lsp.SHUTDOWN, server.shut_down, None),
        (lsp.TEXT_DOCUMENT_DID_OPEN, server.documents.opened, None),
        (lsp.TEXT_DOCUMENT_DID_CHANGE, server.documents.changed, None),
        (lsp.TEXT_DOCUMENT_DID_CLOSE, server.documents.closed, None),
        (lsp.TEXT_DOCUMENT_DID_SAVE, server.disk_changed, None),
        (lsp.WORKSPACE_DID_CHANGE_WATCHED_FILES, server.disk_changed, None),
        (lsp.TEXT_DOCUMENT_HOVER, server.hover, None),
        (lsp.TEXT_DOCUMENT_DEFINITION, server.definition, None),
        (lsp.TEXT_DOCUMENT_REFERENCES, server.references, None),
        (lsp.TEXT_DOCUMENT_PREPARE_RENAME, server.prepare_rename, None),
        (lsp.TEXT_DOCUMENT_RENAME, server.rename, None),
        (lsp.TEXT_DOCUMENT_DOCUMENT_SYMBOL, server.document_symbols, None),
        (lsp.WORKSPACE_SYMBOL, server.workspace_symbols, None),
        (lsp.TEXT_DOCUMENT_COMPLETION, server.completions, lsp.CompletionOptions(trigger_characters=["."])),
        (lsp.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, server.tokens, legend),
        (lsp.TEXT_DOCUMENT_SEMANTIC_TOKENS_RANGE, server.tokens, legend),
        (lsp.TEXT_DOCUMENT_FORMATTING, server.formatting.edits, None),
        (lsp.TEXT_DOCUMENT_RANGE_FORMATTING, server.formatting.edits, None),
        (lsp.TEXT_DOCUMENT_CODE_ACTION, server.actions.offered, None),
        (lsp.CODE_ACTION_RESOLVE, server.actions.proofs.resolve, None),
    ]
    for method, handler, settings in features:
        protocol.feature(method, settings)(_as_function(handler))
    # pygls would keep copies of its own, and alter positions that lie past a form feed.
    for method in (lsp.TEXT_DOCUMENT_DID_OPEN, lsp.TEXT_DOCUMENT_DID_CHANGE, lsp.TEXT_DOCUMENT_DID_CLOSE):
        del protocol.protocol.fm.builtin_features[method]
    # pygls closes the stream that it writes to.
    protocol.start_io(stdout=os.fdopen(os.dup(sys.stdout.fileno()), "wb"))
    return server.was_shut_down


def _as_function(handler: Callable[..., Any]) -> Callable[..., Any]:
    """pygls marks its handlers with attributes, which a bound method cannot take."""

    async def wait(params: Any) -> object:
        return await handler(params)

    return wait if inspect.iscoroutinefunction(handler) else lambda params: handler(params)


class _Server:
    """Handlers run on the event loop. What walks whole files runs in a thread, on sources that are fixed."""

    def __init__(self, protocol: AnsweringServer, options: Options) -> None:
        self.was_shut_down = False
        self._protocol = protocol
        self._client = Client(protocol)
        self._workspace = Workspace(options, self._client.publish)
        self.documents = Documents(self._client, self._workspace)
        self.actions = CodeActions(self._client, self.documents, self._workspace)
        self.formatting = Formatting(self._client, self.documents)
        self._survey = Survey()
        self._poll: asyncio.TimerHandle | None = None

    def initialize(self, _: lsp.InitializeParams) -> None:
        asyncio.get_running_loop().set_default_executor(ThreadPoolExecutor(_THREADS))
        self._client.positions = Positions(self._protocol.workspace.position_encoding or "utf-16")
        if self._client.supports(LITERALS):  # others may only be told that there are actions
            settings = lsp.CodeActionOptions(KINDS, resolve_provider=True)
            self._protocol.protocol.fm.feature_options[lsp.TEXT_DOCUMENT_CODE_ACTION] = settings

    def initialized(self, _: lsp.InitializedParams) -> None:
        if self._client.supports("workspace.did_change_watched_files.dynamic_registration"):
            watchers = [{"globPattern": f"**/*{suffix}"} for suffix in (*SOURCE_SUFFIXES, ".cfg")]
            watch = lsp.Registration("files", lsp.WORKSPACE_DID_CHANGE_WATCHED_FILES, {"watchers": watchers})
            self._protocol.client_register_capability(lsp.RegistrationParams([watch]))
        self._look_at_disk()

    def _look_at_disk(self) -> None:
        self._poll = asyncio.get_running_loop().call_later(_POLL_SECONDS, self._look_at_disk)
        self._workspace.look_at_disk()

    def shut_down(self, _: None) -> None:
        self.was_shut_down = True
        if self._poll is not None:
            self._poll.cancel()
        self._workspace.shut_down()

    def disk_changed(self, _: object) -> None:
        self._workspace.rediscover()

    async def hover(self, params: lsp.HoverParams) -> lsp.Hover | None:
        found = self.documents.locate(params.text_document.uri)
        if found is None:
            return None
        project, development = found
        source = development.source
        cursor = await asyncio.to_thread(
            development.cursor, self._client.positions.offset(source, params.position)
        )
        if cursor is None:
            return None
        description = None
        if cursor.word.role not in (Role.KEYWORD, Role.NUMBER, Role.PATTERN):
            description = await self._describe(project, development, cursor)
        parts = [] if description is None else description.parts
        if all(old is new for old, new in zip(development.sources, project.files, strict=False)):
            name = "" if description is None else description.name
            parts += await asyncio.to_thread(statuses_at, development, cursor, project.theorems(), name)
        if not parts:
            return None
        span = self._client.positions.range(source, cursor.word.start, cursor.part.end)
        return lsp.Hover(self._client.markup(Description(parts)), span)

    async def _describe(
        self, project: Project, development: Development, cursor: Cursor
    ) -> Description | None:
        source, word, statement, declared = cursor.source, cursor.word, cursor.statement, cursor.declared
        description = None
        is_constant = declared is None or declared.sort in (FAMILY, OBJECT)
        if is_constant and word.role not in _ELSEWHERE:
            at = word.start if word.binder is None else word.binder.reach_start
            is_declared, is_bound = word.role is Role.DECLARED, word.binder is not None
            findings = [each for each, _ in self._workspace.findings(source.name) if each.goal]
            findings.sort(key=lambda each: not each.start <= word.start < each.end)
            goal = next((each.goal for each in findings if statement.start <= each.start < statement.end), "")
            after = statement.end if is_declared else development.outline(source).end_before(statement)
            question = Question(
                source.name, after, statement.start, word.text, at, is_declared, is_bound, goal
            )
            description = await project.describe(development, question)
        if description is None and declared is not None:
            description = Description([(True, completion.summary(declared))])
        return description

    async def definition(self, params: lsp.DefinitionParams) -> lsp.Location | None:
        development = self._development(params.text_document)
        if development is None:
            return None
        offset = self._client.positions.offset(development.source, params.position)
        span = await asyncio.to_thread(development.definition, offset)
        return None if span is None else self._client.location(span)

    async def references(self, params: lsp.ReferenceParams) -> list[lsp.Location] | None:
        development = self._development(params.text_document)
        if development is None:
            return None
        offset = self._client.positions.offset(development.source, params.position)
        readers = []
        if len(development.roots) == 1:  # with no configuration, it may be read by files that are not open
            readers = [each for each in await self._everything() if each.reads.sources]
        spans = await asyncio.to_thread(development.references, offset, readers)
        return [
            self._client.location(span) for span in spans[0 if params.context.include_declaration else 1 :]
        ]

    async def prepare_rename(self, params: lsp.PrepareRenameParams) -> lsp.Range:
        cursor = await self._renamable(params)
        return self._client.positions.range(cursor.source, cursor.part.start, cursor.part.end)

    async def rename(self, params: lsp.RenameParams) -> lsp.WorkspaceEdit:
        """Edits may come at each await, so the answer stands only if all that it rests on is as it was."""
        self._workspace.look_at_disk()
        own = self._development(params.text_document)
        read = list(self._workspace.unsaved().values())
        try:
            cursor = await self._renamable(params)
            developments = [*filter(None, [own]), *await self._everything()]
            spans = await asyncio.to_thread(renaming.places_to_rename, cursor, params.new_name, developments)
            edited = {span.source.name for span in spans}
            for development in developments:
                if any(source.name in edited for source in development.sources):
                    read += development.sources
        finally:
            if not all(map(self._workspace.is_current, read)):
                raise renaming.Overtaken("The text has changed meanwhile, so nothing was renamed.")
        return self._client.edit([(span, params.new_name) for span in spans])

    async def _renamable(self, params: lsp.PrepareRenameParams | lsp.RenameParams) -> Cursor:
        development = self._development(params.text_document)
        if development is None:
            return renaming.renamable(None)
        offset = self._client.positions.offset(development.source, params.position)
        return renaming.renamable(await asyncio.to_thread(development.cursor, offset))

    async def _everything(self) -> list[Development]:
        """The developments in use, and those in the workspace's folders."""
        self._workspace.look_at_disk()
        workspace = self._protocol.workspace
        roots = list(workspace.folders) or [workspace.root_uri or ""]
        folders = list(filter(None, map(path_of, roots)))
        surveyed = await asyncio.to_thread(self._survey.developments, folders, self._workspace.unsaved())
        return [
            each for each in self._workspace.developments() + surveyed if not is_revision(each.source.name)
        ]

    async def document_symbols(
        self, params: lsp.DocumentSymbolParams
    ) -> list[lsp.DocumentSymbol] | list[lsp.SymbolInformation] | None:
        development = self._development(params.text_document)
        if development is None:
            return None
        source = development.source
        found = await asyncio.to_thread(development.declarations)
        found = [(declared, sort) for declared, sort in found if declared.source is source]
        if not self._client.supports("text_document.document_symbol.hierarchical_document_symbol_support"):
            return [self._symbol(declared, sort) for declared, sort in found]
        ends = {each.parent: each.end for each in development.outline(source).statements}
        within: dict[Entry | None, list[lsp.DocumentSymbol]] = {None: []}
        for declared, sort in found:
            statement = declared.statement
            symbol = lsp.DocumentSymbol(
                printable(declared.name),
                _SYMBOL_KINDS[sort],
                self._client.positions.range(source, statement.start, ends.get(statement, statement.end)),
                self._client.positions.range(source, declared.start, declared.end),
            )
            within.get(statement.parent, within[None]).append(symbol)
            if sort == SIGNATURE:
                symbol.children = within[statement] = []
        return within[None]

    async def workspace_symbols(self, params: lsp.WorkspaceSymbolParams) -> list[lsp.SymbolInformation]:
        if is_shape(params.query):
            return await self._with_shape(params.query)
        query = params.query.strip().casefold()
        found: dict[tuple[str, int], tuple[Declared, str]] = {}
        for development in await self._everything():
            for declared, sort in await asyncio.to_thread(development.declarations):
                if query in declared.name.casefold():
                    found.setdefault((declared.source.name, declared.start), (declared, sort))
        matching = sorted(found.values(), key=lambda each: len(each[0].name) if query else 0)
        return [self._symbol(declared, sort) for declared, sort in matching[:_MOST_WORKSPACE_SYMBOLS]]

    async def _with_shape(self, shape: str) -> list[lsp.SymbolInformation]:
        found = await self._workspace.with_shape(shape, await self._everything())
        return [
            lsp.SymbolInformation(
                self._client.location(span),
                printable(match.name),
                _SYMBOL_KINDS[FAMILY if match.kind in ("family", "theorem") else OBJECT],
                container_name=printable(match.part or match.family),
            )
            for match, span in found[:_MOST_WORKSPACE_SYMBOLS]
        ]

    async def completions(self, params: lsp.CompletionParams) -> lsp.CompletionList | None:
        development = self._development(params.text_document)
        if development is None:
            return None
        offset = self._client.positions.offset(development.source, params.position)
        is_unasked = params.context is not None and params.context.trigger_character == "."
        start, candidates = await asyncio.to_thread(completion.complete, development, offset, is_unasked)
        # A client's own idea of a word would stop at `-` or `/`.
        typed = self._client.positions.range(development.source, start, offset)
        items = [
            lsp.CompletionItem(
                printable(name),
                kind=_COMPLETION_KINDS[sort],
                detail=None if declared is None else printable(completion.summary(declared)),
                sort_text=f"{rank:04}",
                text_edit=lsp.TextEdit(typed, printable(name)),
            )
            for rank, (name, sort, declared) in enumerate(candidates)
        ]
        return lsp.CompletionList(len(items) == completion.MOST, items)

    async def tokens(
        self, params: lsp.SemanticTokensParams | lsp.SemanticTokensRangeParams
    ) -> lsp.SemanticTokens | None:
        development = self._development(params.text_document)
        if development is None:
            return None
        source = development.source
        start, end = 0, len(source.text)
        if isinstance(params, lsp.SemanticTokensRangeParams):
            start, end = self._client.positions.offsets(source, params.range)
        pieces = highlighting.pieces(development, start, end)
        return lsp.SemanticTokens(await asyncio.to_thread(self._client.positions.encoded, source, pieces))

    def _development(self, identifier: lsp.TextDocumentIdentifier) -> Development | None:
        return self.documents.development(identifier.uri)

    def _symbol(self, declared: Declared, sort: str) -> lsp.SymbolInformation:
        location = self._client.location(Span(declared.source, declared.start, declared.end))
        return lsp.SymbolInformation(location, printable(declared.name), _SYMBOL_KINDS[sort])
