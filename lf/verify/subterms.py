"""The subterm relation, of which a %reduces speaks. No recursion rests on it: that goes by sizes."""

from __future__ import annotations

from collections.abc import Iterator
from typing import final

from lf.kernel.terms import App, Head, Lam, Pi, Term
from lf.verify.families import Families
from lf.verify.logic import Binder, Conclusion, Statement, Variable, require
from lf.verify.shapes import Shape, abstracted, family_of, named, quantified, type_of_head
from lf.verify.store import Store, arguments, flexible_head, head_variable, same_head
from lf.verify.unifier import Equation, Unifier


@final
class Typed:
    """A term with no free index. Only the families in its type are read."""

    def __init__(self, term: Term, type_: Term) -> None:
        self.term = term
        self.type = type_


@final
class Containment:
    """`lower` lies at least `gap` deep in `upper`."""

    def __init__(self, lemma: Statement, values: list[Term], each: Conclusion, context: list[Binder]) -> None:
        self.lower, self.upper = [
            Typed(abstracted(len(context), values[at]), quantified(context, lemma.binders[at].type))
            for at in (each.left, each.right)
        ]
        self.gap = each.gap


@final
class Subterms:
    def __init__(self, store: Store, families: Families) -> None:
        self.facts: list[Containment] = []  # those that a clause's calls have given
        self._store = store
        self._families = families
        self._opened: set[Variable] = set()  # these stand for bound variables
        self._holes: set[Variable] = set()  # those of the larger term, which may be replaced

    def fact(self, step: int) -> Containment:
        require(step <= 2 * len(self.facts), "a reason cites a subterm that no call has given")
        return self.facts[(step - 1) // 2]

    def cases(self, fact: Containment) -> Iterator[None]:
        """Suppose in turn that the lower term is the upper one, and that it lies in each argument."""
        store, upper, gap, parts = self._store, fact.upper, fact.gap, self.parts(fact.upper)
        require(parts is not None, "a term need not lie in an argument")
        mark, is_function = len(store.trail), isinstance(store.normal(fact.lower.term), Lam)
        if not gap and (is_function or Unifier(store).assume([Equation(fact.lower.term, upper.term)])):
            yield
        store.undo(mark)
        for part in parts or []:
            fact.upper, fact.gap = part, 0
            yield
        fact.upper, fact.gap = upper, gap

    def follow(self, term: Typed, whole: Typed, step: int, steps: Iterator[int]) -> int:
        """How deep at least the steps show the term to lie in the whole."""
        fact = self.fact(step) if step else None
        found = self.depth(term, whole if fact is None else fact.lower)
        require(found >= 0, "a term is not a subterm")
        return found + fact.gap + self.follow(fact.upper, whole, next(steps, 0), steps) if fact else found

    def depth(self, small: Typed, large: Typed) -> int:
        """The number of heads above a part of `large` of which `small` is an instance, or -1."""
        store, family = self._store, family_of(self._store.rewriter, small.type)
        if isinstance(store.normal(small.term), Lam):
            return self.depth(self._open(small, self._opened), large)
        if isinstance(store.normal(large.term), Lam):
            return self.depth(small, self._open(large, self._holes))
        if family_of(store.rewriter, large.type) is family:
            mark = len(store.trail)
            is_instance = self._match(large.term, small.term, family)
            store.undo(mark)
            if is_instance:
                return 0
        for part in self.parts(large) or []:
            found = self.depth(small, part)
            if found >= 0:
                return found + 1
        return -1

    def parts(self, whole: Typed) -> list[Typed] | None:
        """The arguments, if the head is one that no substitution changes."""
        term = self._store.normal(whole.term)
        if not isinstance(term, App) or not (self._is_rigid(term) or term.head in self._holes):
            return None
        products = Shape(self._store.rewriter, type_of_head(term.head)).products
        return [Typed(arg, product.domain) for arg, product in zip(term.args, products, strict=True)]

    def _open(self, function: Typed, made: set[Variable]) -> Typed:
        rewriter = self._store.rewriter
        product = rewriter.expose(function.type)
        assert isinstance(product, Pi)
        bound = Variable("", product.domain)
        made.add(bound)
        return Typed(rewriter.apply(function.term, [named(rewriter, bound, bound.type)]), product.body)

    def _is_rigid(self, term: Term) -> bool:
        return flexible_head(term) is None or head_variable(term) in self._opened

    def _match(self, part: Term, term: Term, family: Head) -> bool:
        """A hole takes a parameter; or any term, if terms of the `family` cannot occur in that."""
        store = self._store
        part, term = store.normal(part), store.normal(term)
        bare = store.as_head(part)
        hole, parameter = head_variable(bare or part), head_variable(term)
        if hole is not None and hole in self._holes:
            if bare and family not in self._families.below(family_of(store.rewriter, hole.type)):
                store.bind(hole, term)
                return term.loose == 0
            if parameter is not None and self._is_rigid(term) and store.same_shape(hole.type, parameter.type):
                store.bind(hole, named(store.rewriter, parameter, hole.type))
                part = store.normal(part)
        if isinstance(part, Lam):
            return isinstance(term, Lam) and self._match(part.body, term.body, family)
        if not same_head(part, term):
            return False
        for one, other in zip(arguments(part), arguments(term), strict=True):
            if not self._match(one, other, family):
                return False
        return True
