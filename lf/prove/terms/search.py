"""Backward search for derivations, within a bound on their cost.

A step costs more the more alternatives it has, so a long forced derivation is as cheap as a short guess.
A goal without unknowns needs only one proof: it is searched for alone, and its outcome is remembered.
Of one whose assumptions have unknowns, what is remembered is whether it has any solution.

A premise in a family without constructors, as the principal formula of a left rule is, can only be looked up.
It goes first, and a rule for which nothing could meet it is neither tried nor counted as an alternative.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, final

from lf.elaborate.frames import Frame
from lf.elaborate.heads import clashes
from lf.elaborate.metas import Context, Meta, variables_of
from lf.elaborate.store import flexible_head
from lf.elaborate.unifier import Unifier
from lf.elaborate.variables import variables_in
from lf.elaborate.walks import target_of
from lf.kernel.substitution import check_memory
from lf.kernel.terms import App, Head, LimitExceeded, Term
from lf.prove.budget import Budget
from lf.prove.terms.blocks import could_fit_worlds
from lf.prove.terms.effort import Effort
from lf.prove.terms.library import Library
from lf.prove.terms.rules import Rule, RuleIndex, rule_of_local
from lf.prove.terms.table import Sequent, Table
from lf.prove.terms.walks import flatten, mentions, replenish, under_binders

UNBOUNDED: Final = 1 << 20
_INDUCTION_COST: Final = 2
_LEMMA_COST: Final = 3
# The openness of some goals. That of the others is the share of their heads that are unknown, plus 2.
_LOOKED_UP: Final = -1
_CLOSED: Final = 0
_CHOSEN: Final = 1
_UNKNOWN_ASSUMPTIONS: Final = 200  # the goals that tell what those are go first
_LAST: Final = 1000  # any value will do
# A rule that copies an argument makes goals grow exponentially.
_LARGEST_GOAL: Final = 1000
_HEADS_PER_STEP: Final = 40
# Both are in steps of the rewriter. An ordinary step of the search takes too few to count.
_ALLOWANCE: Final = 100_000
_REWRITES_PER_STEP: Final = 256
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
class _Task:
    """The `roots` are to be left without unknowns. `accept` is asked about each solution.

    With neither, the task is to see whether there is one.
    """

    def __init__(self, roots: list[Term], accept: Callable[[], bool] | None) -> None:
        self.roots = roots
        self.accept = accept
        self.left = 0  # of the bound, at the solution
        self.lowest = UNBOUNDED  # the least height that the solution so far has left anywhere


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
        self._library = library
        self._budget = budget
        self._facts = facts
        self._induction = induction
        self._effort = Effort(unifier.rewriter, budget, _ALLOWANCE, _REWRITES_PER_STEP)
        self._table = Table(unifier)
        self._shortfall = UNBOUNDED  # the least of the cuts in the goal that is being decided
        self._level = 0  # how many goals without unknowns are being decided, one inside another
        self._loop_level = UNBOUNDED  # the outermost of those that the innermost has led back to
        self._pause_at = 0
        self._parts: list[object] = []

    def forget_failures(self) -> None:
        """Call this when there are new facts."""
        self._table.forget_failures()

    def run(
        self, goals: list[Goal], roots: list[Term], bound: int, steps: int, accept: Callable[[], bool]
    ) -> bool:
        """Show `accept` each solution until it takes one. Nothing stays solved. May raise Paused."""
        self._pause_at = self._budget.spent + steps
        mark = self.unifier.mark()
        self._effort.start()
        try:
            return self._solve(goals, bound, _Task(roots, accept))
        except LimitExceeded:
            self._give_up()
            return False
        finally:
            self.unifier.undo(mark)
            replenish(self.unifier.rewriter)

    def _cut(self, shortfall: int) -> None:
        """A branch is given up, and would be under any bound that is less than so much higher."""
        self.cuts += 1
        if shortfall < self._shortfall:
            self._shortfall = shortfall

    def _give_up(self) -> None:
        """On a branch whose terms are too large, or whose variables cannot be put in order."""
        check_memory()  # no other branch would fare better
        self._cut(1)
        self._effort.step(0)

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
        unifier = self.unifier
        pending = [
            each
            for each in goals
            if each.choices is not None or flexible_head(unifier.head_normal(each.value)) is not None
        ]
        if not pending:
            return self._finish(bound, task)
        chosen, least = pending[0], UNBOUNDED
        for goal in pending:
            openness = self._openness(goal)
            if len(self._parts) > _LARGEST_GOAL:
                self._cut(1)
                return False
            if openness < least:
                chosen, least = goal, openness
                if least <= _CLOSED:
                    break
        pending.remove(chosen)
        if least == _CLOSED:
            context, table = chosen.context, self._table
            sequent = table.under(context, chosen.type) if context else table.closed(tuple(self._parts))
            return self._solve_alone(chosen, sequent, pending, bound, task)
        guess = 0 if least >= _UNKNOWN_ASSUMPTIONS else 1
        if _CHOSEN < least < _LAST and chosen.context is not None and self._has_unknowns(chosen.context):
            sequent = self._table.under(chosen.context, chosen.type)
            if not self._may_have_solution(chosen, sequent, bound + self._slack_in(task), guess):
                return False
        return self._expand(chosen, pending, bound, guess, task)

    def _openness(self, goal: Goal) -> int:
        """Lower if the goal is likely to have fewer proofs. Its heads are left in `_parts`."""
        parts = self._parts
        parts.clear()
        unknowns = flatten(self.unifier, goal.type, parts)
        if len(parts) >= _HEADS_PER_STEP:
            self._budget.spend(len(parts) // _HEADS_PER_STEP)
        if goal.choices is not None:
            return _CHOSEN
        if unknowns:
            return _LOOKED_UP if self._is_assumed(goal.type) else 2 + 100 * unknowns // (len(parts) - 1)
        if goal.is_shared:
            return _LAST
        return _UNKNOWN_ASSUMPTIONS if self._has_unknowns(goal.context) else _CLOSED

    def _has_unknowns(self, context: Context | None) -> bool:
        while context is not None:
            if not context.type.fixed and flatten(self.unifier, context.type, []):
                return True
            context = context.parent
        return False

    def _is_assumed(self, type_: App) -> bool:
        """Whether only an assumption or a fact can be of the type's family."""
        return self._has_no_constructors(type_) and not self._may_call(type_.head)

    def _has_no_constructors(self, type_: App) -> bool:
        symbol = self._library.env.family_of(type_).symbol
        return not symbol.clauses and not symbol.is_built_in

    def _may_call(self, family: Head) -> bool:
        induction = self._induction
        return induction is not None and (family in induction or bool(self._library.concluding(family)))

    def _finish(self, bound: int, task: _Task) -> bool:
        """Whatever unification left open needs a value too."""
        if not task.roots and task.accept is None:
            task.left = bound
            return True
        unifier = self.unifier
        mark = unifier.mark()
        if not unifier.constraints or unifier.settle():
            unknown = [each for each in variables_in(unifier, task.roots) if each.flexible]
            if unknown:
                if unifier.constraints:
                    self._cut(1)
                goal = self._goal_for(unknown[-1], UNBOUNDED)
                goal.is_shared = True
                if self._expand(goal, [], bound, 0, task):
                    return True
            elif unifier.constraints:
                self._cut(1)
            else:
                task.left = bound
                if task.accept is None or self._is_accepted(task.accept):
                    return True
        unifier.undo(mark)
        return False

    def _is_accepted(self, accept: Callable[[], bool]) -> bool:
        self._effort.step(0)
        replenish(self.unifier.rewriter)
        is_accepted = accept()
        self._effort.start()
        return is_accepted

    def _slack_in(self, task: _Task) -> int:
        return 0 if task.accept is None else self.slack

    def _solve_alone(self, goal: Goal, sequent: Sequent, rest: list[Goal], bound: int, task: _Task) -> bool:
        outcome, slack = sequent.outcome, self._slack_in(task)
        if outcome.proof is None or outcome.height > goal.height:
            if not self._decide(goal, sequent, bound + slack, None):
                return False
        # A proof that is at hand costs little, so what was found once can be built on.
        cost = min(max(outcome.cost - slack, 0), bound, 2)
        unifier, lowest = self.unifier, task.lowest
        mark = unifier.mark()
        task.lowest = min(lowest, goal.height - outcome.height)
        if unifier.unify(goal.value, sequent.proof(unifier)) and self._solve(rest, bound - cost, task):
            return True
        task.lowest = lowest
        unifier.undo(mark)
        return False

    def _may_have_solution(self, goal: Goal, sequent: Sequent, bound: int, guess: int) -> bool:
        """Which solution is wanted depends on the other goals, but that there is none does not."""
        outcome = sequent.outcome
        return (outcome.has_solution and outcome.cost <= bound) or self._decide(goal, sequent, bound, guess)

    def _decide(self, goal: Goal, sequent: Sequent, bound: int, guess: int | None) -> bool:
        """Search for one solution, and record what comes of it. `guess` is given if the goal has unknowns."""
        unifier, outcome = self.unifier, sequent.outcome
        if outcome.level:
            self._loop_level = min(self._loop_level, outcome.level)
            return False
        if outcome.failed_cost >= bound and outcome.failed_height >= goal.height:
            if outcome.failed_cost < UNBOUNDED:
                self._cut(outcome.failed_cost + 1 - bound)
            return False
        mark = unifier.mark()
        if unifier.constraints:
            unifier.withdraw(unifier.constraints)
        value = unifier.fresh(goal.context, goal.type)
        task = _Task([value] if guess is None else [], None)
        task.lowest = goal.height
        cuts, earlier_loop, earlier_shortfall = self.cuts, self._loop_level, self._shortfall
        self._shortfall = UNBOUNDED
        self._level += 1
        outcome.level, self._loop_level = self._level, UNBOUNDED
        try:
            alone = Goal(goal.context, value, goal.type, None, goal.height)
            found = self._expand(alone, [], bound, guess or 0, task)
            rests_on_no_other, shortfall = self._loop_level >= self._level, self._shortfall
        finally:
            self._level -= 1
            self._shortfall = min(earlier_shortfall, self._shortfall)
            outcome.level, self._loop_level = 0, min(earlier_loop, self._loop_level)
        if found and guess is not None:
            outcome.has_solution, outcome.cost = True, bound - task.left
        elif found:
            sequent.record(unifier.resolve(value), bound - task.left, goal.height - task.lowest)
        elif self.cuts > cuts:
            outcome.failed_cost, outcome.failed_height = bound + shortfall - 1, goal.height
        elif rests_on_no_other:
            outcome.failed_cost, outcome.failed_height = UNBOUNDED, UNBOUNDED
        unifier.undo(mark)
        return found

    def _expand(self, goal: Goal, rest: list[Goal], bound: int, guess: int, task: _Task) -> bool:
        """Try each rule on the goal. `guess` is 1 if it has unknowns, which makes a step cost more."""
        type_ = goal.type
        if goal.choices is not None:
            for rule in self._matching(goal.choices, type_) if goal.choices else self._locals(goal):
                if self._apply(rule, goal, rest, bound, task):
                    return True
            return False
        given = self._locals(goal) + self._matching(self._facts.get(type_.head, _NO_RULES), type_)
        is_assumed = self._is_assumed(type_)
        crowding = guess if len(given) > 2 and not is_assumed else 0
        for rule in given:
            if self._apply(rule, goal, rest, bound - crowding - bool(rule.subgoals), task):
                return True
        if is_assumed:
            return False
        if goal.height == 0 or self._library.env.family_of(type_).symbol.is_built_in:
            self._cut(1)
            return False
        constructors: list[Rule] = []
        for rule in self._library.constructors(type_):
            if not clashes(self.unifier, rule.target, type_, 0) and self._has_assumptions(rule, goal):
                if bound <= 0:  # only now, so that a goal which no rule fits has failed for good
                    self._cut(1)
                    return False
                constructors.append(rule)
        for rule in constructors:
            if self._apply(rule, goal, rest, bound - _cost_among(constructors, rule, guess), task):
                return True
        is_index = goal.is_shared and not type_.args
        return not is_index and self._call_lemmas(goal, rest, bound, guess, task)

    def _has_assumptions(self, rule: Rule, goal: Goal) -> bool:
        """False if the rule has a premise that can only be looked up, and nothing looks like it."""
        if rule.assumed is None:
            premises = [rule.binders[each.position].domain for each in rule.subgoals]
            rule.assumed = [it for it in premises if isinstance(it, App) and self._has_no_constructors(it)]
        for premise in rule.assumed:
            if not self._may_call(premise.head) and not self._is_at_hand(premise, goal.context):
                return False
        return True

    def _is_at_hand(self, pattern: App, context: Context | None) -> bool:
        unifier = self.unifier
        while context is not None:
            type_ = context.type
            if target_of(type_).head is pattern.head:
                if not isinstance(type_, App) or not clashes(unifier, pattern, type_, 0):
                    return True
            context = context.parent
        for fact in self._facts.get(pattern.head, _NO_RULES):
            if fact.binders or not clashes(unifier, pattern, fact.target, 0):
                return True
        return False

    def _call_lemmas(self, goal: Goal, rest: list[Goal], bound: int, guess: int, task: _Task) -> bool:
        induction, type_ = self._induction, goal.type
        if induction is None:
            return False
        for rule in self._matching(induction.get(type_.head, _NO_RULES), type_):
            if self._call(rule, goal, rest, bound - _INDUCTION_COST - guess, task):
                return True
        rank = 0
        for rule in self._library.concluding(type_.head):
            if clashes(self.unifier, rule.target, type_, 0):
                continue
            cost = _LEMMA_COST + guess + (rank // 2).bit_length() if rule.subgoals else _INDUCTION_COST
            if cost > bound:
                self._cut(cost - bound)
                break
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
            target = target_of(context.type)
            if target.head is goal.type.head and not clashes(self.unifier, target, goal.type, 0):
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
            self._cut(-bound)
            return False
        self._effort.step()
        if self._budget.spent > self._pause_at:
            raise Paused
        unifier, lowest = self.unifier, task.lowest
        mark = unifier.mark()
        count = len(rule.binders)
        frame = Frame(unifier, goal.context, rule.binders)
        try:
            if frame.match(rule.target, count, goal.type):
                if unifier.unify(goal.value, frame.instantiate(rule.proof, count)):
                    height = goal.height
                    if height < UNBOUNDED and rule.proof.fixed and rule.calls is None and height > 0:
                        height -= bool(rule.subgoals) or isinstance(rule.proof, App)
                        task.lowest = min(lowest, height)
                    goals = [self.subgoal(frame, it.position, it.choices, height) for it in rule.subgoals]
                    if self._solve(goals + rest, bound, task):
                        return True
        except LimitExceeded:
            self._give_up()
        task.lowest = lowest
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
