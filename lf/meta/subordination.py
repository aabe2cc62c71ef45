"""Subordination: which families' terms can occur in which. Freezing makes an answer final."""

from __future__ import annotations

from typing import Final, TypeAlias, final

from lf.kernel.substitution import Rewriter
from lf.kernel.terms import SHARED_SIZE, TYPE, App, Pi, Term
from lf.meta.families import Family
from lf.syntax.scope import Place, Scope, Symbol

# Why one family lies directly below another.
PREMISE: Final = 0  # search for the upper one calls the lower one
ARGUMENT: Final = 1  # it is the type of an index, a variable or an assumption

Edge: TypeAlias = tuple[Symbol, Symbol, int]  # lower, upper, reason


def edges_of(scope: Scope, rewriter: Rewriter, classifier: Term, owner: Symbol | None) -> list[Edge]:
    """The edges that a constant's type gives rise to, or the kind of the family `owner`."""
    edges: dict[Edge, None] = {}
    _collect(scope, rewriter, classifier, owner or scope.family_of(classifier), owner is None, edges, set())
    return list(edges)


def _collect(
    scope: Scope,
    rewriter: Rewriter,
    type_: Term,
    upper: Symbol,
    is_clause: bool,
    edges: dict[Edge, None],
    seen: set[tuple[Term, bool]],
) -> None:
    if type_.size >= SHARED_SIZE or isinstance(type_, App):
        if (type_, is_clause) in seen:
            return
        seen.add((type_, is_clause))
    while True:
        if not isinstance(type_, Pi):
            type_ = TYPE if type_ is TYPE else rewriter.expose(type_)
            if not isinstance(type_, Pi):
                return
        rewriter.step()
        domain = type_.domain
        lower = scope.family_of(domain)
        is_premise = is_clause and not type_.binds
        edges[lower, upper, PREMISE if is_premise else ARGUMENT] = None
        if not isinstance(domain, App) or domain.head is not lower.built:
            _collect(scope, rewriter, domain, lower, not is_premise, edges, seen)
        type_ = type_.body


@final
class Relation:
    """A growing graph, with the set of families that each reaches as the bits of an integer."""

    def __init__(self, numbered: list[Family]) -> None:
        self.direct: dict[Family, dict[Family, None]] = {}
        self._numbered = numbered
        self._reach: dict[Family, int] = {}
        self._visited: set[Family] = set()  # the families whose edges went into `_reach`

    def add(self, lower: Family, upper: Family) -> None:
        below = self.direct.get(upper)
        if below is None:
            below = self.direct[upper] = {}
        if lower not in below:
            if upper in self._visited and not self.holds(lower, upper):
                self._reach.clear()
                self._visited.clear()
            below[lower] = None

    def holds(self, lower: Family, upper: Family) -> bool:
        """Reflexive and transitive."""
        return lower is upper or (self.reach(upper) & lower.bit) != 0

    def bit_of(self, family: Family) -> int:
        if not family.bit:
            family.bit = 1 << len(self._numbered)
            self._numbered.append(family)
        return family.bit

    def reach(self, upper: Family) -> int:
        bits = self._reach.get(upper, 0)
        if bits:
            return bits
        pending = [upper]
        met = {upper}
        while pending:
            family = pending.pop()
            known = self._reach.get(family, 0)
            if known:
                bits |= known
                continue
            bits |= self.bit_of(family)
            self._visited.add(family)
            for lower in self.direct.get(family) or {}:
                if lower not in met:
                    met.add(lower)
                    pending.append(lower)
        self._reach[upper] = bits
        return bits


@final
class Subordination:
    """Invariant: whatever lies below a frozen family is frozen."""

    def __init__(self) -> None:
        self.numbered: list[Family] = []
        self.below = Relation(self.numbered)
        self.calls = Relation(self.numbered)

    def members(self, bits: int) -> list[Family]:
        digits = bin(bits)[::-1]
        families: list[Family] = []
        number = digits.find("1")
        while number >= 0:
            families.append(self.numbered[number])
            number = digits.find("1", number + 1)
        return families

    def violates(self, lower: Family, upper: Family) -> bool:
        """As in Twelf, a frozen family may not even start to depend on itself."""
        if upper.frozen_by is None:
            return False
        return not any(self.below.holds(lower, each) for each in self.below.direct.get(upper) or {})

    def add(self, lower: Family, upper: Family, reason: int) -> None:
        self.below.add(lower, upper)
        if reason == PREMISE:
            self.calls.add(lower, upper)

    def freeze(self, family: Family, place: Place) -> None:
        pending = [family]
        while pending:
            family = pending.pop()
            if family.frozen_by is None:
                family.frozen_by = place
                pending.extend(self.below.direct.get(family) or {})
