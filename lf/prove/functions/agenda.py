"""Shares the work between the goals, the conjectures that their stuck cases suggest, and exploration."""

from __future__ import annotations

from typing import Final, final

from lf.prove.functions.exploring import Explorer
from lf.prove.functions.generalising import generalised
from lf.prove.functions.induction import EFFORTS, Induction
from lf.prove.functions.meter import Meter
from lf.prove.functions.proofs import Law
from lf.prove.functions.reading import Theory
from lf.prove.functions.samples import Tester
from lf.prove.functions.saturation import Saturation, Trigger, triggers
from lf.prove.functions.suggesting import Suggestions
from lf.prove.functions.terms import Op, Statement, Term, matches

_MAX_CONJECTURES: Final = 2000
_MAX_TICKS: Final = 100_000_000  # every term is made by a tick, so this bounds memory
_FIRST_TRY: Final = 4000  # what a try is expected to cost
_GOAL_WEIGHT: Final = 0.5
_EXPLORING_SHARE: Final = 6  # one tick in so many
_CASES_READ: Final = 6


@final
class Conjecture:
    """The next try goes to the one whose ticks, times its `weight`, are fewest."""

    def __init__(self, statement: Statement, depth: int, weight: float) -> None:
        self.law: Final = Law(statement)
        self.depth = depth
        self.weight = weight
        self.parents: list[Conjecture] = []
        self.ticks = 0
        self.lemmas = -1  # how many were known at the last try
        self.tries = 0
        self.effort = -1  # the greatest that has failed with those lemmas
        self.is_urgent = False

    def is_open(self) -> bool:
        return self.law.cases is None


@final
class Agenda:
    def __init__(self, theory: Theory, goals: list[Statement], meter: Meter) -> None:
        self.goals: Final = [Conjecture(each.renumbered(), 0, _GOAL_WEIGHT) for each in goals]
        self.is_exhausted = False
        self._theory = theory
        self._meter = meter
        self._tester = Tester(theory.definitions, meter)
        self._explorer = Explorer(theory, self._tester)
        self._explored = 0
        self._conjectures = {tuple(each.law.statement.sides): each for each in self.goals}
        self._open = list(self.goals)
        self._lemmas: list[Trigger] = []
        self._general: dict[tuple[Term, ...], Statement] = {}
        self._read: dict[tuple[Term, ...], int] = {}
        # An explored equation sleeps until one of its sides matches a term of a stuck case.
        self._sleeping: dict[Op, list[tuple[Term, Statement]]] = {}
        self._stuck_terms: dict[Op, dict[Term, Conjecture]] = {}

    def is_proved(self) -> bool:
        return not any(each.is_open() for each in self.goals)

    def advance(self) -> None:
        meter = self._meter
        if meter.ticks > _MAX_TICKS or (meter.ticks == 0 and self._is_refuted()):
            self.is_exhausted = True
            return
        chosen = self._choose()
        is_due = self._explored * _EXPLORING_SHARE < meter.ticks and bool(self._stuck_terms)
        if not self._explorer.is_finished and (chosen is None or (is_due and not chosen.is_urgent)):
            before = meter.ticks
            self._explore()
            self._explored += meter.ticks - before
        elif chosen is None:
            self.is_exhausted = True
        else:
            before = meter.ticks
            self._try(chosen)
            chosen.ticks += meter.ticks - before

    def _is_refuted(self) -> bool:
        return any(self._tester.many.support(each.law.statement) < 0 for each in self.goals)

    def _choose(self) -> Conjecture | None:
        self._open = [each for each in self._open if each.is_open()]
        self._meter.tick(1 + len(self._open) // 4)
        best: Conjecture | None = None
        least = 0.0
        for each in self._open:
            is_stale = each.lemmas == len(self._lemmas)
            if is_stale and each.effort == len(EFFORTS) - 1:
                continue
            cost = (
                (each.ticks + _FIRST_TRY)
                * each.weight
                * (0.1 if each.is_urgent else 3.0 if is_stale else 1.0)
            )
            if each.depth and not any(parent.is_open() for parent in each.parents):
                cost *= 8.0
            if best is None or cost < least:
                best, least = each, cost
        return best

    def _try(self, conjecture: Conjecture) -> None:
        conjecture.tries += 1
        if conjecture.lemmas == len(self._lemmas):
            conjecture.effort += 1
        else:
            conjecture.effort = 1 if conjecture.tries % 3 == 0 else 0
        conjecture.lemmas, conjecture.is_urgent = len(self._lemmas), False
        law = conjecture.law
        induction = Induction(
            law, self._theory.definitions, self._lemmas, self._meter, EFFORTS[conjecture.effort]
        )
        if not induction.run():
            unread = [
                each
                for each in induction.stuck
                if self._read.get(tuple(each.goal.sides), -1) < len(self._lemmas)
            ]
            for state in sorted(unread, key=lambda each: tuple(each.goal.sides) in self._read)[:_CASES_READ]:
                self._learn_from(state, conjecture)
        elif law.cases is not None and law.cases.step is None:  # one that needs no cases tells nothing new
            self._lemmas.extend(triggers(law, False))
            for parent in conjecture.parents:
                parent.is_urgent = True

    def _learn_from(self, state: Saturation, parent: Conjecture) -> None:
        self._read[tuple(state.goal.sides)] = len(self._lemmas)
        suggestions = Suggestions(state, self._tester)
        for statement in suggestions.equations() + suggestions.implications():
            self._propose(statement, parent)
        for terms in suggestions.terms.values():
            for term in terms:
                if term.op.is_function:
                    self._wake(term, parent)

    def _wake(self, term: Term, parent: Conjecture) -> None:
        seen = self._stuck_terms.setdefault(term.op, {})
        if term not in seen or not seen[term].is_open():
            seen[term] = parent
            sleeping = self._sleeping.get(term.op, [])
            self._meter.tick(len(sleeping))
            self._sleeping[term.op] = []
            for side, statement in sleeping:
                if matches(side, term, {}):
                    self._propose(statement, parent)
                else:
                    self._sleeping[term.op].append((side, statement))

    def _explore(self) -> None:
        for statement in self._explorer.more(8000):
            for side in [statement.left, statement.right]:
                if side.op.is_function and (
                    side is statement.left or side.size + 2 >= statement.left.size or statement.size < 11
                ):
                    self._offer(side, statement)

    def _offer(self, side: Term, statement: Statement) -> None:
        seen = self._stuck_terms.get(side.op, {})
        self._meter.tick(1 + len(seen))
        for term, parent in seen.items():
            if parent.is_open() and matches(side, term, {}):
                self._propose(statement, parent)
                return
        self._sleeping.setdefault(side.op, []).append((side, statement))

    def _propose(self, statement: Statement, parent: Conjecture) -> None:
        if len(self._conjectures) >= _MAX_CONJECTURES or not self._tester.is_plausible(statement):
            return
        statement = generalised(statement, self._tester, self._general)
        key, depth = tuple(statement.sides), parent.depth + 1
        weight = 1.25 ** (statement.size - len(statement.premises) - 8) * 1.5 ** (depth - 1)
        known = self._conjectures.get(key)
        if known is None:
            known = self._conjectures[key] = Conjecture(statement, depth, weight)
            self._open.append(known)
        if known is not parent and parent not in known.parents:
            known.parents.append(parent)
            if known.depth:
                known.depth, known.weight = min(known.depth, depth), min(known.weight, weight)
