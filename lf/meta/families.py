"""What has been declared of each type family."""

from __future__ import annotations

from typing import Final, NamedTuple, final

from lf.meta.claims import Blocks, Claim, Kind, Measure, Mode, Reduction, Worlds
from lf.syntax.scope import Place, Symbol
from lf.syntax.statements import Form


@final
class Termination:
    """The families of one directive share their `group`. A call to an earlier one need not decrease."""

    def __init__(self, measure: Measure, group: tuple[Family, ...]) -> None:
        self.measure: Final = measure
        self.group: Final = group

    def __repr__(self) -> str:
        return " ".join([str(self.measure), *[member.symbol.identity for member in self.group]])


def without_recursion(family: Family) -> Termination:
    return Termination(Measure(Form.LEXICOGRAPHIC, 0, []), (family,))


class Facts(NamedTuple):
    """All that a check can read of a family, but for its clauses. Cache keys take in each `repr`.

    A fact is recorded when its directive is read, whether or not its check then succeeds. So a failed
    theorem is blamed once, and no check depends on the outcome of another. No verdict rests on a fact.
    """

    mode: Mode | None = None
    unique: Mode | None = None
    worlds: Worlds | None = None
    termination: Termination | None = None
    # Clauses that are added to the family must all decrease in one order, so they keep this one too.
    first_termination: Termination | None = None
    reductions: tuple[Reduction, ...] = ()
    total: bool = False
    stated: Claim | None = None  # by the %theorem that declared it; with no worlds if that has no forallG
    conjecture: Claim | None = None  # of a %prove, an %establish or an %assert
    is_assumed: bool = False  # it is a parameter, and a signature claims something of it
    # A rejected statement mentions it, so clauses or facts may be missing through no further fault.
    damaged: bool = False


NO_FACTS: Final = Facts()


@final
class Family:
    """Only `Environment.record` gives it new `facts`."""

    def __init__(self, symbol: Symbol) -> None:
        self.symbol: Final = symbol
        self.name: Final = symbol.name
        self.number = -1  # its place in the rows of a Reachability, given on first use
        self.frozen_by: Place | None = None
        self.facts = NO_FACTS
        # For modes, as for search, each family that is defined as this one is a predicate of its own.
        self.views: dict[Symbol, Family] = {}

    @property
    def mode(self) -> Mode | None:
        return self.facts.mode

    @property
    def unique(self) -> Mode | None:
        return self.facts.unique

    @property
    def worlds(self) -> Blocks | None:
        worlds = self.facts.worlds
        return None if worlds is None else worlds.blocks

    @property
    def termination(self) -> Termination | None:
        return self.facts.termination

    @property
    def first_termination(self) -> Termination | None:
        return self.facts.first_termination

    @property
    def reductions(self) -> tuple[Reduction, ...]:
        return self.facts.reductions

    @property
    def total(self) -> bool:
        return self.facts.total

    @property
    def damaged(self) -> bool:
        return self.facts.damaged

    def claim(self, kind: Kind, reduction: Reduction | None = None) -> Claim:
        """What a directive of that kind would claim now."""
        mode = self.unique if kind is Kind.UNIQUE else self.mode
        return Claim(kind, self.symbol, mode, self.facts.worlds, reduction)
