"""Recognises the statements and the checks that an earlier run has seen."""

from __future__ import annotations

from typing import final

from lf.incremental.fingerprints import Fingerprinter
from lf.incremental.keys import Keys
from lf.incremental.memo import Memo
from lf.loading.checks import Check, Kind, Outcome
from lf.loading.loader import Loader, Modules
from lf.loading.pipeline import Memory, Recalled
from lf.loading.records import Record
from lf.loading.steps import Fate, Step
from lf.syntax import statements as s
from lf.syntax.digests import digest


@final
class Recall(Memory):
    """Serves one Pipeline. The memo may serve many in turn."""

    def __init__(self, memo: Memo) -> None:
        memo.end_run()
        self._memo = memo
        self._keys: Keys | None = None
        self._fingerprinter = Fingerprinter()
        self._history: list[str] = []  # covers every statement so far
        self._depth = 0  # of the signatures that are open
        self._modules: Modules | None = None  # while there are some

    def switch_to(self, memo: Memo) -> None:
        self._memo = memo

    def look_ahead(self, loader: Loader) -> Recalled | None:
        ahead = self._fingerprinter
        if loader.position == 0:
            ahead.open(loader.source, loader.scope, self._memo)
        ahead.advance(loader.text, loader.position, loader.scope)
        record = self._memo.get(ahead.fingerprint)
        return None if record is None else Recalled(Record.restore(record), ahead.start, ahead.end)

    def fingerprint(self, statement: s.Statement | None, number: int, record: Record | None) -> str:
        fingerprint = self._fingerprinter.fingerprint
        if statement is None or isinstance(statement, s.Declaration):
            return fingerprint
        found = ""
        if isinstance(statement.subject, s.Solve):  # what a search finds can depend on anything before it
            found = self._past() if record is None else repr(record.stored())
        return digest([fingerprint, str(number), found])

    def fingerprint_of_copy(self, record: Record | None) -> str:
        """A copy has no text, so it goes by all that it is."""
        found = digest([self._past(), "literal"]) if record is None else repr(record.stored())
        return self._fingerprinter.distinguished(digest(["copy", found]))

    def note(self, loader: Loader, step: Step, record: Record | None) -> None:
        keys = self._keys = self._keys or Keys(loader.theory.env)
        fingerprinter, statement = self._fingerprinter, step.statement
        self._modules = loader.modules if loader.scope.signatures else None
        if step.is_modular:
            fingerprinter.leave_script()
            depth, symbols = len(loader.scope.signatures), [each.symbol for each in step.declared]
            fingerprinter.fingerprint = digest(
                [step.basis, str(depth), *[each.fingerprint for each in symbols]]
            )
            if depth < self._depth:
                keys.forget_signature()
            self._depth = depth
        self._history.append(fingerprinter.fingerprint)
        for declared in step.declared:
            keys.note(declared)
            fingerprinter.declare(declared.symbol.name)
        if step.is_trusted or not step.outcome.is_clean or step.fate is not Fate.DONE:
            # It may have broken a freeze or damaged a family; and what failed must not look as if it held.
            keys.forget()
            fingerprinter.leave_script()
            self._history += [step.fate.name, step.place.source.text[step.place.start : step.place.end]]
        if statement is not None and not isinstance(statement, s.Declaration):
            keys.note_directive(statement.subject.keyword, step.subjects)
            self._note_directive(statement.subject, step)
        elif record is not None:
            self._memo.put(fingerprinter.fingerprint, record.stored())

    def _note_directive(self, directive: s.Statement, step: Step) -> None:
        fingerprinter = self._fingerprinter
        is_stray_fixity = isinstance(directive, s.FixityDirective) and not step.outcome.is_clean
        if directive.keyword == "%use" or is_stray_fixity:
            fingerprinter.change_setting()
        elif isinstance(directive, s.Solve):
            fingerprinter.leave_script()
        elif isinstance(directive, s.BlockDirective | s.BlockUnion) and step.fate is Fate.DONE:
            fingerprinter.declare(directive.name.text)

    def key(self, step: Step, check: Check) -> str:
        assert self._keys is not None
        if check.kind is Kind.THEOREM:
            key = self._keys.of_theorem(self._fingerprinter.fingerprint, step.claims, check.subjects)
            if self._modules is None:
                return key
            return digest([key, "signature", *[each.fingerprint for each in self._modules.opaque_families()]])
        if check.kind is Kind.CLAUSE:
            return self._keys.of_clause(step.declared[0]) if len(step.declared) == 1 else ""
        return digest(["query", self._past()]) if check.kind is Kind.QUERY else ""

    def outcome(self, key: str) -> Outcome | None:
        stored = self._memo.get(key)
        return None if stored is None else Outcome.restore(stored, [])

    def keep(self, key: str, outcome: Outcome) -> None:
        self._memo.put(key, outcome.stored([]))

    def _past(self) -> str:
        self._history = [digest(self._history)]
        return self._history[0]
