"""Proves a statement by cases, splitting what keeps its calls from unfolding.

The order of the induction is not chosen beforehand: it lists the variables as they are first split.
"""

from __future__ import annotations

from typing import Final, final

from lf.prove.functions.definitions import Definitions
from lf.prove.functions.graph import Node
from lf.prove.functions.meter import Meter
from lf.prove.functions.proofs import Cases, Law
from lf.prove.functions.saturation import Hypothesis, Saturation, Trigger, triggers
from lf.prove.functions.terms import Statement, Term, calls, replace, subterms


@final
class Effort:
    """Bounds on a try: in all, in one case's graph, and on the splits along one branch."""

    def __init__(
        self, ticks: int, room: int, rounds: int, splits: int, nesting: int, guards: int, choices: int
    ) -> None:
        self.ticks: Final = ticks
        self.room: Final = room
        self.rounds: Final = rounds
        self.splits: Final = splits
        self.nesting: Final = nesting
        self.guards: Final = guards
        self.choices: Final = choices


GLANCE: Final = Effort(ticks=3000, room=30, rounds=3, splits=3, nesting=2, guards=4, choices=1)
EFFORTS: Final = [
    Effort(ticks=40_000, room=40, rounds=3, splits=3, nesting=2, guards=5, choices=1),
    Effort(ticks=250_000, room=100, rounds=5, splits=5, nesting=2, guards=8, choices=2),
    Effort(ticks=800_000, room=300, rounds=7, splits=6, nesting=3, guards=12, choices=2),
]


@final
class _Case:
    """`values` are those of the lemma's variables. `nesting` counts the splits that gave each variable."""

    def __init__(
        self, goal: Statement, values: list[Term], nesting: list[int], splits: int, guards: int
    ) -> None:
        self.goal: Final = goal
        self.values: Final = values
        self.nesting: Final = nesting
        self.splits: Final = splits
        self.guards: Final = guards

    def given(self, subject: Term, pattern: Term) -> _Case:
        is_free = subject.op.sort.is_finite
        depth = self.nesting[subject.index] + (0 if is_free else 1) if subject.index >= 0 else 0
        nesting = self.nesting + [
            depth if each.op.sort is subject.op.sort else min(depth, 1) for each in pattern.args
        ]
        if subject.index < 0:
            return _Case(
                self.goal.assuming(subject, pattern), self.values, nesting, self.splits, self.guards + 1
            )
        by = {subject: pattern}
        values = [replace(each, by) for each in self.values]
        return _Case(
            self.goal.replaced(by), values, nesting, self.splits + (0 if is_free else 1), self.guards
        )


@final
class Stuck:
    """A case that stayed open after so many `splits` of variables."""

    def __init__(self, state: Saturation, hypotheses: list[Hypothesis], splits: int) -> None:
        self.state: Final = state
        self.hypotheses: Final = hypotheses
        self.splits: Final = splits
        self.key: Final[tuple[Term, ...]] = tuple(state.goal.sides)


@final
class Induction:
    """One try at a law, whose variables are numbered from 0. `stuck` keeps early cases that stayed open."""

    def __init__(
        self, law: Law, definitions: Definitions, lemmas: list[Trigger], meter: Meter, effort: Effort
    ) -> None:
        self.stuck: list[Stuck] = []
        self._law = law
        self._definitions = definitions
        self._lemmas = lemmas
        self._meter = meter
        self._effort = effort
        self._deadline = meter.ticks + effort.ticks
        self._triggers = triggers(law, True)
        self._order = _given_order(law.statement, definitions)

    def run(self) -> bool:
        law, statement = self._law, self._law.statement
        cases = self._prove(_Case(statement, statement.variables, [0] * statement.width, 0, 0))
        if cases is None:
            return False
        used = max([step.index + 1 for step in cases.uses() if step.law is law] + [0])
        law.cases, law.order = cases, self._order[:used]
        return True

    def _prove(self, case: _Case) -> Cases | None:
        effort = self._effort
        self._meter.tick(20 + 3 * case.goal.size)
        state = Saturation(case.goal, self._definitions, self._meter, effort.room)
        hypotheses = self._hypotheses(case)
        state.run(self._lemmas, hypotheses, effort.rounds)
        if state.is_closed():
            return Cases(state.proof())
        kept, ordered = len(self.stuck), len(self._order)
        subjects = self._subjects(case, state)
        awaits_guard = len(subjects) == 1 and subjects[0].index < 0
        if case.splits <= effort.splits - 1 and kept < 24 and not (awaits_guard and kept):
            self.stuck.append(Stuck(state, hypotheses, case.splits))
        for subject in subjects:
            if (
                0 <= subject.index < len(case.values)
                and subject not in self._order
                and not subject.op.sort.is_finite
            ):
                self._order.append(subject)
            cases = self._split(case, subject)
            if cases is not None:
                del self.stuck[kept:]
                return cases
            del self._order[ordered:]
        return None

    def _split(self, case: _Case, subject: Term) -> Cases | None:
        if subject.op.sort.samples:
            return None
        cases = Cases(None, subject)
        for constructor in subject.op.sort.constructors:
            pattern = constructor.pattern(len(case.nesting))
            branch = None if self._meter.ticks > self._deadline else self._prove(case.given(subject, pattern))
            if branch is None:
                return None
            cases.branches.append((pattern, branch))
        return cases

    def _hypotheses(self, case: _Case) -> list[Hypothesis]:
        found: list[Hypothesis] = []
        same: dict[Term, Term] = {}
        for place, variable in enumerate(self._order):
            value = case.values[variable.index]
            for part in subterms(list(value.args)):
                if part.op.sort is value.op.sort:
                    found.append(
                        Hypothesis(self._law, self._triggers, place, {**same, variable: part}, case.values)
                    )
            same[variable] = value
        return found

    def _subjects(self, case: _Case, state: Saturation) -> list[Term]:
        """A guard if there is one, since its cases lose nothing; or else the variables most waited for."""
        effort = self._effort
        scores: dict[Term, int] = {}
        guard: Node | None = None
        guard_round = 0
        decided = {
            state.graph.add(call) for call, _ in case.goal.premises[len(self._law.statement.premises) :]
        }
        for node in state.graph.folded:
            blocker = node.blocker
            if blocker is None or node.is_duplicate or blocker.root.constructor is not None:
                continue
            subject = blocker.root.smallest
            index = subject.term.index
            if index >= 0:
                if subject.op.sort.is_finite or (
                    case.splits < effort.splits and case.nesting[index] < effort.nesting
                ):
                    weight = 2 if node in decided else 16 if node.round == 0 else 1
                    scores[subject.term] = scores.get(subject.term, 0) + weight
            elif (blocker.is_guard or blocker.op.sort.is_finite) and (
                guard is None or node.round < guard_round
            ):
                guard, guard_round = subject, node.round
        ranked = sorted(scores, key=lambda each: -scores[each] / (1 + 3 * case.nesting[each.index]))
        finite = [each for each in ranked if each.op.sort.is_finite]
        if finite and (guard is None or guard_round or guard.term.size > 3):
            return finite[:1] if len(finite) == len(ranked) or guard is not None else ranked
        ranked = ranked[: effort.choices] if case.splits else ranked
        if guard is None or case.guards >= effort.guards:
            return ranked
        return [guard.term] if guard_round == 0 else [guard.term, *ranked]


def _given_order(statement: Statement, definitions: Definitions) -> list[Term]:
    """A function that looks first at a later input of its order would mislead the splits."""
    for call in calls(statement.sides):
        definition = definitions[call.op]
        subject = definition.decision.subject
        if subject is not None and subject.index in definition.order[1:]:
            return list(dict.fromkeys([call.args[at] for at in definition.order if call.args[at].index >= 0]))
    return []
