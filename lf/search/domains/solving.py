"""What the solvers of all domains do with terms that hold metavariables."""

from __future__ import annotations

from typing import final

from lf.elaborate.domains import metas_in
from lf.elaborate.inversion import Inversion
from lf.elaborate.metas import Meta
from lf.elaborate.store import flexible_head
from lf.elaborate.unifier import Equation, Unifier
from lf.kernel.conversion import Conversion
from lf.kernel.terms import App, Term


@final
class OpenTerms:
    """Exposes and compares terms as they are solved so far, as the kernel does for closed ones."""

    def __init__(self, unifier: Unifier) -> None:
        self._unifier = unifier

    def expose(self, term: Term) -> Term:
        return exposed(self._unifier, term)

    def equal(self, left: Term, right: Term) -> bool:
        """Both are exposed, and headed by no operation."""
        if isinstance(left, App) and isinstance(right, App):
            if left.head is not right.head or not left.args:
                return left.head is right.head
        unifier = self._unifier
        return Conversion(unifier.rewriter).equal(unifier.resolve(left), unifier.resolve(right))


def exposed(unifier: Unifier, term: Term) -> Term:
    """The term with neither a solved metavariable nor a definition at its head."""
    while True:
        term = unifier.head_normal(term)
        unfolded = unifier.rewriter.unfold(term) if isinstance(term, App) else None
        if unfolded is None:
            return term
        term = unfolded


def assign(unifier: Unifier, flexible: Term, value: Term) -> bool:
    """Make an exposed term equal to the value by solving its head, if that is the most general way."""
    meta = flexible_head(flexible)
    if meta is None or not isinstance(flexible, App):
        return False
    indices = unifier.as_pattern(flexible.args)
    if indices is None or unifier.may_occur(meta, value):
        return False
    inversion = Inversion(unifier, meta, indices)
    solution = inversion.run(value)
    if solution is None or inversion.stuck or meta.value is not None:
        return False
    unifier.bind(meta, solution)
    return True


def blockers_in(terms: list[Term]) -> list[Meta]:
    return [meta for meta in metas_in(terms) if meta.flexible]


def postpone(unifier: Unifier, left: Term, right: Term) -> bool:
    """Wait with an equation that does not hold as it stands. False if nothing in it can change."""
    # A subclass may make rigid metavariables the same, as coverage does with parameters.
    blockers = blockers_in([left, right]) if type(unifier) is Unifier else metas_in([left, right])
    if blockers:
        unifier.postpone(Equation(left, right, blockers))
    return bool(blockers)
