"""Types read as logic programs: a clause, its premises, and what each premise assumes."""

from __future__ import annotations

from typing import final

from lf.elaborate.metas import Meta
from lf.kernel.terms import App, Pi, Term
from lf.meta.families import Family
from lf.syntax.scope import Symbol


@final
class Telescope:
    """A type taken apart. Each of `products` lies under the `binders` before it, and `target` under all."""

    def __init__(self, type_: Term) -> None:
        self.products: list[Pi] = []
        while isinstance(type_, Pi):
            self.products.append(type_)
            type_ = type_.body
        assert isinstance(type_, App)
        self.binders = [each for each in self.products if each.binds]
        self.target = type_


@final
class Clause:
    """A type read as a clause, with a rigid metavariable for each variable.

    `premises` are in the order that search solves them. `part` is that of the outermost premise that
    it is assumed in, or -1 if it is the whole type of `symbol`.
    """

    def __init__(self, symbol: Symbol, part: int, variables: list[Meta], head: App, family: Family) -> None:
        self.symbol = symbol
        self.part = part
        self.variables = variables
        self.premises: list[Goal] = []
        self.head = head
        self.family = family


@final
class Assumption:
    """`parameter` is None if nothing depends on the assumption; only then does search use it."""

    def __init__(self, type_: Term, parameter: Meta | None, family: Family) -> None:
        self.type = type_
        self.parameter = parameter
        self.family = family


@final
class Goal:
    """A premise: `type` as it stands, and `atom` with its `assumptions` taken off.

    `part` counts the products of the symbol's type that come before it.
    """

    def __init__(
        self, symbol: Symbol, part: int, type_: Term, assumptions: list[Assumption], atom: App, family: Family
    ) -> None:
        self.symbol = symbol
        self.part = part
        self.type = type_
        self.assumptions = assumptions
        self.atom = atom
        self.family = family


def same_shape(left: Term, right: Term) -> bool:
    """Whether two types agree but for their indices, which unification takes for granted."""
    if isinstance(left, Pi) and isinstance(right, Pi):
        return same_shape(left.domain, right.domain) and same_shape(left.body, right.body)
    return isinstance(left, App) and isinstance(right, App) and left.head is right.head
