"""What each kind of claim says about one input in one context."""

import contextlib
import enum
import itertools
from dataclasses import dataclass
from typing import NamedTuple

from oracle.reading import Group, Mode
from oracle.search import Goal, Loop, Opaque, Prover, Query
from oracle.terms import (
    PLUS,
    App,
    Lam,
    Name,
    OutOfSteps,
    Unknown,
    family_of,
    heads,
    is_closed,
    resolve,
    rule_of,
    show,
    substitute,
)
from oracle.unification import Store

DEPTH, STEPS = 12, 400
DERIVATIONS, GROUNDINGS = 12, 3


class Fault(enum.Enum):
    NO_DERIVATION = "this has no derivation"
    NO_OUTPUTS = "this has no outputs of the right types"
    NO_MATCH = "no clause matches this"
    TWO_OUTPUTS = "both of these hold"
    NOT_REDUCED = "this holds, and breaks the reduction"
    LOOP = "the search for this does not end"


class Derivation(NamedTuple):
    term: App
    type: App


@dataclass(frozen=True)
class Refutation:
    fault: Fault
    context: tuple
    goal: App
    derivations: tuple = ()

    def __str__(self):
        shown = [f"{show(each.term)} : {show(each.type)}" for each in self.derivations] or [show(self.goal)]
        context = " ".join(f"{{{name.text}:{show(name.type)}}}" for name in self.context)
        return f"in {context or 'the empty context'}, {self.fault.value}: {' and '.join(shown)}"


class Instance:
    """`goal` is the claim's family applied to ground inputs, and to unknowns for its other arguments."""

    def __init__(self, signature, claim, context, goal):
        self.bound_reached = False
        self._signature, self._claim, self._context, self._goal = signature, claim, context, goal

    def refute(self):
        tests = {
            "%total": (self._has_derivation, *[self._ends] * self._claim.includes_termination),
            "%prove": (self._has_outputs,),
            "%establish": (self._has_outputs,),
            "%terminates": (self._ends,),
            "%covers": (self._has_match,),
            "%unique": (self._has_one_output,),
            "%reduces": (self._is_reduced,),
        }
        for test in tests[self._claim.keyword]:
            try:
                refutation = test()
            except OutOfSteps:
                self.bound_reached = True
            else:
                if refutation is not None:
                    return refutation
        return None

    def _has_derivation(self):
        prover = self._prover()
        if next(self._derivations(prover), None) is not None:
            return None
        return None if prover.cuts else self._refuted(Fault.NO_DERIVATION)

    def _has_outputs(self):
        prover, args = self._prover(), _afresh(self._goal).type.args
        binders = rule_of(self._claim.family.type).binders
        goals = [Goal(args[at], substitute(each.type, args[:at])) for at, each in enumerate(binders)]
        if any(True for _ in prover.ground(goals)):
            return None
        self.bound_reached |= prover.cuts > 0
        return None if prover.cuts else self._refuted(Fault.NO_OUTPUTS)

    def _has_match(self):
        matches = self._prover().matches(_afresh(self._goal))
        return None if next(matches, None) else self._refuted(Fault.NO_MATCH)

    def _has_one_output(self):
        outputs = [at for at, mode in enumerate(self._claim.modes) if mode is Mode.UNIQUE]
        first = None
        for each in itertools.islice(self._derivations(self._prover()), DERIVATIONS):
            first = first or each
            if not all(_equal(first.type.args[at], each.type.args[at]) for at in outputs):
                return self._refuted(Fault.TWO_OUTPUTS, first, each)
        return None

    def _is_reduced(self):
        left, relation, right = self._claim.reduction
        families = [family_of(binder.type) for binder in rule_of(self._claim.family.type).binders]
        for each in itertools.islice(self._derivations(self._prover()), DERIVATIONS):
            if _may_be(left, right, each.type.args, families).isdisjoint(relation):
                return self._refuted(Fault.NOT_REDUCED, each)
        return None

    def _ends(self):
        hidden = (_with_opaque_terms(self._goal, level, {}) for level in (1, 2, 3))
        try:
            if self._is_exhausted(self._goal, DEPTH):
                return None
            for goal in hidden:
                self._is_exhausted(goal, DEPTH // 3)
        except Loop:
            return self._refuted(Fault.LOOP)
        self.bound_reached = True
        return None

    def _is_exhausted(self, goal, depth):
        query = Query(self._signature, self._context, depth, STEPS)
        with contextlib.suppress(OutOfSteps):
            for _ in query.solve(_afresh(goal)):
                pass
            return not query.cuts
        return False

    def _prover(self):
        return Prover(self._signature, self._context, DEPTH, STEPS)

    def _derivations(self, prover):
        goal = _afresh(self._goal)
        for left in prover.solve(goal):
            for _ in itertools.islice(prover.ground(left), GROUNDINGS):
                yield Derivation(resolve(goal.term), resolve(goal.type))
        self.bound_reached |= prover.cuts > 0

    def _refuted(self, fault, *derivations):
        return Refutation(fault, self._context, self._goal, derivations)


def _afresh(goal):
    """With unknowns of its own, which a search that is abandoned may leave solved."""
    args = [App(Unknown()) if type(arg) is App and type(arg.head) is Unknown else arg for arg in goal.args]
    return Goal(App(Unknown()), App(goal.head, tuple(args)))


def _with_opaque_terms(term, level, opaque):
    """Closed subterms at that level are hidden, equal ones alike."""
    if level <= 0 and is_closed(term) and not any(type(head) is Unknown for head in heads(term)):
        return App(opaque.setdefault(term, Opaque("?")))
    if type(term) is Lam:
        return Lam(_with_opaque_terms(term.body, level, opaque))
    return App(term.head, tuple(_with_opaque_terms(arg, level - 1, opaque) for arg in term.args))


def _equal(one, other):
    return Store(True).unify(one, other)


def _may_be(left, right, args, families):
    """Those of `<` and `=` that could hold between two orders."""
    if not isinstance(left, Group) and not isinstance(right, Group):
        return _may_be_subterm(args[left], args[right], families[left])
    if not isinstance(left, Group) or not isinstance(right, Group) or len(left.items) != len(right.items):
        return {"<", "="}
    parts = [_may_be(*pair, args, families) for pair in zip(left.items, right.items, strict=True)]
    if left.bracket == "{":
        less = any("<" in part and all("=" in each for each in parts[:at]) for at, part in enumerate(parts))
    else:
        less = all(parts) and any("<" in part for part in parts)
    return ({"<"} if less else set()) | ({"="} if all("=" in part for part in parts) else set())


def _may_be_subterm(small, large, family):
    """Errs towards yes, so as to hold under any reading of the order: by subterms, or by size.

    A subterm may have other terms for its bound variables, but none with a constructor of its own family.
    """
    if _has_binder(small) or _has_binder(large):
        fits = _constructors(small, family) <= _constructors(large, family)
        return {"="} if small == large else {"<", "="} if fits else set()
    return {"="} if small == large else {"<"} if len([*heads(small)]) < len([*heads(large)]) else set()


def _has_binder(term):
    if type(term) is Lam or term.head is PLUS or len(term.args) < len(rule_of(term.head.type).binders):
        return True
    return any(map(_has_binder, term.args))


def _constructors(term, family):
    names = [head for head in heads(term) if type(head) is Name and head is not PLUS]
    return sum(family_of(name.type) is family and bool(rule_of(name.type).binders) for name in names)
