"""The kernel's judgements, for sequences of binders and of terms."""

from __future__ import annotations

from typing import final

from lf.kernel.signature import Signature
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import TYPE, Term
from lf.verify.logic import Binder, require
from lf.verify.shapes import indexed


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
            self.checker.check(term, self.rewriter.substitute(binders[len(values)].type, values))
            values.append(term)
        return values

    def check_same_type(self, one: Term, other: Term) -> None:
        """Two closed types are the same if a variable of the one has the other."""
        self.checker.assume(one)
        self.checker.check(indexed(self.rewriter, 0, one), other)
        self.checker.leave(1)
