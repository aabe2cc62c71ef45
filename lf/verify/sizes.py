"""The one well-founded order that all recursion uses.

Families that are each below the other form a class. A term's size counts the heads that are reached from
its root through terms of its own class. A term is smaller than another if its class is strictly below the
other's, or if the class is the same and its size is less.
"""

from __future__ import annotations

from typing import final

from lf.kernel.terms import Head, Lam, Pi, Term, Var
from lf.verify.families import Families
from lf.verify.logic import Binder, Conclusion, Reason, Statement, Variable, require
from lf.verify.shapes import Shape, family_of, type_of_head
from lf.verify.store import Store, flexible_head


@final
class Size:
    """`known` heads, plus a multiple of each of some unknown sizes, none of which is below 1."""

    def __init__(self, family: Head) -> None:
        self.family = family
        self.known = 0
        self.unknown: dict[Variable | Term, int] = {}

    def add(self, other: Size, factor: int) -> None:
        self.known += factor * other.known
        for key, count in other.unknown.items():
            self.unknown[key] = self.unknown.get(key, 0) + factor * count


@final
class Fact:
    """`left` is smaller than `right`, or with a `gap` of 0 no larger."""

    def __init__(self, left: Size, right: Size, gap: int) -> None:
        self.left = left
        self.right = right
        self.gap = gap


@final
class Sizes:
    """The sizes of one clause's terms, and the facts about them that its calls have given."""

    def __init__(self, store: Store, families: Families) -> None:
        self.facts: list[Fact] = []
        self._store = store
        self._families = families
        self._opaque: list[Term] = []

    def of(self, statement: Statement, values: list[Term], position: int, context: list[Binder]) -> Size:
        """Of one binder's value. Only the families in its type are read, so the indices need not be right."""
        self._store.begin()
        type_ = statement.binders[position].type
        size = Size(family_of(self._store.rewriter, type_))
        self._count(size, values[position], type_, [binder.type for binder in context])
        return size

    def compared(self, lemma: Statement, values: list[Term], each: Conclusion, context: list[Binder]) -> Fact:
        left, right = self.of(lemma, values, each.left, context), self.of(lemma, values, each.right, context)
        return Fact(left, right, each.gap)

    def gap(self, left: Size, right: Size, reason: Reason) -> int:
        """Positive only if `left` is smaller than `right`, and zero only if it is no larger."""
        for number in reason:
            require(0 <= number < len(self.facts), "a reason cites a fact that no call has given")
            if self.is_absurd(self.facts[number]):
                return 1
        if not self.same_class(left.family, right.family):
            return 1 if left.family in self._families.below(right.family) else -1
        rest = self.remainder(left, right, reason)
        counts = list(rest.unknown.values())
        return -1 if any(count < 0 for count in counts) else rest.known + sum(counts)

    def remainder(self, left: Size, right: Size, reason: Reason) -> Size:
        """`right` - `left`, less what each fact has to spare, and so no more than `right` - `left`."""
        rest = Size(left.family)
        rest.add(right, 1)
        rest.add(left, -1)
        for number in reason:
            fact = self.facts[number]
            require(self.bears_on(fact, left.family), "a reason cites a fact about another class")
            rest.add(fact.right, -1)
            rest.add(fact.left, 1)
            rest.known += fact.gap
        return rest

    def is_absurd(self, fact: Fact) -> bool:
        """No terms of these families compare so. Then the call that gave the fact is never reached."""
        return fact.left.family not in self._families.below(fact.right.family)

    def bears_on(self, fact: Fact, family: Head) -> bool:
        return self.same_class(fact.left.family, family) and self.same_class(fact.right.family, family)

    def same_class(self, one: Head, other: Head) -> bool:
        return one is other or (one in self._families.below(other) and other in self._families.below(one))

    def _count(self, size: Size, term: Term, type_: Term, bound: list[Term]) -> None:
        store = self._store
        term = store.normal(term)
        if isinstance(term, Lam):
            product = store.rewriter.expose(type_)
            assert isinstance(product, Pi)
            bound.append(product.domain)
            self._count(size, term.body, product.body, bound)
            bound.pop()
            return
        assert not isinstance(term, Pi)
        args = term.args
        head_type = bound[-1 - term.index] if isinstance(term, Var) else type_of_head(term.head)
        domains = [product.domain for product in Shape(store.rewriter, head_type).products]
        families = [family_of(store.rewriter, domain) for domain in domains]
        counted = [at for at in range(len(args)) if self.same_class(families[at], size.family)]
        head = flexible_head(term)
        if head is None:
            size.known += 1
            for at in counted:
                self._count(size, args[at], domains[at], bound)
            return
        # Putting one rigid head for another keeps a size, and so does any change outside the class.
        key = head if all(self._is_rigid_head(args[at]) for at in counted) else self._opaque_key(term, bound)
        size.unknown[key] = size.unknown.get(key, 0) + 1

    def _is_rigid_head(self, term: Term) -> bool:
        body = self._store.as_head(term)
        return body is not None and flexible_head(body) is None

    def _opaque_key(self, term: Term, bound: list[Term]) -> Term:
        """Equal terms have one size, even under different binders, if those take no arguments."""
        key = Lam("", term)  # a new object, and so a new unknown
        if any(isinstance(self._store.rewriter.expose(type_), Pi) for type_ in bound):
            return key
        for earlier in self._opaque:
            if self._store.equal(earlier, key):
                return earlier
        self._opaque.append(key)
        return key
