"""What follows from an equation between terms.

Each step only draws a consequence, so no instance of a case is lost. An equation from which nothing can
be drawn is put aside, and in the end forgotten: that leaves more to cover, never less.
"""

from __future__ import annotations

from typing import final

from mypy_extensions import mypyc_attr

from lf.kernel.terms import App, Lam, Term
from lf.verify.logic import Variable
from lf.verify.renaming import Renaming, is_identity, prune
from lf.verify.shapes import abstracted, named
from lf.verify.store import Store, arguments, flexible_head, head_variable, same_head


@final
@mypyc_attr(acyclic=True)
class Equation:
    def __init__(self, left: Term, right: Term) -> None:
        self.left = left
        self.right = right


@final
class Unifier:
    def __init__(self, store: Store) -> None:
        self.unsolved: list[Equation] = []  # what the last call of `assume` forgot
        self._store = store

    def assume(self, equations: list[Equation]) -> bool:
        """Bind variables as the equations force. False only if they have no solution."""
        trail = self._store.trail
        while True:
            mark = len(trail)
            self.unsolved = []
            for equation in equations:
                if not self._unify(equation.left, equation.right):
                    return False
            equations = self.unsolved
            if not equations or len(trail) == mark:
                return True

    def _unify(self, left: Term, right: Term) -> bool:
        if left is right:
            return True
        left, right = self._store.normal(left), self._store.normal(right)
        if left is right:
            return True
        if isinstance(left, Lam) or isinstance(right, Lam):
            return isinstance(left, Lam) and isinstance(right, Lam) and self._unify(left.body, right.body)
        if flexible_head(left) is not None or flexible_head(right) is not None:
            return self._flexible(left, right)
        if same_head(left, right):
            lefts, rights = arguments(left), arguments(right)
            for at in range(len(lefts)):
                if not self._unify(lefts[at], rights[at]):
                    return False
            return True
        one, other = head_variable(left), head_variable(right)
        is_one_entry = one is not None and other is not None and self._identify(one, other)
        return is_one_entry and self._unify(left, right)

    def _identify(self, one: Variable, other: Variable) -> bool:
        """An entry of Φ has one position in one instance. So equal parameters make their instances equal."""
        newer, older = one.instance, other.instance
        assert newer is not None and older is not None
        if newer.block is not older.block or one.position != other.position:
            return False
        for parameter, same in zip(newer.parameters, older.parameters, strict=True):
            self._store.bind(parameter, named(self._store.rewriter, same, same.type))
        return all(self._unify(a, b) for a, b in zip(newer.some, older.some, strict=True))

    def _flexible(self, left: Term, right: Term) -> bool:
        store = self._store
        mark = len(store.trail)
        if not same_head(left, right):
            if not self._solve(left, right) or (len(store.trail) == mark and not self._solve(right, left)):
                return False
        elif not store.equal(left, right):
            # X xs = X ys: X uses no argument at which the two differ.
            head, xs, ys = flexible_head(left), self._pattern(left), self._pattern(right)
            if head is not None and xs is not None and ys is not None:
                prune(store, head, [x == y for x, y in zip(xs, ys, strict=True)])
        if not store.equal(left, right):
            self.unsolved.append(Equation(left, right))
        return True

    def _solve(self, flexible: Term, other: Term) -> bool:
        """X xs = M gives X = [xs] M, if M has no X and no other bound variable. False if it must have."""
        head, indices = flexible_head(flexible), self._pattern(flexible)
        if head is None or indices is None:
            return True
        body: Term | None = other
        if not is_identity(indices, other) or self._occurs(head, other):
            renaming = Renaming(self._store, indices, head)
            body = renaming.term(other, 0, True)
            if renaming.impossible:
                return False
        if body is not None and head.value is None:
            self._store.bind(head, abstracted(len(indices), body))
        return True

    def _pattern(self, term: Term) -> list[int] | None:
        return None if flexible_head(term) is None else self._store.as_pattern(arguments(term))

    def _occurs(self, variable: Variable, term: Term) -> bool:
        if term.fixed:
            return False
        term = self._store.normal(term)
        if isinstance(term, Lam):
            return self._occurs(variable, term.body)
        if isinstance(term, App) and term.head is variable:
            return True
        for arg in arguments(term):
            if self._occurs(variable, arg):
                return True
        return False
