"""Finding the facts about sizes that add up to a comparison."""

from __future__ import annotations

from typing import Final

from lf.verify.logic import Reason
from lf.verify.sizes import Size, Sizes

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
