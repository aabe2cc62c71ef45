"""Recognises the statements and checks that an earlier run has seen.

A statement's fingerprint is a hash of its text and of the fingerprint and fixity of each name in it, so it
changes with anything that its elaboration reads.
"""

from __future__ import annotations

from typing import cast, final

from lf.incremental.keys import Keys
from lf.incremental.memo import Memo, digest
from lf.loading.checks import Check, Kind, Outcome
from lf.loading.loader import Fate, Loader, Step
from lf.loading.pipeline import Memory, Recalled
from lf.loading.records import Record
from lf.syntax import statements as s
from lf.syntax.outline import next_extent
from lf.syntax.scope import Meaning, Symbol


@final
class Recall(Memory):
    """Serves one Pipeline. The memo may serve many in turn."""

    def __init__(self, memo: Memo) -> None:
        memo.end_run()
        self._memo = memo
        self._keys: Keys | None = None
        self._fingerprint = ""  # of the current statement
        self._meanings: dict[Meaning, None] = {}  # of its names
        self._history: list[str] = []  # covers every statement so far
        self._domains = ""  # covers those that decide which words are literals
        self._repeats: dict[str, int] = {}

    def switch_to(self, memo: Memo) -> None:
        self._memo = memo

    def look_ahead(self, loader: Loader) -> Recalled | None:
        extent = next_extent(loader.text, loader.position)
        meanings = self._meanings
        meanings.clear()
        if extent is None:
            self._fingerprint = ""
            return None
        names, fixities = loader.scope.names, loader.scope.fixities
        parts = [self._domains, loader.text[extent.start : extent.end]]
        for word in extent.words:
            meaning = names.get(word)
            if meaning is not None and meaning not in meanings:
                meanings[meaning] = None
                parts.append(word)
                parts.append(meaning.fingerprint)
            fixity = fixities.get(word)
            if fixity is not None:
                parts.append(f"{word} {fixity}")
        fingerprint = digest(parts)
        # Two declarations with the same text declare different constants.
        repeats = self._repeats.get(fingerprint, 0)
        self._repeats[fingerprint] = repeats + 1
        self._fingerprint = digest([fingerprint, str(repeats)]) if repeats else fingerprint
        record = self._memo.get(self._fingerprint)
        return None if record is None else Recalled(cast(Record, record), extent.start, extent.end)

    def fingerprint(self, statement: s.Statement | None, number: int) -> str:
        if statement is None or isinstance(statement, s.Declaration):
            return self._fingerprint
        # What a search finds can depend on anything before it.
        before = self._past() if isinstance(statement.subject, s.Solve) else ""
        return digest([self._fingerprint, str(number), before])

    def note(self, loader: Loader, step: Step, record: Record | None) -> None:
        keys = self._keys = self._keys or Keys(loader.theory.env)
        self._history.append(self._fingerprint)
        if record is not None:
            self._memo.put(self._fingerprint, record)
        for declared in step.declared:
            keys.note(declared)
        if step.is_trusted or not step.outcome.is_clean:
            # It may have broken a freeze or damaged a family; and what failed must not look as if it held.
            keys.forget()
            self._history += [step.fate.name, step.place.source.text[step.place.start : step.place.end]]
        statement = step.statement
        if statement is not None and not isinstance(statement, s.Declaration):
            named = [each for each in self._meanings if isinstance(each, Symbol) and each.is_family]
            keys.note_directive(statement.subject.keyword, self._fingerprint, named)
            self._note_directive(loader, statement.subject, step.fate)

    def _note_directive(self, loader: Loader, directive: s.Statement, fate: Fate) -> None:
        if directive.keyword == "%use":
            self._domains = digest([self._domains, self._fingerprint])
        elif isinstance(directive, s.BlockDirective | s.BlockUnion) and fate is Fate.DONE:
            meaning = loader.scope.names.get(directive.name.text)
            if meaning is not None and not meaning.fingerprint:
                meaning.fingerprint = self._fingerprint

    def key(self, step: Step, check: Check) -> str:
        assert self._keys is not None
        if check.kind is Kind.THEOREM:
            return self._keys.of_theorem(self._fingerprint, check.subjects)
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
