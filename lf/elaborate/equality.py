"""Conversion, extended to the products that the kernel never has to compare."""

from __future__ import annotations

from lf.kernel.conversion import Conversion
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import Lam, Pi, Term


def same_term(conversion: Conversion, left: Term, right: Term) -> bool:
    if conversion.equal(left, right):
        return True
    rewriter = Rewriter()
    left, right = rewriter.expose(left), rewriter.expose(right)
    if isinstance(left, Lam) and isinstance(right, Lam):
        return same_term(conversion, left.body, right.body)
    if isinstance(left, Pi) and isinstance(right, Pi):
        binds = max(left.binds, right.binds)
        return same_term(conversion, left.domain, right.domain) and same_term(
            conversion,
            rewriter.shift(left.body, binds - left.binds),
            rewriter.shift(right.body, binds - right.binds),
        )
    return False
