"""Solving `X x1..xn = M`: one renaming pass does the scope check, the occurs check and pruning."""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import mypyc_attr

from lf.elaborate.metas import Context, Meta, entries_of, eta_expand
from lf.elaborate.sharing import spend
from lf.elaborate.store import Store, may_collapse
from lf.kernel.constants import Constant
from lf.kernel.depth import SAFE_DEPTH
from lf.kernel.terms import SHARED_SIZE, App, Lam, Pi, Term, Var, check_depth, variable

_MANY: Final = 32
# To look for the metavariable again at each level on the way down to it would take quadratic time.
_FEW_SIGHTINGS: Final = 8


@final
@mypyc_attr(acyclic=True)
class Inversion:
    """Renames a term into the context of `meta`, whose arguments are the variables `indices`.

    `run` gives None if there is no solution. If it sets `stuck`, there may be one, but the result is
    not it: an unwanted variable or the metavariable itself stands where it may yet vanish.
    """

    def __init__(self, store: Store, meta: Meta, indices: list[int]) -> None:
        self.stuck = False
        self._store = store
        self._meta = meta
        self._indices = indices
        self._renaming: dict[int, int] | None = None
        self._nesting = 0
        self._visits = 0
        self._sightings = 0
        self._under_variables = 0
        self._shared: dict[tuple[Term, int], Term] | None = None

    def run(self, term: Term) -> Term | None:
        return self._term(term, 0, True)

    def _renamed(self, index: int, depth: int) -> int:
        if index < depth:
            return index
        if len(self._indices) > _MANY:
            if self._renaming is None:
                self._renaming = {each: len(self._indices) - 1 - at for at, each in enumerate(self._indices)}
            renamed = self._renaming.get(index - depth, -1)
            return renamed if renamed < 0 else depth + renamed
        renamed = depth + len(self._indices)
        for each in self._indices:
            renamed -= 1
            if each == index - depth:
                return renamed
        return -1

    def _term(self, term: Term, depth: int, rigid: bool) -> Term | None:
        """Only in a `rigid` place is an occurrence sure to survive, so only there may we prune."""
        if term.loose <= depth:
            if term.fixed or (
                self._sightings < _FEW_SIGHTINGS and not self._store.may_occur(self._meta, term)
            ):
                return term
            self._sightings += 1
        self._store.rewriter.step()
        self._visits += 1
        term = self._store.head_normal(term)
        # Solved metavariables can make a small term stand for a large one.
        remember = term.size >= SHARED_SIZE or self._visits > SHARED_SIZE
        shared = self._shared
        if remember:
            if shared is None:
                shared = self._shared = {}
            elif (term, depth) in shared:
                return shared[term, depth]
        self._nesting += 1
        if self._nesting > SAFE_DEPTH:
            check_depth(self._nesting)
        result = self._rebuild(term, depth, rigid)
        self._nesting -= 1
        if remember and shared is not None and result is not None:
            shared[term, depth] = result
        return result

    def _rebuild(self, term: Term, depth: int, rigid: bool) -> Term | None:
        if isinstance(term, App):
            head = term.head
            if isinstance(head, Meta) and head.flexible:
                return self._flexible(term, head, depth, rigid)
            transparent = isinstance(head, Constant) and not head.injective
            args = self._all(term.args, depth, rigid and not transparent)
            if args is not None:
                return App(head, args)
            if may_collapse(term):
                unfolded = self._store.rewriter.unfold(term)
                return None if unfolded is None else self._term(unfolded, depth, rigid)
            return self._wait(term, rigid) if transparent else None
        if isinstance(term, Var):
            index = self._renamed(term.index, depth)
            if index < 0 or not term.args:
                return None if index < 0 else variable(index)
            self._under_variables += 1
            args = self._all(term.args, depth, rigid)
            self._under_variables -= 1
            return None if args is None else Var(index, args)
        if isinstance(term, Lam):
            body = self._term(term.body, depth + 1, rigid)
            return None if body is None else Lam(term.name, body)
        domain = self._term(term.domain, depth, rigid)
        body = self._term(term.body, depth + term.binds, rigid)
        return None if domain is None or body is None else Pi(term.name, domain, body, term.binds)

    def _all(self, args: tuple[Term, ...], depth: int, rigid: bool) -> tuple[Term, ...] | None:
        results: list[Term] = []
        for arg in args:
            result = self._term(arg, depth, rigid)
            if result is None:
                return None
            results.append(result)
        return tuple(results)

    def _flexible(self, term: App, head: Meta, depth: int, rigid: bool) -> Term | None:
        if head is self._meta:
            # X x = x (X M) can have a solution; X x = c (X M) and X x = x (X y) cannot.
            solvable = self._under_variables > 0 and self._store.as_pattern(term.args) is None
            return self._wait(term, rigid) if solvable else None
        args = self._all(term.args, depth, False)
        if args is not None:
            return App(head, args)
        indices = self._store.as_pattern(term.args) if rigid else None
        if indices is not None:
            if prune(self._store, head, [self._renamed(index, depth) >= 0 for index in indices]):
                return self._term(term, depth, rigid)
        return self._wait(term, rigid)

    def _wait(self, term: Term, rigid: bool) -> Term | None:
        """Going on after this finds any part that makes the whole equation fail."""
        if not rigid:
            return None
        self.stuck = True
        return term


def prune(store: Store, meta: Meta, keep: list[bool]) -> bool:
    """Solve a metavariable with one that sees only the kept variables of its context, if types allow."""
    entries = entries_of(meta.context)
    spend(store.rewriter, len(entries))
    context: Context | None = None
    kept: list[Context] = []
    for position in range(len(entries)):
        if keep[position]:
            entry = entries[position]
            domain = _strengthened(store, meta, entry.type, kept, position)
            if domain is None:
                return False
            context = Context(context, entry.name, domain)
            kept.append(entry)
    depth = len(entries)
    type_ = _strengthened(store, meta, meta.type, kept, depth)
    if type_ is None or meta.value is not None:
        return False
    args = [eta_expand(store.rewriter, variable(depth - entry.depth), entry.type) for entry in kept]
    store.bind(meta, App(Meta(meta.name, context, type_, True), tuple(args)))
    return True


def _strengthened(store: Store, meta: Meta, type_: Term, kept: list[Context], depth: int) -> Term | None:
    if type_.loose == 0:
        return type_
    spend(store.rewriter, 1 + len(kept) // 4)
    inversion = Inversion(store, meta, [depth - entry.depth for entry in kept])
    result = inversion.run(type_)
    return None if inversion.stuck else result
