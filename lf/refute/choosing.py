"""Which goal to take next, and whether solving it is a guess.

A goal is *driven* if an argument that is already known decides it: every rule that is left recurs only on
parts of that argument. Such steps compute, and so are not counted in the size of an input.
"""

from __future__ import annotations

from typing import final

from lf.elaborate.metas import Meta
from lf.elaborate.store import flexible_head
from lf.elaborate.unifier import Equation
from lf.kernel.terms import App, Pi
from lf.refute.effort import Dice
from lf.refute.goals import Goal
from lf.refute.steps import Stepper


@final
class Chooser:
    """After `choose`, `is_guess` says whether that goal is neither forced nor driven."""

    def __init__(self, stepper: Stepper) -> None:
        self.is_guess = False
        self.looks = 0
        self._stepper = stepper
        self._lookup = stepper.lookup

    def choose(self, goals: list[Goal], dice: Dice | None) -> int:
        """The first goal with at most one head, or else a driven one, or else the most constrained.

        A driven goal waits for the premises before it: each choice made ahead of those would double the work
        on them. With dice, the last resort is any goal that does not wait for another's output.
        """
        self.is_guess = False
        for position in range(len(goals)):
            goal = goals[position]
            self.looks += 1
            if goal.judgement.is_built_in:
                if self._is_ready(goal):
                    return position
                continue
            self._stepper.look(goal)
            rules = goal.rules
            if rules & (rules - 1) == 0 and len(goal.hypotheses) <= (0 if rules else 1):
                if not rules & goal.judgement.structural:  # which could be forced for ever
                    return position
        for position in range(len(goals)):
            is_foremost = position == 0 or goals[position - 1].root != goals[position].root
            if is_foremost and self._is_driven(goals[position]):
                return position
        position = 0 if len(goals) == 1 else self._most_constrained(goals, dice)
        self.is_guess = not self._is_driven(goals[position])
        return position

    def _is_ready(self, goal: Goal) -> bool:
        return bool(goal.args) and all(self._stepper.unifier.resolve(arg).fixed for arg in goal.args)

    def _is_driven(self, goal: Goal) -> bool:
        judgement, lookup = goal.judgement, self._lookup
        if judgement.is_built_in or any(isinstance(each.type, Pi) for each in goal.hypotheses):
            return False
        if judgement.is_moded:
            for place in judgement.places:
                if goal.rules & place.tested and place.position in judgement.inputs:
                    if not lookup.is_rigid(goal.args[place.position]):
                        return False
        for position in judgement.inputs:
            if goal.rules & judgement.descending[position] == goal.rules:
                supplied = judgement.supplied[position]
                if lookup.known_heads(goal.args[position], supplied + 1) > supplied:
                    return True
        return False

    def _most_constrained(self, goals: list[Goal], dice: Dice | None) -> int:
        stamp = self._stepper.unifier.new_stamp()
        for goal in goals:
            for position in goal.judgement.outputs:
                awaited = flexible_head(self._lookup.body(goal.args[position]))
                if awaited is not None:
                    awaited.stamp = stamp
        best, lowest = 0, 1 << 30
        for position in range(len(goals)):
            goal = goals[position]
            score = goal.rules.bit_count() + len(goal.hypotheses) if dice is None else dice.below(1000)
            if goal.judgement.is_built_in:
                score = 1 << 24
            elif self._waits(goal, stamp) or self._is_driven(goal):
                score += 1 << 20
            if score < lowest:
                best, lowest = position, score
        return best

    def _waits(self, goal: Goal, stamp: int) -> bool:
        for position in goal.judgement.inputs:
            unknown = flexible_head(self._lookup.body(goal.args[position]))
            if unknown is not None and unknown.stamp == stamp and goal.judgement.is_moded:
                return True
        return self.obstacle_in(goal) is not None

    def obstacle_in(self, goal: Goal) -> Meta | None:
        """The F of an argument `F M`: matching a rule with that would only leave an equation to wait."""
        for arg in goal.args:
            body = self._lookup.body(arg)
            unknown = flexible_head(body)
            if unknown is not None and isinstance(body, App) and body.args:
                if self._stepper.unifier.as_pattern(body.args) is None:
                    return unknown
        return None

    def matching(self) -> Meta | None:
        """The F of a waiting equation `F M = N` in which N is rigid, so that F has few possible heads."""
        lookup = self._lookup
        for constraint in self._stepper.unifier.constraints:
            if isinstance(constraint, Equation):
                left, right = lookup.body(constraint.left), lookup.body(constraint.right)
                unknown = flexible_head(left) or flexible_head(right)
                if unknown is not None and (lookup.is_rigid(left) or lookup.is_rigid(right)):
                    return unknown
        return None
