"""A bounded search for terms of several types at once. It serves for inputs and for outputs."""

from __future__ import annotations

from typing import Final, final

from lf.elaborate.domains import metas_in
from lf.elaborate.metas import Meta, entries_of
from lf.elaborate.store import flexible_head
from lf.elaborate.unifier import Constraint
from lf.kernel.terms import App, LimitExceeded, Term, Var
from lf.refute.choosing import Chooser
from lf.refute.effort import Dice, Effort
from lf.refute.goals import Goal, Hypothesis
from lf.refute.literals import domain_proof, is_decided, literals_of
from lf.refute.rules import Rule, Rules
from lf.refute.steps import NO_GOALS, REWRITES, Stepper
from lf.syntax.scope import Block

UNLIMITED: Final = 1 << 60
_LOOKS_PER_STEP: Final = 8
_REWRITES_PER_STEP: Final = 16
_NODES_READ: Final = 400  # to see that a goal has no unknowns
CLASSES: Final = 29
_SOON: Final = 64


class Sequel:
    """What to do with each solution. This one takes the first."""

    def reached(self, size: int) -> bool:
        """True ends the search, and leaves the solution in place."""
        return True

    def pause(self) -> None:
        """Called once the solver's `pause_at` has passed."""


_FIRST: Final = Sequel()


@final
class Solver:
    """It makes at most `bound` guesses: in all, or if `by_depth` on each branch of a derivation.

    Whenever it leaves out anything that could have led to a solution, it adds to `cuts`. So if a search
    fails and `cuts` is as before, there is no solution.
    """

    def __init__(self, rules: Rules, blocks: list[Block], effort: Effort, by_depth: bool) -> None:
        self.stepper = Stepper(rules, blocks)
        self.unifier = self.stepper.unifier
        self.effort = effort
        self.by_depth = by_depth
        self.bound = 0
        self.longest = 0  # the most steps in one solution, forced ones included
        self.give_up_at = UNLIMITED  # of the effort's steps; with dice, less those that the solution keeps
        self.pause_at = UNLIMITED
        self.cuts = 0
        self.path: list[Rule | None] = []
        # With dice, heads are tried in a random order that makes terms grow until their size is `target`.
        self.dice: Dice | None = None
        self.target = 0
        self.shunned = 0  # a bit for each class of rules that is then left out, or tried last if it ends
        self.deepest = UNLIMITED  # the most guesses on a branch, past which only rules that end are tried
        self._chooser = Chooser(self.stepper)
        self._inherited: list[Constraint] = []  # the equations that are not this search's to solve
        self._nodes_left = 0

    def is_spent(self) -> bool:
        kept = 0 if self.dice is None else 2 * len(self.path)
        return self.effort.is_over or self.effort.spent - kept >= self.give_up_at

    def run(self, goals: list[Goal], size: int, sequel: Sequel) -> bool:
        """Solve the goals and all that is owed. Unless the result is True, all is left as it was."""
        stepper = self.stepper
        mark, owed, length = len(self.unifier.trail), stepper.owed, len(self.path)
        try:
            if self._solve(goals, size, sequel):
                return True
        except LimitExceeded:
            stepper.recover()
            self.effort.spend(REWRITES // _REWRITES_PER_STEP)
            self.cuts += 1
        self.unifier.undo(mark)
        stepper.owed = owed
        del self.path[length:]
        return False

    def _solve(self, goals: list[Goal], size: int, sequel: Sequel) -> bool:
        chooser, stepper = self._chooser, self.stepper
        while goals:
            if len(self.path) >= self.longest or self.is_spent():
                self.cuts += 1
                return False
            position = chooser.choose(goals, self.dice if size < self.target else None)
            goal, is_guess = goals[position], chooser.is_guess
            if goal.judgement.is_built_in:
                return self._by_domain(goal, goals, position, size, sequel)
            rules, hypotheses = goal.rules, goal.hypotheses
            if not rules and not hypotheses:
                return False
            if is_guess and goal.hole is None:
                obstacle = chooser.matching() if self.unifier.constraints else None
                if obstacle is not None:
                    return self._fill(obstacle, False, goals, size, sequel)
                obstacle = chooser.obstacle_in(goal)
                if obstacle is not None:
                    return self._fill(obstacle, True, goals, size, sequel)
            rest = goals[:position] + goals[position + 1 :]
            premises: list[Goal] | None
            if not is_guess and not hypotheses and rules & (rules - 1) == 0:
                premises = self._by_rule(goal, goal.judgement.rules[rules.bit_length() - 1], goal.depth)
            elif not rules and len(hypotheses) == 1 and hypotheses[0].block is None:
                premises = self._by_hypothesis(goal, hypotheses[0], goal.depth)
            elif (rest or sequel is not _FIRST or stepper.owed is not None) and self._is_independent(goal):
                premises = NO_GOALS if self._once(goal, is_guess, size) else None
            else:
                return self._branch(goal, is_guess, rest, position, size, sequel)
            if premises is None:
                return False
            goals = _inserted(rest, position, premises)
        return self._finish(size, sequel)

    def _branch(
        self, goal: Goal, is_guess: bool, rest: list[Goal], position: int, size: int, sequel: Sequel
    ) -> bool:
        """Try each head that the last look found."""
        depth = goal.depth
        if is_guess:
            counts_depth = self.by_depth and goal.hole is None
            if (depth if counts_depth else size) >= self.bound:
                self.cuts += 1
                return False
            depth, size = depth + 1, size + (not counts_depth)
        options = self._options(goal, size, is_guess)
        if self.effort.spent >= self.pause_at:
            sequel.pause()
        stepper = self.stepper
        mark, owed, length = len(self.unifier.trail), stepper.owed, len(self.path)
        for option in options:
            if self.is_spent():
                self.cuts += 1
                break
            after = size
            if isinstance(option, Rule):
                premises = self._by_rule(goal, option, depth)
            else:
                after += option.block is not None and not is_guess
                if after > self.bound:
                    self.cuts += 1
                    continue
                premises = self._by_hypothesis(goal, option, depth)
            if premises is not None and self.run(_inserted(rest, position, premises), after, sequel):
                return True
            self.unifier.undo(mark)
            stepper.owed = owed
            del self.path[length:]
        return False

    def _options(self, goal: Goal, size: int, is_guess: bool) -> list[Rule | Hypothesis]:
        """What is at hand comes first, and a new block last."""
        options: list[Rule | Hypothesis] = [each for each in goal.hypotheses if each.block is None]
        rules, bits = goal.judgement.rules, goal.rules
        for rule in rules:
            if bits & 1:
                options.append(rule)
            bits >>= 1
        if goal.hypotheses:
            options += [each for each in goal.hypotheses if each.block is not None]
        dice = self.dice
        if dice is not None:
            is_growing = size <= self.target and goal.depth < self.deepest
            if goal.hole is None and len(options) > 1 and self.deepest < UNLIMITED and is_guess:
                options = [each for each in options if not self._is_barred(each, goal.depth)]
            ranks = [_rank(each, is_growing, self.shunned, dice) for each in options]
            for last in range(1, len(options)):
                at = last
                while at and ranks[at - 1] > ranks[at]:
                    ranks[at - 1], ranks[at] = ranks[at], ranks[at - 1]
                    options[at - 1], options[at] = options[at], options[at - 1]
                    at -= 1
        return options

    def _is_barred(self, option: Rule | Hypothesis, depth: int) -> bool:
        if not isinstance(option, Rule) or not option.recursions:
            return False
        return depth >= self.deepest or bool(self.shunned >> option.number % CLASSES & 1)

    def _by_rule(self, goal: Goal, rule: Rule, depth: int) -> list[Goal] | None:
        self._count(rule)
        return self.stepper.by_rule(goal, rule, depth)

    def _by_hypothesis(self, goal: Goal, hypothesis: Hypothesis, depth: int) -> list[Goal] | None:
        self._count(None)
        return self.stepper.by_hypothesis(goal, hypothesis, depth)

    def _count(self, rule: Rule | None) -> None:
        rewriter, chooser = self.unifier.rewriter, self._chooser
        rewrites = REWRITES - rewriter.steps_left
        self.effort.spend(1 + rewrites // _REWRITES_PER_STEP + chooser.looks // _LOOKS_PER_STEP)
        rewriter.steps_left, chooser.looks = REWRITES, chooser.looks % _LOOKS_PER_STEP
        self.path.append(rule)

    def _is_independent(self, goal: Goal) -> bool:
        """Whether how it is solved can matter to no other goal."""
        if goal.hole is not None or self.stepper.blocks:
            return False
        self._nodes_left = _NODES_READ
        for arg in goal.args:
            if not self._is_known(arg):
                return False
        return goal.context is None or all(self._is_known(each.type) for each in entries_of(goal.context))

    def _is_known(self, term: Term) -> bool:
        if term.fixed:
            return True
        self._nodes_left -= 1
        term = self.stepper.lookup.body(term)
        if self._nodes_left < 0 or flexible_head(term) is not None:
            return False
        if isinstance(term, App) or isinstance(term, Var):
            for arg in term.args:
                if not self._is_known(arg):
                    return False
            return True
        return self.unifier.resolve(term).fixed

    def _once(self, goal: Goal, is_guess: bool, size: int) -> bool:
        """Find one term for an independent goal. If there is one, what was cut on the way is no loss."""
        stepper = self.stepper
        owed, inherited, cuts = stepper.owed, self._inherited, self.cuts
        stepper.owed, self._inherited = None, self.unifier.constraints
        try:
            is_found = self._branch(goal, is_guess, NO_GOALS, 0, size, _FIRST)
        finally:
            stepper.owed, self._inherited = owed, inherited
        if is_found:
            self.cuts = cuts
        return is_found

    def _finish(self, size: int, sequel: Sequel) -> bool:
        """The premises are solved. Equations may still wait, and variables of empty types be open."""
        unifier, stepper = self.unifier, self.stepper
        if unifier.constraints and any(each not in self._inherited for each in unifier.constraints):
            if not self._inherited and not unifier.settle():
                return False
            obstacle = None if self._inherited else self._chooser.matching()
            if obstacle is not None:
                return self._fill(obstacle, False, NO_GOALS, size, sequel)
            for constraint in unifier.constraints:
                if constraint not in self._inherited:
                    for blocker in constraint.blockers:
                        if blocker.value is None:
                            return self._fill(blocker, True, NO_GOALS, size, sequel)
                    self.cuts += 1
                    return False
        holes: list[Goal] = []
        owed = stepper.owed
        while owed is not None:
            hole = flexible_head(stepper.lookup.body(owed.term))
            if hole is not None and all(each.hole is not hole for each in holes):
                holes.append(stepper.goal_for(hole))
            owed = owed.rest
            if not holes:
                stepper.owed = owed
        if not holes:
            return sequel.reached(size)
        holes.reverse()
        chosen = holes[self._chooser.choose(holes, None)]
        assert chosen.hole is not None
        return self._fill(chosen.hole, self._chooser.is_guess, NO_GOALS, size, sequel)

    def refine(self, hole: Meta, size: int, sequel: Sequel) -> bool:
        """As `run`, after each way to give a head to a part that a solution left open."""
        stepper = self.stepper
        goal = stepper.goal_for(hole)
        stepper.look(goal)
        return self._fill(hole, goal.rules.bit_count() + len(goal.hypotheses) > 1, NO_GOALS, size, sequel)

    def _fill(self, hole: Meta, is_guess: bool, goals: list[Goal], size: int, sequel: Sequel) -> bool:
        if len(self.path) >= self.longest:
            self.cuts += 1
            return False
        goal = self.stepper.goal_for(hole)
        if goal.judgement.is_built_in:
            return self._by_domain(goal, [goal, *goals], 0, size, sequel)
        self.stepper.look(goal)
        return self._branch(goal, is_guess, goals, 0, size, sequel)

    def _by_domain(self, goal: Goal, goals: list[Goal], position: int, size: int, sequel: Sequel) -> bool:
        stepper, unifier = self.stepper, self.unifier
        unknowns = metas_in(list(goal.args))
        if unknowns:
            return self._fill(unknowns[-1], True, goals, size, sequel)
        self._count(None)
        rest = goals[:position] + goals[position + 1 :]
        if goal.args:
            proof = domain_proof(stepper, goal)
            if proof is None:
                self.cuts += not is_decided(stepper, goal)
                return False
            self.cuts += goal.hole is not None  # another proof might have served
            return stepper.by_term(goal, proof) is not None and self.run(rest, size, sequel)
        self.cuts += 1
        literals = literals_of(stepper.rules, goal.judgement, self.dice)
        mark = unifier.mark()
        for number in range(min(len(literals), 2 * (self.bound - size))):
            literal = literals[number]
            if stepper.by_term(goal, literal) is not None and self.run(rest, size + 1 + number // 2, sequel):
                return True
            unifier.undo(mark)
        return False


def _inserted(goals: list[Goal], position: int, premises: list[Goal]) -> list[Goal]:
    if not premises or not goals:
        return premises or goals
    return goals[:position] + premises + goals[position:] if position else premises + goals


def _rank(option: Rule | Hypothesis, is_growing: bool, shunned: int, dice: Dice) -> int:
    """The lowest is tried first."""
    recursions = option.recursions if isinstance(option, Rule) else 0
    if is_growing:
        is_shunned = isinstance(option, Rule) and shunned >> option.number % CLASSES & 1
        return dice.below(_SOON * (2 if recursions else 3)) + (3 * _SOON if is_shunned else 0)
    is_new = isinstance(option, Hypothesis) and option.block is not None
    return dice.below(_SOON) + (_SOON // 2 if is_new else _SOON * recursions)
