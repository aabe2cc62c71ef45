"""Making equal terms one object: to save room, and so that unfolding `f (c X) (c X)` gives one `c X`."""

from __future__ import annotations

from typing import final

from lf.kernel.substitution import Rewriter
from lf.kernel.terms import TYPE, App, Lam, Pi, Term, Var


@final
class Sharer:
    """Equal parts of its results are the same object, so a traversal can pass over those it has seen."""

    def __init__(self, rewriter: Rewriter) -> None:
        self._rewriter = rewriter
        self._by_structure: dict[object, Term] = {}
        self._spines: dict[tuple[Term, ...], tuple[Term, ...]] = {}
        self._representatives: dict[Term, Term] = {}
        self._unfoldings: dict[Term, Term] = {}

    def unfold(self, term: App) -> Term:
        """The head must be a defined constant."""
        shared = self.shared(term)
        result = self._unfoldings.get(shared)
        if result is None:
            assert isinstance(shared, App)
            result = self._unfoldings[shared] = self.shared(self._rewriter.unfold(shared) or shared)
        return result

    def shared(self, term: Term) -> Term:
        result = TYPE if term is TYPE else self._representatives.get(term)
        if result is not None:
            return result
        spend(self._rewriter, 8)
        key: object
        if isinstance(term, Lam):
            body = self.shared(term.body)
            key, result = (term.name, body), Lam(term.name, body)
        elif isinstance(term, Pi):
            domain, body = self.shared(term.domain), self.shared(term.body)
            key, result = (term.name, domain, body, term.binds), Pi(term.name, domain, body, term.binds)
        else:
            args = tuple([self.shared(arg) for arg in term.args])
            args = self._spines.setdefault(args, args)
            if isinstance(term, App):
                key, result = (term.head, args), App(term.head, args) if args else term
            else:
                key, result = (term.index, args), Var(term.index, args) if args else term
        result = self._by_structure.setdefault(key, result)
        self._representatives[term] = self._representatives[result] = result
        return result


def spend(rewriter: Rewriter, steps: int) -> None:
    """Charge the budget for work that is worth several steps."""
    rewriter.steps_left -= steps - 1
    rewriter.step()
