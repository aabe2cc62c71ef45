"""The subterm order, decided from the facts that `%reduces` gives about earlier premises.

    M = M                 M ≤ N  if  M = N or M < N
    M < h N1..Nn          if  M ≤ Ni for some i, where h is a constructor or a parameter
    [x] M ≤ N             if  M ≤ N with a new parameter for x; likewise for <
    M ≤ [x] N             if  M ≤ N with a term for x; likewise for <

In the last rule any term will do if the family of x lies strictly below M's, and only a parameter if
the two are mutually recursive. Neither changes the number of heads of M's family, so the order is well
founded. A fact is used by transitivity, or split into the ways in which these rules can give it.
"""

from __future__ import annotations

from enum import Enum, auto
from typing import Final, final

from mypy_extensions import mypyc_attr

from lf.elaborate.metas import Meta
from lf.elaborate.store import flexible_head
from lf.elaborate.unifier import Unifier
from lf.elaborate.walks import body_of, target_of
from lf.kernel.constants import Constant
from lf.kernel.terms import SHARED_SIZE, TYPE, App, Lam, Pi, Term
from lf.meta.clauses import Telescope, same_shape
from lf.meta.environment import Environment
from lf.meta.families import Family
from lf.meta.knowledge import eta_head
from lf.syntax.statements import Form, Relation


class Purpose(Enum):
    REDUCTION = auto()  # the result becomes a fact, so it must be about subterms
    TERMINATION = auto()  # only size matters, so a constant will do for a measured function's parameter


@final
@mypyc_attr(acyclic=True)
class Value:
    """An object and its type, of which only the shape is read; or a tuple of `parts`."""

    def __init__(self, form: Form, term: Term, type_: Term, parts: list[Value]) -> None:
        self.form = form
        self.term = term
        self.type = type_
        self.parts = parts


@final
class Comparison:
    def __init__(self, left: Value, relation: Relation, right: Value) -> None:
        self.left = left
        self.relation = relation
        self.right = right


_NO_PARTS: Final[list[Value]] = []


def object_value(term: Term, type_: Term) -> Value:
    return Value(Form.ARGUMENT, term, type_, _NO_PARTS)


@final
class SubtermOrder:
    """`parameters` are the rigid metavariables that stand for themselves; the others stand for terms."""

    def __init__(self, env: Environment, parameters: set[Meta], purpose: Purpose) -> None:
        self._by_size = purpose is Purpose.TERMINATION
        self._env = env
        self._parameters = parameters
        self._unifier = Unifier(env.rewriter)
        self._facts: list[Comparison] = []
        self._restricted: list[Term] = []  # the instances that must be parameters
        self._or_constants: set[Term] = set()  # those of them for which a constant will do
        # One comparison visits each large term and each side of a fact once.
        self._searched: set[Term] = set()
        self._entered: set[tuple[Value, bool]] = set()
        self._tried: dict[Term, set[Value]] = {}  # by the term that it was to equal

    def follows(self, goal: Comparison, facts: list[Comparison]) -> bool:
        """A fact is split into its cases only when the goal does not follow from it whole."""
        self._facts = [fact for fact in facts if fact.left.form is Form.ARGUMENT]
        self._env.rewriter.step()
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
        if left.form is not Form.ARGUMENT:
            pairs = list(zip(left.parts, right.parts, strict=True))
            weak = (
                Relation.EQUAL
                if left.form is Form.LEXICOGRAPHIC or relation is Relation.EQUAL
                else Relation.AT_MOST
            )
            cases = (
                [[Comparison(one, weak, other) for one, other in pairs]]
                if relation is not Relation.LESS
                else []
            )
            if relation is Relation.LESS or (
                relation is Relation.AT_MOST and left.form is Form.LEXICOGRAPHIC
            ):
                for strict in range(len(pairs)):
                    known = (
                        pairs[:strict]
                        if left.form is Form.LEXICOGRAPHIC
                        else pairs[:strict] + pairs[strict + 1 :]
                    )
                    case = [Comparison(one, weak, other) for one, other in known]
                    cases.append([Comparison(pairs[strict][0], Relation.LESS, pairs[strict][1]), *case])
            return cases
        smaller, larger = left.term, right.term
        if not isinstance(larger, App) or not self._is_rigid(larger):
            return None
        if relation is Relation.LESS:
            return [[Comparison(left, Relation.AT_MOST, part)] for part in self._parts(larger)]
        if relation is Relation.AT_MOST:
            whole = [[Comparison(left, Relation.LESS, right)], [Comparison(left, Relation.EQUAL, right)]]
            return None if isinstance(smaller, Lam) else whole
        if not isinstance(smaller, App) or not self._is_rigid(smaller):
            return None
        if smaller.head is not larger.head:
            return [] if smaller.head.fixed and larger.head.fixed else None
        pairs = list(zip(self._parts(smaller), self._parts(larger), strict=True))
        return [[Comparison(one, Relation.EQUAL, other) for one, other in pairs]]

    def _is_rigid(self, term: App) -> bool:
        """Whether the arguments are the term's immediate subterms."""
        head = term.head
        return head.injective if isinstance(head, Constant) else head in self._parameters

    def _parts(self, term: App) -> list[Value]:
        head = term.head
        type_ = head.type if isinstance(head, Meta) else TYPE
        if isinstance(head, Constant) and term.args:
            type_ = self._env.type_of(self._env.scope.by_constant[head])
        parts: list[Value] = []
        for arg in term.args:
            assert isinstance(type_, Pi)
            parts.append(object_value(arg, type_.domain))
            type_ = type_.body
        return parts

    def _compare(self, left: Value, relation: Relation, right: Value) -> bool:
        if left.form is Form.ARGUMENT:
            self._searched.clear()
            self._entered.clear()
            self._tried.clear()
            mark = self._unifier.mark()
            holds = (
                self._equal(left, right)
                if relation is Relation.EQUAL
                else self._within(left, relation is Relation.LESS, right)
            )
            self._unifier.undo(mark)
            return holds
        pairs = list(zip(left.parts, right.parts, strict=True))
        if relation is Relation.EQUAL:
            return all(self._compare(one, Relation.EQUAL, other) for one, other in pairs)
        if left.form is Form.SIMULTANEOUS:
            if not all(self._compare(one, Relation.AT_MOST, other) for one, other in pairs):
                return False
            if relation is Relation.AT_MOST:
                return True
        for one, other in pairs:
            if self._compare(one, Relation.LESS, other):
                return True
            # Between functions, ≤ allows a renaming, which is as large but not equal. So it will not do
            # for a %reduces; and as in Twelf, for termination it does only if a premise gave it.
            is_given = self._by_size and any(fact.relation is Relation.AT_MOST for fact in self._facts)
            exactly = not is_given and (_has_function(one) or _has_function(other))
            if not self._compare(one, Relation.EQUAL if exactly else Relation.AT_MOST, other):
                return False
        return relation is Relation.AT_MOST

    def _within(self, left: Value, strictly: bool, right: Value) -> bool:
        """left < right, or left ≤ right. On success the instances that were chosen stay chosen."""
        self._env.rewriter.step()
        if isinstance(left.term, Lam):
            return self._within(self._applied(left, self._new_parameters(left)), strictly, right)
        if isinstance(right.term, Lam):
            restricted = len(self._restricted)
            instance = self._instance(right, self._env.family_of(left.type))
            if strictly and self._by_size:
                self._or_constants.update(self._restricted[restricted:])
            holds = instance is not None and self._within(left, strictly, instance)
            del self._restricted[restricted:]
            return holds
        if not strictly and right.term.size >= SHARED_SIZE:
            if right.term in self._searched:
                return False
            self._searched.add(right.term)
        if not strictly and self._equal(left, right):
            return True
        term = self._unifier.head_normal(right.term)
        if isinstance(term, App) and self._is_rigid(term):
            for part in self._parts(term):
                if self._within(left, False, part):
                    return True
        return flexible_head(term) is None and self._within_by_fact(left, strictly, right)

    def _within_by_fact(self, left: Value, strictly: bool, right: Value) -> bool:
        for fact in self._facts:
            is_equation = fact.relation is Relation.EQUAL
            if self._through(
                left,
                strictly and fact.relation is not Relation.LESS,
                fact.left,
                fact.right,
                right,
                is_equation,
            ):
                return True
            if is_equation and self._through(left, strictly, fact.right, fact.left, right, True):
                return True
        return False

    def _through(
        self, left: Value, strictly: bool, lower: Value, upper: Value, right: Value, is_equation: bool
    ) -> bool:
        """Whether `right` is `upper`, and `left` is within `lower`.

        An equation between functions holds at any arguments. What lies within a function need not lie
        within an instance of it, so there `right` must be the function's body.
        """
        if (lower, strictly) in self._entered or (is_equation and not same_shape(lower.type, upper.type)):
            return False
        mark = self._unifier.mark()
        args = self._unknowns(upper) if is_equation else self._new_parameters(upper)
        if self._unify(self._applied(upper, args), right):
            self._entered.add((lower, strictly))
            if self._within(left, strictly, self._applied(lower, args) if is_equation else lower):
                return True
        self._unifier.undo(mark)
        return False

    def _equal(self, left: Value, right: Value) -> bool:
        if self._unify(left, right):
            return True
        if not any(fact.relation is Relation.EQUAL for fact in self._facts) or not same_shape(
            left.type, right.type
        ):
            return False
        self._env.rewriter.step()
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
            for a, b in zip(self._parts(one), self._parts(other), strict=True):
                if not self._equal(a, b):
                    break
            else:
                return True
            self._unifier.undo(mark)
        for fact in self._facts:
            if fact.relation is Relation.EQUAL and (
                self._equal_through(left, fact, fact.left, fact.right, right)
                or self._equal_through(left, fact, fact.right, fact.left, right)
            ):
                return True
        return False

    def _equal_through(self, left: Value, fact: Comparison, one: Value, other: Value, right: Value) -> bool:
        """An equation between functions holds at any arguments, but a chain uses it only once."""
        if not same_shape(one.type, other.type):
            return False
        mark = self._unifier.mark()
        facts = self._facts
        args = self._unknowns(one)
        tried = self._tried.setdefault(left.term, set())
        holds = one not in tried and self._unify(self._applied(other, args), right)
        if holds:
            if args:
                self._facts = [each for each in facts if each is not fact]
            else:
                tried.add(one)
            holds = self._equal(left, self._applied(one, args))
            self._facts = facts
        if holds:
            tried.clear()
        else:
            self._unifier.undo(mark)
        return holds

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
        body = self._unifier.resolve(instance)
        head = eta_head(body)
        if isinstance(head, Constant):
            return head.injective and instance in self._or_constants
        return flexible_head(body_of(body)) is not None or head in self._parameters

    def _instance(self, function: Value, measured: Family) -> Value | None:
        args: list[Term] = []
        for domain in _domains(function):
            family = self._env.family_of(domain)
            if not self._env.is_below(family, measured):
                return None
            args.append(self._unifier.fresh(None, domain))
            if self._env.is_below(measured, family):
                self._restricted.append(args[-1])
        return self._applied(function, args)

    def _unknowns(self, function: Value) -> list[Term]:
        return [self._unifier.fresh(None, domain) for domain in _domains(function)]

    def _new_parameters(self, function: Value) -> list[Term]:
        args: list[Term] = []
        for domain in _domains(function):
            self._parameters.add(self._env.rigid("", domain, args))
        return args

    def _applied(self, function: Value, args: list[Term]) -> Value:
        return object_value(self._env.rewriter.apply(function.term, args), target_of(function.type))


def _domains(value: Value) -> list[Term]:
    return [product.domain for product in Telescope(value.type).products]


def _has_function(value: Value) -> bool:
    return isinstance(value.term, Lam) or any(_has_function(part) for part in value.parts)
