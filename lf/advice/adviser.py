"""Adds advice to the first errors of a load, and withholds those that only follow from a slip."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from lf.advice import notation
from lf.advice.directives import Theorem, subject_of
from lf.advice.edits import Confidence, Edit, Item
from lf.advice.remarks import misplaced_declaration, remark_on
from lf.advice.terms import Clause
from lf.advice.workshop import Budget, Exhausted, Repair, Workshop
from lf.loading.diagnostics import Diagnostic
from lf.loading.options import Options
from lf.loading.recovery import NO_FULL_STOP
from lf.syntax.scope import Place, Symbol
from lf.syntax.source import Source
from lf.syntax.statements import Declaration

_MOST_ERRORS = 3
# In characters. Trials start by loading all that comes before the error.
_LARGEST_INPUT = 100_000


class Adviser:
    """Its advice depends on the text alone, not on the cache or the number of processes."""

    def __init__(self, options: Options) -> None:
        self._options = options
        self._budget = Budget()
        self._tried = 0
        self._mended: list[tuple[Place, Confidence]] = []  # by edits that have been proposed

    def review(self, error: Diagnostic, sources: list[Source]) -> bool:
        """False if the error goes away with a slip that has been reported."""
        confidence = self._mended_by(error)
        if confidence is Confidence.SURE:
            return False
        if confidence is not None:
            advice = "The change that is proposed above would end this error too."
        else:
            advice = misplaced_declaration(error) or self._tested_advice(error, sources) or remark_on(error)
        # A list of missing cases is text to paste, so anything else in it is a comment.
        prefix = "% " if error.code == "missing-cases" else ""
        error.message += "".join([f"\n{prefix}{line}" for line in advice.splitlines()])
        return True

    def _mended_by(self, error: Diagnostic) -> Confidence | None:
        for place, confidence in self._mended:
            if place.source is error.source and place.start <= error.start < place.end:
                return confidence
        return None

    def _tested_advice(self, error: Diagnostic, sources: list[Source]) -> str:
        if self._tried == _MOST_ERRORS or error.phase == "search" or error.message.startswith(NO_FULL_STOP):
            return ""
        earlier = sources[: sources.index(error.source)]
        if sum([len(each.text) for each in earlier]) + error.start > _LARGEST_INPUT:
            return ""
        self._tried += 1
        self._budget.resume()
        try:
            workshop = Workshop(earlier, error, self._options, self._budget)
        except Exhausted:
            return ""
        repair = workshop.repair(_edits(workshop))
        return "" if repair is None else self._accept(repair, workshop)

    def _accept(self, repair: Repair, workshop: Workshop) -> str:
        edit, faulty = repair.edit, workshop.faulty
        self._mended += [(each.step.place, edit.confidence) for each in repair.mended]
        edited = workshop.item_at(edit.start)
        if edited is faulty or "line " in edit.advice:
            return edit.advice
        return f"The fault may be in `{edited.tokens[0].word}`, on line {edited.line}.\n{edit.advice}"


def _edits(workshop: Workshop) -> Iterator[Edit]:
    error, items, faulty = workshop.error, workshop.items, workshop.faulty
    position = items.index(faulty)
    is_meta = error.phase == "meta"
    if not is_meta:
        yield from notation.of_faulty(faulty, _at(items, position - 1), _at(items, position + 1))
    for item in reversed(items[: position + 1]):
        yield from notation.of_accepted(item, faulty)
    if not is_meta and isinstance(faulty.step.statement, Declaration):
        yield from _clause_edits(faulty, Clause.for_type_error)
        for item in reversed(items[:position]):
            if item.symbol in faulty.mentioned:
                yield from _clause_edits(item, Clause.for_error_in_use)
    named = faulty.names.get(error.details.family)
    family = named if isinstance(named, Symbol) else subject_of(faulty)
    if error.code != "missing-cases" and is_meta:
        yield from _clause_edits(faulty, Clause.for_failed_check)
    if family is not None and family.is_family:
        yield from Theorem(workshop.loader.theory.env, family, items).for_error(error.code, faulty)
    if error.code == "missing-cases":
        # Coverage names each clause that is less general than it looks.
        for item in items[:position]:
            if f" at {item.step.place} " in error.message:
                yield from _clause_edits(item, Clause.for_failed_check)
            elif subject_of(item) is family:
                yield from _clause_edits(item, Clause.for_missing_case)


def _at(items: list[Item], position: int) -> Item | None:
    return items[position] if 0 <= position < len(items) else None


def _clause_edits(item: Item, edits: Callable[[Clause], Iterator[Edit]]) -> Iterator[Edit]:
    if isinstance(item.step.statement, Declaration):
        yield from edits(Clause(item, item.step.statement))
