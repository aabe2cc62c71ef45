"""The server's one signature. A load stops at its first fault, and the faulty statement leaves no trace."""

from __future__ import annotations

import gc

from lf.editor.knowledge import Knowledge
from lf.editor.outline import LPAREN, split_directive, statement_tokens
from lf.editor.twelf import echo
from lf.editor.twelf.console import Console
from lf.editor.twelf.settings import ECHO_CHATTER, Abort, Settings
from lf.project.loader import Loader
from lf.project.memo import Memo
from lf.project.options import Options
from lf.project.searching import searcher_of
from lf.syntax.scope import Symbol
from lf.syntax.source import Source

# The declarations of these are echoed in their place.
_SILENT = ("", "%abbrev", "%clause", "%name")


class Session:
    """A loader goes on after a fault, and so keeps a failed theorem as if it held. Here the next command
    could build on that and end in OK; so the loader is then dropped, and made again from what was accepted.
    """

    def __init__(self, console: Console, settings: Settings) -> None:
        self._console = console
        self._settings = settings
        self._knowledge = Knowledge()
        self._accepted: list[tuple[Source, bool]] = []  # each text, with whether it was loaded as unsafe
        self._loader: Loader | None = None

    def reset(self) -> None:
        self._accepted = []
        self._drop_loader()

    def loader(self) -> Loader:
        if self._loader is None:
            gc.collect()
            self._loader = loader = Loader(
                Options(), Memo(self._knowledge.records, set(self._knowledge.passed))
            )
            searcher_of(loader).should_stop = lambda: self._console.is_interrupted
            for source, unsafe in self._accepted:
                loader.options.unsafe = unsafe
                if not _Load(loader, source, self._console, None).run(False):
                    self._drop_loader()
                    self._console.heed_interrupt()
                    raise Abort("what was loaded before does not load again; reset, and load it anew")
        return self._loader

    def load(self, source: Source, only_first: bool = False) -> None:
        loader, settings = self.loader(), self._settings
        loader.options.unsafe = settings.unsafe
        assert loader.memo is not None
        passed = loader.memo.passed
        if settings.chatter >= ECHO_CHATTER and "%query" in source.text:
            loader.memo.passed = set()  # a query that passed before must run again to show its answers
        load = _Load(loader, source, self._console, settings)
        holds = False
        try:
            holds = load.run(only_first)
        finally:
            loader.memo.passed = passed
            if load.accepted:
                self._accepted.append((Source(source.name, source.text[: load.accepted]), settings.unsafe))
            if not holds:
                self._drop_loader()
        if not holds:
            self._console.heed_interrupt()
            raise Abort

    def _drop_loader(self) -> None:
        memo = None if self._loader is None else self._loader.memo
        if memo is not None:
            self._knowledge.learn(memo.new_records, memo.new_passed)
        self._loader = None


class _Load:
    """One text. With no `settings`, nothing is shown. `accepted` is the end of the last good statement."""

    def __init__(self, loader: Loader, source: Source, console: Console, settings: Settings | None) -> None:
        self.accepted = 0
        self._loader = loader
        self._source = source
        self._console = console
        self._settings = settings
        self._echoes = settings is not None and settings.chatter >= ECHO_CHATTER
        self._explicit = settings is not None and settings.shows_implicit
        self._symbols = len(loader.scope.symbols)
        self._diagnostics = len(loader.report.diagnostics)
        self._has_answered = False
        self._only_first = False
        self._holds = True

    def run(self, only_first: bool) -> bool:
        loader = self._loader
        self._only_first = only_first
        searcher_of(loader).on_answer = self._answer if self._echoes else None
        loader.observer = self._after_statement
        loader.load(self._source)
        loader.observer = searcher_of(loader).on_answer = None
        loader.stopped = False
        self._show_diagnostics()
        return self._holds

    def _after_statement(self, start: int, end: int) -> None:
        if self._loader.report.status == "ok":
            self.accepted = end
            if self._echoes:
                self._echo(start)
        self._holds = self.accepted == end and not self._console.is_interrupted
        self._show_diagnostics()
        self._loader.stopped = self._only_first or not self._holds

    def _show_diagnostics(self) -> None:
        """Whatever is left undecided ends the load, so it is an error here."""
        report = self._loader.report
        if self._settings is not None and not self._console.is_interrupted:
            for each in report.diagnostics[self._diagnostics :]:
                is_fatal = each.severity == "error" or (report.undecided and not report.errors)
                self._console.write(echo.located(each, "Error" if is_fatal else "Warning"))
        self._diagnostics = len(report.diagnostics)

    def _answer(self, number: int, text: str) -> None:
        if not self._has_answered:
            self._has_answered = True
            self._console.write(echo.as_written(self._source, self.accepted))
        self._console.write(f"---------- Solution {number} ----------\n{text}")

    def _echo(self, start: int) -> None:
        scope, write = self._loader.scope, self._console.write
        keyword, body = split_directive(statement_tokens(self._source.text, start))
        modes = []
        if keyword == "%mode" and body:
            # A mode in the short form starts with its family.
            heads = [after for before, after in zip(body, body[1:], strict=False) if before.kind == LPAREN]
            meanings = [
                scope.names.get(each.word) for each in (heads if body[0].kind == LPAREN else body[:1])
            ]
            if all(each.word != "{" for each in body):
                families = [each for each in meanings if isinstance(each, Symbol)]
                modes = [echo.full_mode(self._loader, each, self._explicit) or "" for each in families]
        if modes and all(modes):
            write("\n".join(modes))
        elif keyword not in _SILENT and not self._has_answered:
            write(echo.as_written(self._source, start))
        if keyword != "%use":
            for symbol in scope.symbols[self._symbols :]:
                write(echo.declaration(scope, symbol, self._explicit))
        self._symbols = len(scope.symbols)
        self._has_answered = False
