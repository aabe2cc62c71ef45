"""Binding the variables of a term in a given order."""

from __future__ import annotations

from lf.elaborate.metas import Meta
from lf.elaborate.store import Store
from lf.kernel.terms import App, Head, Lam, Pi, Term, Var


def quantified(store: Store, variables: list[Meta], body: Term) -> Term:
    """{variables} body, where each variable comes after those of its type."""
    levels: dict[Head, int] = {each: level for level, each in enumerate(variables)}
    body = _closed(store, body, levels, len(variables))
    for level in range(len(variables) - 1, -1, -1):
        body = Pi(
            variables[level].name, _closed(store, variables[level].closed_type(), levels, level), body, 1
        )
    return body


def _closed(store: Store, term: Term, levels: dict[Head, int], depth: int) -> Term:
    if term.fixed:
        return term
    term = store.head_normal(term)
    store.rewriter.step()
    if isinstance(term, Lam):
        return Lam(term.name, _closed(store, term.body, levels, depth + 1))
    if isinstance(term, Pi):
        body = _closed(store, term.body, levels, depth + term.binds)
        return Pi(term.name, _closed(store, term.domain, levels, depth), body, term.binds)
    args = tuple([_closed(store, arg, levels, depth) for arg in term.args])
    if isinstance(term, Var):
        return Var(term.index, args)
    return Var(depth - 1 - levels[term.head], args) if term.head in levels else App(term.head, args)
