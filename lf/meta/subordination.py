"""Subordination: which families' terms can occur in which. Freezing makes an answer final."""

from __future__ import annotations

from enum import IntEnum
from typing import Final, final

from mypy_extensions import i64, mypyc_attr

from lf.elaborate.expansion import Keep, true_form
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import SHARED_SIZE, Pi, Term, is_kind
from lf.meta.families import Family
from lf.syntax.overlays import Change, Journal
from lf.syntax.scope import Place, Scope, Symbol

_FEW_EDGES: Final = 24
_ROW_BYTES_KEPT: Final = 16 << 20  # as all rows together grow with the square of the signature


class Reason(IntEnum):
    PREMISE = 0  # search for the upper family calls the lower one
    ARGUMENT = 1  # the lower one is the type of an index, a variable or an assumption
    ADDED_PREMISE = 2  # a premise of a clause that is assumed, or is an entry of a block


@final
@mypyc_attr(acyclic=True)
class Edge:
    """Terms of the lower family can stand directly in those of the upper one."""

    def __init__(self, lower: Symbol, upper: Symbol, reason: Reason) -> None:
        self.lower = lower
        self.upper = upper
        self.reason = reason


def edges_of(
    scope: Scope,
    rewriter: Rewriter,
    classifier: Term,
    implicit: int,
    upper: Symbol,
    premise: Reason = Reason.PREMISE,
) -> list[Edge]:
    """For each product in a type or kind, at any depth, its domain lies below its result.

    `upper` is the family in which the type ends, or whose kind it is. `premise` is the reason of its own.
    """
    collector = _Collector(scope, rewriter)
    expanded = true_form(scope, rewriter, classifier, implicit, Keep.STRICT_OBJECTS)
    collector.collect(expanded, upper, not is_kind(expanded), premise)
    return collector.edges


@final
class _Collector:
    def __init__(self, scope: Scope, rewriter: Rewriter) -> None:
        self.edges: list[Edge] = []
        self._scope = scope
        self._rewriter = rewriter
        self._found: set[tuple[Symbol, Symbol, Reason]] = set()  # those past the first few
        self._seen: set[tuple[Term, bool]] = set()

    def collect(self, type_: Term, upper: Symbol, is_clause: bool, premise: Reason) -> None:
        """The arrows of a clause lead to goals, and those of a goal to clauses."""
        if type_.size >= SHARED_SIZE:
            if (type_, is_clause) in self._seen:
                return
            self._seen.add((type_, is_clause))
        while isinstance(type_, Pi):
            self._rewriter.step()
            domain = type_.domain
            lower = self._scope.family_of(domain)
            is_premise = is_clause and not type_.binds
            reason = premise if is_premise else Reason.ARGUMENT
            self._add(lower, upper, reason)
            if isinstance(domain, Pi):
                self.collect(domain, lower, not is_premise, Reason.ADDED_PREMISE)
            type_ = type_.body

    def _add(self, lower: Symbol, upper: Symbol, reason: Reason) -> None:
        for position in range(min(len(self.edges), _FEW_EDGES)):
            edge = self.edges[position]
            if edge.lower is lower and edge.upper is upper and edge.reason is reason:
                return
        if len(self.edges) >= _FEW_EDGES:
            if (lower, upper, reason) in self._found:
                return
            self._found.add((lower, upper, reason))
        self.edges.append(Edge(lower, upper, reason))


@final
class Reachability:
    """A growing graph, with the set of families that each reaches as a row of bits."""

    def __init__(self, numbered: list[Family]) -> None:
        self.direct: dict[Family, dict[Family, None]] = {}
        self._numbered = numbered
        self._rows: dict[Family, bytes] = {}
        self._bits: dict[Family, int] = {}  # the same rows, in the form that is quick to join
        self._within: set[Family] = set()  # the families whose edges went into the row of another

    def add(self, lower: Family, upper: Family) -> None:
        below = self.direct.get(upper)
        if below is None:
            below = self.direct[upper] = {}
        if lower not in below:
            if upper not in self._within:
                self._forget_row(upper)
            elif not self.holds(lower, upper):
                gained = self._search(lower)
                self._within.add(lower)
                for family in [each for each, row in self._rows.items() if is_member(row, upper)]:
                    self._keep(family, self._bits[family] | gained)
            below[lower] = None

    def remove(self, lower: Family, upper: Family) -> None:
        below = self.direct[upper]
        del below[lower]
        if not below:
            del self.direct[upper]
        rows = self._rows
        stale = [each for each in rows if is_member(rows[each], upper)] if upper in self._within else [upper]
        for family in stale:
            self._forget_row(family)

    def forget(self, family: Family) -> None:
        """For one that has no edges left."""
        self._forget_row(family)
        self._within.discard(family)

    def _forget_row(self, family: Family) -> None:
        if self._rows.pop(family, None) is not None:
            del self._bits[family]

    def has_edge(self, lower: Family, upper: Family) -> bool:
        below = self.direct.get(upper)
        return below is not None and lower in below

    def holds(self, lower: Family, upper: Family) -> bool:
        """Reflexive and transitive."""
        return lower is upper or is_member(self.row(upper), lower)

    def row(self, upper: Family) -> bytes:
        """The families that one reaches, itself included."""
        row = self._rows.get(upper)
        if row is None:
            if len(self._rows) * len(self._numbered) > 4 * _ROW_BYTES_KEPT:
                self._rows, self._bits = {}, {}
            row = self._keep(upper, self._search(upper))
        return row

    def _keep(self, upper: Family, bits: int) -> bytes:
        self._bits[upper] = bits
        row = self._rows[upper] = bits.to_bytes((bits.bit_length() + 7) // 8, "little")
        return row

    def reached(self, upper: Family) -> list[Family]:
        row = self.row(upper)
        return [family for family in self._numbered if is_member(row, family)]

    def cycle(self, family: Family) -> list[Family]:
        """The families that it reaches and that reach it, itself first."""
        members = [family]
        for member in members:
            lowers = self.direct.get(member) or {}
            members += [each for each in lowers if self.holds(family, each) and each not in members]
        return members

    def _search(self, upper: Family) -> int:
        bits = 0
        pending = [upper]
        met = {upper}
        while pending:
            family = pending.pop()
            known = self._bits.get(family)
            if known is not None:
                bits |= known
                continue
            if family.number < 0:
                family.number = len(self._numbered)
                self._numbered.append(family)
            bits |= 1 << family.number
            for lower in self.direct.get(family) or {}:
                if lower not in met:
                    met.add(lower)
                    self._within.add(lower)
                    pending.append(lower)
        return bits


def is_member(row: bytes, family: Family) -> bool:
    number: i64 = family.number
    if number < 0 or number >> 3 >= len(row):
        return False
    byte: i64 = row[number >> 3]
    return (byte >> (number & 7)) & 1 == 1


@final
class _NewEdge(Change):
    def __init__(self, graph: Reachability, lower: Family, upper: Family) -> None:
        self._graph = graph
        self._lower = lower
        self._upper = upper

    def flip(self) -> None:
        if self._graph.has_edge(self._lower, self._upper):
            self._graph.remove(self._lower, self._upper)
        else:
            self._graph.add(self._lower, self._upper)


@final
class Subordination:
    """Invariant: whatever lies below a frozen family is frozen, or else has been `reopened` on its own.

    Either way a frozen family gains no subordinate.
    """

    def __init__(self, journal: Journal) -> None:
        self._numbered: list[Family] = []
        self.below = Reachability(self._numbered)
        self.calls = Reachability(self._numbered)
        self.joined: dict[Family, None] = {}  # the families to which some text adds a clause with a premise
        self._journal = journal
        self._reopened: list[Family] = []

    def has(self, lower: Family, upper: Family, reason: Reason) -> bool:
        """Whether `add` would change nothing."""
        graph = self.below if reason is Reason.ARGUMENT else self.calls
        return graph.has_edge(lower, upper) and (reason is not Reason.ADDED_PREMISE or upper in self.joined)

    def refuser(self, lower: Family, upper: Family) -> Family | None:
        """A frozen family in which the lower one could newly occur, if it could occur in the upper."""
        if upper.frozen_by is not None:
            return upper if self._is_new(lower, upper) else None
        for family in self.below.direct if upper in self._reopened else {}:
            if (
                family.frozen_by is not None
                and self.below.holds(upper, family)
                and self._is_new(lower, family)
            ):
                return family
        return None

    def _is_new(self, lower: Family, upper: Family) -> bool:
        """As in Twelf, a frozen family may not even start to depend on itself."""
        return not any(self.below.holds(lower, each) for each in self.below.direct.get(upper) or {})

    def add(self, lower: Family, upper: Family, reason: Reason) -> None:
        self._link(self.below, lower, upper)
        if reason is not Reason.ARGUMENT:
            self._link(self.calls, lower, upper)
        if reason is Reason.ADDED_PREMISE:
            self._journal.before_setting(self.joined, upper)
            self.joined[upper] = None

    def _link(self, graph: Reachability, lower: Family, upper: Family) -> None:
        if self._journal.layers and not graph.has_edge(lower, upper):
            self._journal.note(_NewEdge(graph, lower, upper))
        graph.add(lower, upper)

    def force(self, lower: Family, upper: Family, reason: Reason) -> None:
        """Add an edge that a frozen family refuses. What then lies below that counts as reopened."""
        self.add(lower, upper, reason)
        unfrozen = [each for each in self.below.reached(lower) if each.frozen_by is None]
        self._set_reopened(list(dict.fromkeys(self._reopened + unfrozen)))

    def forget(self, family: Family) -> None:
        """For a family that has been dropped, so that thousands of trials leave the rows short."""
        self.below.forget(family)
        self.calls.forget(family)
        if self._numbered and self._numbered[-1] is family:
            self._numbered.pop().number = -1

    def freeze(self, family: Family, place: Place) -> None:
        pending = [family, *[each for each in self._reopened if self.below.holds(each, family)]]
        while pending:
            family = pending.pop()
            if family.frozen_by is None:
                self._set_frozen(family, place)
                pending.extend(self.below.direct.get(family) or {})
        if self._reopened:
            self._set_reopened([each for each in self._reopened if each.frozen_by is None])

    def thaw(self, thawed: list[Family], families: list[Family]) -> None:
        """Along with those of the `families` that lie above them."""
        for family in families:
            if family.frozen_by is not None and any(self.below.holds(each, family) for each in thawed):
                self._set_frozen(family, None)

    def reopen(self, family: Family) -> None:
        """Thaw one family, and leave those above it frozen."""
        if family.frozen_by is not None:
            self._set_frozen(family, None)
            self._set_reopened([*self._reopened, family])

    def _set_frozen(self, family: Family, place: Place | None) -> None:
        self._journal.before_assigning(family, "frozen_by")
        family.frozen_by = place

    def _set_reopened(self, families: list[Family]) -> None:
        self._journal.before_assigning(self, "_reopened")
        self._reopened = families
