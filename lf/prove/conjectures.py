"""`%theorem`, `%prove`, `%establish` and `%assert`: what has been claimed, and may serve as a lemma.

As in Twelf, these directives declare no clause and freeze nothing. So a claim is a lemma only for later
`%prove`s, and only while no family that it is about has been extended.
"""

# build: interpreted

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from lf.elaborate.elaborator import Elaborator
from lf.elaborate.shapes import ProfileTable
from lf.meta.environment import Environment
from lf.meta.families import Family, Measure, Termination
from lf.syntax import statements as s
from lf.syntax.scope import Block, Place, Symbol
from lf.syntax.statements import Form


@dataclass(frozen=True)
class _Conjecture:
    family: Family
    constants: int | None  # how many the families in it had; None if it is taken on trust


class Conjectures:
    def __init__(self, env: Environment, profiles: ProfileTable) -> None:
        self.env = env
        self.profiles = profiles
        self._worlds: dict[Family, list[Block]] = {}
        self._conjectures: list[_Conjecture] = []

    def state(self, symbol: Symbol, theorem: s.Theorem, place: Place) -> None:
        """Take note of the theorem's `forallG`."""
        blocks = self._worlds[self.env.family(symbol)] = []
        for some, parameters in theorem.worlds:
            elaborator = Elaborator(self.env.scope, self.profiles, theorem.start, theorem.end)
            entries, _ = elaborator.context(some + parameters, None)
            block = Block(f"{symbol.name}/{len(blocks) + 1}", place)
            block.some, block.parameters = entries[: len(some)], entries[len(some) :]
            blocks.append(block)

    def claim(self, families: list[Family]) -> None:
        self._conjectures += [
            _Conjecture(each, self._constants(each)) for each in families if _is_function(each)
        ]

    def trust(self, families: list[Family]) -> None:
        self._conjectures += [_Conjecture(each, None) for each in families if _is_function(each)]

    def lemmas(self, theorems: list[Family]) -> list[Family]:
        """What these may use: the claims that still hold and the total families, the latest first."""
        claimed = [
            each.family
            for each in reversed(self._conjectures)
            if each.constants in (None, self._constants(each.family))
        ]
        total = [
            each for each in reversed(self.env.families.values()) if each.total and each.worlds is not None
        ]
        is_below = self.env.is_below
        return [
            each
            for each in dict.fromkeys(claimed + total)
            if not any(is_below(one, each) for one in theorems)
        ]

    @contextmanager
    def as_total(self, families: list[Family]) -> Iterator[None]:
        """For the length of one attempt, the families look as if they had a %worlds and a %total."""
        saved = [(each, each.worlds, each.total, each.termination) for each in families]
        for family in families:
            family.worlds = self._worlds.get(family, []) if family.worlds is None else family.worlds
            family.termination = (
                family.induction
                or family.termination
                or Termination(Measure(Form.LEXICOGRAPHIC, 0, []), [family])
            )
            family.total = True
        try:
            yield
        finally:
            for family, worlds, total, termination in reversed(saved):
                family.worlds, family.total, family.termination = worlds, total, termination

    def _constants(self, family: Family) -> int:
        below = self.env.subordination.below.reached(family)
        return sum(len(each.symbol.clauses) for each in below if each is not family)


def _is_function(family: Family) -> bool:
    return family.mode is not None and s.UNRESTRICTED not in family.mode.modes
