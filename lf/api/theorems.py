"""Each theorem of a load as data. This is the API's only reader of the metatheory."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from lf.api.terms import Constant, Place, constant_of, place_of
from lf.loading.pipeline import Pipeline
from lf.loading.steps import Step
from lf.syntax.scope import Symbol
from lf.syntax.source import Source


@dataclass(frozen=True)
class Theorem:
    """What a %total or a %prove claims of one family, with the mode and the worlds that it had then.

    `modes` has a sign and a name for each explicit argument, and `worlds` the names of the blocks. If the
    directive could not be read, both are empty and there is no `family`. `reason` is why it is not
    certified. It `assumes` the theorems that are failed or trusted in their own right, perhaps itself.
    """

    name: str
    modes: tuple[tuple[str, str], ...]
    worlds: tuple[str, ...]
    place: Place
    status: str
    reason: str
    assumes: tuple[str, ...]
    family: Constant | None


class _Stated(NamedTuple):
    family: Symbol
    modes: tuple[tuple[str, str], ...]
    worlds: tuple[str, ...]


class TheoremLog:
    """Takes down each claim as it is read."""

    def __init__(self, pipeline: Pipeline) -> None:
        self._pipeline = pipeline
        self._stated: dict[tuple[Source, int, str], _Stated] = {}

    def note(self, step: Step) -> None:
        for claim in step.claims:
            mode, symbol = claim.mode, claim.subject
            modes = (
                ()
                if mode is None
                else tuple(zip([each.value for each in mode.signs], mode.names, strict=True))
            )
            worlds = () if claim.worlds is None else tuple(block.name for block in claim.worlds.blocks)
            stated = _Stated(symbol, modes[symbol.implicit :], worlds)
            self._stated[step.place.source, step.place.start, symbol.name] = stated

    def theorems(self) -> list[Theorem]:
        """Once the load is finished."""
        theorems = []
        for each in self._pipeline.report.theorems:
            symbol, modes, worlds = self._stated.get((each.source, each.start, each.name), (None, (), ()))
            family = None if symbol is None else constant_of(symbol, self._pipeline.scope)
            place = place_of(each.source, each.start)
            standing = each.status.value, each.reason, tuple(each.assumes)
            theorems.append(Theorem(each.name, modes, worlds, place, *standing, family))
        return theorems
