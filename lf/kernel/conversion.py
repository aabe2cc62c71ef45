"""Equality of canonical objects and types, up to the unfolding of definitions."""

from __future__ import annotations

from typing import final

from lf.kernel.constants import Constant
from lf.kernel.depth import SAFE_DEPTH
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import SHARED_SIZE, App, Head, Lam, Pi, Term, Var, check_depth


@final
class Conversion:
    """Compares with definitions folded first, and remembers every comparison that could be costly.

    Equality does not look at the context, so what is remembered holds under any binders.
    """

    def __init__(self, rewriter: Rewriter) -> None:
        self._rewriter = rewriter
        self._depth = 0
        self._compared: dict[tuple[Term, Term], bool] = {}
        self._last_equal: dict[tuple[Head, Head], tuple[App, App]] = {}

    def equal(self, left: Term, right: Term) -> bool:
        """If Γ ⊢ left : A and Γ ⊢ right : A, and the answer is yes, then Γ ⊢ left ≡ right : A."""
        if left is right:
            return True
        self._rewriter.step()
        if left.size < SHARED_SIZE and _rank(left) < 0 and _rank(right) < 0:
            return self._compare(left, right)
        answer = self._compared.get((left, right))
        if answer is None:
            answer = self._compared[left, right] = self._compare(left, right)
        return answer

    def _compare(self, left: Term, right: Term) -> bool:
        self._depth += 1
        if self._depth > SAFE_DEPTH:
            check_depth(self._depth)
        if isinstance(left, App) and isinstance(right, App) and left.head is right.head:
            head = left.head
            answer = self._all_equal(left.args, right.args) or (
                isinstance(head, Constant) and not head.injective and self._equal_unfolded(left, right)
            )
        elif isinstance(left, Var) and isinstance(right, Var):
            answer = left.index == right.index and self._all_equal(left.args, right.args)
        elif isinstance(left, Lam) and isinstance(right, Lam):
            answer = self.equal(left.body, right.body)
        elif isinstance(left, Pi) and isinstance(right, Pi) and left.binds == right.binds:
            answer = self.equal(left.domain, right.domain) and self.equal(left.body, right.body)
        else:
            answer = self._equal_unfolded(left, right)
        self._depth -= 1
        return answer

    def _all_equal(self, lefts: tuple[Term, ...], rights: tuple[Term, ...]) -> bool:
        if len(lefts) != len(rights):
            return False
        for position in range(len(lefts)):
            if not self.equal(lefts[position], rights[position]):
                return False
        return True

    def _equal_unfolded(self, left: Term, right: Term) -> bool:
        if not isinstance(left, App) or not isinstance(right, App):
            return self._unfold_one(left, right)
        # Unfolding d X = f (c X) (c X) makes two copies of c X. The second is equal by congruence.
        # The pair is put aside while it is used, as its own arguments can have these heads.
        heads = (left.head, right.head)
        last = self._last_equal.pop(heads, None)
        if last is not None:
            is_copy = self._all_equal(left.args, last[0].args) and self._all_equal(right.args, last[1].args)
            self._last_equal[heads] = last
            if is_copy:
                return True
        if not self._unfold_one(left, right):
            return False
        self._last_equal[heads] = (left, right)
        return True

    def _unfold_one(self, left: Term, right: Term) -> bool:
        """Unfold the side that was defined later; with none defined, ask a domain."""
        if _rank(left) >= _rank(right) and isinstance(left, App):
            unfolded = self._rewriter.unfold(left)
            if unfolded is not None:
                return self.equal(unfolded, right)
        elif isinstance(right, App):
            unfolded = self._rewriter.unfold(right)
            if unfolded is not None:
                return self.equal(left, unfolded)
        for side in (left, right):
            if isinstance(side, App) and isinstance(side.head, Constant) and side.head.operation_of:
                return side.head.operation_of.equal(left, right, self.equal)
        return False


def _rank(term: Term) -> int:
    """The rank of the defined constant at the head, or -1."""
    if isinstance(term, App) and term.head.is_defined and isinstance(term.head, Constant):
        return term.head.rank
    return -1
