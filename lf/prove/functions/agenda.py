"""Shares the work between the goals, the conjectures that their stuck cases suggest, and exploration."""

from __future__ import annotations

from typing import Final, final

from lf.prove.functions.exploring import Explorer, algebraic_laws
from lf.prove.functions.generalising import generalised
from lf.prove.functions.induction import EFFORTS, GLANCE, Effort, Induction, Stuck
from lf.prove.functions.meter import Meter
from lf.prove.functions.proofs import Law
from lf.prove.functions.reading import Theory
from lf.prove.functions.samples import Tester
from lf.prove.functions.saturation import Saturation, Trigger, triggers
from lf.prove.functions.suggesting import Suggestions
from lf.prove.functions.terms import Op, Statement, Term, calls, matches, subterms

_MAX_CONJECTURES: Final = 2000
_MAX_TICKS: Final = 100_000_000  # every term is made by a tick, so this bounds memory
_GLANCE_SHARE: Final = 4  # a glance is due when a full try would be, at so many times the cost
_FIRST_TRY: Final = 12_000  # what a try is expected to cost
_GOAL_WEIGHT: Final = 0.5
_EXPLORING_SHARE: Final = 5  # one tick in so many
_CASES_READ: Final = 3
_CLOSING: Final = 0.4  # scales the weight of a conjecture that closes the case that it came from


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
        self.glanced = -1  # and at the last glance, a try so short that it learns nothing if it fails
        self.tries = 0
        self.effort = -1  # the greatest that has failed with those lemmas
        self.is_urgent = False
        self.is_reducible = False  # by a lemma, so that a simpler conjecture is likely to serve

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
        self._redexes: list[Term] = []  # that a lemma equates with a part of themselves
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
            if each.glanced < len(self._lemmas):
                cost /= _GLANCE_SHARE
            if each.depth and not any(parent.is_open() for parent in each.parents):
                cost *= 8.0
            if each.is_reducible:
                cost *= 10.0
            if best is None or cost < least:
                best, least = each, cost
        return best

    def _try(self, conjecture: Conjecture) -> None:
        known = len(self._lemmas)
        if conjecture.glanced < known:
            if (
                conjecture.depth
                and not conjecture.is_reducible
                and self._is_reducible(conjecture.law.statement)
            ):
                conjecture.is_reducible = True
                return
            conjecture.glanced = known
            self._induct(conjecture, GLANCE)
            return
        conjecture.tries += 1
        if conjecture.lemmas == known:
            conjecture.effort += 1
        else:
            conjecture.effort = 1 if conjecture.tries % 3 == 0 else 0
        conjecture.lemmas, conjecture.is_urgent = known, False
        stuck = self._induct(conjecture, EFFORTS[conjecture.effort])
        unread = [each for each in stuck if self._read.get(each.key, -1) < known]
        unread.sort(key=lambda each: each.splits + (1.5 if each.key in self._read else 0.0))
        for each in unread[: _CASES_READ + conjecture.effort]:
            self._learn_from(each, conjecture)
        if stuck and not conjecture.depth and conjecture.tries == 1:
            for statement in algebraic_laws(self._theory):
                self._propose(statement, conjecture, _CLOSING)

    def _is_reducible(self, statement: Statement) -> bool:
        terms = calls(statement.sides)
        self._meter.tick(len(terms) * len(self._redexes) // 2)
        return any(matches(redex, term, {}) for redex in self._redexes for term in terms)

    def _induct(self, conjecture: Conjecture, effort: Effort) -> list[Stuck]:
        law = conjecture.law
        induction = Induction(law, self._theory.definitions, self._lemmas, self._meter, effort)
        if not induction.run():
            return induction.stuck
        if law.cases is not None and law.cases.step is None:  # one that needs no cases tells nothing new
            self._lemmas.extend(triggers(law, False))
            if not law.statement.premises and law.statement.right in subterms([law.statement.left]):
                self._redexes.append(law.statement.left)
            for parent in conjecture.parents:
                parent.is_urgent = True
        return []

    def _closes(self, statement: Statement, stuck: Stuck) -> bool:
        state = Saturation(stuck.state.goal, self._theory.definitions, self._meter, GLANCE.room)
        state.run(triggers(Law(statement), False) + self._lemmas, stuck.hypotheses, GLANCE.rounds)
        return state.is_closed()

    def _learn_from(self, stuck: Stuck, parent: Conjecture) -> None:
        self._read[stuck.key] = len(self._lemmas)
        suggestions = Suggestions(stuck.state, self._tester)
        found = suggestions.equations() + suggestions.implications()
        for statement in dict.fromkeys([generalised(each, self._tester, self._general) for each in found]):
            known = self._conjectures.get(tuple(statement.sides))
            if known is None or (known.is_open() and parent not in known.parents):
                # A lemma that only restates the case, or is for a case of a case, is seldom the right one.
                is_apt = statement.size < stuck.state.goal.size + 4 and self._closes(statement, stuck)
                self._propose(
                    statement, parent, (_CLOSING if is_apt else 1.0) * 1.5 ** max(stuck.splits - 1, 0)
                )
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

    def _propose(self, statement: Statement, parent: Conjecture, scale: float = 1.0) -> None:
        if len(self._conjectures) >= _MAX_CONJECTURES or not self._tester.is_plausible(statement):
            return
        statement = generalised(statement, self._tester, self._general)
        key, depth = tuple(statement.sides), parent.depth + 1
        weight = scale * 1.3 ** (_complexity(statement) - 5) * 1.5 ** (depth - 1)
        known = self._conjectures.get(key)
        if known is None:
            known = self._conjectures[key] = Conjecture(statement, depth, weight)
            self._open.append(known)
        if known is not parent and parent not in known.parents:
            known.parents.append(parent)
            if known.depth:
                known.depth, known.weight = min(known.depth, depth), min(known.weight, weight)


def _complexity(statement: Statement) -> float:
    """Its size, in which variables count least, and constructors most: they mark a special case."""
    constructors = [
        each for each in subterms(statement.sides) if each.op.is_constructor and each not in statement.sides
    ]
    return statement.size - len(statement.premises) - len(statement.variables) + 0.5 * len(constructors)
