"""Unfolds the definitions in a type, for whoever reads it as a clause.

A definition can hide an arrow, or drop the only use of a variable and so turn a binder into a premise.
Only an expanded type shows which are its variables, premises and assumptions.
"""

from __future__ import annotations

from enum import Enum, auto
from typing import Final, final

from lf.elaborate.arrows import with_arrows
from lf.elaborate.occurrences import product
from lf.elaborate.walks import constant_head
from lf.kernel.constants import Constant
from lf.kernel.depth import SAFE_DEPTH
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import SHARED_SIZE, App, Lam, Pi, Term, Var, check_depth
from lf.syntax.scope import Scope

_SHALLOW: Final = 4  # deeper domains may be shared, which only the Expander keeps track of


class Keep(Enum):
    """Which definitions stay folded."""

    NOTHING = auto()
    STRICT_OBJECTS = auto()  # they hide no arrow and drop no variable, so the clause has its true form
    PREDICATES = auto()  # families that are no abbreviations: for modes, each is a predicate of its own
    STRICT = auto()  # both of those, as search has them


def true_form(scope: Scope, rewriter: Rewriter, type_: Term, implicit: int, keep: Keep) -> Term:
    """A type or kind with the right premises and assumptions, for one who does not look into its indices.

    The type of an implicit argument is never solved as a goal, so only its shape matters.
    """
    if not type_.folded:
        return type_
    rest = type_
    for _ in range(implicit):
        assert isinstance(rest, Pi)
        rest = rest.body
    expander = Expander(scope, rewriter, keep)
    if _has_defined_family(type_, 0) or _may_lose_binder(expander, rest):
        return expander.classifier(type_, implicit)
    return type_


def _has_defined_family(type_: Term, nesting: int) -> bool:
    while isinstance(type_, Pi):
        if nesting > _SHALLOW or _has_defined_family(type_.domain, nesting + 1):
            return True
        type_ = type_.body
    head = constant_head(type_)
    return head is not None and head.definition is not None


def _may_lose_binder(expander: Expander, type_: Term) -> bool:
    while isinstance(type_, Pi):
        if type_.binds:
            return expander.unfolds_in(type_, None)
        if _may_lose_binder(expander, type_.domain):
            return True
        type_ = type_.body
    return False


@final
class Expander:
    """What was shared stays shared, and a term with nothing to unfold is returned as it is."""

    def __init__(self, scope: Scope, rewriter: Rewriter, keep: Keep = Keep.NOTHING) -> None:
        self.has_kept = False
        self._scope = scope
        self._rewriter = rewriter
        self._keep = keep
        self._done: dict[Term, Term] = {}

    def classifier(self, term: Term, implicit: int = 0) -> Term:
        """Each product binds only if its variable is used, or if it is among the first `implicit`."""
        if not self.unfolds_in(term, None):
            return term
        if implicit and isinstance(term, Pi):
            return Pi(term.name, self._expand(term.domain, 0), self.classifier(term.body, implicit - 1), 1)
        return self._expand(term, 0)

    def _expand(self, term: Term, nesting: int) -> Term:
        if not term.folded:
            return term
        result = self._done.get(term)
        if result is None:
            result = self._done[term] = self._rebuild(term, nesting + 1)
        return result

    def _rebuild(self, term: Term, nesting: int) -> Term:
        rewriter = self._rewriter
        rewriter.step()
        if nesting > SAFE_DEPTH:
            check_depth(nesting)
        if isinstance(term, Lam):
            return Lam(term.name, self._expand(term.body, nesting))
        if isinstance(term, Pi):
            domain, body = self._expand(term.domain, nesting), self._expand(term.body, nesting)
            return product(rewriter, term.name, domain, body) if term.binds else Pi("", domain, body, 0)
        args = [self._expand(arg, nesting) for arg in term.args]
        if isinstance(term, Var):
            return Var(term.index, tuple(args))
        head = term.head
        if isinstance(head, Constant) and head.definition is not None and self._unfolds(head):
            result = rewriter.apply(self._expand(head.definition, nesting), args)
            # An argument may ignore a variable that the definition binds.
            return with_arrows(rewriter, result) if args and isinstance(result, Pi) else result
        return App(head, tuple(args)) if args else term

    def _unfolds(self, defined: Constant) -> bool:
        keep = self._keep
        if defined.is_family:
            kept = keep is Keep.PREDICATES or keep is Keep.STRICT
            kept = kept and self._scope.by_constant[defined].keyword != "%abbrev"
        else:
            kept = defined.injective and (keep is Keep.STRICT_OBJECTS or keep is Keep.STRICT)
        self.has_kept = self.has_kept or kept
        return not kept

    def unfolds_in(self, term: Term, seen: set[Term] | None) -> bool:
        if not term.folded:
            return False
        if term.size >= SHARED_SIZE:
            if seen is None:
                seen = set()
            elif term in seen:
                return False
            seen.add(term)
        if isinstance(term, App):
            head = term.head
            if isinstance(head, Constant) and head.definition is not None and self._unfolds(head):
                return True
        elif isinstance(term, Pi):
            return self.unfolds_in(term.domain, seen) or self.unfolds_in(term.body, seen)
        elif isinstance(term, Lam):
            return self.unfolds_in(term.body, seen)
        for arg in term.args:
            if self.unfolds_in(arg, seen):
                return True
        return False
