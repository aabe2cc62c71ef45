"""Metavariables, their contexts, and η-expansion.

A metavariable is closed: one made under binders is applied to their variables. So substitution treats
it as it does a constant, and a term's `loose` count says all about what the term can depend on.
"""

from __future__ import annotations

from typing import final

from mypy_extensions import mypyc_attr

from lf.elaborate.sharing import spend
from lf.elaborate.walks import body_of
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import App, Head, Lam, Pi, Term, Var, eta_body, variable


@final
@mypyc_attr(acyclic=True)
class Context:
    """The bound variables, innermost first. The empty context is None."""

    def __init__(self, parent: Context | None, name: str, type_: Term) -> None:
        self.parent = parent
        self.name = name
        self.type = type_
        self.depth: int = 1 if parent is None else parent.depth + 1
        self.spine: tuple[Term, ...] = ()  # filled by `variables_of`


@final
@mypyc_attr(acyclic=True)
class Meta(Head):
    """context ⊢ meta : type.

    A flexible one has an atomic type, and unification may give it a `value`: a term in its context.
    A rigid one is a free variable or a parameter; its context is empty, and its type is any.
    """

    def __init__(self, name: str, context: Context | None, type_: Term, flexible: bool) -> None:
        super().__init__(name, False)
        self.context = context
        self.type = type_
        self.flexible = flexible
        self.value: Term | None = None
        # Scratch space for traversals, which holds while `stamp` is the traversal's.
        self.stamp = 0
        self.position = 0  # if it is unsolved, its place in an order of variables
        self.image: Term | None = None  # if it is solved, its closed form under `image_depth` binders
        self.image_depth = 0

    def closed_type(self) -> Term:
        return products_over(self.context, self.type)


def meta_head(term: Term) -> Meta | None:
    """Solved or not, and past any abstractions."""
    body = body_of(term)
    head = body.head if isinstance(body, App) else None
    return head if isinstance(head, Meta) else None


def products_over(context: Context | None, type_: Term) -> Term:
    while context is not None:
        type_ = Pi(context.name, context.type, type_, 1)
        context = context.parent
    return type_


def depth_of(context: Context | None) -> int:
    return 0 if context is None else context.depth


def entries_of(context: Context | None) -> list[Context]:
    """Outermost first."""
    entries: list[Context] = []
    while context is not None:
        entries.append(context)
        context = context.parent
    entries.reverse()
    return entries


def variables_of(rewriter: Rewriter, context: Context | None) -> tuple[Term, ...]:
    """The context's variables in η-long form, outermost first."""
    if context is None:
        return ()
    if not context.spine:
        depth = context.depth
        if depth > 256:  # past that, each variable is a new object
            spend(rewriter, 4 * depth)
        context.spine = tuple(
            [eta_expand(rewriter, variable(depth - entry.depth), entry.type) for entry in entries_of(context)]
        )
    return context.spine


def eta_expand(rewriter: Rewriter, term: App | Var, type_: Term) -> Term:
    """The η-long form of a head with some of its arguments. Only the shape of the type is read."""
    rewriter.step()
    type_ = rewriter.expose(type_)
    if not isinstance(type_, Pi):
        return term
    products: list[Pi] = []
    while isinstance(type_, Pi):
        products.append(type_)
        type_ = rewriter.expose(type_.body)
    count = len(products)
    spend(rewriter, 2 * count)
    args = [rewriter.shift(arg, count) for arg in term.args]
    for position in range(count):
        args.append(eta_expand(rewriter, variable(count - 1 - position), products[position].domain))
    result: Term = (
        App(term.head, tuple(args)) if isinstance(term, App) else Var(term.index + count, tuple(args))
    )
    for product in reversed(products):
        result = Lam(product.name, result)
    return result


def new_meta(rewriter: Rewriter, context: Context | None, type_: Term, name: str = "") -> Term:
    """A fresh flexible metavariable of the type, in η-long form."""
    type_ = rewriter.expose(type_)
    if isinstance(type_, Pi):
        inner = Context(context, type_.name, type_.domain)
        body = new_meta(rewriter, inner, rewriter.shift(type_.body, 1 - type_.binds), name)
        return Lam(type_.name, body)
    return App(Meta(name, context, type_, True), variables_of(rewriter, context))


def meta_of(term: Term) -> Meta:
    """The metavariable in what `new_meta` returned."""
    meta = meta_head(term)
    assert meta is not None
    return meta


def eta_variable(term: Term) -> int:
    """The index of the variable of which the term is the η-long form, or -1."""
    body = eta_body(term)
    return body.index - len(body.args) if isinstance(body, Var) else -1
