"""Following a transitive relation from where a goal starts, one stretch at a time.

Backward search pays for a whole chain at once, and guesses each middle term. Here a stretch is a small search
of its own, from a term that has been reached. The smallest terms are left first.
"""

from __future__ import annotations

from collections.abc import Callable
from heapq import heappop, heappush
from typing import Final, final

from lf.elaborate.metas import eta_variable
from lf.elaborate.variables import variables_in
from lf.kernel.terms import App, Term
from lf.prove.goal import Case
from lf.prove.prover import Prover
from lf.prove.terms.rules import Rule, RuleIndex, add_rule, rule_of_body
from lf.prove.terms.search import UNBOUNDED, Goal, Paused, Search
from lf.prove.terms.walks import Key, Typed, argument_types, key_of

_BOUNDS: Final = (2, 4, 7)  # of a stretch
_STEPS_PER_BOUND: Final = 40
_CLOSING_BOUND: Final = 4
_MOST_REACHED: Final = 200
_PER_STRETCH: Final = 3  # heads that a term counts as larger by


@final
class _Transitivity:
    """The `rule` leads to the middle by its binder `first`, and on from there by `second`."""

    def __init__(self, rule: Rule, first: int, second: int) -> None:
        self.rule = rule
        self.first = first
        self.second = second


def _transitivity(rule: Rule) -> _Transitivity | None:
    """Between the last two arguments."""
    count = len(rule.binders)
    if len(rule.subgoals) != 2 or len(rule.target.args) < 2:
        return None
    ends = [_levels(rule.target, count)]
    for each in rule.subgoals:
        premise = rule.binders[each.position].domain
        if not isinstance(premise, App) or premise.head is not rule.target.head:
            return None
        ends.append(_levels(premise, each.position))
    if min([level for each in ends for level in each]) < 0:
        return None
    for first, second in ((1, 2), (2, 1)):
        if [ends[first][0], ends[second][1]] == ends[0] and ends[first][1] == ends[second][0]:
            return _Transitivity(rule, rule.subgoals[first - 1].position, rule.subgoals[second - 1].position)
    return None


def _levels(judgement: App, depth: int) -> list[int]:
    """Which binders its last two arguments are, or -1."""
    indices = [eta_variable(each) for each in judgement.args[-2:]]
    return [-1 if each < 0 else depth - 1 - each for each in indices]


@final
class _Trail:
    """From the start of one goal. `stretches` are the rules that a stretch can end in."""

    def __init__(self, goal: Goal, joining: _Transitivity, stretches: list[Rule]) -> None:
        self.goal = goal
        self.joining = joining
        self.stretches = stretches
        self.reached: set[Key] = set()


@final
class _Stop:
    """A term on a trail, which `proof` reaches in so many `stretches`. The start has no proof."""

    def __init__(self, trail: _Trail, proof: Rule | None, stretches: int) -> None:
        self.trail = trail
        self.proof = proof
        self.stretches = stretches


@final
class Walk:
    def __init__(self, prover: Prover, case: Case, facts: RuleIndex, hypotheses: RuleIndex) -> None:
        library, unifier = prover.library, prover.unifier
        self._prover = prover
        self._case = case
        self._known: RuleIndex = {head: rules.copy() for head, rules in facts.items()}
        self._stretching = Search(library, unifier, prover.budget, facts, hypotheses)
        self._closing = Search(library, unifier, prover.budget, self._known, hypotheses)
        self._queue: list[tuple[int, int, _Stop]] = []
        self._queued = 0
        for goal in self._closing.goals_for(case.wanted, prover.height):
            trail = self._trail(goal, facts.get(goal.type.head) or [])
            if trail is not None:
                trail.reached.add(key_of(unifier, [goal.type.args[-2]]))
                self._push(0, _Stop(trail, None, 0))

    def advance(self, steps: int, accept: Callable[[], bool]) -> None:
        """Work for about so many steps, or until `accept` takes the outputs."""
        budget, case = self._prover.budget, self._case
        end = budget.spent + steps
        while self._queue and budget.spent < end and self._queued < _MOST_REACHED:
            queued = self._queued
            self._leave(heappop(self._queue)[2])
            if self._queued > queued:
                self._closing.forget_failures()
                goals = self._closing.goals_for(case.wanted, UNBOUNDED)
                if _runs(self._closing, goals, case.outputs, _CLOSING_BOUND, accept):
                    return

    def _trail(self, goal: Goal, facts: list[Rule]) -> _Trail | None:
        prover, type_ = self._prover, goal.type
        if len(type_.args) < 2 or goal.height < UNBOUNDED or self._has_unknowns(list(type_.args[:-1])):
            return None
        if len(prover.env.family_of(type_).symbol.clauses) < 2:  # unification does more for an equation
            return None
        rules = prover.library.constructors(type_) + prover.library.concluding(type_.head)
        joinings = [joining for each in rules if (joining := _transitivity(each)) is not None]
        others = [each for each in rules if not any(it.rule is each for it in joinings)]
        return _Trail(goal, joinings[0], facts + others) if joinings else None

    def _push(self, priority: int, stop: _Stop) -> None:
        self._queued += 1
        heappush(self._queue, (priority, self._queued, stop))

    def _leave(self, stop: _Stop) -> None:
        trail, store = stop.trail, self._prover.unifier
        context, wanted, joining = trail.goal.context, trail.goal.type, trail.joining
        end = store.fresh(context, argument_types(self._prover.env, context, wanted)[-1])
        type_ = App(wanted.head, (*wanted.args[:-1], end))
        value = store.fresh(context, type_)
        choices = trail.stretches
        if stop.proof is not None:
            choices = [joining.rule.restricted({joining.first: [stop.proof], joining.second: choices})]

        def arrive() -> bool:
            key = key_of(store, [end])
            if key not in trail.reached and not self._has_unknowns([end, value]):
                trail.reached.add(key)
                reached = App(wanted.head, tuple([store.resolve(each) for each in type_.args]))
                proof = rule_of_body(Typed(context, store.resolve(value), reached))
                add_rule(self._known, proof)
                self._push(len(key) + _PER_STRETCH * stop.stretches, _Stop(trail, proof, stop.stretches + 1))
            return False

        for bound in _BOUNDS:
            _runs(self._stretching, [Goal(context, value, type_, choices, UNBOUNDED)], [], bound, arrive)

    def _has_unknowns(self, terms: list[Term]) -> bool:
        return any(each.flexible for each in variables_in(self._prover.unifier, terms))


def _runs(
    search: Search, goals: list[Goal], roots: list[Term], bound: int, accept: Callable[[], bool]
) -> bool:
    try:
        return search.run(goals, roots, bound, _STEPS_PER_BOUND * bound, accept)
    except Paused:
        return False
