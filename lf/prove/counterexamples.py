"""Looks among the small closed inputs of a case for some that have no outputs."""

from __future__ import annotations

from typing import Final, final

from lf.kernel.terms import LimitExceeded
from lf.meta.splitting import ExactUnifier
from lf.prove.budget import Budget, Exhausted
from lf.prove.goal import Case
from lf.prove.terms.library import Library
from lf.prove.terms.search import UNBOUNDED, Paused, Search
from lf.prove.terms.walks import Copier, Key, key_of, replenish

_LARGEST_INPUTS: Final = 40
_LARGEST_OUTPUTS: Final = 60
_STEPS_PER_INSTANCE: Final = 150


def counterexample(library: Library, cases: list[Case], budget: Budget) -> Case | None:
    """An instance of one of the cases for which the search for outputs is exhaustive and finds none."""
    replenish(library.env.rewriter)
    refuters = [_Refuter(library, each, budget) for each in cases if not each.instances]
    try:
        for bound in range(1, _LARGEST_INPUTS):
            refuters = [each for each in refuters if not each.is_exhausted]
            for refuter in refuters:
                if refuter.tries(bound):
                    return refuter.found
    except (Exhausted, LimitExceeded):
        pass
    return None


@final
class _Refuter:
    def __init__(self, library: Library, case: Case, budget: Budget) -> None:
        self.found: Case | None = None
        self.is_exhausted = False
        self._unifier = unifier = ExactUnifier(library.env)
        self._inputs = Search(library, unifier, budget, {}, None)
        self._inputs.varies_indices = True
        self._outputs = Search(library, unifier, budget, {}, None)
        self._seen: set[Key] = set()
        copier = Copier(unifier)
        copier.makes_flexible = True
        self._case = Case(
            unifier, copier.terms(case.inputs), copier.terms(case.types), copier.terms(case.outputs), []
        )
        self._wanted = [each for each in self._case.wanted if each not in self._case.given]

    def tries(self, bound: int) -> bool:
        search, case = self._inputs, self._case
        cuts = search.cuts
        goals = search.goals_for(case.given, UNBOUNDED)
        is_found = search.run(goals, case.inputs, bound, UNBOUNDED, self._has_no_outputs)
        self.is_exhausted = search.cuts == cuts
        return is_found

    def _has_no_outputs(self) -> bool:
        unifier, search, case = self._unifier, self._outputs, self._case
        key = key_of(unifier, [each.closed_type() for each in self._wanted])
        if key in self._seen:
            return False
        self._seen.add(key)
        cuts = search.cuts
        goals = search.goals_for(self._wanted, UNBOUNDED)
        try:
            if search.run(goals, case.outputs, _LARGEST_OUTPUTS, _STEPS_PER_INSTANCE, lambda: True):
                return False
        except Paused:
            return False
        if search.cuts > cuts:
            return False
        copier = Copier(unifier)
        copier.makes_flexible = True
        self.found = Case(
            unifier, copier.terms(case.inputs), copier.terms(case.types), copier.terms(case.outputs), []
        )
        return True
