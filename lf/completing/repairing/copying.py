"""Clauses for missing cases, made from the clauses that look like them. The originals stay as they are.

A new rule is often like an old one. And a clause whose rule has changed may still check, but say too little.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from lf.completing.repairing.anatomy import Anatomy, Role
from lf.completing.repairing.filling import QUICK_STEPS, Filler
from lf.completing.repairing.guesses import Evidence, Guess, Guesser
from lf.completing.repairing.likeness import Likeness, Renaming
from lf.completing.repairing.mending import most_general
from lf.completing.repairing.salvaging import Salvage, without_idle_premises
from lf.completing.repairing.workbench import Candidate, Workbench
from lf.meta.families import Family
from lf.prove.budget import Budget
from lf.prove.goal import Case
from lf.prove.write.clauses import Names
from lf.syntax import statements as s
from lf.syntax.scope import Symbol
from lf.syntax.source import SourceError

_MOST_TRIES = 6000  # texts, for one theorem
_MOST_GUESSES = 60
_MOST_SALVAGED = 3  # for each missing case


@dataclass(frozen=True)
class Copy:
    """A new clause, which is to follow its `original`. With `guesses`, it is what that was meant to be."""

    original: Symbol
    clause: Candidate
    guesses: tuple[Guess, ...] = ()


class Copier:
    """For a total family, none of whose clauses is broken. New names are added to `taken`."""

    def __init__(self, bench: Workbench, family: Family, evidence: Evidence, taken: set[str]) -> None:
        self._bench = bench
        self._family = family
        self._evidence = evidence
        self._taken = taken
        self._copies: list[Copy] = []
        self._missing: list[Case] = []
        self._tried: set[tuple[object, ...]] = set()
        self._anatomies: dict[Symbol, Anatomy] = {}
        self._likeness = Likeness(bench, family, self._anatomies)
        self._last_try = bench.tries + _MOST_TRIES
        for symbol in [each for each in family.symbol.clauses if each.is_constructor]:
            place = symbol.place
            with bench.at(place):
                try:
                    self._anatomies[symbol] = Anatomy(bench.env, place.source.text[place.start : place.end])
                except SourceError:
                    continue

    def copies(self) -> list[Copy]:
        """The coverage check lists only some cases at a time, so it is asked after each new clause."""
        self._missing = self._left(self._copies)
        while self._missing and (copy := self._next()) is not None:
            self._copies.append(copy)
            self._evidence.learn(copy.guesses)
            self._missing = self._left(self._copies)
        for copy in self._copies[:-1]:
            others = [each for each in self._copies if each is not copy]
            is_covered = self._bench.is_covered(copy.clause.symbol, [each.clause.symbol for each in others])
            if is_covered or (not self._missing and not self._left(others)):
                self._copies = others
        return self._copies

    def named(self, copy: Copy) -> str:
        """Its text, under a name of its own unless the author's clauses share theirs."""
        statement, name = self._anatomies[copy.original].statement, copy.original.name
        assert isinstance(statement, s.Declaration)
        if any(map(str.isalnum, name)) and sum(each.name == name for each in self._anatomies) == 1:
            names = Names(self._bench.landmarks.is_unused, self._taken, True)
            name = names.fresh(f"{name}'" if copy.guesses else self._stem(copy))
        return name + copy.clause.text[statement.name.end :]

    def _stem(self, copy: Copy) -> str:
        name, new = copy.original.name, Anatomy(self._bench.env, copy.clause.text)
        before, after = (
            [it.name.text for it in each.uses if it.role is Role.CASE]
            for each in (self._anatomies[copy.original], new)
        )
        for one, other in [pair for pair in zip(before, after, strict=False) if pair[0] != pair[1]]:
            old, part = one.rpartition("/")[2], other.rpartition("/")[2]
            if other.startswith(f"{one}/"):
                return f"{name}/{part}"
            if old and old in name:
                return part.join(name.rsplit(old, 1))
            return f"{self._family.name}/{part}"
        return name

    def _left(self, copies: list[Copy]) -> list[Case]:
        added = [each.clause.symbol for each in copies]
        return self._bench.missing(self._family, self._family.symbol.clauses + added)

    def _next(self) -> Copy | None:
        alike = [self._likeness.to(each) for each in self._missing]
        pairs = [each for some in alike for each in some]
        nearest = [each for some in alike for each in some[:_MOST_SALVAGED]]
        changed = {old for old, *_ in self._evidence.learnt}
        suspects = [
            it for it, each in self._anatomies.items() if changed & {use.name.text for use in each.uses}
        ]
        suspects += [original for original, renaming in pairs if not renaming]
        plain = [(each, Renaming()) for each in suspects]
        for way, originals in ((self._meant, plain), (self._renamed, pairs), (self._salvaged, nearest)):
            for original, renaming in originals:
                key = (way.__name__, original, *renaming.items())
                if key not in self._tried and self._bench.tries < self._last_try:
                    self._tried.add(key)
                    with self._bench.at(original.place):
                        copy = next(filter(self._is_useful, way(original, renaming)), None)
                    if copy is not None:
                        return copy
        return None

    def _meant(self, original: Symbol, _: Renaming) -> Iterator[Copy]:
        """The original with the arguments of some rule in another order."""
        anatomy, bench = self._anatomies[original], self._bench
        guesser = Guesser(bench.env, anatomy, self._evidence)
        for _cost, guesses in islice(guesser.combinations(), 1, _MOST_GUESSES):
            if all(None not in each.slots for each in guesses):
                clause = bench.read(anatomy.changed(guesser.changes(guesses)[0]))
                if (
                    clause is not None
                    and self._is_general(clause, original, 1)
                    and bench.passes(clause.symbol)
                ):
                    yield Copy(original, *most_general(bench, guesser, clause, guesses))

    def _renamed(self, original: Symbol, renaming: Renaming) -> Iterator[Copy]:
        for changes in self._likeness.changes(original, renaming):
            clause = self._bench.read(self._anatomies[original].changed(changes))
            if clause is not None and self._is_general(clause, original, 0):
                yield Copy(original, clause)

    def _salvaged(self, original: Symbol, renaming: Renaming) -> Iterator[Copy]:
        """The original's calls may be just those that the new case needs."""
        bench, anatomy = self._bench, self._anatomies[original]
        if not renaming or not anatomy.premises:
            return
        filler = Filler(bench, self._family, original.place, set(self._taken))
        salvage = Salvage(bench, anatomy, next(self._likeness.changes(original, renaming)))
        if salvage.case is not None and bench.settles(salvage.case.symbol, self._missing):
            for version in salvage.versions():
                filled = filler.fill(version, Budget(steps=QUICK_STEPS // 2), False)
                if filled is not None and not filled.lemmas:
                    yield Copy(original, without_idle_premises(bench, filled.clause))

    def _is_general(self, clause: Candidate, original: Symbol, gain: int) -> bool:
        bench = self._bench
        if clause.symbol.family is not self._family.symbol or not bench.meets(clause.symbol, self._missing):
            return False
        if bench.settles(clause.symbol, self._missing) or bench.is_faithful(clause):
            return True
        return bench.generality(clause.symbol) >= bench.generality(original) + gain

    def _is_useful(self, copy: Copy) -> bool:
        bench, symbol = self._bench, copy.clause.symbol
        others = self._family.symbol.clauses + [each.clause.symbol for each in self._copies]
        return bench.passes(symbol) and not bench.is_covered(symbol, others)
