"""A loader that is handed files one at a time, each with what is known of its past versions."""

from __future__ import annotations

import gc
from collections.abc import Callable
from itertools import zip_longest

from lf.advice.remedies import LANGUAGE_SERVER, with_remedies
from lf.advice.reviewer import Advice
from lf.editor.lsp.findings import Checked, Description, Finding, Question, Theorem
from lf.editor.lsp.hover import describe
from lf.editor.lsp.proofs.orders import Order, Reply
from lf.finding.results import Match
from lf.incremental.cache import Cache, cache_directory
from lf.incremental.memo import Memo
from lf.incremental.recall import Recall
from lf.loading.diagnostics import Diagnostic
from lf.loading.options import Options
from lf.loading.pipeline import Pipeline
from lf.loading.standing import Status
from lf.parallel.processes import lower_priority
from lf.syntax.scope import Place
from lf.syntax.source import Source
from lf.usage import UsageError


class Checker:
    """Starts from what `lfkit check PATH` has left in the cache. `tell` gets findings as they are made."""

    def __init__(self, options: Options, path: str, tell: Callable[[Finding], None]) -> None:
        directory = cache_directory()
        self._cached = Memo() if directory is None else Cache(directory, [path], options).memo()
        self._recall = Recall(Memo())
        self._pipeline = Pipeline(options, self._recall, listener=self._found, review=self._review)
        self._skimming = Options(True, options.unsafe, options.step_limit, options.time_limit)
        self._advice = Advice(options)
        self._options = options
        self._tell = tell
        self._findings: list[Finding] | None = None
        self._statuses: list[tuple[Status, str]] = []

    def check(self, name: str, text: str, known: bytes) -> Checked:
        pipeline = self._pipeline
        if pipeline.has_stopped:
            message = "not checked, as the load stops in an earlier file"
            return Checked([], Finding("note", "not-checked", message, name, 0, 0), known)
        memo = self._use(known)
        findings = self._findings = []
        gaps: list[Place] = []
        passed_over = pipeline.report.passed_over
        for step in pipeline.steps(Source(name, text)):
            if pipeline.report.passed_over > passed_over:
                passed_over = pipeline.report.passed_over
                gaps.append(step.place)
        gap = None
        if gaps and not any(each.severity == "error" and each.file == name for each in findings):
            more = f", as do {len(gaps) - 1} more in this file" if len(gaps) > 1 else ""
            message = f"not checked: this statement rests on one that failed{more}"
            gap = Finding("note", "not-checked", message, name, gaps[0].start, gaps[0].end)
        return Checked(findings, gap, memo.stored(), self._changed_theorems())

    def _changed_theorems(self) -> tuple[Theorem, ...]:
        standings, told = self._pipeline.theorems.standings(), self._statuses
        self._statuses = [(each.status, each.reason) for each in standings]
        return tuple(
            Theorem(each.name, each.source.name, each.start, each.end, each.status.value, each.reason)
            for each, old, new in zip_longest(standings, told, self._statuses)
            if old != new
        )

    def skim(self, name: str, text: str, known: bytes) -> None:
        """Load the declarations alone. The checker is good only for `describe` afterwards."""
        self._use(known)
        self._findings = None
        for _ in self._pipeline.steps(Source(name, text), self._skimming):
            pass

    def describe(self, name: str, text: str, known: bytes, question: Question) -> Description | None:
        self.skim(
            name, text[: question.statement_end if question.is_declared else question.statement_start], known
        )
        return describe(self._pipeline, text, question)

    def prove(self, order: Order, files: list[tuple[str, str, bytes]]) -> Reply:
        """`files` are all the project's, each as `check` takes it. The prover loads them for itself."""
        from lf.editor.lsp.proofs.work import carry_out

        lower_priority()
        sources = [Source(name, text) for name, text, _ in files]
        return carry_out(order, sources, self._options, self._all_known(files))

    def find(self, shape: str, files: list[tuple[str, str, bytes]]) -> tuple[Match, ...]:
        """As `prove`, it loads the files for itself. A shape that is still being typed finds nothing."""
        from lf.finding.catalogue import Catalogue
        from lf.finding.finder import find

        gc.collect()  # of the development before
        sources = [Source(name, text) for name, text, _ in files]
        try:
            return find(Catalogue(sources, Recall(self._all_known(files))), shape, None).matches
        except UsageError:
            return ()

    def _all_known(self, files: list[tuple[str, str, bytes]]) -> Memo:
        memo = self._cached
        for _, _, known in files:
            memo = Memo(known, memo) if known else memo
        return memo

    def test(self, names: list[str]) -> None:
        """After the last file: `tell` of each false theorem in the named ones."""
        from lf.editor.lsp.counterexamples import false_theorems

        lower_priority()
        for finding in false_theorems(self._pipeline, names):
            self._tell(finding)

    def _use(self, known: bytes) -> Memo:
        memo = Memo(known, self._cached)
        self._recall.switch_to(memo)
        return memo

    def _review(self, error: Diagnostic, sources: list[Source]) -> bool:
        return self._findings is None or self._advice.review(error, sources)

    def _found(self, diagnostic: Diagnostic) -> None:
        if self._findings is not None:
            self._findings.append(self._finding(diagnostic))
            self._tell(self._findings[-1])

    def _finding(self, diagnostic: Diagnostic) -> Finding:
        return Finding(
            diagnostic.severity,
            diagnostic.code,
            with_remedies(diagnostic.message, LANGUAGE_SERVER),
            diagnostic.file,
            diagnostic.start,
            diagnostic.end,
            diagnostic.details.fix,
            diagnostic.details.goal,
            diagnostic.details.cases,
        )
