"""Moving a term into a context that has only some of its bound variables."""

from __future__ import annotations

from typing import final

from mypy_extensions import mypyc_attr

from lf.kernel.terms import App, Lam, Pi, Term, Var, variable
from lf.verify.logic import Binder, Variable
from lf.verify.shapes import abstracted, enter, indexed, quantified
from lf.verify.store import Store, flexible_head


@final
@mypyc_attr(acyclic=True)
class Renaming:
    """Renames the bound variables `kept`, outermost first, to the whole of a new context. No other may
    occur in the result, and nor may the `solved` variable.

    A place is rigid if what stands there stays in the term whatever the variables stand for. A caller who
    says that the whole term is rigid knows that its instance has only the kept variables, and is no larger
    than the solved one. So in a rigid place an unwanted argument can be pruned, and an unwanted head makes
    the case `impossible`.
    """

    def __init__(self, store: Store, kept: list[int], solved: Variable | None) -> None:
        self.impossible = False
        self._store = store
        self._kept = kept
        self._solved = solved

    def term(self, term: Term, depth: int, rigid: bool) -> Term | None:
        if term.loose <= depth and (term.fixed or self._solved is None):
            return term
        term = self._store.normal(term)
        if isinstance(term, Lam):
            body = self.term(term.body, depth + 1, rigid)
            return None if body is None else Lam(term.name, body)
        if isinstance(term, Pi):
            domain = self.term(term.domain, depth, rigid)
            body = self.term(term.body, depth + term.binds, rigid)
            return None if domain is None or body is None else Pi(term.name, domain, body, term.binds)
        if isinstance(term, Var):
            index = self._index(term.index, depth)
            if index < 0:
                self.impossible = self.impossible or rigid
                return None
            args = self._all(term.args, depth, rigid)
            return None if args is None else Var(index, args) if args else variable(index)
        flexible = flexible_head(term)
        if flexible is not None:
            return self._flexible(term, flexible, depth, rigid)
        args = self._all(term.args, depth, rigid)
        return None if args is None else App(term.head, args)

    def _flexible(self, term: App, head: Variable, depth: int, rigid: bool) -> Term | None:
        """With bound variables for arguments, a variable's value keeps its size and its occurrences."""
        indices = self._store.as_pattern(term.args) if rigid else None
        if head is self._solved:
            self.impossible = self.impossible or (rigid and all(map(self._cannot_shrink, term.args)))
            return None
        if indices is not None:
            keep = [self._index(index, depth) >= 0 for index in indices]
            if not all(keep):
                return self.term(term, depth, rigid) if prune(self._store, head, keep) else None
        args = self._all(term.args, depth, False)
        return None if args is None else App(head, args)

    def _cannot_shrink(self, arg: Term) -> bool:
        """Substituting it for a variable makes no redex, so the term grows or keeps its size."""
        return not isinstance(self._store.normal(arg), Lam) or self._store.as_index(arg) >= 0

    def _all(self, args: tuple[Term, ...], depth: int, rigid: bool) -> tuple[Term, ...] | None:
        results: list[Term] = []
        for arg in args:
            result = self.term(arg, depth, rigid)
            if result is not None:
                results.append(result)
        return tuple(results) if len(results) == len(args) else None

    def _index(self, index: int, depth: int) -> int:
        if index < depth:
            return index
        kept = self._kept
        return depth + len(kept) - 1 - kept.index(index - depth) if index - depth in kept else -1


def is_identity(kept: list[int], term: Term) -> bool:
    """Whether renaming would leave the term's bound variables as they are."""
    count, loose = len(kept), int(term.loose)
    return loose <= count and all(kept[count - 1 - index] == index for index in range(loose))


def restricted(store: Store, name: str, context: list[Binder], atom: Term, keep: list[bool]) -> Term | None:
    """A new variable of the atomic type in the context, applied to the entries to `keep`.

    The caller knows that the instances of that type and of those entries' types mention no other entry.
    """
    kept: list[int] = []
    binders: list[Binder] = []
    for at in range(len(context)):
        if keep[at]:
            domain = _moved(store, context[at].type, kept, at)
            if domain is None:
                return None
            binders.append(Binder(context[at].name, domain))
            kept.append(at)
    target = _moved(store, atom, kept, len(context))
    if target is None:
        return None
    args = [indexed(store.rewriter, len(context) - 1 - at, context[at].type) for at in kept]
    return App(Variable(name, quantified(binders, target)), tuple(args))


def _moved(store: Store, type_: Term, kept: list[int], depth: int) -> Term | None:
    if len(kept) == depth:
        return type_
    return Renaming(store, [depth - 1 - at for at in kept], None).term(type_, 0, True)


def prune(store: Store, pruned: Variable, keep: list[bool]) -> bool:
    """Record, if that can be written down, that a variable uses only the arguments to `keep`."""
    context: list[Binder] = []
    body = restricted(store, pruned.name, context, enter(store.rewriter, context, pruned.type), keep)
    if body is not None and pruned.value is None:
        store.bind(pruned, abstracted(len(context), body))
    return body is not None
