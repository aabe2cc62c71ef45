"""Backward search for derivations, within a bound on their cost.

A step costs more the more alternatives it has, so a long forced derivation is as cheap as a short guess.
A goal without unknowns needs only one proof: it is searched for alone, and its outcome is remembered.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, final

from lf.elaborate.frames import Frame
from lf.elaborate.metas import Context, Meta, variables_of
from lf.elaborate.store import flexible_head
from lf.elaborate.unifier import Unifier
from lf.elaborate.walks import target_of
from lf.kernel.terms import App, Term
from lf.prove.budget import Budget
from lf.prove.terms.blocks import could_fit_worlds
from lf.prove.terms.library import Library
from lf.prove.terms.rules import Rule, RuleIndex, rule_of_local
from lf.prove.terms.walks import (
    Circular,
    Key,
    clashes,
    flatten,
    mentions,
    replenish,
    under_binders,
    variables_in,
)

UNBOUNDED: Final = 1 << 20
_INDUCTION_COST: Final = 2
_LEMMA_COST: Final = 3
_LAST: Final = 1000  # the openness of a goal that any value will meet
# A rule that copies an argument makes goals grow exponentially.
_LARGEST_GOAL: Final = 1000
_HEADS_PER_STEP: Final = 40
_NO_RULES: Final[list[Rule]] = []


class Paused(Exception):
    """The search has used the steps that it was allowed for now."""


@final
class Goal:
    """context ⊢ value : type, where the value is to be found, by one of `choices` if there are any.

    `height` bounds the nesting of constructors in it. If it `is_shared`, other goals mention the value.
    """

    def __init__(
        self, context: Context | None, value: Term, type_: App, choices: list[Rule] | None, height: int
    ) -> None:
        self.context = context
        self.value = value
        self.type = type_
        self.choices = choices
        self.height = height
        self.is_shared = False


@final
class _Outcome:
    """What is known of a goal without unknowns: its `proof` and `cost`, or that it costs more than that."""

    def __init__(self) -> None:
        self.proof: Term | None = None
        self.cost = -1
        self.is_open = False


@final
class _Task:
    """The `roots` are to be left without unknowns. `accept` is asked about each solution."""

    def __init__(self, roots: list[Term], accept: Callable[[], bool] | None) -> None:
        self.roots = roots
        self.accept = accept
        self.left = 0  # of the bound, at the solution


@final
class Search:
    """With `induction`, which holds the calls that the order allows, it uses lemmas as well."""

    def __init__(
        self,
        library: Library,
        unifier: Unifier,
        budget: Budget,
        facts: RuleIndex,
        induction: RuleIndex | None,
    ) -> None:
        self.unifier = unifier
        self.cuts = 0  # how often a branch was given up that might have held a proof
        self.slack = 0  # added to the bound of each goal without unknowns that a task meets itself
        self.varies_indices = False  # whether to try every value, not one, for a goal such as `nat`
        self._library = library
        self._budget = budget
        self._facts = facts
        self._induction = induction
        self._outcomes: dict[Key, _Outcome] = {}
        self._loops = 0
        self._pause_at = 0
        self._parts: list[object] = []

    def forget_failures(self) -> None:
        """Call this when there are new facts."""
        self._outcomes = {key: each for key, each in self._outcomes.items() if each.proof is not None}

    def run(
        self, goals: list[Goal], roots: list[Term], bound: int, steps: int, accept: Callable[[], bool]
    ) -> bool:
        """Show `accept` each solution until it takes one. Nothing stays solved. May raise Paused."""
        self._pause_at = self._budget.spent + steps
        mark = self.unifier.mark()
        try:
            return self._solve(goals, bound, _Task(roots, accept))
        finally:
            self.unifier.undo(mark)

    def _goal_for(self, meta: Meta, height: int) -> Goal:
        assert isinstance(meta.type, App)
        value = App(meta, variables_of(self.unifier.rewriter, meta.context))
        return Goal(meta.context, value, meta.type, None, height)

    def goals_for(self, wanted: list[Meta], height: int) -> list[Goal]:
        """For those that no other's type mentions. Unification is left to find the rest."""
        types = [each.closed_type() for each in wanted]
        return [
            self._goal_for(each, height) for each in wanted if not any(mentions(one, each) for one in types)
        ]

    def subgoal(self, frame: Frame, position: int, choices: list[Rule] | None, height: int) -> Goal:
        type_ = frame.instantiate(frame.binders[position].domain, position)
        typed = under_binders(self.unifier.rewriter, frame.context, frame.value(position), type_)
        return Goal(typed.context, typed.term, typed.type, choices, height)

    def _solve(self, goals: list[Goal], bound: int, task: _Task) -> bool:
        """On success the solution stays; on failure nothing does."""
        chosen: Goal | None = None
        least = UNBOUNDED
        pending: list[Goal] = []
        for goal in goals:
            if goal.choices is not None or flexible_head(self.unifier.head_normal(goal.value)) is not None:
                pending.append(goal)
                if least > 0:
                    openness = self._openness(goal)
                    if len(self._parts) > _LARGEST_GOAL:
                        self.cuts += 1
                        return False
                    if openness < least:
                        chosen, least = goal, openness
        if chosen is None:
            return self._finish(bound, task)
        pending.remove(chosen)
        if least == 0 and chosen.choices is None:
            key = self._key(chosen)
            if key is not None:
                return self._solve_alone(chosen, key, pending, bound, task)
        return self._expand(chosen, pending, bound, 0 if least in (0, _LAST) else 1, task)

    def _openness(self, goal: Goal) -> int:
        """0 for a goal without unknowns; else lower if it is likely to have fewer proofs."""
        parts = self._parts
        parts.clear()
        unknowns = flatten(self.unifier, goal.type, parts)
        self._budget.spend(len(parts) // _HEADS_PER_STEP)
        if goal.choices is not None:
            return 1
        if unknowns == 0:
            return _LAST if goal.is_shared or (self.varies_indices and not goal.type.args) else 0
        return 2 + 100 * unknowns // (len(parts) - 1)

    def _key(self, goal: Goal) -> Key | None:
        parts: list[object] = [goal.height]
        unknowns = flatten(self.unifier, goal.type, parts)
        context = goal.context
        while context is not None:
            unknowns += flatten(self.unifier, context.type, parts)
            context = context.parent
        return None if unknowns else tuple(parts)

    def _finish(self, bound: int, task: _Task) -> bool:
        """Whatever unification left open needs a value too."""
        unifier = self.unifier
        mark = unifier.mark()
        if not unifier.constraints or unifier.settle():
            unknown = self._unknowns_in(task.roots)
            if unknown:
                self.cuts += bool(unifier.constraints)
                goal = self._goal_for(unknown[-1], UNBOUNDED)
                goal.is_shared = True
                if self._expand(goal, [], bound, 0, task):
                    return True
            elif unknown is None or unifier.constraints:
                self.cuts += 1
            else:
                task.left = bound
                if task.accept is None or task.accept():
                    return True
        unifier.undo(mark)
        return False

    def _unknowns_in(self, roots: list[Term]) -> list[Meta] | None:
        """None if they cannot be put in order."""
        try:
            return [each for each in variables_in(self.unifier, roots) if each.flexible]
        except Circular:
            return None

    def _solve_alone(self, goal: Goal, key: Key, rest: list[Goal], bound: int, task: _Task) -> bool:
        outcome = self._outcomes.get(key)
        if outcome is None:
            outcome = self._outcomes[key] = _Outcome()
        slack = 0 if task.accept is None else self.slack
        if outcome.proof is None:
            if outcome.is_open:
                self._loops += 1
                return False
            if outcome.cost < bound + slack:
                self._decide(goal, outcome, bound + slack)
            elif outcome.cost < UNBOUNDED:
                self.cuts += 1
        proof = outcome.proof
        if proof is None:
            return False
        # A proof that is at hand costs little, so what was found once can be built on.
        cost = min(max(outcome.cost - slack, 0), bound, 2)
        mark = self.unifier.mark()
        if self.unifier.unify(goal.value, proof) and self._solve(rest, bound - cost, task):
            return True
        self.unifier.undo(mark)
        return False

    def _decide(self, goal: Goal, outcome: _Outcome, bound: int) -> None:
        unifier = self.unifier
        mark = unifier.mark()
        if unifier.constraints:
            unifier.withdraw(unifier.constraints)
        value = unifier.fresh(goal.context, goal.type)
        task = _Task([value], None)
        cuts, loops = self.cuts, self._loops
        outcome.is_open = True
        try:
            found = self._expand(Goal(goal.context, value, goal.type, None, goal.height), [], bound, 0, task)
        finally:
            outcome.is_open = False
        if found:
            outcome.proof, outcome.cost = unifier.resolve(value), bound - task.left
        elif self.cuts > cuts:
            outcome.cost = bound
        elif self._loops == loops:
            outcome.cost = UNBOUNDED
        unifier.undo(mark)

    def _expand(self, goal: Goal, rest: list[Goal], bound: int, guess: int, task: _Task) -> bool:
        """Try each rule on the goal. `guess` is 1 if it has unknowns, which makes a step cost more."""
        type_ = goal.type
        if goal.choices is not None:
            for rule in self._matching(goal.choices, type_) if goal.choices else self._locals(goal):
                if self._apply(rule, goal, rest, bound, task):
                    return True
            return False
        given = self._locals(goal) + self._matching(self._facts.get(type_.head, _NO_RULES), type_)
        crowding = guess if len(given) > 2 else 0
        for rule in given:
            if self._apply(rule, goal, rest, bound - crowding - bool(rule.subgoals), task):
                return True
        if bound <= 0 or goal.height == 0 or self._library.env.family_of(type_).symbol.is_built_in:
            self.cuts += 1
            return False
        constructors = self._matching(self._library.constructors(type_), type_)
        for rule in constructors:
            if self._apply(rule, goal, rest, bound - _cost_among(constructors, rule, guess), task):
                return True
        is_index = goal.is_shared and not type_.args
        return not is_index and self._call_lemmas(goal, rest, bound, guess, task)

    def _call_lemmas(self, goal: Goal, rest: list[Goal], bound: int, guess: int, task: _Task) -> bool:
        induction, type_ = self._induction, goal.type
        if induction is None:
            return False
        for rule in self._matching(induction.get(type_.head, _NO_RULES), type_):
            if self._call(rule, goal, rest, bound - _INDUCTION_COST - guess, task):
                return True
        rank = 0
        for rule in self._library.concluding(type_.head):
            cost = _LEMMA_COST + guess + (rank // 2).bit_length() if rule.subgoals else _INDUCTION_COST
            if cost > bound:
                self.cuts += 1
                break
            if not clashes(self.unifier, rule.target, type_, 0):
                rank += bool(rule.subgoals)
                if self._call(rule, goal, rest, bound - cost, task):
                    return True
        return False

    def _matching(self, rules: list[Rule], type_: App) -> list[Rule]:
        return [rule for rule in rules if not clashes(self.unifier, rule.target, type_, 0)]

    def _locals(self, goal: Goal) -> list[Rule]:
        rules: list[Rule] = []
        context = goal.context
        index = 0
        while context is not None:
            if target_of(context.type).head is goal.type.head:
                rules.append(rule_of_local(self.unifier.rewriter, index, context.type))
            context = context.parent
            index += 1
        return rules

    def _call(self, rule: Rule, goal: Goal, rest: list[Goal], bound: int, task: _Task) -> bool:
        """A lemma is called under the goal's binders only if its worlds allow them."""
        lemma = rule.calls
        if lemma is not None and goal.context is not None:
            if not could_fit_worlds(self._library.env, lemma, goal.context):
                type_ = self.unifier.resolve(goal.type)
                if type_.loose or not isinstance(type_, App):
                    return False
                goal = Goal(None, goal.value, type_, None, goal.height)
        return self._apply(rule, goal, rest, bound, task)

    def _apply(self, rule: Rule, goal: Goal, rest: list[Goal], bound: int, task: _Task) -> bool:
        if bound < 0:
            self.cuts += 1
            return False
        budget = self._budget
        budget.spend()
        if budget.spent > self._pause_at:
            raise Paused
        unifier = self.unifier
        replenish(unifier.rewriter)
        mark = unifier.mark()
        count = len(rule.binders)
        frame = Frame(unifier, goal.context, rule.binders)
        if frame.match(rule.target, count, goal.type):
            if unifier.unify(goal.value, frame.instantiate(rule.proof, count)):
                height = goal.height
                if height < UNBOUNDED and rule.proof.fixed and rule.calls is None and height > 0:
                    height -= 1
                goals = [self.subgoal(frame, each.position, each.choices, height) for each in rule.subgoals]
                if self._solve(goals + rest, bound, task):
                    return True
        unifier.undo(mark)
        return False


def _cost_among(constructors: list[Rule], rule: Rule, guess: int) -> int:
    """Where the goal is known, a constructor has no rival in one that would fit more goals."""
    if not rule.subgoals:
        return 1
    rivals = 0
    for each in constructors:
        rivals += bool(each.subgoals) and (guess > 0 or each.specificity >= rule.specificity)
    return 1 + (rivals > 1) * (1 + guess) + (rivals > 4)
