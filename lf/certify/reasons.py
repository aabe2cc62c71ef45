"""Finding the facts about sizes that add up to a comparison, and the steps that lead to a subterm."""

from __future__ import annotations

from typing import Final, final

from lf.verify.logic import BY_CASES, BY_FIRST_FACT, WITHIN, Reason
from lf.verify.sizes import Size, Sizes
from lf.verify.subterms import Containment, Subterms, Typed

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
    """For the steps by which `Subterms.follow` shows the claim. No way uses a fact twice."""

    def __init__(self, subterms: Subterms, claim: Containment) -> None:
        self._subterms = subterms
        self._claim = claim
        self._tried = 0

    def run(self) -> Reason | None:
        return self._from(self._claim.lower, 0, list(range(len(self._subterms.facts))))

    def _from(self, term: Typed, depth: int, unused: list[int]) -> Reason | None:
        subterms = self._subterms
        self._tried += 1
        if self._tried > _MAX_TRIED:
            return None
        found = subterms.depth(term, self._claim.upper)
        if found >= 0 and depth + found >= self._claim.gap:
            return [WITHIN]
        for number in unused:
            fact = subterms.facts[number]
            found = subterms.depth(term, fact.lower)
            if found >= 0:
                rest = self._from(fact.upper, depth + found + fact.gap, [n for n in unused if n != number])
                if rest is not None:
                    return [BY_FIRST_FACT + number, *rest]
        parts = subterms.parts(term)
        if depth == 0 or parts is None:
            return None
        steps = [BY_CASES]
        for part in parts:
            rest = self._from(part, depth - 1, unused)
            if rest is None:
                return None
            steps += rest
        return steps
