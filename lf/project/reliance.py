"""Keys for metatheorem checks: a hash of everything that a check can read.

A check reads its subjects' clauses; the declared facts of each family that those clauses mention; the
constructors of every family that can occur in their arguments; and subordination among all of these. It
never reads the clauses of a lemma that it calls, so an edit to one proof leaves the others' keys alone.
"""

from __future__ import annotations

from typing import final

from lf.meta.families import Family, Mode
from lf.meta.subordination import ARGUMENT, Edge
from lf.meta.theory import Check, Theory
from lf.project.memo import digest
from lf.syntax.scope import Block, Symbol


@final
class Reliance:
    def __init__(self, theory: Theory) -> None:
        self._uniqueness = ""  # covers every %unique so far, as coverage may use any
        self._space = theory.space
        self._mentions: dict[Family, dict[Family, None]] = {}
        self._indices: dict[Family, list[Family]] = {}
        self._arguments = 0  # the families that are the type of some variable or assumption
        self._contents: dict[int, str] = {}
        self._members: dict[int, str] = {}
        self._clauses: dict[Family, tuple[int, str]] = {}

    def forget(self) -> None:
        """For when a frozen family may have changed."""
        self._contents.clear()

    def note(self, symbol: Symbol, edges: list[Edge]) -> None:
        space = self._space
        family = space.family(symbol)
        mentions = self._mentions.setdefault(family, {})
        for lower, upper, reason in edges:
            mentions[space.family(lower)] = None
            if reason == ARGUMENT:
                self._arguments |= space.subordination.below.bit_of(space.family(lower))
                if upper is symbol:
                    self._indices.setdefault(family, []).append(space.family(lower))

    def note_block(self, block: Block) -> None:
        for family in self._space.block_families(block):
            self._arguments |= self._space.subordination.below.bit_of(family)

    def note_uniqueness(self) -> None:
        """After a %unique or a %thaw."""
        self.forget()
        reach = self._space.subordination.below.reach
        unique = [family for family in self._space.families.values() if family.unique is not None]
        self._uniqueness = digest(
            sorted([self._facts_of(each) + self._names_in(reach(each)) for each in unique])
        )

    def of_clause(self, symbol: Symbol, edges: list[Edge]) -> str:
        """The key of one clause's mode check."""
        space = self._space
        parts = ["mode", symbol.fingerprint, _mode(space.family(symbol).mode)]
        parts += [_mode(space.family(lower).mode) for lower, _, _ in edges]
        return digest(parts)

    def of_directive(self, fingerprint: str, check: Check) -> str:
        parts = [fingerprint, self._uniqueness]
        involved: dict[Family, None] = {}
        for subject in check.subjects:
            parts.append(self._clauses_of(subject))
            involved[subject] = None
            involved.update(self._mentions.get(subject) or {})
        below, calls = self._space.subordination.below, self._space.subordination.calls
        splittable = 0
        blocks: dict[Block, None] = {}
        for family in involved:
            parts.append(self._facts_of(family))
            parts.append(self._names_in(below.reach(family) & self._arguments))
            parts.append(self._names_in(calls.reach(family) & self._arguments))
            for index in self._indices.get(family) or []:
                splittable |= below.reach(index)
            for block in family.worlds or []:
                blocks[block] = None
        for block in blocks:
            for family in self._space.block_families(block):
                parts.append(self._names_in(below.reach(family) & self._arguments))
        parts.append(self._contents_of(splittable))
        return digest(parts)

    def _facts_of(self, family: Family) -> str:
        parts = [
            family.symbol.fingerprint,
            _mode(family.mode),
            _mode(family.unique),
            f"{family.total}{family.damaged}",
        ]
        parts += ["no worlds"] if family.worlds is None else [block.fingerprint for block in family.worlds]
        if family.termination is not None:
            parts.append(str(family.termination.measure))
            parts += [member.symbol.fingerprint for member in family.termination.group]
        parts += [f"{each.smaller}{each.relation}{each.larger}" for each in family.reductions]
        return " ".join(parts)

    def _clauses_of(self, family: Family) -> str:
        clauses = family.symbol.clauses
        known = self._clauses.get(family)
        if known is None or known[0] != len(clauses):
            known = self._clauses[family] = (len(clauses), digest([clause.fingerprint for clause in clauses]))
        return known[1]

    def _names_in(self, bits: int) -> str:
        names = self._members.get(bits)
        if names is None:
            members = self._space.subordination.members(bits)
            names = self._members[bits] = digest(sorted([family.symbol.fingerprint for family in members]))
        return names

    def _contents_of(self, bits: int) -> str:
        contents = self._contents.get(bits)
        if contents is None:
            subordination = self._space.subordination
            members = subordination.members(bits)
            lines = [
                f"{family.symbol.fingerprint} {self._clauses_of(family)} "
                + self._names_in(subordination.below.reach(family))
                for family in members
            ]
            contents = digest(sorted(lines))
            if all(family.frozen_by is not None for family in members):
                self._contents[bits] = contents
        return contents


def _mode(mode: Mode | None) -> str:
    return "none" if mode is None else " ".join(mode.modes)
