"""From a definition with holes to the edits that fill them."""

from __future__ import annotations

from contextlib import suppress
from typing import Final, final

from lf.elaborate.holes import OpenDefinition, open_definition, variables_in
from lf.elaborate.shapes import ProfileTable
from lf.kernel.terms import LimitExceeded
from lf.prove.budget import Budget, Exhausted
from lf.prove.definitions.effort import Effort
from lf.prove.definitions.library import Library
from lf.prove.definitions.offering import accepted_edits, declaration_at
from lf.prove.definitions.search import Search
from lf.prove.edits import Edit
from lf.syntax.scope import Place, Scope
from lf.syntax.source import Source

_HIGHEST_BOUND: Final = 40
_BOUND_FOR_WITNESSES: Final = 8
_MOST_OFFERS: Final = 8
# Once there is a proof, so many more steps go into looking for a shorter one.
_POLISHING_STEPS: Final = 6000


def complete_definition(scope: Scope, place: Place, budget: Budget, offset: int = -1) -> list[Edit]:
    """Edits that leave the definition without holes, or none. The scope is the one before the statement.

    Given an offset, only the hole there is filled.
    """
    declaration = declaration_at(scope, place.source.text, place.start)
    profiles = ProfileTable()
    definition = None if declaration is None else open_definition(scope, profiles, declaration)
    if definition is None:
        return []
    definition.open_variables()
    if offset >= 0:
        definition.goals = [hole.meta for hole in definition.unproved() if hole.start <= offset <= hole.end]
    edits: list[Edit] = []
    if definition.goals:
        with suppress(Exhausted, LimitExceeded):
            attempt = _Attempt(definition, place.source, profiles, budget)
            edits = attempt.edits(False)
            if edits:
                attempt.effort.allow(_POLISHING_STEPS)
                edits = attempt.edits(True) or edits
    return edits


@final
class _Attempt:
    def __init__(
        self, definition: OpenDefinition, source: Source, profiles: ProfileTable, budget: Budget
    ) -> None:
        unifier = definition.unifier
        for meta in definition.stated:
            meta.flexible = False  # a proof of a special case would change the statement
        types = [unifier.resolve(meta.closed_type()) for meta in definition.goals]
        self.effort = Effort(unifier.rewriter, budget)
        self._definition = definition
        self._source = source
        self._profiles = profiles
        self._library = Library(definition.scope, unifier, self.effort, types, definition.stated)

    def edits(self, polishes: bool) -> list[Edit]:
        """For the first solution whose text is accepted. The definition is left as it was."""
        definition, unifier = self._definition, self._definition.unifier
        search = Search(unifier, self._library, self.effort, polishes)
        goals = [search.goal_of(meta) for meta in definition.goals]
        start = unifier.mark()
        offers = 0
        for bound in range(_HIGHEST_BOUND):
            for _ in search.solutions(goals, bound):
                mark = unifier.mark()
                for meta, goal in zip(definition.goals, goals, strict=True):
                    unifier.bind(meta, goal.proof)
                is_whole = _choose_witnesses(definition, search)
                edits = accepted_edits(definition, self._source, self._profiles) if is_whole else []
                offers += 1
                if edits or offers == _MOST_OFFERS:
                    unifier.undo(start)
                    return edits
                unifier.undo(mark)
        return []


def _choose_witnesses(definition: OpenDefinition, search: Search) -> bool:
    """Where a proof holds whatever a term is, any term will do; but one has to be written."""
    unifier = definition.unifier
    proofs = [meta.value for meta in definition.goals if meta.value is not None]
    while True:
        unknowns = [meta for meta in variables_in(unifier, proofs) if meta.flexible]
        if not unknowns:
            return True
        goal = search.goal_of(unknowns[-1])
        if not any(True for _ in search.solutions([goal], _BOUND_FOR_WITNESSES)):
            return False
        unifier.bind(unknowns[-1], goal.proof)
