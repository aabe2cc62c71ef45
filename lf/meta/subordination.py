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
    """A growing graph, with the set of families that each reaches as a row of bits."""

    def __init__(self, numbered: list[Family]) -> None:
        self.direct: dict[Family, dict[Family, None]] = {}
        self._numbered = numbered
        self._rows: dict[Family, bytes] = {}
        self._visited: set[Family] = set()  # the families whose edges went into `_rows`

    def add(self, lower: Family, upper: Family) -> None:
        below = self.direct.get(upper)
        if below is None:
            below = self.direct[upper] = {}
        if lower not in below:
            if upper in self._visited and not self.holds(lower, upper):
                self._rows.clear()
                self._visited.clear()
            below[lower] = None

    def holds(self, lower: Family, upper: Family) -> bool:
        """Reflexive and transitive."""
        return lower is upper or is_member(self.row(upper), lower)

    def row(self, upper: Family) -> bytes:
        """The families that one reaches, itself included."""
        row = self._rows.get(upper)
        if row is None:
            bits = self._search(upper)
            row = self._rows[upper] = bits.to_bytes((bits.bit_length() + 7) // 8, "little")
        return row

    def reached(self, upper: Family) -> list[Family]:
        row = self.row(upper)
        return [family for family in self._numbered if is_member(row, family)]

    def _search(self, upper: Family) -> int:
        bits = 0
        pending = [upper]
        met = {upper}
        while pending:
            family = pending.pop()
            known = self._rows.get(family)
            if known is not None:
                bits |= int.from_bytes(known, "little")
                continue
            if family.number < 0:
                family.number = len(self._numbered)
                self._numbered.append(family)
            bits |= 1 << family.number
            self._visited.add(family)
            for lower in self.direct.get(family) or {}:
                if lower not in met:
                    met.add(lower)
                    pending.append(lower)
        return bits


def is_member(row: bytes, family: Family) -> bool:
    number = family.number
    return 0 <= number < 8 * len(row) and (row[number >> 3] >> (number & 7)) & 1 == 1


@final
class Subordination:
    """Invariant: whatever lies below a frozen family is frozen."""

    def __init__(self) -> None:
        numbered: list[Family] = []
        self.below = Relation(numbered)
        self.calls = Relation(numbered)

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
