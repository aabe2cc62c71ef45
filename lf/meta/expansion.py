"""Types with every definition unfolded. Only the mode check sees others."""

from __future__ import annotations

from typing import final

from lf.elaborate.occurrences import product
from lf.kernel.constants import Constant
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import MAX_HEIGHT, SHARED_SIZE, App, Lam, Pi, Term, Var, too_deep
from lf.syntax.scope import Scope


@final
class Expander:
    """What was shared stays shared, and a term with no definition in it is returned as it is.

    With `keeping`, the families that this scope defines stay folded, unless they are abbreviations.
    """

    def __init__(self, rewriter: Rewriter, keeping: Scope | None = None) -> None:
        self.has_kept = False
        self._keeping = keeping
        self._rewriter = rewriter
        self._done: dict[Term, Term] = {}

    def classifier(self, term: Term, implicit: int) -> Term:
        if not _has_definition(term, None):
            return term
        if implicit and isinstance(term, Pi):
            return Pi(term.name, self._expand(term.domain, 0), self.classifier(term.body, implicit - 1), 1)
        return self._expand(term, 0)

    def _expand(self, term: Term, nesting: int) -> Term:
        result = self._done.get(term)
        if result is None:
            result = self._done[term] = self._rebuild(term, nesting + 1)
        return result

    def _rebuild(self, term: Term, nesting: int) -> Term:
        self._rewriter.step()
        if nesting > MAX_HEIGHT:
            raise too_deep()
        if isinstance(term, Lam):
            return Lam(term.name, self._expand(term.body, nesting))
        if isinstance(term, Pi):
            domain, body = self._expand(term.domain, nesting), self._expand(term.body, nesting)
            return product(self._rewriter, term.name, domain, body) if term.binds else Pi("", domain, body, 0)
        args = [self._expand(arg, nesting) for arg in term.args]
        if isinstance(term, Var):
            return Var(term.index, tuple(args))
        head = term.head
        if isinstance(head, Constant) and head.definition is not None:
            scope = self._keeping
            if scope is None or not head.is_family or scope.by_constant[head].keyword == "%abbrev":
                return self._rewriter.apply(self._expand(head.definition, nesting), args)
            self.has_kept = True
        return App(head, tuple(args)) if args else term


def _has_definition(term: Term, seen: set[Term] | None) -> bool:
    if term.size >= SHARED_SIZE:
        if seen is None:
            seen = set()
        elif term in seen:
            return False
        seen.add(term)
    if isinstance(term, App):
        head = term.head
        if isinstance(head, Constant) and head.definition is not None:
            return True
    elif isinstance(term, Pi):
        return _has_definition(term.domain, seen) or _has_definition(term.body, seen)
    elif isinstance(term, Lam):
        return _has_definition(term.body, seen)
    for arg in term.args:
        if (not isinstance(arg, Var) or arg.args) and _has_definition(arg, seen):
            return True
    return False
