"""Where a clause's variables and holes stand in its text."""

# build: interpreted

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from lf.elaborate.metas import Context, Meta, meta_head
from lf.elaborate.store import Store
from lf.kernel.terms import App, Lam, Pi, Term, Var
from lf.meta.clauses import WHOLE, Clause
from lf.meta.environment import Environment
from lf.prove.terms.walks import argument_types, implicit_count, with_contexts
from lf.syntax.parser import Parser
from lf.syntax.scope import Symbol
from lf.syntax.statements import Declaration
from lf.syntax.tree import Application, Arrow, Ascription, Binding, Hole, Name, Node


@dataclass(frozen=True)
class Site:
    """The text from `start` to `end` is `term`, of `type`, under the binders of `context`."""

    start: int
    end: int
    context: Context | None
    term: Term
    type: Term
    is_hole: bool

    @property
    def variable(self) -> Meta | None:
        return meta_head(self.term)


def written_type(env: Environment, symbol: Symbol) -> Node:
    place = symbol.place
    statement = Parser(place.source.text, env.scope.fixities, place.start).statement()
    assert isinstance(statement, Declaration) and statement.classifier is not None
    return statement.classifier


def opened(env: Environment, symbol: Symbol) -> Clause:
    """The clause with variables that can be split. Only the types of its premises are to be read."""
    clause = env.open_clause(symbol, WHOLE, env.type_of(symbol))
    copier = with_contexts(Store(env.rewriter), clause.variables)
    head = copier.term(clause.head)
    assert isinstance(head, App)
    clause.head, clause.variables = head, list(copier.copies.values())
    for goal in clause.premises:
        goal.type = copier.term(goal.type)
    return clause


def sites_of(env: Environment, clause: Clause, node: Node) -> list[Site]:
    """Each `_` of the clause, and each use of a variable that is no argument of another."""
    premises = [goal.type for goal in clause.premises]
    sites: list[Site] = []
    while isinstance(node, Arrow) or (isinstance(node, Binding) and node.is_product):
        if isinstance(node, Arrow) and premises:
            sites += _in_type(env, node.domain, None, premises.pop())
        node = node.body
    return [*sites, *_in_type(env, node, None, clause.head)]


def _in_type(env: Environment, node: Node, context: Context | None, type_: Term) -> Iterator[Site]:
    while isinstance(type_, Pi) and isinstance(node, Arrow | Binding):
        if type_.binds:
            context = Context(
                context, node.binder.name.text if isinstance(node, Binding) else "", type_.domain
            )
        node, type_ = node.body, type_.body
    if isinstance(type_, App):
        yield from _in_arguments(env, node, context, type_)


def _in_arguments(env: Environment, node: Node, context: Context | None, term: App | Var) -> Iterator[Site]:
    if isinstance(node, Application) and isinstance(node.function, Name):
        if isinstance(term, Var) or term.head.name == node.function.text:
            hidden = implicit_count(env, term)
            types = argument_types(env, context, term)[hidden:]
            for written, arg, type_ in zip(node.args, term.args[hidden:], types, strict=False):
                yield from _in_term(env, written, context, arg, type_)


def _in_term(
    env: Environment, node: Node, context: Context | None, term: Term, type_: Term
) -> Iterator[Site]:
    if isinstance(node, Ascription):
        yield from _in_term(env, node.term, context, term, type_)
    elif isinstance(node, Binding):
        if isinstance(term, Lam) and isinstance(type_, Pi):
            inner = Context(context, node.binder.name.text, type_.domain)
            yield from _in_term(
                env, node.body, inner, term.body, env.rewriter.shift(type_.body, 1 - type_.binds)
            )
    else:
        site = Site(node.start, node.end, context, term, type_, isinstance(node, Hole))
        if site.is_hole or site.variable is not None:
            yield site
        elif isinstance(term, App | Var):
            yield from _in_arguments(env, node, context, term)
