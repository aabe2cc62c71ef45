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
from pygls import uris
from pygls.lsp.server import LanguageServer

from lf.editor.lsp import completion, highlighting, renaming
from lf.editor.lsp.addresses import is_revision, path_of
from lf.editor.lsp.findings import Description, Finding, Question
from lf.editor.lsp.lifecycle import OrderlyProtocol
from lf.editor.lsp.navigation import Cursor, Development, Span
from lf.editor.lsp.outline import BLOCK, FAMILY, OBJECT, Declared
from lf.editor.lsp.positions import Positions
from lf.editor.lsp.project import Project
from lf.editor.lsp.proof_commands import KINDS, Host, ProofCommands, is_of_kind
from lf.editor.lsp.survey import SOURCE_SUFFIXES, Survey
from lf.editor.lsp.words import Role
from lf.editor.lsp.workspace import Document, Workspace
from lf.loading.diagnostics import printable
from lf.loading.options import Options
from lf.syntax.source import Source
from lf.version import VERSION

_SEVERITIES = {
    "error": lsp.DiagnosticSeverity.Error,
    "warning": lsp.DiagnosticSeverity.Warning,
    "note": lsp.DiagnosticSeverity.Information,
}
_SYMBOL_KINDS = {
    FAMILY: lsp.SymbolKind.Class,
    OBJECT: lsp.SymbolKind.Constant,
    BLOCK: lsp.SymbolKind.Namespace,
}
_COMPLETION_KINDS = {
    FAMILY: lsp.CompletionItemKind.Class,
    OBJECT: lsp.CompletionItemKind.Constructor,
    BLOCK: lsp.CompletionItemKind.Module,
    completion.VARIABLE: lsp.CompletionItemKind.Variable,
    completion.KEYWORD: lsp.CompletionItemKind.Keyword,
}
_MOST_WORKSPACE_SYMBOLS = 500
# Each busy checking process has a thread that waits for it.
_THREADS = 64
# Not every client watches files, and none watches those outside its workspace.
_POLL_SECONDS = 1.0


def serve(options: Options) -> bool:
    """Serve on standard input and output. True if the client asked for the shutdown."""
    protocol = LanguageServer("lfkit", VERSION, protocol_cls=OrderlyProtocol)
    server = _Server(protocol, options)
    legend = lsp.SemanticTokensLegend(highlighting.CLASSES, ["declaration"])
    features: list[tuple[str, Callable[..., Any], object]] = [
        (lsp.INITIALIZED, server.initialized, None),
        (lsp.SHUTDOWN, server.shut_down, None),
        (lsp.TEXT_DOCUMENT_DID_OPEN, server.opened, None),
        (lsp.TEXT_DOCUMENT_DID_CHANGE, server.changed, None),
        (lsp.TEXT_DOCUMENT_DID_CLOSE, server.closed, None),
        (lsp.TEXT_DOCUMENT_DID_SAVE, server.disk_changed, None),
        (lsp.WORKSPACE_DID_CHANGE_WATCHED_FILES, server.disk_changed, None),
        (lsp.TEXT_DOCUMENT_HOVER, server.hover, None),
        (lsp.TEXT_DOCUMENT_DEFINITION, server.definition, None),
        (lsp.TEXT_DOCUMENT_REFERENCES, server.references, None),
        (lsp.TEXT_DOCUMENT_PREPARE_RENAME, server.prepare_rename, None),
        (lsp.TEXT_DOCUMENT_RENAME, server.rename, None),
        (lsp.TEXT_DOCUMENT_DOCUMENT_SYMBOL, server.document_symbols, None),
        (lsp.WORKSPACE_SYMBOL, server.workspace_symbols, None),
        (lsp.TEXT_DOCUMENT_COMPLETION, server.completions, lsp.CompletionOptions()),
        (lsp.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, server.tokens, legend),
        (lsp.TEXT_DOCUMENT_SEMANTIC_TOKENS_RANGE, server.tokens, legend),
        (
            lsp.TEXT_DOCUMENT_CODE_ACTION,
            server.code_actions,
            lsp.CodeActionOptions(KINDS, resolve_provider=True),
        ),
        (lsp.CODE_ACTION_RESOLVE, server.proofs.resolve, None),
    ]
    for method, handler, settings in features:
        protocol.feature(method, settings)(_as_function(handler))
    # pygls would apply each change to a copy of its own, and alter positions that lie past a form feed.
    del protocol.protocol.fm.builtin_features[lsp.TEXT_DOCUMENT_DID_CHANGE]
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

    def __init__(self, protocol: LanguageServer, options: Options) -> None:
        self.was_shut_down = False
        self._protocol = protocol
        self._workspace = Workspace(options, self._publish)
        self._survey = Survey()
        self.proofs = ProofCommands(
            protocol, Host(self._locate, self._diagnostic, self._range, self._uri, self._supports)
        )
        self._poll: asyncio.TimerHandle | None = None
        self._positions = Positions()
        self._documents: dict[str, Document] = {}  # by URI
        self._uris: dict[str, str] = {}  # by name: a client knows a file only as it spelt it

    def initialized(self, _: lsp.InitializedParams) -> None:
        asyncio.get_running_loop().set_default_executor(ThreadPoolExecutor(_THREADS))
        self._positions = Positions(self._protocol.workspace.position_encoding or "utf-16")
        if self._supports("workspace.did_change_watched_files.dynamic_registration"):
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

    def opened(self, params: lsp.DidOpenTextDocumentParams) -> None:
        item = params.text_document
        path = path_of(item.uri)
        name = item.uri if path is None else os.path.realpath(path)
        # A space takes the place of a byte order mark, so that the columns stay the client's.
        text = " " + item.text[1:] if item.text.startswith("\ufeff") else item.text
        document = self._documents[item.uri] = Document(item.uri, item.version, Source(name, text), path)
        self._activate(document)

    def changed(self, params: lsp.DidChangeTextDocumentParams) -> None:
        document = self._documents[params.text_document.uri]
        source = document.source
        for change in params.content_changes:
            text = change.text
            if isinstance(change, lsp.TextDocumentContentChangePartial):
                start, end = self._offsets(source, change.range)
                text = source.text[:start] + text + source.text[end:]
            source = Source(source.name, text)
        document.source, document.version = source, params.text_document.version
        self._activate(document)

    def closed(self, params: lsp.DidCloseTextDocumentParams) -> None:
        document = self._documents.pop(params.text_document.uri, None)
        if document is None:
            return
        name = document.source.name
        others = [each for each in self._documents.values() if each.source.name == name]
        if not others:
            self._uris[name] = document.uri
            self._workspace.close(name)
            return
        self._protocol.text_document_publish_diagnostics(lsp.PublishDiagnosticsParams(document.uri, []))
        if self._workspace.documents[name] is document:
            self._activate(others[-1])

    def _activate(self, document: Document) -> None:
        """A file may be open under several URIs, through links. The one in use last gives its text."""
        self._uris[document.source.name] = document.uri
        self._workspace.edit(document)

    def disk_changed(self, _: object) -> None:
        self._workspace.rediscover()

    async def hover(self, params: lsp.HoverParams) -> lsp.Hover | None:
        found = self._locate(params.text_document)
        if found is None:
            return None
        project, development = found
        source = development.source
        cursor = await asyncio.to_thread(development.cursor, self._positions.offset(source, params.position))
        if cursor is None or cursor.word.role in (Role.KEYWORD, Role.NUMBER, Role.PATTERN):
            return None
        word, statement, declared = cursor.word, cursor.statement, cursor.declared
        description = None
        if declared is None or declared.sort != BLOCK:
            at = word.start if word.binder is None else word.binder.reach_start
            is_declared, is_bound = word.role is Role.DECLARED, word.binder is not None
            findings = [each for each, _ in self._workspace.findings(source.name) if each.goal]
            findings.sort(key=lambda each: not each.start <= word.start < each.end)
            goal = next((each.goal for each in findings if statement.start <= each.start < statement.end), "")
            question = Question(statement.start, statement.end, word.text, at, is_declared, is_bound, goal)
            description = await project.describe(development.sources, development.here, question)
        if description is None and declared is not None:
            description = Description([(True, completion.summary(declared))])
        if description is None:
            return None
        return lsp.Hover(self._markup(description), self._positions.range(source, word.start, word.end))

    async def definition(self, params: lsp.DefinitionParams) -> lsp.Location | None:
        development = self._development(params.text_document)
        if development is None:
            return None
        offset = self._positions.offset(development.source, params.position)
        span = await asyncio.to_thread(development.definition, offset)
        return None if span is None else self._location(span)

    async def references(self, params: lsp.ReferenceParams) -> list[lsp.Location] | None:
        development = self._development(params.text_document)
        if development is None:
            return None
        offset = self._positions.offset(development.source, params.position)
        spans = await asyncio.to_thread(development.references, offset)
        return [self._location(span) for span in spans[0 if params.context.include_declaration else 1 :]]

    async def prepare_rename(self, params: lsp.PrepareRenameParams) -> lsp.Range:
        cursor = await self._renamable(params)
        return self._positions.range(cursor.source, cursor.word.start, cursor.word.end)

    async def rename(self, params: lsp.RenameParams) -> lsp.WorkspaceEdit:
        cursor = await self._renamable(params)
        developments = [*filter(None, [self._development(params.text_document)]), *await self._everything()]
        spans = await asyncio.to_thread(renaming.places_to_rename, cursor, params.new_name, developments)
        changes: dict[str, list[lsp.TextEdit]] = {}
        for location in map(self._location, spans):
            changes.setdefault(location.uri, []).append(lsp.TextEdit(location.range, params.new_name))
        return lsp.WorkspaceEdit(changes)

    async def _renamable(self, params: lsp.PrepareRenameParams | lsp.RenameParams) -> Cursor:
        development = self._development(params.text_document)
        if development is None:
            return renaming.renamable(None)
        offset = self._positions.offset(development.source, params.position)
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
        found = await asyncio.to_thread(list, development.declarations())
        found = [(declared, sort) for declared, sort in found if declared.source is source]
        if not self._supports("text_document.document_symbol.hierarchical_document_symbol_support"):
            return [self._symbol(declared, sort) for declared, sort in found]
        return [
            lsp.DocumentSymbol(
                printable(declared.name),
                _SYMBOL_KINDS[sort],
                self._positions.range(source, declared.statement.start, declared.statement.end),
                self._positions.range(source, declared.start, declared.end),
            )
            for declared, sort in found
        ]

    async def workspace_symbols(self, params: lsp.WorkspaceSymbolParams) -> list[lsp.SymbolInformation]:
        query = params.query.casefold()
        found: dict[tuple[str, int], tuple[Declared, str]] = {}
        for development in await self._everything():
            for declared, sort in await asyncio.to_thread(list, development.declarations()):
                if query in declared.name.casefold():
                    found.setdefault((declared.source.name, declared.start), (declared, sort))
        matching = sorted(found.values(), key=lambda each: len(each[0].name) if query else 0)
        return [self._symbol(declared, sort) for declared, sort in matching[:_MOST_WORKSPACE_SYMBOLS]]

    async def completions(self, params: lsp.CompletionParams) -> lsp.CompletionList | None:
        development = self._development(params.text_document)
        if development is None:
            return None
        offset = self._positions.offset(development.source, params.position)
        start, candidates = await asyncio.to_thread(completion.complete, development, offset)
        # A client's own idea of a word would stop at `-` or `/`.
        typed = self._positions.range(development.source, start, offset)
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
            start, end = self._offsets(source, params.range)
        pieces = highlighting.pieces(development, start, end)
        return lsp.SemanticTokens(await asyncio.to_thread(self._positions.encoded, source, pieces))

    def code_actions(self, params: lsp.CodeActionParams) -> list[lsp.CodeAction]:
        development = self._development(params.text_document)
        if development is None:
            return []
        start, end = self._offsets(development.source, params.range)
        findings = [finding for finding, _ in self._workspace.findings(development.source.name)]
        actions = self._fixes(development, start, end)
        actions += self.proofs.actions(params.text_document.uri, development, findings, start, end)
        only = params.context.only
        return [each for each in actions if not only or any(is_of_kind(each, kind) for kind in only)]

    def _fixes(self, development: Development, start: int, end: int) -> list[lsp.CodeAction]:
        """Offered anywhere in the statement that is blamed."""
        source = development.source
        actions = []
        for finding, outcome in self._workspace.findings(source.name):
            fix = finding.fix
            target = next((each for each in development.sources if fix and each.name == fix.file), None)
            if fix is None or target is None or target.text != outcome.sources[fix.file].text:
                continue
            blamed = development.outline(source).statement_at(finding.start)
            place = development.outline(target).statement_at(fix.offset)
            if blamed is not None and place is not None and blamed.start <= end and start <= blamed.end:
                edit = lsp.TextEdit(self._positions.range(target, place.start, place.start), fix.text)
                actions.append(
                    lsp.CodeAction(
                        fix.title,
                        kind=lsp.CodeActionKind.QuickFix,
                        diagnostics=[self._diagnostic(source, finding)],
                        edit=lsp.WorkspaceEdit({self._uri(target): [edit]}),
                    )
                )
        return actions

    def _publish(self, source: Source, findings: list[Finding]) -> None:
        document = self._workspace.documents.get(source.name)
        diagnostics = (
            [] if is_revision(source.name) else [self._diagnostic(source, each) for each in findings]
        )
        version = None if document is None else document.version
        self._protocol.text_document_publish_diagnostics(
            lsp.PublishDiagnosticsParams(self._uri(source), diagnostics, version)
        )

    def _diagnostic(self, source: Source, finding: Finding) -> lsp.Diagnostic:
        return lsp.Diagnostic(
            self._positions.range(source, finding.start, finding.end),
            printable(finding.message),
            severity=_SEVERITIES[finding.severity],
            code=finding.code,
            source="lfkit",
        )

    def _markup(self, description: Description) -> lsp.MarkupContent:
        formats = self._supports("text_document.hover.content_format")
        if formats and lsp.MarkupKind.Markdown not in formats:
            plain = "\n".join([text for _, text in description.parts])
            return lsp.MarkupContent(lsp.MarkupKind.PlainText, printable(plain))
        blocks = [f"```twelf\n{text}\n```" if is_code else text for is_code, text in description.parts]
        return lsp.MarkupContent(lsp.MarkupKind.Markdown, printable("\n\n".join(blocks)))

    def _supports(self, capability: str) -> Any:
        value: object = self._protocol.client_capabilities
        for part in capability.split("."):
            value = getattr(value, part, None)
        return value

    def _locate(self, identifier: lsp.TextDocumentIdentifier) -> tuple[Project, Development] | None:
        document = self._documents.get(identifier.uri)
        if document is None:
            return None
        if self._workspace.documents[document.source.name] is not document:
            self._activate(document)
        return self._workspace.locate(document.source.name)

    def _development(self, identifier: lsp.TextDocumentIdentifier) -> Development | None:
        found = self._locate(identifier)
        return None if found is None else found[1]

    def _offsets(self, source: Source, range_: lsp.Range) -> tuple[int, int]:
        return self._positions.offset(source, range_.start), self._positions.offset(source, range_.end)

    def _range(self, source: Source, start: int, end: int) -> lsp.Range:
        return self._positions.range(source, start, end)

    def _uri(self, source: Source) -> str:
        return self._uris.get(source.name) or uris.from_fs_path(source.name) or source.name

    def _location(self, span: Span) -> lsp.Location:
        return lsp.Location(self._uri(span.source), self._positions.range(*span))

    def _symbol(self, declared: Declared, sort: str) -> lsp.SymbolInformation:
        location = self._location(Span(declared.source, declared.start, declared.end))
        return lsp.SymbolInformation(location, printable(declared.name), _SYMBOL_KINDS[sort])
