"""Bounded search for the terms of a type, which knows whether a bound cut anything off."""

from dataclasses import dataclass
from typing import NamedTuple

from oracle.terms import (
    INTEGER,
    PLUS,
    App,
    Local,
    Name,
    OutOfSteps,
    Pi,
    Unknown,
    app,
    apply,
    family_of,
    heads,
    is_closed,
    mentions,
    numeral,
    rebuild,
    resolve,
    rule_of,
    substitute,
    unknowns,
)
from oracle.unification import Store, head_normal, pattern_of

MAX_GOAL_SIZE = 120


class Goal(NamedTuple):
    term: tuple
    type: tuple
    locals: tuple = ()
    depth: int = 0


def variables(rule, locals_=(), depth=0):
    """A goal for each binder of the rule, whose term is a new unknown."""
    args = tuple(map(App, locals_))
    terms = [App(Unknown(), args) for _ in rule.binders]
    return [
        Goal(terms[at], substitute(binder.type, terms[:at]), locals_, depth)
        for at, binder in enumerate(rule.binders)
    ]


class Search:
    """Depth first, in Twelf's order, or in a random one. Each method yields once for each solution."""

    def __init__(self, signature, context, depth, steps, random=None):
        self.store = Store(signature.arithmetic)
        self.cuts = 0
        self._rules, self._context = signature.constructors, context
        self._depth, self._steps, self._random = depth, steps, random

    def solve(self, goal, ancestors=()):
        """Solves the premises, as a query does. Yields the goals of the clauses' other variables."""
        goal = self._atomic(goal)
        if goal.depth >= self._depth or sum(1 for _ in heads(goal.type)) > MAX_GOAL_SIZE:
            self.cuts += 1
        else:
            yield from self._expand(goal, ancestors)

    def ground(self, goals):
        """Finds terms for all unknowns that these goals stand for, last goal first."""
        goals = [goal for goal in goals if unknowns(resolve(goal.term))]
        ready = [goal for goal in goals if pattern_of(self._atomic(goal).term) is not None]
        if not ready:
            if goals or self.store.waiting:
                self.cuts += 1
            else:
                yield
        elif not self._hopeless(ready):
            for more in self.solve(ready[-1]):
                yield from self.ground(goals + more)

    def matches(self, goal):
        """Yields each rule whose conclusion fits, with the terms for its binders."""
        for head in self._candidates(goal):
            self._steps -= 1
            if self._steps < 0:
                raise OutOfSteps
            rule = rule_of(head.type)
            args = tuple(map(App, goal.locals))
            terms = tuple([App(Unknown(), args) for _ in rule.binders])
            mark = self.store.mark()
            fits = self.store.unify(substitute(rule.conclusion, terms), goal.type)
            if fits and self.store.unify(goal.term, app(head, terms)):
                yield rule, terms
            self.store.undo(mark)

    def _hopeless(self, goals):
        return False

    def _atomic(self, goal):
        term, type_, locals_, depth = goal
        while type(type_) is Pi:
            local = Local(f"y{len(locals_)}", type_.domain, not mentions(type_.body, 0))
            term, type_ = apply(term, (App(local),)), substitute(type_.body, (App(local),))
            locals_ += (local,)
        return Goal(head_normal(term), resolve(type_), locals_, depth)

    def _candidates(self, goal):
        family = goal.type.head
        assumed = [name for name in reversed(self._context + goal.locals) if family_of(name.type) is family]
        candidates = assumed + self._rules.get(family, [])
        self.cuts += family is INTEGER
        if self._random and family is INTEGER:  # else few terms would use their variables
            candidates = [*assumed, PLUS, numeral(self._random.randrange(3))]
        if self._random:
            self._random.shuffle(candidates)
        return candidates

    def _expand(self, goal, ancestors):
        for rule, terms in self.matches(goal):
            premises, others = [], []
            for at, binder in enumerate(rule.binders):
                each = Goal(terms[at], substitute(binder.type, terms[:at]), goal.locals, goal.depth + 1)
                (premises if binder.is_premise else others).append(each)
            yield from self._solve_all(premises, others, ancestors)

    def _solve_all(self, premises, left, ancestors):
        if not premises:
            yield left
            return
        for more in self.solve(premises[-1], ancestors):
            yield from self._solve_all(premises[:-1], left + more, ancestors)


@dataclass
class Call:
    """A goal that is being solved, as it stood when it was called."""

    shape: App
    goal: Goal
    conditional: bool
    answered: bool = False
    pruned: bool = False


class Blank(NamedTuple):
    """In a shape, an unknown that nothing constrains."""

    number: int


class Prover(Search):
    """Leaves out a goal that repeats itself.

    If the goal then has no answer, it has none at all: its smallest derivation would not contain another.
    """

    def _expand(self, goal, ancestors):
        call = Call(_shape(goal), goal, bool(self.store.waiting))
        self._called(call, ancestors)
        same = [each for each in ancestors if _same_goal(each, call)]
        if len(same) > 1:
            same[-1].pruned = True
            return
        for left in super()._expand(goal, (*ancestors, call)):
            call.answered = True
            yield left
        self.cuts += call.pruned and (call.answered or call.conditional)

    def _called(self, call, ancestors):
        pass

    def _hopeless(self, goals):
        """Else an empty type would be found anew for each of the infinitely many values of the others."""
        return len(goals) > 1 and any(map(self._is_empty, goals))

    def _is_empty(self, goal):
        cuts, mark = self.cuts, self.store.mark()
        empty = next(self.solve(goal), None) is None and self.cuts == cuts
        self.store.undo(mark)
        self.cuts = cuts
        return empty


def _same_goal(one, other):
    return (
        one.shape == other.shape
        and one.goal.locals == other.goal.locals
        and one.goal.term.args == other.goal.term.args
    )


def _shape(goal):
    """The goal's type, with blanks for the unknowns that see every local and occur in no assumption."""
    args = tuple(map(App, goal.locals))
    fixed = {unknown for local in goal.locals for unknown in unknowns(resolve(local.type))}
    blanks = {}

    def at_head(head, actual, depth):
        if type(head) is not Unknown or head in fixed:
            return App(head, actual)
        if actual[: len(args)] != args:
            fixed.add(head)
            return App(head, actual)
        return App(blanks.setdefault(head, Blank(len(blanks))), actual[len(args) :])

    shape = rebuild(goal.type, at_head)
    if fixed.isdisjoint(blanks):
        return shape
    blanks.clear()
    return rebuild(goal.type, at_head)


class Opaque(Name):
    """Stands for any term: search can only pass it on."""


class Loop(Exception):
    pass


class Query(Prover):
    """Raises Loop where a goal calls itself, perhaps with other terms for its opaque ones.

    The steps between the two calls can then be taken for ever, since assumptions are only added.
    """

    def __init__(self, signature, context, depth, steps):
        super().__init__(signature, context, depth, steps)
        self._rules = signature.clauses

    def _candidates(self, goal):
        return [each for each in super()._candidates(goal) if type(each) is not Local or each.is_clause]

    def _called(self, call, ancestors):
        if ancestors and not call.conditional:
            repeats = any(each.shape == call.shape for each in ancestors)
            first = ancestors[0]
            pairs = (call.shape, first.shape), (call.goal.type, first.goal.type)
            if repeats or any(_is_instance(term, pattern, {}) for term, pattern in pairs):
                raise Loop


def _is_instance(term, pattern, values):
    if type(pattern) is App and type(pattern.head) is Opaque:
        ground = not any(type(head) in (Unknown, Blank) for head in heads(term))
        return ground and is_closed(term) and values.setdefault(pattern.head, term) == term
    if type(term) is not type(pattern):
        return False
    if type(term) is not App:
        return _is_instance(term.body, pattern.body, values)
    alike = term.head == pattern.head and len(term.args) == len(pattern.args)
    return alike and all(_is_instance(*pair, values) for pair in zip(term.args, pattern.args, strict=True))
