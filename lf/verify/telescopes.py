"""The kernel's judgements, for sequences of binders and of terms."""

from __future__ import annotations

from typing import final

from lf.kernel.signature import Signature
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import TYPE, Lam, Term
from lf.verify.logic import Binder, Conclusion, Statement, require
from lf.verify.shapes import enter
from lf.verify.store import Store


@final
class Typing:
    def __init__(self, signature: Signature) -> None:
        self.checker = signature.checker()
        self.rewriter = Rewriter()

    def enter(self, binders: list[Binder]) -> None:
        """Check that the binders are well formed, and extend Γ by them."""
        for binder in binders:
            self.checker.check(binder.type, TYPE)
            self.checker.assume(binder.type)

    def assume(self, binders: list[Binder]) -> None:
        """Extend Γ by binders that are known to be well formed."""
        for binder in binders:
            self.checker.assume(binder.type)

    def check_terms(
        self, before: list[Term], terms: list[Term], binders: list[Binder], end: int
    ) -> list[Term]:
        """The terms continue the values of a closed telescope up to `end`. The result is all those values."""
        require(len(before) + len(terms) == end, "there are too few or too many terms")
        values = before.copy()
        for term in terms:
            self.checker.check_argument(term, binders[len(values)].type, values)
            values.append(term)
        return values


def is_same(store: Store, statement: Statement, values: list[Term], equation: Conclusion) -> bool:
    """Whether the two sides, of one shape, are one term of one type. An atomic term has only one type."""
    left, right = equation.left, equation.right
    one = store.rewriter.substitute(statement.binders[left].type, values[:left])
    other = store.rewriter.substitute(statement.binders[right].type, values[:right])
    is_atomic = not isinstance(store.normal(values[left]), Lam)
    return store.equal(values[left], values[right]) and (is_atomic or _same_type(store, one, other))


def _same_type(store: Store, one: Term, other: Term) -> bool:
    ones: list[Binder] = []
    others: list[Binder] = []
    same_target = store.equal(enter(store.rewriter, ones, one), enter(store.rewriter, others, other))
    return same_target and all(_same_type(store, a.type, b.type) for a, b in zip(ones, others, strict=True))
