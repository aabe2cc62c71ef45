"""Finding the facts about sizes that add up to a comparison, and the steps that lead to a subterm."""

from __future__ import annotations

from typing import Final, final

from lf.kernel.terms import Term
from lf.verify.logic import Conclusion, Reason, Relation, Statement
from lf.verify.sizes import Size, Sizes
from lf.verify.store import Store
from lf.verify.subterms import Containment, Subterms, Typed
from lf.verify.telescopes import is_same

_MAX_TRIED: Final = 5_000


def find_reason(sizes: Sizes, left: Size, right: Size, gap: int) -> Reason | None:
    """A shortest list of facts by which `right` exceeds `left` by the gap."""
    for number, fact in enumerate(sizes.facts):
        if sizes.is_absurd(fact):
            return [number]
    if not sizes.same_class(left.family, right.family):
        return None
    usable = [number for number, fact in enumerate(sizes.facts) if sizes.bears_on(fact, left.family)]
    reasons: list[Reason] = [[]]
    tried: set[tuple[int, ...]] = set()
    for reason in reasons:
        if sizes.gap(left, right, reason) >= gap:
            return reason
        # An unknown that `left` has too much of can only be bounded by a fact with it on the left.
        rest = sizes.remainder(left, right, reason)
        excess = next((key for key, count in rest.unknown.items() if count < 0), None)
        for number in usable:
            if number not in reason and (excess is None or excess in sizes.facts[number].left.unknown):
                longer = sorted([*reason, number])
                if tuple(longer) not in tried and len(tried) < _MAX_TRIED:
                    tried.add(tuple(longer))
                    reasons.append(longer)
    return None


@final
class StepSearch:
    """For the steps that show a conclusion about terms. A fact is split only if that cannot be done without.

    After a failure the facts and the store may be left in one of the cases.
    """

    def __init__(self, store: Store, subterms: Subterms, statement: Statement, values: list[Term]) -> None:
        self._store = store
        self._subterms = subterms
        self._statement = statement
        self._values = values
        self._tried = 0

    def run(self, goal: Conclusion, unsplit: list[int]) -> Reason | None:
        subterms, steps = self._subterms, None
        if goal.relation is not Relation.EQUAL:
            claim = Containment(self._statement, self._values, goal, [])
            steps = self._way_up(claim.lower, claim.upper, goal.gap, list(range(len(subterms.facts))))
        elif is_same(self._store, self._statement, self._values, goal):
            steps = [0]
        if steps is not None:
            return steps
        splittable = [each for each in unsplit if subterms.parts(subterms.facts[each].upper) is not None]
        if not splittable:
            return None
        number = splittable[0]
        fact, steps = subterms.facts[number], [2 * number + 2]
        upper = fact.upper
        for _ in subterms.cases(fact):
            rest = self.run(goal, [each for each in unsplit if each != number or fact.upper is not upper])
            if rest is None:
                return None
            steps += rest
        return steps

    def _way_up(self, term: Typed, whole: Typed, gap: int, unused: list[int]) -> Reason | None:
        self._tried += 1
        if self._tried > _MAX_TRIED:
            return None
        if self._subterms.depth(term, whole) >= max(gap, 0):
            return [0]
        for number in unused:
            fact = self._subterms.facts[number]
            found = self._subterms.depth(term, fact.lower)
            if found >= 0:
                others = [each for each in unused if each != number]
                rest = self._way_up(fact.upper, whole, gap - found - fact.gap, others)
                if rest is not None:
                    return [2 * number + 1, *rest]
        return None
