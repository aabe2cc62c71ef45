"""A loader that is handed files one at a time, each with what is known of its past versions."""

from __future__ import annotations

import gc
from collections.abc import Callable, Iterator
from itertools import chain

from lf.advice.remedies import LANGUAGE_SERVER, with_remedies
from lf.advice.reviewer import Advice
from lf.editor.lsp.findings import Checked, Description, Finding, Question, Theorem
from lf.editor.lsp.hover import describe
from lf.editor.lsp.proofs.orders import Order, Reply
from lf.editor.lsp.reading import Parcel, unpack
from lf.finding.results import Match
from lf.incremental.cache import Cache, cache_directory
from lf.incremental.memo import Memo
from lf.incremental.recall import Recall
from lf.loading.diagnostics import Diagnostic
from lf.loading.options import Options
from lf.loading.pipeline import Pipeline
from lf.loading.steps import Step
from lf.modules.system import ModuleSystem
from lf.parallel.processes import lower_priority
from lf.syntax.reads import with_own_reads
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
        self._told: set[Theorem] = set()

    def check(self, parcel: Parcel, is_last: bool) -> Checked:
        pipeline, name = self._pipeline, parcel.name
        if pipeline.has_stopped:
            message = "not checked, as the load stops in an earlier file"
            return Checked([], Finding("note", "not-checked", message, name, 0, 0), parcel.known)
        memo = self._use(parcel.known)
        findings = self._findings = []
        gaps: list[Place] = []
        reading: Place | None = None
        faulty_read: Finding | None = None
        passed_over, errors = pipeline.report.passed_over, pipeline.report.errors
        [source] = unpack([parcel])
        for step in chain(pipeline.steps(source), pipeline.last_steps() if is_last else ()):
            if (
                step.place.source is source
                and step.statement is not None
                and step.statement.keyword == "%read"
            ):
                reading = step.place
            elif pipeline.report.errors > errors and reading and pipeline.loader.source is not source:
                faulty_read = faulty_read or _faulty_read(reading, step.place)
            errors = pipeline.report.errors
            if pipeline.report.passed_over > passed_over:
                passed_over = pipeline.report.passed_over
                if step.place.source.name == name and not (gaps and gaps[-1].start == step.place.start):
                    gaps.append(step.place)
        gap = None
        if not any(each.severity == "error" and each.file == name for each in findings):
            gap = faulty_read or _gap(gaps)
        return Checked(findings, gap, memo.stored(), self._changed_theorems())

    def _changed_theorems(self) -> tuple[Theorem, ...]:
        theorems = self._pipeline.theorems
        found = [
            Theorem(each.name, each.source.name, each.start, each.end, each.status.value, each.reason)
            for each in theorems.in_signatures() + theorems.standings()
        ]
        told, self._told = self._told, set(found)
        return tuple([each for each in found if each not in told])

    def skim(self, parcel: Parcel) -> None:
        """Load the declarations alone. The checker is good only for `describe` afterwards."""
        for _ in self._skimmed(parcel):
            pass

    def describe(self, parcel: Parcel, question: Question) -> Description | None:
        """The question is about the parcel's own file, or about one that it reads."""
        loader = self._pipeline.loader
        if question.file != parcel.name or question.after > 0:
            for _ in self._skimmed(parcel):
                is_copying = isinstance(loader.modules, ModuleSystem) and loader.modules.context.tasks
                if (
                    loader.source.name == question.file
                    and loader.position >= question.after
                    and not is_copying
                ):
                    break
        return describe(self._pipeline, dict(parcel.read).get(question.file, parcel.text), question)

    def _skimmed(self, parcel: Parcel) -> Iterator[Step]:
        self._use(parcel.known)
        self._findings = None
        [source] = unpack([parcel])
        return self._pipeline.steps(source, self._skimming)

    def prove(self, order: Order, parcels: list[Parcel]) -> Reply:
        """They are all the project's. The prover loads them for itself."""
        from lf.editor.lsp.proofs.work import carry_out

        lower_priority()
        return carry_out(order, with_own_reads(unpack(parcels)), self._options, self._all_known(parcels))

    def find(self, shape: str, parcels: list[Parcel]) -> tuple[Match, ...]:
        """As `prove`, it loads the files for itself. A shape that is still being typed finds nothing."""
        from lf.finding.catalogue import Catalogue
        from lf.finding.finder import find

        gc.collect()  # of the development before
        try:
            return find(Catalogue(unpack(parcels), Recall(self._all_known(parcels))), shape, None).matches
        except UsageError:
            return ()

    def _all_known(self, parcels: list[Parcel]) -> Memo:
        memo = self._cached
        for each in parcels:
            memo = Memo(each.known, memo) if each.known else memo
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


def _gap(places: list[Place]) -> Finding | None:
    if not places:
        return None
    first = places[0]
    more = f", as do {len(places) - 1} more in this file" if len(places) > 1 else ""
    message = f"not checked: this statement rests on one that failed{more}"
    return Finding("note", "not-checked", message, first.source.name, first.start, first.end)


def _faulty_read(reading: Place, fault: Place) -> Finding:
    """The file that has the error may well not be open."""
    message = f"what rests on this may not be checked, as it leads to an error at {fault}"
    return Finding("note", "not-checked", message, reading.source.name, reading.start, reading.end)
