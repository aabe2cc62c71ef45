"""Unfolding that keeps sharing: unfolding `d X = f (c X) (c X)` gives one `c X`, not two copies."""

from __future__ import annotations

from typing import final

from lf.kernel.substitution import Rewriter
from lf.kernel.terms import App, Lam, Pi, Term, Var


@final
class Unfolder:
    """Equal parts of its results are the same object, so a traversal can pass over those it has seen."""

    def __init__(self, rewriter: Rewriter) -> None:
        self._rewriter = rewriter
        self._by_structure: dict[object, Term] = {}
        self._representatives: dict[Term, Term] = {}
        self._unfoldings: dict[Term, Term] = {}

    def unfold(self, term: App) -> Term:
        """The head must be a defined constant."""
        shared = self._shared(term)
        result = self._unfoldings.get(shared)
        if result is None:
            assert isinstance(shared, App)
            result = self._unfoldings[shared] = self._shared(self._rewriter.unfold(shared) or shared)
        return result

    def _shared(self, term: Term) -> Term:
        result = self._representatives.get(term)
        if result is not None:
            return result
        spend(self._rewriter, 8)
        key: object
        if isinstance(term, Lam):
            body = self._shared(term.body)
            key, result = (term.name, body), Lam(term.name, body)
        elif isinstance(term, Pi):
            domain, body = self._shared(term.domain), self._shared(term.body)
            key, result = (term.name, domain, body, term.binds), Pi(term.name, domain, body, term.binds)
        else:
            args = tuple([self._shared(arg) for arg in term.args])
            if isinstance(term, App):
                key, result = (term.head, args), App(term.head, args)
            else:
                key, result = (term.index, args), Var(term.index, args)
        result = self._by_structure.setdefault(key, result)
        self._representatives[term] = self._representatives[result] = result
        return result


def spend(rewriter: Rewriter, steps: int) -> None:
    """Charge the budget for work that is worth several steps."""
    rewriter.steps_left -= steps - 1
    rewriter.step()
