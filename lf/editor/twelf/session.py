"""The server's one signature. A load stops at its first fault, and the faulty statement leaves no trace."""

from __future__ import annotations

import gc

from lf.editor.twelf import echo
from lf.editor.twelf.console import Console
from lf.editor.twelf.settings import ECHO_CHATTER, Abort, Settings
from lf.incremental.memo import Memo
from lf.incremental.recall import Recall
from lf.loading.options import Certify, Options
from lf.loading.pipeline import Pipeline
from lf.loading.steps import Step
from lf.search.searcher import Searcher
from lf.syntax.outline import split_directive, statement_tokens
from lf.syntax.scanner import LPAREN
from lf.syntax.scope import Symbol
from lf.syntax.source import Source
from lf.tracing import Tracing

# The declarations of these are echoed in their place.
_SILENT = ("", "%abbrev", "%clause", "%name")


class Session:
    """A loader goes on after a fault, and so keeps a failed theorem as if it held. Here the next command
    could build on that and end in OK; so the loader is then dropped, and made again from what was accepted.
    """

    def __init__(self, console: Console, settings: Settings) -> None:
        self._console = console
        self._settings = settings
        self._memo = Memo()
        self._accepted: list[tuple[Source, Options, bool]] = []  # and whether it ended a load
        self._pipeline: Pipeline | None = None

    def reset(self) -> None:
        self._accepted = []
        self._pipeline = None

    def pipeline(self) -> Pipeline:
        if self._pipeline is None:
            gc.collect()
            pipeline = Pipeline(Options(certify=Certify.YES), Recall(self._memo))
            pipeline.searcher.should_stop = lambda: self._console.is_interrupted
            for source, options, is_last in self._accepted:
                if not _Load(pipeline, source, self._console, None).run(options, False, is_last):
                    self._console.heed_interrupt()
                    raise Abort("what was loaded before does not load again; reset, and load it anew")
            self._pipeline = pipeline
        return self._pipeline

    def searcher(self) -> Searcher:
        """For goals that are typed."""
        return _searcher(self.pipeline(), self._options(), False)

    def _options(self) -> Options:
        settings = self._settings
        return Options(False, settings.unsafe, settings.step_limit, float(settings.time_limit), Certify.YES)

    def load(self, source: Source, only_first: bool = False, is_last: bool = True) -> None:
        """After the last source of a load, the theorems of instances are placed if they still wait."""
        pipeline, options = self.pipeline(), self._options()
        load = _Load(pipeline, source, self._console, self._settings)
        self._pipeline = None
        holds = False
        try:
            holds = load.run(options, only_first, is_last)
            if holds:
                self._pipeline = pipeline
                return
        finally:
            if load.accepted or holds:
                kept = Source(source.name, source.text[: load.accepted])
                self._accepted.append((kept, options, is_last and holds))
        self._console.heed_interrupt()
        raise Abort


def _searcher(pipeline: Pipeline, options: Options, traces: bool) -> Searcher:
    """The pipeline outlives the settings under which it was made."""
    searcher = pipeline.searcher
    searcher.step_limit, searcher.time_limit = options.step_limit, options.time_limit
    searcher.tracing = Tracing() if traces else None
    return searcher


class _Load:
    """One text. With no `settings`, nothing is shown. `accepted` is the end of the last good statement."""

    def __init__(
        self, pipeline: Pipeline, source: Source, console: Console, settings: Settings | None
    ) -> None:
        self.accepted = 0
        self._pipeline = pipeline
        self._source = source
        self._console = console
        self._settings = settings
        self._echoes = settings is not None and settings.chatter >= ECHO_CHATTER
        self._explicit = settings is not None and settings.shows_implicit
        self._symbols = len(pipeline.scope.symbols)
        self._diagnostics = len(pipeline.report.diagnostics)
        self._has_answered = False
        first = statement_tokens(source.text, 0)
        self._first_start = first[0].start if first else 0

    def run(self, options: Options, only_first: bool, is_last: bool) -> bool:
        pipeline, holds = self._pipeline, True
        searcher = _searcher(pipeline, options, self._settings is not None and self._settings.traces)
        searcher.on_answer = self._answer if self._echoes else None
        for step in pipeline.steps(self._source, options):
            holds, is_whole = pipeline.report.status == "ok", pipeline.loader.is_at_top_level
            if holds and is_whole:
                self.accepted = pipeline.loader.position
            if holds and self._echoes and step.place.source is self._source and not step.is_induced:
                self._echo(step.place.start)
            holds = holds and not self._console.is_interrupted
            self._show_diagnostics()
            if not holds or (only_first and is_whole and not self._is_placing(step)):
                break
        for _ in pipeline.last_steps() if holds and is_last else []:
            holds = pipeline.report.status == "ok" and not self._console.is_interrupted
            if not holds:
                break
        searcher.on_answer = None
        self._show_diagnostics()
        return holds

    def _is_placing(self, step: Step) -> bool:
        """Whether it has placed a theorem for the first statement, which is yet to be read."""
        return step.is_induced and self._pipeline.loader.position <= self._first_start

    def _show_diagnostics(self) -> None:
        """Whatever is left undecided ends the load, so it is an error here."""
        report = self._pipeline.report
        if self._settings is not None and not self._console.is_interrupted:
            for each in report.diagnostics[self._diagnostics :]:
                is_fatal = each.severity == "error" or (report.undecided and not report.errors)
                label = "Error" if is_fatal else "Warning"
                self._console.write(echo.located(self._settings.advised(each), label))
        self._diagnostics = len(report.diagnostics)

    def _answer(self, number: int, text: str) -> None:
        if not self._has_answered:
            self._has_answered = True
            self._console.write(echo.as_written(self._source, self.accepted))
        self._console.write(f"---------- Solution {number} ----------")
        self._write(text)

    def _write(self, text: str) -> None:
        if self._settings is not None:
            self._console.write(self._settings.layout.apply(text, self._pipeline.scope.fixities))

    def _echo(self, start: int) -> None:
        scope, write = self._pipeline.scope, self._write
        keyword, body = split_directive(statement_tokens(self._source.text, start))
        modes = []
        if keyword == "%mode" and body:
            # A mode in the short form starts with its family.
            heads = [after for before, after in zip(body, body[1:], strict=False) if before.kind == LPAREN]
            meanings = [scope.meaning(each.word) for each in (heads if body[0].kind == LPAREN else body[:1])]
            if all(each.word != "{" for each in body):
                families = [each for each in meanings if isinstance(each, Symbol)]
                modes = [echo.full_mode(self._pipeline, each, self._explicit) or "" for each in families]
        if modes and all(modes):
            write("\n".join(modes))
        elif keyword not in _SILENT and not self._has_answered:
            write(echo.as_written(self._source, start))
        if keyword != "%use":
            for symbol in scope.symbols[self._symbols :]:
                write(echo.declaration(scope, symbol, self._explicit))
        self._symbols = len(scope.symbols)
        self._has_answered = False
