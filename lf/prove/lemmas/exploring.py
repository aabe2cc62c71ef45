"""The conjectures that a stuck goal asks for by the relations that it mentions, whatever it lacks."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations
from typing import Final, final

from lf.elaborate.metas import Meta
from lf.elaborate.walks import target_of
from lf.kernel.terms import Pi
from lf.meta.families import Family
from lf.prove import weights
from lf.prove.lemmas.conjectures import Sequent, conjecture_of
from lf.prove.lemmas.generalising import Generaliser
from lf.prove.lemmas.patrons import Patron
from lf.prove.lemmas.shapes import (
    closure_properties,
    consequences,
    dependent_place,
    doubled,
    existence_of,
    shared_arguments,
    strengthening_of,
    substitution_in,
)
from lf.prove.lemmas.variations import for_single_steps, with_the_rest_assumed
from lf.prove.nodes import Node
from lf.prove.terms.equalities import equation
from lf.prove.terms.walks import argument_types

_MOST_UNIQUE: Final = 4
_MOST_REACHED: Final = 10
_MOST_CONSEQUENCES: Final = 30


@final
class Explorer:
    def __init__(self, patron: Patron, node: Node, generaliser: Generaliser) -> None:
        self._patron = patron
        self._node = node
        self._generaliser = generaliser

    def explore(self, facts: list[Meta]) -> Iterator[None]:
        """It yields after each test, so that it can be paused."""
        self._uniqueness(facts)
        yield None
        yield from self._closures()
        yield from self._under_binders(facts)
        for sequent, promise in self._explorations(facts):
            self._discover(sequent, promise)
            yield None
        yield from self._continuations()
        for conjecture, promise in self._patron.discoveries:
            self._patron.request(self._node, conjecture, promise)

    def _explorations(self, facts: list[Meta]) -> Iterator[tuple[Sequent, float]]:
        prover, patron = self._node.prover, self._patron
        env, store = prover.env, prover.unifier
        if patron.is_unexplored("single steps"):
            for sequent in for_single_steps(prover):
                yield sequent, weights.SINGLE_STEP
        parts = self._parts_of_outputs()
        for family in [each for each in parts if patron.is_unexplored(each)]:
            found = len(patron.discoveries)
            for outputs in range(1, 3 if family.mode is None else 2):
                existence = existence_of(env, store, family, outputs)
                if existence is not None and len(patron.discoveries) == found:
                    yield existence, weights.EXISTENCE
        known = dict.fromkeys([env.family_of(each.type) for each in facts])
        tests = 0
        for family in sorted(parts, key=lambda each: len(env.telescope(each.symbol).products)):
            for each in known:
                if tests < _MOST_CONSEQUENCES and each is not family and patron.is_unexplored(each, family):
                    for sequent in consequences(env, store, each, family):
                        tests += 1
                        yield sequent, weights.CONSEQUENCE

    def _parts_of_outputs(self) -> list[Family]:
        """The other relations that a derivation of an output may have to contain, the nearest first."""
        env = self._node.prover.env
        wanted = [env.family_of(each.type) for each in self._node.case.wanted]
        reached = list(wanted)
        for family in reached:
            if len(reached) < _MOST_REACHED:
                reached += [
                    it for it in env.subordination.calls.direct.get(family) or {} if it not in reached
                ]
        return reached[len(wanted) :]

    def _discover(self, sequent: Sequent, promise: float) -> None:
        candidate = self._generaliser.tested(sequent, bool(sequent.premises))
        if candidate is not None:
            self._patron.discoveries.append((candidate.conjecture, promise))

    def _continuations(self) -> Iterator[None]:
        """Only one whose constants can be freed is better than the theorem."""
        patron, generaliser = self._patron, self._generaliser
        if not patron.is_of_the_theorem or not patron.is_unexplored("continuations"):
            return
        for sequent in with_the_rest_assumed(self._node.prover):
            candidate = generaliser.tested(sequent)
            general = None if candidate is None else generaliser.most_general(candidate)
            if general is not None and general is not candidate:
                patron.discoveries.append((general.conjecture, weights.CONTINUATION))
                break
            yield None

    def _under_binders(self, facts: list[Meta]) -> Iterator[None]:
        env, store = self._node.prover.env, self._node.prover.unifier
        for fact in [each for each in facts if isinstance(each.closed_type(), Pi)]:
            for sequent in (substitution_in(env, store, fact), self._strengthening(fact)):
                if sequent is not None and self._patron.is_unexplored(conjecture_of(store, sequent).key):
                    self._discover(sequent, weights.SUBSTITUTION)
                    yield None

    def _strengthening(self, fact: Meta) -> Sequent | None:
        env, place = self._node.prover.env, dependent_place(fact)
        if place is None or isinstance(fact.type, Pi):
            return None
        type_ = argument_types(env, fact.context, target_of(fact.type))[place]
        equality = None if isinstance(type_, Pi) else self._patron.equality_on(env.family_of(type_))
        return None if equality is None else strengthening_of(env, fact, place, equality)

    def _closures(self) -> Iterator[None]:
        """For an output that is a sequence of steps."""
        env, unifier = self._node.prover.env, self._node.prover.unifier
        for wanted in self._node.case.wanted:
            for sequent in closure_properties(env, unifier, target_of(wanted.type)):
                candidate = self._generaliser.tested(sequent)
                if candidate is not None:
                    self._patron.request(self._node, candidate.conjecture, weights.CLOSURE)
                yield None

    def _uniqueness(self, facts: list[Meta]) -> None:
        env, unifier = self._node.prover.env, self._node.prover.unifier
        shapes: dict[tuple[Family, tuple[bool, ...]], None] = {}
        for one, other in combinations(facts, 2):
            shared = shared_arguments(env, unifier, one, other)
            if shared is not None:
                shapes[env.family_of(one.type), tuple(shared)] = None
        for family, agreeing in list(shapes)[:_MOST_UNIQUE]:
            sequent, pairs = doubled(env, family, list(agreeing))
            for left, right in pairs:
                equality = None if left.context else self._patron.equality_on(env.family_of(left.type))
                wanted = None if equality is None else equation(env, unifier, equality, left, right)
                sequent.wanted += [] if wanted is None else [wanted]
            candidate = self._generaliser.tested(sequent) if sequent.wanted else None
            if candidate is not None:
                self._patron.request(self._node, candidate.conjecture, weights.UNIQUENESS)
