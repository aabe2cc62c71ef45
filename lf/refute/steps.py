"""One step towards a canonical term: which heads a goal can have, and what is left once it has one."""

from __future__ import annotations

import sys
from typing import Final, final

from lf.elaborate.heads import Outer, clashes
from lf.elaborate.inversion import prune
from lf.elaborate.metas import Context, Meta, entries_of, meta_of, new_meta, variables_of
from lf.elaborate.store import Undo
from lf.elaborate.unifier import Unifier
from lf.elaborate.walks import target_of
from lf.kernel.constants import Constant
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import TYPE, App, Pi, Term, Var
from lf.refute.goals import NO_HYPOTHESES, Goal, Hypothesis, Instance, constant_term
from lf.refute.index import Lookup
from lf.refute.rules import Judgement, Rule, Rules
from lf.search.matching import Matcher
from lf.syntax.scope import Block

# What one step may take, since substitution can make a term enormous.
REWRITES: Final = 50_000
NO_GOALS: Final[list[Goal]] = []


@final
class Strengthening(Unifier):
    """It loses no solution, and gives an unknown only the variables that can occur in its family."""

    def __init__(self, rules: Rules) -> None:
        super().__init__(Rewriter(REWRITES))
        self._rules = rules

    def fresh(self, context: Context | None, type_: Term, name: str = "") -> Term:
        term = new_meta(self.rewriter, context, type_, name)
        meta = meta_of(term)
        if meta.context is not None:
            rules = self._rules
            holds = rules.judgement(meta.type).holds
            keep = [rules.judgement(entry.type) in holds for entry in entries_of(meta.context)]
            if not isinstance(type_, Pi) and not type_.loose and not any(keep):
                return App(Meta(name, None, type_, True), ())
            if not all(keep):
                prune(self, meta, keep)
        return term

    def classifier_of(self, constant: Constant) -> Term:
        env = self._rules.env
        symbol = env.scope.by_constant.get(constant)
        return constant.classifier if symbol is None else env.type_of(symbol)

    def may_be_symmetric(self, meta: Meta) -> bool:
        return any(each.is_built_in for each in self._rules.judgement(meta.type).holds)

    def recover(self) -> None:
        """After a walk was cut short by a limit."""
        self._visited.clear()
        self._resolved.clear()
        self.rewriter.steps_left = REWRITES


@final
class _DropInstance(Undo):
    def __init__(self, instances: list[Instance]) -> None:
        self.instances = instances

    def undo(self) -> None:
        self.instances.pop()


@final
class Owed:
    """A list of terms, each of which must be solved if it is still a metavariable: its type may be empty."""

    def __init__(self, term: Term, rest: Owed | None) -> None:
        self.term = term
        self.rest = rest


@final
class Stepper:
    """The context is `instances`. A step may add one of the `blocks` to it."""

    def __init__(self, rules: Rules, blocks: list[Block]) -> None:
        self.rules = rules
        self.blocks = blocks
        self.may_extend = True
        self.unifier = Strengthening(rules)
        self.lookup = Lookup(self.unifier)
        self.instances: list[Instance] = []
        self.owed: Owed | None = None
        self._matcher = self._new_matcher()
        self._entries: dict[Judgement, list[Hypothesis]] = {}
        for block in blocks:
            for entry, (_, type_) in enumerate(rules.env.block_context(block)[len(block.some) :]):
                hypothesis = Hypothesis(type_)
                hypothesis.block, hypothesis.entry = block, entry
                self._entries.setdefault(rules.judgement(type_), []).append(hypothesis)

    def _new_matcher(self) -> Matcher:
        matcher = Matcher(self.unifier, True)
        matcher.barrier = sys.maxsize
        return matcher

    def recover(self) -> None:
        self.unifier.recover()
        self._matcher = self._new_matcher()

    def goal(self, judgement: Judgement, type_: Term, outer: Context | None, depth: int) -> Goal:
        context = outer
        while isinstance(type_, Pi):
            context = Context(context, type_.name, type_.domain)
            type_ = type_.body if type_.binds else self.unifier.rewriter.shift(type_.body, 1)
        assert isinstance(type_, App)
        return Goal(judgement, type_.args, context, outer, depth)

    def goal_for(self, hole: Meta) -> Goal:
        goal = self.goal(self.rules.judgement(hole.type), hole.type, hole.context, 0)
        goal.hole = hole
        return goal

    def unknown(self, context: Context | None, type_: Term) -> Term:
        term = self.unifier.fresh(context, type_)
        if not self.rules.judgement(type_).is_inhabited:
            self.owed = Owed(term, self.owed)
        return term

    def look(self, goal: Goal) -> None:
        """Note in the goal what can match it now."""
        judgement = goal.judgement
        if not judgement.is_compiled:
            self.rules.compile(judgement)
        goal.rules = self.lookup.narrowed(judgement.places, goal.args, judgement.every)
        has_any = goal.context is not None or self.instances or self.blocks
        goal.hypotheses = self._hypotheses(goal) if has_any else NO_HYPOTHESES
        if judgement.is_empty and not has_any:
            goal.rules = 0

    def _hypotheses(self, goal: Goal) -> list[Hypothesis]:
        found: list[Hypothesis] = []
        context, index = goal.context, 0
        while context is not None:
            if self._may_match(context.type, 0, index + 1, goal):
                found.append(Hypothesis(context.type))
                found[-1].index = index
            context, index = context.parent, index + 1
        for instance in self.instances:
            for parameter in instance.parameters:
                if self._may_match(parameter.classifier, 0, -1, goal):
                    found.append(Hypothesis(parameter.classifier))
                    found[-1].parameter = parameter
        for entry in self._entries.get(goal.judgement, NO_HYPOTHESES) if self.may_extend else NO_HYPOTHESES:
            if self._may_match(entry.type, entry.entry, -1, goal):
                found.append(entry)
        return found

    def _may_match(self, type_: Term, fresh: int, lift: int, goal: Goal) -> bool:
        free = 0
        while isinstance(type_, Pi):
            free += type_.binds
            type_ = type_.body
        assert isinstance(type_, App)
        if type_.head is not goal.judgement.symbol.constant:
            return False
        outer = Outer(free, fresh, lift)
        for position in range(len(goal.args)):
            if clashes(self.lookup.store, type_.args[position], goal.args[position], 0, outer):
                return False
        return True

    def by_rule(self, goal: Goal, rule: Rule, depth: int) -> list[Goal] | None:
        """The premises, in the order in which Twelf solves them; or None, and the caller must undo."""
        matcher, context = self._matcher, goal.context
        matcher.context = context
        slots = rule.clause.blank.copy()
        if not matcher.match_head(rule.clause, slots, goal.args):
            return None
        for slot in rule.doubtful:
            if not slots[slot].fixed:
                self.owed = Owed(slots[slot], self.owed)
        if goal.hole is not None:
            args = [
                self.unknown(context, matcher.build(each.type, slots))
                if each.variable is None
                else slots[each.variable.slot]
                for each in rule.parts
            ]
            return self.by_term(goal, App(rule.symbol.constant, tuple(args)))
        premises = NO_GOALS
        if rule.premises:
            premises = [
                self.goal(each.judgement, matcher.build(each.type, slots), context, depth)
                for each in rule.premises
            ]
            for premise in premises:
                premise.root = goal.root
        goal.rule, goal.values, goal.premises = rule, slots, premises
        return premises

    def by_hypothesis(self, goal: Goal, hypothesis: Hypothesis, depth: int) -> list[Goal] | None:
        unifier, context = self.unifier, goal.context
        rewriter = unifier.rewriter
        head = hypothesis.parameter
        if hypothesis.block is not None:
            head = self._new_instance(hypothesis.block).parameters[hypothesis.entry]
        type_ = rewriter.shift(hypothesis.type, hypothesis.index + 1) if head is None else head.classifier
        args: list[Term] = []
        values: list[Term] = []
        premises: list[Goal] = []
        while isinstance(type_, Pi):
            domain = rewriter.substitute(type_.domain, values)
            if type_.binds or goal.hole is not None:
                args.append(self.unknown(context, domain))
                if type_.binds:
                    values.append(args[-1])
            else:
                args.append(TYPE)
                premises.append(self.goal(self.rules.judgement(domain), domain, context, depth))
                premises[-1].root = goal.root
            type_ = type_.body
        target = target_of(rewriter.substitute(type_, values))
        for position in range(len(goal.args)):
            if not unifier.equate(goal.args[position], target.args[position], 0):
                return None
        if not unifier.wake():
            return None
        if goal.hole is not None:
            spine = tuple(args)
            return self.by_term(goal, Var(hypothesis.index, spine) if head is None else App(head, spine))
        premises.reverse()
        goal.rule, goal.head, goal.index, goal.values = None, head, hypothesis.index, args
        goal.premises = premises
        return premises

    def by_term(self, goal: Goal, term: Term) -> list[Goal] | None:
        """Given a whole term of the goal's type, in its context."""
        hole, unifier = goal.hole, self.unifier
        if hole is not None:
            unknown = App(hole, variables_of(unifier.rewriter, hole.context))
            return NO_GOALS if unifier.unify(unknown, term) else None
        assert isinstance(term, App)
        goal.rule, goal.head, goal.values, goal.premises = None, term.head, list(term.args), None
        return NO_GOALS

    def _new_instance(self, block: Block) -> Instance:
        rewriter = self.unifier.rewriter
        instance = Instance(block, [], [])
        values: list[Term] = []
        for name, declared in self.rules.env.block_context(block):
            type_ = rewriter.substitute(declared, values)
            if len(values) < len(block.some):
                values.append(self.unknown(None, type_))
                instance.some.append(values[-1])
            else:
                instance.parameters.append(Constant(name, type_))
                values.append(constant_term(rewriter, instance.parameters[-1]))
        self.instances.append(instance)
        self.unifier.trail.append(_DropInstance(self.instances))
        return instance
