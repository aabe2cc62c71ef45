"""Making a term again with some of its nodes changed."""

from __future__ import annotations

from typing import final

from mypy_extensions import mypyc_attr

from lf.elaborate.metas import Context, Meta
from lf.elaborate.store import Store
from lf.kernel.depth import SAFE_DEPTH
from lf.kernel.terms import App, Head, Lam, Pi, Term, Var, check_depth


@mypyc_attr(allow_interpreted_subclasses=True)
class Rebuilder:
    """A subclass changes heads, or whole nodes. What was shared stays shared."""

    def __init__(self) -> None:
        self._done: dict[Term, Term] = {}

    def term(self, term: Term) -> Term:
        result = self._done.get(term)
        if result is None:
            result = self._done[term] = self.node(term)
        return result

    def node(self, term: Term) -> Term:
        if isinstance(term, App):
            return App(self.head(term.head), tuple([self.term(arg) for arg in term.args]))
        if isinstance(term, Var):
            return Var(term.index, tuple([self.term(arg) for arg in term.args])) if term.args else term
        if isinstance(term, Lam):
            return Lam(term.name, self.term(term.body))
        return Pi(term.name, self.term(term.domain), self.term(term.body), term.binds)

    def head(self, head: Head) -> Head:
        return head

    def terms(self, terms: list[Term]) -> list[Term]:
        return [self.term(term) for term in terms]

    def context(self, context: Context | None) -> Context | None:
        if context is None:
            return None
        parent, type_ = self.context(context.parent), self.term(context.type)
        is_same = parent is context.parent and type_ is context.type
        return context if is_same else Context(parent, context.name, type_)


@final
class Renaming(Rebuilder):
    """Copies terms as they are solved so far, with a new unknown for each that `copies` lacks."""

    def __init__(self, store: Store) -> None:
        super().__init__()
        self.copies: dict[Meta, Meta] = {}
        self._store = store
        self._nesting = 0

    def term(self, term: Term) -> Term:
        term = self._store.head_normal(term)
        if term.fixed:
            return term
        self._nesting += 1
        if self._nesting > SAFE_DEPTH:
            check_depth(self._nesting)
        term = super().term(term)
        self._nesting -= 1
        return term

    def head(self, head: Head) -> Head:
        if not isinstance(head, Meta) or not head.flexible:
            return head
        copy = self.copies.get(head)
        if copy is None:
            copy = self.copies[head] = Meta("", None, head.type, True)
            copy.context, copy.type = self.context(head.context), self.term(head.type)
        return copy
