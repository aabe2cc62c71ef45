"""What has been declared and established about each type family."""

from __future__ import annotations

from typing import final

from lf.syntax.scope import Block, Place, Symbol
from lf.syntax.statements import Form, Relation


@final
class Mode:
    """A mode and a name for every argument, implicit ones included."""

    def __init__(self, modes: list[str], names: list[str]) -> None:
        self.modes = modes
        self.names = names

    def positions(self, sign: str) -> list[int]:
        return [position for position in range(len(self.modes)) if self.modes[position] == sign]

    def __str__(self) -> str:
        return " ".join(self.modes)


@final
class Measure:
    """An order over one family's arguments: the one at `position`, or a tuple of `parts`."""

    def __init__(self, form: Form, position: int, parts: list[Measure]) -> None:
        self.form = form
        self.position = position
        self.parts = parts

    def __str__(self) -> str:
        return f"{self.form.value}({self.position}{''.join([f' {part}' for part in self.parts])})"


@final
class Termination:
    """The families of one directive share their `group`. A call to an earlier one need not decrease."""

    def __init__(self, measure: Measure, group: list[Family]) -> None:
        self.measure = measure
        self.group = group

    def __str__(self) -> str:
        return " ".join([str(self.measure), *[member.symbol.fingerprint for member in self.group]])


@final
class Reduction:
    def __init__(self, smaller: Measure, relation: Relation, larger: Measure) -> None:
        self.smaller = smaller
        self.relation = relation
        self.larger = larger


@final
class Family:
    """A fact is recorded when its directive is read, whether or not its check then succeeds. So a
    failed theorem is blamed once, and no check depends on the outcome of another."""

    def __init__(self, symbol: Symbol) -> None:
        self.symbol = symbol
        self.name = symbol.name
        self.number = -1  # its place in the rows of a Reachability, given on first use
        self.frozen_by: Place | None = None
        self.mode: Mode | None = None
        # For modes, as for search, each family that is defined as this one is a predicate of its own.
        self.views: dict[Symbol, Family] = {}
        self.unique: Mode | None = None
        self.worlds: list[Block] | None = None
        self.termination: Termination | None = None
        # Clauses that are added to the family must all decrease in one order, so they keep this one too.
        self.first_termination: Termination | None = None
        self.induction: Termination | None = None  # of a %prove, which says nothing of the clauses
        self.reductions: list[Reduction] = []
        self.total = False
        # A rejected statement mentions it, so clauses or facts may be missing through no further fault.
        self.damaged = False

    def facts(self) -> str:
        """All that any check can read of the family but its clauses, for a cache key."""
        parts = [
            self.symbol.fingerprint,
            str(self.mode),
            str(self.unique),
            str(self.total),
            str(self.damaged),
        ]
        parts += sorted(
            [f"{each.symbol.fingerprint}{each.mode}" for each in self.views.values() if each.mode]
        )
        parts += ["no worlds"] if self.worlds is None else [block.fingerprint for block in self.worlds]
        parts += [str(self.termination), str(self.first_termination)]
        parts += [f"{each.smaller}{each.relation.value}{each.larger}" for each in self.reductions]
        return " ".join(parts)
