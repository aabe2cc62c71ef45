"""Checks, which only read the signature, and what they find."""

from __future__ import annotations

from collections.abc import Callable
from enum import Enum
from typing import Any, NamedTuple, final

from lf.exhaustion import BEYOND_LIMITS, limit_message
from lf.loading.diagnostics import Diagnostic, Phase
from lf.meta.families import Family
from lf.syntax.scope import Place, UsesFailed
from lf.syntax.source import Source, SourceError


class Note(NamedTuple):
    """By their keys: the claims that the verifier has confirmed, or else why not; and the lemmas used."""

    reason: str
    proved: list[str]
    lemmas: list[str]


@final
class Outcome:
    """What a statement or a check has to say."""

    def __init__(self) -> None:
        self.diagnostics: list[Diagnostic] = []
        self.note: Note | None = None
        self.is_passed_over = False  # it rests on a statement that was rejected
        self.is_undecided = False

    @property
    def is_clean(self) -> bool:
        return not self.diagnostics and not self.is_passed_over

    @property
    def has_error(self) -> bool:
        return any(each.severity == "error" for each in self.diagnostics)

    def warn(self, phase: Phase, code: str, message: str, place: Place) -> None:
        self.diagnostics.append(
            Diagnostic("warning", phase, code, message, place.source, place.start, place.end)
        )

    def leave_undecided(self, phase: Phase, code: str, message: str, place: Place) -> None:
        self.warn(phase, code, message, place)
        self.is_undecided = True

    def complain(self, error: SourceError, phase: Phase, source: Source) -> None:
        diagnostic = Diagnostic.of(error, phase, source)
        self.diagnostics.append(diagnostic)
        self.is_undecided = self.is_undecided or diagnostic.severity != "error"

    def attempt(self, work: Callable[[], None], phase: Phase, place: Place) -> None:
        """Do a part of a check, and take down how it fails."""
        try:
            work()
        except SourceError as error:
            self.complain(error, phase, place.source)
        except UsesFailed:
            self.is_passed_over = True
        except BEYOND_LIMITS as limit:
            self.complain(
                SourceError("limit", limit_message(limit), place.start, place.end), phase, place.source
            )

    def stored(self, sources: list[Source]) -> object:
        """As plain data that `restore` reads, given the sources that its diagnostics are about."""
        if self.is_clean and self.note is None:
            return ()
        diagnostics = [each.stored(sources) for each in self.diagnostics]
        return diagnostics, self.note and list(self.note), self.is_passed_over, self.is_undecided

    @staticmethod
    def restore(stored: Any, sources: list[Source]) -> Outcome:
        outcome = Outcome()
        if stored:
            diagnostics, note, outcome.is_passed_over, outcome.is_undecided = stored
            outcome.diagnostics = [Diagnostic.restore(each, sources) for each in diagnostics]
            outcome.note = Note._make(note) if note else None
        return outcome


class Kind(Enum):
    """What a check can read, which decides when it can be reused and who can run it."""

    CLAUSE = 0  # one clause, and the facts of the families in it
    THEOREM = 1  # the clauses of its subjects, and what those mention
    QUERY = 2  # all that came before, and whether there was an error
    WATCHED_QUERY = 3  # the same; and it shows answers or keeps tables, so it is always run


@final
class Check:
    """It must be run before the next statement is read, if at all. It changes nothing that others read."""

    def __init__(self, kind: Kind, subjects: list[Family], work: Callable[[Outcome], None]) -> None:
        self.kind = kind
        self.subjects = subjects
        self._work = work

    @property
    def is_search(self) -> bool:
        return self.kind is Kind.QUERY or self.kind is Kind.WATCHED_QUERY

    def run(self) -> Outcome:
        outcome = Outcome()
        self._work(outcome)
        return outcome

    def run_into(self, outcome: Outcome) -> None:
        self._work(outcome)
