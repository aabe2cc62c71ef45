"""Taking types apart, through any definitions, and building η-long terms."""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import mypyc_attr

from lf.kernel.constants import Constant
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import App, Head, Lam, Pi, Term, Var, variable
from lf.verify.logic import Binder, Variable

# A small type that shares its parts can have a vast η-long form, so building one is dear.
_STEPS_PER_BINDER: Final = 50


@final
@mypyc_attr(acyclic=True)
class Shape:
    """A type or kind as its `products` and their `target`, of which `binding` bind a variable."""

    def __init__(self, rewriter: Rewriter, type_: Term) -> None:
        self.products: list[Pi] = []
        self.binding = 0
        type_ = rewriter.expose(type_)
        while isinstance(type_, Pi):
            self.products.append(type_)
            self.binding += type_.binds
            type_ = rewriter.expose(type_.body)
        assert isinstance(type_, App)
        self.target = type_


def enter(rewriter: Rewriter, context: list[Binder], type_: Term) -> App:
    """Append the binders of a type in the context to it. The result is the type's target, in all of them."""
    type_ = rewriter.expose(type_)
    while isinstance(type_, Pi):
        context.append(Binder(type_.name, type_.domain))
        type_ = rewriter.expose(rewriter.shift(type_.body, 1 - type_.binds))
    assert isinstance(type_, App)
    return type_


def family_of(rewriter: Rewriter, type_: Term) -> Head:
    type_ = rewriter.expose(type_)
    while isinstance(type_, Pi):
        type_ = rewriter.expose(type_.body)
    assert isinstance(type_, App)
    return type_.head


def type_of_head(head: Head) -> Term:
    assert isinstance(head, (Variable, Constant))
    return head.type if isinstance(head, Variable) else head.classifier


def quantified(context: list[Binder], type_: Term) -> Term:
    for binder in reversed(context):
        type_ = Pi(binder.name, binder.type, type_, 1)
    return type_


def abstracted(count: int, body: Term) -> Term:
    for _ in range(count):
        body = Lam("", body)
    return body


def named(rewriter: Rewriter, head: Head, type_: Term) -> Term:
    """The η-long form of a head of this type."""
    args = _spine(rewriter, type_)
    return abstracted(len(args), App(head, args))


def indexed(rewriter: Rewriter, index: int, type_: Term) -> Term:
    """The η-long form of a bound variable of this type."""
    args = _spine(rewriter, type_)
    return abstracted(len(args), Var(index + len(args), args)) if args else variable(index)


def _spine(rewriter: Rewriter, type_: Term) -> tuple[Term, ...]:
    if not isinstance(rewriter.expose(type_), Pi):
        return ()
    products = Shape(rewriter, type_).products
    rewriter.steps_left -= _STEPS_PER_BINDER * len(products)
    rewriter.step()
    last = len(products) - 1
    return tuple([indexed(rewriter, last - at, products[at].domain) for at in range(last + 1)])
