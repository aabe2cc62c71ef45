"""Adds advice to the first errors of a load, and withholds those that only follow from a slip."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from lf.advice import notation
from lf.advice.directives import Theorem, subject_of
from lf.advice.edits import Confidence, Edit, Item
from lf.advice.remarks import misplaced_declaration, remark_on, waiting_theorems
from lf.advice.terms import Clause
from lf.advice.workshop import Budget, Exhausted, Repair, Workshop
from lf.library import is_in_library
from lf.loading.diagnostics import Diagnostic
from lf.loading.options import Options
from lf.loading.recovery import NO_FULL_STOP
from lf.syntax.scope import Place, Symbol
from lf.syntax.source import Source
from lf.syntax.statements import Declaration

_LACKING_DIRECTIVE = ("no-mode", "no-worlds", "no-order")
_MOST_ERRORS = 3
# In characters. Trials start by loading all that comes before the error.
_LARGEST_INPUT = 100_000
_CAPTURED = (
    "The standard library sees what is declared before its %read, and may have taken a name of yours.\n"
    "Put the %read before your declarations."
)


class Adviser:
    """Its advice depends on the text alone, not on the cache or the number of processes."""

    def __init__(self, options: Options) -> None:
        self._options = options
        self._budget = Budget()
        self._tried = 0
        self._has_blamed_library = False
        self._mended: list[tuple[Place, Confidence]] = []  # by edits that have been proposed

    def review(self, error: Diagnostic, sources: list[Source]) -> bool:
        """False if the error goes away with a slip that has been reported."""
        confidence = self._mended_by(error)
        if confidence is Confidence.SURE:
            return False
        if confidence is not None:
            advice = "The change that is proposed above would end this error too."
        elif error.source not in sources and is_in_library(error.source):
            if self._has_blamed_library:
                return False
            self._has_blamed_library, advice = True, _CAPTURED
        else:
            advice = waiting_theorems(error) or misplaced_declaration(error)
            advice = advice or self._tested_advice(error, sources) or remark_on(error)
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
        if error.source not in sources:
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
    """In the order in which they are tried."""
    error, items, faulty = workshop.error, workshop.items, workshop.faulty
    position = items.index(faulty)
    earlier = items[:position][::-1]
    named = faulty.scope.meaning(error.details.family)
    family = named if isinstance(named, Symbol) and named.is_family else subject_of(faulty)
    if error.phase != "meta":
        after = items[position + 1] if position + 1 < len(items) else None
        yield from notation.of_faulty(faulty, earlier[0] if earlier else None, after)
    if error.code == "undeclared":
        yield from _clause_edits([faulty], Clause.for_undeclared_name)
        return
    for item in [faulty, *earlier]:
        yield from notation.of_accepted(item, faulty)
    if error.phase != "meta" and isinstance(faulty.step.statement, Declaration):
        yield from _clause_edits([faulty], Clause.for_type_error)
        used = [each for each in earlier if each.symbol in faulty.mentioned]
        yield from _clause_edits(used, Clause.for_error_in_use)
    elif error.code not in _LACKING_DIRECTIVE:
        yield from _clause_edits([faulty], Clause.for_failed_check)
    if family is not None:
        yield from Theorem(workshop.loader.theory.env, family, items).for_error(error.code, faulty)
    if error.code == "missing-cases":
        # Coverage names each clause that is less general than it looks.
        narrowed = [each for each in earlier if f" at {each.step.place} " in error.message]
        yield from _clause_edits(narrowed, Clause.for_failed_check)
        yield from _clause_edits(
            [each for each in earlier if subject_of(each) is family], Clause.for_missing_case
        )


def _clause_edits(items: list[Item], edits: Callable[[Clause], Iterator[Edit]]) -> Iterator[Edit]:
    for item in items:
        if isinstance(item.step.statement, Declaration):
            yield from edits(Clause(item, item.step.statement))
