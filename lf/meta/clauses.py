"""Types read as logic programs: a clause, its premises, and what each premise assumes."""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import mypyc_attr

from lf.elaborate.metas import Meta
from lf.kernel.terms import App, Pi, Term
from lf.meta.families import Family
from lf.syntax.scope import Block, Symbol

WHOLE: Final = -1  # as a `part`: no premise, but the declared type itself, or its conclusion
_NONE: Final[list[Meta]] = []


@final
@mypyc_attr(acyclic=True)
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
    it is assumed in, or WHOLE if it is the type of `symbol`. The clause of an `entry` has its family for a
    `symbol`, and lies under the block's `some` variables and earlier `parameters`.
    """

    def __init__(self, symbol: Symbol, part: int, variables: list[Meta], head: App, family: Family) -> None:
        self.symbol = symbol
        self.part = part
        self.variables = variables
        self.premises: list[Goal] = []
        self.entry: Entry | None = None
        self.some: list[Meta] = _NONE
        self.parameters: list[Meta] = _NONE
        self.head = head
        self.family = family


@final
@mypyc_attr(acyclic=True)
class Assumption:
    """`parameter` is None if nothing depends on the assumption; only then does search use it."""

    def __init__(self, type_: Term, parameter: Meta | None, family: Family) -> None:
        self.type = type_
        self.parameter = parameter
        self.family = family


@final
@mypyc_attr(acyclic=True)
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

    @property
    def gives_facts(self) -> bool:
        """Whether its %reduces may be used. As in Twelf, nothing is learnt under a parameter."""
        return bool(self.family.reductions) and all(each.parameter is None for each in self.assumptions)


@final
class Entry:
    """The parameter at `index` of a block. It is a clause of its family wherever the block stands."""

    def __init__(self, block: Block, index: int, name: str, family: Family) -> None:
        self.block = block
        self.index = index
        self.name = name
        self.family = family

    def __str__(self) -> str:
        return f"`{self.name}` of the block `{self.block.name}`"


def same_shape(left: Term, right: Term) -> bool:
    """Whether two types agree but for their indices, which unification takes for granted."""
    if isinstance(left, Pi) and isinstance(right, Pi):
        return same_shape(left.domain, right.domain) and same_shape(left.body, right.body)
    return isinstance(left, App) and isinstance(right, App) and left.head is right.head
