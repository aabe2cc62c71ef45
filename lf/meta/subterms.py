"""The subterm order, decided from the facts that `%reduces` gives about earlier premises.

M ≤ N holds if M is a subterm of N with N's bound variables instantiated. A variable whose family lies
strictly below M's may be replaced by any term; one that is mutually recursive with M's, only by a
parameter. Neither changes the number of constructors of M's family, so the order is well founded.
"""

from __future__ import annotations

from typing import Final, final

from lf.elaborate.metas import Meta
from lf.elaborate.store import flexible_head
from lf.elaborate.unifier import Unifier
from lf.kernel.constants import Constant
from lf.kernel.terms import TYPE, App, Lam, Pi, Term
from lf.meta.families import Family
from lf.meta.groundness import eta_parameter
from lf.meta.workspace import Telescope, Workspace, same_shape

LESS: Final = "<"
AT_MOST: Final = "<="
EQUAL: Final = "="


@final
class Value:
    """An object and its type, of which only the shape is read; or a tuple of `parts`."""

    def __init__(self, form: str, term: Term, type_: Term, parts: list[Value]) -> None:
        self.form = form
        self.term = term
        self.type = type_
        self.parts = parts


@final
class Comparison:
    def __init__(self, left: Value, relation: str, right: Value) -> None:
        self.left = left
        self.relation = relation
        self.right = right


_NO_PARTS: Final[list[Value]] = []


def object_value(term: Term, type_: Term) -> Value:
    return Value("argument", term, type_, _NO_PARTS)


@final
class SubtermOrder:
    """`parameters` are the rigid metavariables that stand for themselves; the others stand for terms."""

    def __init__(self, space: Workspace, parameters: set[Meta]) -> None:
        self._space = space
        self._parameters = parameters
        self._unifier = Unifier(space.rewriter)
        self._facts: list[Comparison] = []
        self._restricted: list[Term] = []  # the instances that must be parameters

    def follows(self, goal: Comparison, facts: list[Comparison]) -> bool:
        """A fact is split into its cases only when the goal does not follow from it whole."""
        self._facts = [fact for fact in facts if fact.left.form == "argument"]
        self._space.rewriter.step()
        if self._compare(goal.left, goal.relation, goal.right):
            return True
        for position in range(len(facts)):
            cases = self._cases(facts[position])
            if cases is not None:
                others = facts[:position] + facts[position + 1 :]
                return all(self.follows(goal, case + others) for case in cases)
        return False

    def _cases(self, fact: Comparison) -> list[list[Comparison]] | None:
        """The ways in which a fact can hold, or None if it cannot be taken apart."""
        left, relation, right = fact.left, fact.relation, fact.right
        if left.form != "argument":
            pairs = list(zip(left.parts, right.parts, strict=True))
            weak = EQUAL if left.form == "lexicographic" or relation == EQUAL else AT_MOST
            cases = [[Comparison(one, weak, other) for one, other in pairs]] if relation != LESS else []
            if relation == LESS or (relation == AT_MOST and left.form == "lexicographic"):
                for strict in range(len(pairs)):
                    known = (
                        pairs[:strict]
                        if left.form == "lexicographic"
                        else pairs[:strict] + pairs[strict + 1 :]
                    )
                    case = [Comparison(one, weak, other) for one, other in known]
                    cases.append([Comparison(pairs[strict][0], LESS, pairs[strict][1]), *case])
            return cases
        smaller, larger = left.term, right.term
        if not isinstance(larger, App) or not self._is_constructed(larger):
            return None
        if relation == LESS:
            return [[Comparison(left, AT_MOST, part)] for part in self._parts(larger)]
        if relation == AT_MOST:
            whole = [[Comparison(left, LESS, right)], [Comparison(left, EQUAL, right)]]
            return None if isinstance(smaller, Lam) else whole
        if not isinstance(smaller, App) or not self._is_constructed(smaller):
            return None
        if smaller.head is not larger.head:
            return []
        pairs = list(zip(self._parts(smaller), self._parts(larger), strict=True))
        return [[Comparison(one, EQUAL, other) for one, other in pairs]]

    def _is_constructed(self, term: App) -> bool:
        head = term.head
        return isinstance(head, Constant) and head.injective

    def _parts(self, term: App) -> list[Value]:
        head = term.head
        type_ = head.type if isinstance(head, Meta) else TYPE
        if isinstance(head, Constant) and term.args:
            type_ = self._space.type_of(self._space.scope.by_constant[head])
        parts: list[Value] = []
        for arg in term.args:
            assert isinstance(type_, Pi)
            parts.append(object_value(arg, type_.domain))
            type_ = type_.body
        return parts

    def _compare(self, left: Value, relation: str, right: Value) -> bool:
        if left.form == "argument":
            mark = self._unifier.mark()
            holds = (
                self._equal(left, right) if relation == EQUAL else self._within(left, relation == LESS, right)
            )
            self._unifier.undo(mark)
            return holds
        pairs = list(zip(left.parts, right.parts, strict=True))
        if relation == EQUAL:
            return all(self._compare(one, EQUAL, other) for one, other in pairs)
        if left.form == "simultaneous":
            return all(self._compare(one, AT_MOST, other) for one, other in pairs) and (
                relation == AT_MOST or any(self._compare(one, LESS, other) for one, other in pairs)
            )
        for one, other in pairs:
            if self._compare(one, LESS, other):
                return True
            # Between functions, ≤ allows instances that are neither smaller nor equal.
            if not self._compare(
                one, EQUAL if _has_function(one) or _has_function(other) else AT_MOST, other
            ):
                return False
        return relation == AT_MOST

    def _within(self, left: Value, strictly: bool, right: Value) -> bool:
        """left < right, or left ≤ right. On success the instances that were chosen stay chosen."""
        self._space.rewriter.step()
        if isinstance(left.term, Lam):
            return self._within(self._applied(left, self._new_parameters(left)), strictly, right)
        if isinstance(right.term, Lam):
            restricted = len(self._restricted)
            instance = self._instance(right, self._space.family_of(left.type))
            holds = instance is not None and self._within(left, strictly, instance)
            del self._restricted[restricted:]
            return holds
        if not strictly and self._equal(left, right):
            return True
        term = self._unifier.head_normal(right.term)
        if isinstance(term, App) and (self._is_constructed(term) or term.head in self._parameters):
            for part in self._parts(term):
                if self._within(left, False, part):
                    return True
        return flexible_head(term) is None and self._within_by_fact(left, strictly, right)

    def _within_by_fact(self, left: Value, strictly: bool, right: Value) -> bool:
        facts = self._facts
        holds = False
        for fact in facts:
            self._facts = [each for each in facts if each is not fact]
            still_strictly = strictly and fact.relation != LESS
            holds = self._through(left, still_strictly, fact.left, fact.right, right) or (
                fact.relation == EQUAL and self._through(left, strictly, fact.right, fact.left, right)
            )
            if holds:
                break
        self._facts = facts
        return holds

    def _through(self, left: Value, strictly: bool, lower: Value, upper: Value, right: Value) -> bool:
        """Whether `right` is an instance of `upper`, and `left` is within `lower`."""
        mark = self._unifier.mark()
        restricted = len(self._restricted)
        instance = self._instance(upper, self._space.family_of(left.type))
        holds = instance is not None and self._unify(instance, right) and self._within(left, strictly, lower)
        del self._restricted[restricted:]
        if not holds:
            self._unifier.undo(mark)
        return holds

    def _equal(self, left: Value, right: Value) -> bool:
        if self._unify(left, right):
            return True
        if not any(fact.relation == EQUAL for fact in self._facts) or not same_shape(left.type, right.type):
            return False
        self._space.rewriter.step()
        if isinstance(left.term, Lam):
            parameters = self._new_parameters(left)
            return self._equal(self._applied(left, parameters), self._applied(right, parameters))
        mark = self._unifier.mark()
        one, other = self._unifier.head_normal(left.term), self._unifier.head_normal(right.term)
        if (
            isinstance(one, App)
            and isinstance(other, App)
            and one.head is other.head
            and not flexible_head(one)
        ):
            if all(self._equal(a, b) for a, b in zip(self._parts(one), self._parts(other), strict=True)):
                return True
            self._unifier.undo(mark)
        facts = self._facts
        for fact in [each for each in facts if each.relation == EQUAL]:
            self._facts = [each for each in facts if each is not fact]
            holds = self._equal_through(left, fact.left, fact.right, right) or self._equal_through(
                left, fact.right, fact.left, right
            )
            self._facts = facts
            if holds:
                return True
        return False

    def _equal_through(self, left: Value, one: Value, other: Value, right: Value) -> bool:
        """An equation between functions holds at any arguments."""
        if not same_shape(one.type, other.type):
            return False
        mark = self._unifier.mark()
        args = [self._unifier.fresh(None, domain) for domain in _domains(one)]
        if self._unify(self._applied(other, args), right) and self._equal(left, self._applied(one, args)):
            return True
        self._unifier.undo(mark)
        return False

    def _unify(self, left: Value, right: Value) -> bool:
        if not same_shape(left.type, right.type):
            return False
        unifier = self._unifier
        mark = unifier.mark()
        if unifier.unify(left.term, right.term) and not unifier.constraints:
            if all(self._is_parameter(instance) for instance in self._restricted):
                return True
        unifier.undo(mark)
        return False

    def _is_parameter(self, instance: Term) -> bool:
        """An instance that is still open can be chosen to be one."""
        body = instance = self._unifier.resolve(instance)
        while isinstance(body, Lam):
            body = body.body
        return flexible_head(body) is not None or eta_parameter(instance) in self._parameters

    def _instance(self, function: Value, measured: Family) -> Value | None:
        args: list[Term] = []
        for domain in _domains(function):
            family = self._space.family_of(domain)
            if not self._space.is_below(family, measured):
                return None
            args.append(self._unifier.fresh(None, domain))
            if self._space.is_below(measured, family):
                self._restricted.append(args[-1])
        return self._applied(function, args)

    def _new_parameters(self, function: Value) -> list[Term]:
        args: list[Term] = []
        for domain in _domains(function):
            self._parameters.add(self._space.rigid("", domain, args))
        return args

    def _applied(self, function: Value, args: list[Term]) -> Value:
        type_ = function.type
        while isinstance(type_, Pi):
            type_ = type_.body
        return object_value(self._space.rewriter.apply(function.term, args), type_)


def _domains(value: Value) -> list[Term]:
    return [product.domain for product in Telescope(value.type).products]


def _has_function(value: Value) -> bool:
    return isinstance(value.term, Lam) or any(_has_function(part) for part in value.parts)
