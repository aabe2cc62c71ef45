"""A loader that is handed files one at a time, each with what is known of its past versions."""

from __future__ import annotations

import pickle
import re
import time
from collections.abc import Callable
from itertools import islice

from lf.editor.findings import Checked, Description, Finding, Fix, Question
from lf.editor.hover import describe
from lf.editor.knowledge import Knowledge
from lf.project.cache import Cache, cache_directory
from lf.project.diagnostics import Diagnostic
from lf.project.loader import Loader
from lf.project.memo import Memo
from lf.project.options import Options
from lf.project.searching import searcher_of
from lf.syntax.scope import Symbol
from lf.syntax.source import Source

_VARIABLE_NOTE = re.compile(r"% +(given|find) ")
_WORD = re.compile(r'[^\s:.()\[\]{}%"]+')
_SLICE_SECONDS = 0.05


class Checker:
    """Starts from what `lfkit check PATH` has left in the cache. `tell` gets findings as they are made."""

    def __init__(
        self, options: Options, path: str, tell: Callable[[Finding], None], is_unwanted: Callable[[], bool]
    ) -> None:
        directory = cache_directory()
        self._cached = Memo({}, set()) if directory is None else Cache(directory, [path], options).memo()
        self._memo = Memo({}, set())
        self._loader = Loader(options, self._memo)
        self._tell = tell
        searcher_of(self._loader).should_stop = is_unwanted

    def check(self, name: str, text: str, known: bytes) -> Checked:
        loader, memo, report = self._loader, self._memo, self._loader.report
        if loader.stopped:
            message = "not checked, as the load stops in an earlier file"
            return Checked([], Finding("note", "not-checked", message, name, 0, 0), known)
        knowledge = self._recall(known)
        records, told, passed_over = len(memo.new_records), len(report.diagnostics), report.passed_over
        findings: list[Finding] = []
        gaps: list[tuple[int, int]] = []

        def observe(start: int, end: int) -> None:
            nonlocal passed_over
            for diagnostic in report.diagnostics[told + len(findings) :]:
                findings.append(self._finding(diagnostic, start))
                self._tell(findings[-1])
            if report.passed_over > passed_over:
                passed_over = report.passed_over
                gaps.append((start, end))

        loader.observer = observe
        loader.load(Source(name, text))
        loader.observer = None
        observe(len(text), len(text))
        knowledge.learn(dict(islice(memo.new_records.items(), records, None)), memo.new_passed)
        gap = None
        if gaps and not any(each.severity == "error" and each.file == name for each in findings):
            more = f", as do {len(gaps) - 1} more in this file" if len(gaps) > 1 else ""
            message = f"not checked: this statement rests on one that failed{more}"
            gap = Finding("note", "not-checked", message, name, *gaps[0])
        return Checked(findings, gap, pickle.dumps(knowledge))

    def prepare(self, text: str) -> bool:
        """Reconstruct what a text names, or each copy of this process would. False if more is left."""
        deadline = time.monotonic() + _SLICE_SECONDS
        for word in set(_WORD.findall(text)):
            symbol = self._loader.scope.names.get(word)
            if isinstance(symbol, Symbol) and symbol.built is None:
                _ = symbol.constant
                if time.monotonic() > deadline:
                    return False
        return True

    def skim(self, name: str, text: str, known: bytes) -> None:
        """Load the declarations alone. The loader is good only for `describe` afterwards."""
        self._recall(known)
        self._loader.options.only_types = True
        self._loader.stopped = False
        self._loader.report.rejections = 0
        self._loader.load(Source(name, text))

    def describe(self, name: str, text: str, known: bytes, question: Question) -> Description | None:
        self.skim(
            name, text[: question.statement_end if question.is_declared else question.statement_start], known
        )
        return describe(self._loader, text, question)

    def _recall(self, known: bytes) -> Knowledge:
        knowledge: Knowledge = pickle.loads(known) if known else Knowledge()
        memo = self._memo
        memo.records = knowledge.records if known else self._cached.records
        memo.passed = set(knowledge.passed) if known else self._cached.passed
        memo.new_passed = set()
        return knowledge

    def _finding(self, diagnostic: Diagnostic, statement_start: int) -> Finding:
        fix = None
        if diagnostic.code == "missing-cases":
            fix = self._missing_cases(diagnostic.message)
        elif diagnostic.code == "not-strict" and diagnostic.source.text[statement_start] != "%":
            fix = Fix("Add %abbrev", diagnostic.file, statement_start, "%abbrev ")
        return Finding(
            diagnostic.severity,
            diagnostic.code,
            diagnostic.message,
            diagnostic.file,
            diagnostic.start,
            diagnostic.end,
            fix,
        )

    def _missing_cases(self, message: str) -> Fix | None:
        """The clauses go just before the directive that froze the family, the last place that takes any."""
        scope = self._loader.scope
        headline, *lines = message.split("\n")
        symbol = scope.names.get(headline.split()[0][1:-1])
        if not isinstance(symbol, Symbol):
            return None
        place = self._loader.judge().theory.env.family(symbol).frozen_by
        cases = [line for line in lines if not line.startswith("%")]
        if place is None or not cases:
            return None
        title = "Insert the missing case" if len(cases) == 1 else f"Insert the {len(cases)} missing cases"
        kept = [line for line in lines if not line.startswith("%") or _VARIABLE_NOTE.match(line)]
        return Fix(title, place.source.name, place.start, "".join([line + "\n" for line in kept]))
