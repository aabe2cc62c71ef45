"""Where the directives that bear on new clauses stand, and so what a clause at some place may use."""

# build: interpreted

from __future__ import annotations

from dataclasses import dataclass

from lf.loading.steps import Fate, Step
from lf.meta.environment import Environment
from lf.meta.families import Family
from lf.syntax import statements as s
from lf.syntax.scope import Place, Symbol
from lf.syntax.source import Source


@dataclass(frozen=True)
class Worlds:
    """A %worlds at `place`, with the names in it. `lead` is where the %blocks just before it begin."""

    place: Place
    lead: Place
    names: list[str]


class Landmarks:
    """It must be told of each step of the `sources`, in order."""

    def __init__(self, env: Environment, sources: list[Source]) -> None:
        self.worlds: dict[Family, Worlds] = {}
        self.sources = sources
        self._env = env
        self._totals: list[tuple[Place, Family]] = []
        self._starts: dict[Source, tuple[int, ...]] = {}  # the order of the place where each begins
        self._at_read: tuple[int, ...] = ()
        self._unplaced: dict[Family, list[str]] = {}
        self._first_block: Place | None = None
        self._shared: set[Family] = set()  # those with a %worlds or an order that is not plainly their own

    def note(self, step: Step) -> None:
        statement, place = step.statement if step.fate is Fate.DONE else None, step.place
        subject = None if statement is None else statement.subject
        if place.source not in self._starts:
            self._starts[place.source] = self._at_read or (len(self._starts),)
        self._at_read = self.order(place) if subject is not None and subject.keyword == "%read" else ()
        if step.is_induced:
            self._note_induced(subject, place)
            return
        for family, names in self._unplaced.items():  # a new clause can still stand before this statement
            self.worlds[family] = Worlds(place, place, names)
        self._unplaced = {}
        lead = self._first_block if self._first_block and self._first_block.source is place.source else place
        self._first_block = lead if isinstance(subject, s.BlockDirective | s.BlockUnion) else None
        if isinstance(subject, s.WorldsDirective | s.OrderDirective):
            if len(subject.patterns) > 1 or subject is not statement:
                self._shared.update(self.families(subject.patterns))
        if isinstance(subject, s.WorldsDirective):
            for family in self.families(subject.patterns):
                self.worlds[family] = Worlds(place, lead, [each.text for each in subject.blocks])
        elif isinstance(subject, s.OrderDirective | s.AssertDirective):
            self._totals += [(place, each) for each in self.families(subject.patterns) if each.total]

    def _note_induced(self, directive: s.Statement | None, place: Place) -> None:
        """An instance's directive has no text that could be changed."""
        if isinstance(directive, s.WorldsDirective):
            families = self.families(directive.patterns)
            self._shared.update(families)
            self._unplaced |= dict.fromkeys(families, [each.text for each in directive.blocks])
        elif isinstance(directive, s.OrderDirective | s.AssertDirective):
            self._totals += [(place, each) for each in self.families(directive.patterns) if each.total]

    def has_own_directives(self, theorem: Family) -> bool:
        return theorem not in self._shared

    def total_of(self, theorem: Family) -> Place:
        return next(place for place, family in self._totals if family is theorem)

    def families(self, patterns: list[s.CallPattern]) -> list[Family]:
        meanings = [self._env.scope.meaning(each.family.text) for each in patterns]
        return [self._env.family(each) for each in meanings if isinstance(each, Symbol)]

    def order(self, place: Place) -> tuple[int, ...]:
        return *self._starts.get(place.source, (len(self._starts),)), place.start

    def lemmas_before(self, place: Place) -> list[Family]:
        """The latest first."""
        count = len(self._totals)
        while count and self.order(self._totals[count - 1][0]) >= self.order(place):
            count -= 1
        lemmas = dict.fromkeys(family for _, family in reversed(self._totals[:count]))
        return [each for each in lemmas if each.total]  # those of a signature end with it

    def is_unused(self, name: str) -> bool:
        return not self._env.scope.knows(name) and not any(name in each.text for each in self.sources)
