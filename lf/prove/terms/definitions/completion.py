"""From a definition with holes to the edits that fill them."""

from __future__ import annotations

from contextlib import suppress
from typing import Final, final

from lf.elaborate.holes import OpenDefinition, open_definition
from lf.elaborate.shapes import ProfileTable
from lf.elaborate.variables import variables_in
from lf.kernel.terms import LimitExceeded
from lf.prove.budget import Budget, Exhausted
from lf.prove.edits import Edit
from lf.prove.terms.definitions.library import Library, Reach
from lf.prove.terms.definitions.offering import accepted_edits, declaration_at
from lf.prove.terms.definitions.search import Search
from lf.prove.terms.effort import Effort
from lf.syntax.scope import Place, Scope
from lf.syntax.source import Source

_HIGHEST_BOUND: Final = 40
_BOUND_FOR_WITNESSES: Final = 8
_MOST_OFFERS: Final = 8
# The steps that the direct search takes before the thorough one begins.
_HEAD_START: Final = 1500
# Once there is a proof, so many more steps go into looking for a shorter one.
_POLISHING_STEPS: Final = 6000
# Both are in steps of the rewriter.
_ALLOWANCE: Final = 20_000
_REWRITES_PER_STEP: Final = 32


def complete_definition(scope: Scope, place: Place, budget: Budget, offset: int = -1) -> list[Edit]:
    """Edits that leave the definition without holes, or none. The scope is the one before the statement.

    Given an offset, only the hole there is filled.
    """
    declaration = declaration_at(scope, place.source.text, place.start)
    definition = None if declaration is None else open_definition(scope, ProfileTable(), declaration)
    if definition is None:
        return []
    definition.open_variables()
    if offset >= 0:
        definition.goals = [hole.meta for hole in definition.unproved() if hole.start <= offset <= hole.end]
    if not definition.goals:
        return []
    for meta in definition.stated:
        meta.flexible = False  # a proof of a special case would change the statement
    effort = Effort(definition.unifier.rewriter, budget, _ALLOWANCE, _REWRITES_PER_STEP)
    effort.start()
    edits: list[Edit] = []
    with suppress(Exhausted, LimitExceeded):
        attempts = [_Attempt(definition, place.source, effort, reach) for reach in Reach]
        while attempts and not edits:
            # The cheaper search gets further ahead, and each has about half of the budget.
            attempt = min(attempts, key=lambda each: each.spent)
            before = budget.spent
            edits = attempt.deepen()
            attempt.spent += budget.spent - before
            attempts = [each for each in attempts if not each.is_over]
        if edits:
            effort.allow(_POLISHING_STEPS)
            edits = attempt.polished() or edits
    return edits


@final
class _Attempt:
    """One search, a bound at a time. Each call leaves the definition as it was."""

    def __init__(self, definition: OpenDefinition, source: Source, effort: Effort, reach: Reach) -> None:
        self.spent = 0 if reach is Reach.DIRECT else _HEAD_START
        self._definition = definition
        self._source = source
        self._effort = effort
        self._reach = reach
        self._search: Search | None = None
        self._bound = -1
        self._offers = 0

    @property
    def is_over(self) -> bool:
        return self._bound >= _HIGHEST_BOUND or self._offers >= _MOST_OFFERS

    def deepen(self) -> list[Edit]:
        if self._search is None:
            definition, unifier = self._definition, self._definition.unifier
            types = [unifier.resolve(meta.closed_type()) for meta in definition.goals]
            library = Library(definition.scope, unifier, self._effort, types, definition.stated, self._reach)
            self._search = Search(unifier, library, self._effort)
        self._bound += 1
        return self._edits(self._search)

    def polished(self) -> list[Edit]:
        assert self._search is not None
        return self._edits(self._search.polishing())

    def _edits(self, search: Search) -> list[Edit]:
        """For the first solution whose text is accepted."""
        definition, unifier = self._definition, self._definition.unifier
        goals = [search.goal_of(meta) for meta in definition.goals]
        start = unifier.mark()
        edits: list[Edit] = []
        for _ in search.solutions(goals, self._bound):
            mark = unifier.mark()
            for meta, goal in zip(definition.goals, goals, strict=True):
                unifier.bind(meta, goal.proof)
            if _choose_witnesses(definition, search):
                edits = accepted_edits(definition, self._source)
            self._offers += 1
            if edits or self._offers >= _MOST_OFFERS:
                break
            unifier.undo(mark)
        unifier.undo(start)
        return edits


def _choose_witnesses(definition: OpenDefinition, search: Search) -> bool:
    """Where a proof holds whatever a term is, any term will do; but one has to be written."""
    unifier = definition.unifier
    proofs = [meta.value for meta in definition.goals if meta.value is not None]
    while True:
        unknowns = [meta for meta in variables_in(unifier, proofs, unfolding=True) if meta.flexible]
        if not unknowns:
            return True
        goal = search.goal_of(unknowns[-1])
        if not any(True for _ in search.solutions([goal], _BOUND_FOR_WITNESSES)):
            return False
        unifier.bind(unknowns[-1], goal.proof)
