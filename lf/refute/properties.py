"""What is tested. Only `totality_of` and `uniqueness_of` read what lf.meta knows of a family."""

from __future__ import annotations

from typing import final

from lf.elaborate.arrows import with_arrows
from lf.elaborate.metas import eta_expand
from lf.elaborate.occurrences import occurs
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import TYPE, App, Pi, Term, variable
from lf.meta.environment import Environment
from lf.meta.families import Family
from lf.syntax.scope import Block, Symbol
from lf.syntax.statements import INPUT, UNIQUE_OUTPUT, UNRESTRICTED


@final
class Argument:
    """Its type lies under the earlier arguments that are `dependent`: those that later types mention."""

    def __init__(self, name: str, product: Pi, is_input: bool, is_implicit: bool) -> None:
        self.name = name
        self.type = product.domain
        self.is_dependent = product.binds == 1
        self.is_input = is_input
        self.is_implicit = is_implicit
        self.is_decisive = False  # an input on which the conclusion depends


@final
class Property:
    """In every context made of the `blocks`, all inputs have outputs, and make each of the `pairs` equal.

    `kind` has a product for each argument, and no definitions. An input's type mentions no output.
    The claim need not be declared: a conjecture is one too.
    """

    def __init__(
        self,
        kind: Term,
        inputs: list[bool],
        blocks: list[Block],
        names: list[str] | None = None,
        implicit: int = 0,
        pairs: list[tuple[int, int]] | None = None,
    ) -> None:
        self.blocks = blocks
        self.pairs: list[tuple[int, int]] = pairs or []  # of positions
        self.arguments: list[Argument] = []
        for position, product in enumerate(products_of(with_arrows(Rewriter(), kind))):
            name = names[position] if names else product.name
            self.arguments.append(Argument(name, product, inputs[position], position < implicit))
        self._mark_decisive()

    def _mark_decisive(self) -> None:
        for first, second in self.pairs:
            self.arguments[first].is_decisive = self.arguments[second].is_decisive = True
        bound = [each for each in self.arguments if each.is_dependent]
        for argument in reversed(self.arguments):
            if argument.is_dependent:
                bound.pop()
            if argument.is_decisive or not argument.is_input:
                for index in range(argument.type.loose):
                    earlier = bound[-1 - index]
                    if earlier.is_input and occurs(index, argument.type):
                        earlier.is_decisive = True


def products_of(type_: Term) -> list[Pi]:
    products: list[Pi] = []
    while isinstance(type_, Pi):
        products.append(type_)
        type_ = type_.body
    return products


def input_positions(env: Environment, symbol: Symbol) -> list[int] | None:
    """Of a family that has a mode."""
    family = env.family(symbol)
    mode = family.mode or family.unique
    return None if mode is None else mode.positions(INPUT)


def totality_of(env: Environment, family: Family) -> Property:
    """That the family's inputs have outputs, by its mode, and its worlds or else its forallG.

    An argument of mode * counts as an output, which is the weaker reading.
    """
    mode, symbol = family.mode, family.symbol
    assert mode is not None
    inputs = [each == INPUT for each in mode.signs]
    stated = family.facts.stated
    blocks = stated.worlds.blocks if family.worlds is None and stated and stated.worlds else family.worlds
    return Property(env.type_of(symbol), inputs, list(blocks or ()), list(mode.names), symbol.implicit)


def uniqueness_of(env: Environment, family: Family) -> Property:
    """That two derivations with the same inputs agree as the family's %unique says.

    They also share each argument of mode * that they can, which is the weaker reading.
    """
    mode, symbol = family.unique, family.symbol
    assert mode is not None
    doubling = _Doubling(products_of(env.type_of(symbol)))
    for position, product in enumerate(doubling.products):
        sign = mode.signs[position]
        is_shared = sign == INPUT or (sign == UNRESTRICTED and doubling.is_alike(product.domain))
        doubling.add(mode.names[position] or product.name, product, is_shared, sign == UNIQUE_OUTPUT)
    kind = doubling.kind(symbol)
    inputs = [True] * len(doubling.names)
    return Property(kind, inputs, list(family.worlds or []), doubling.names, 0, doubling.pairs)


@final
class _Doubling:
    """Builds the kind of two derivations of one family. `_places` has each argument's two positions."""

    def __init__(self, products: list[Pi]) -> None:
        self.products = products
        self.names: list[str] = []
        self.pairs: list[tuple[int, int]] = []
        self._types: list[Term] = []
        self._places: list[list[int]] = []
        self._rewriter = Rewriter()

    def is_alike(self, type_: Term) -> bool:
        bound = [self._places[at] for at in range(len(self._places)) if self.products[at].binds]
        return all(
            bound[-1 - index][0] == bound[-1 - index][1] or not occurs(index, type_)
            for index in range(type_.loose)
        )

    def add(self, name: str, product: Pi, is_shared: bool, is_unique: bool) -> None:
        places: list[int] = []
        for side in range(1 if is_shared else 2):
            places.append(len(self._types))
            values = self._values(side)
            bound = [values[at] for at in range(len(values)) if self.products[at].binds]
            self._types.append(self._rewriter.substitute(product.domain, bound))
            self.names.append(name + "'" * side if name else "")
        self._places.append([places[0], places[-1]])
        if is_unique:
            self.pairs.append((places[0], places[-1]))

    def kind(self, family: Symbol) -> Term:
        kind: Term = TYPE
        for side in (1, 0):
            kind = Pi("", App(family.constant, tuple(self._values(side))), kind, 0)
        for position in range(len(self._types) - 1, -1, -1):
            kind = Pi(self.names[position], self._types[position], kind, 1)
        self.names += ["D", "D'"]
        return kind

    def _values(self, side: int) -> list[Term]:
        depth = len(self._types)
        return [
            eta_expand(self._rewriter, variable(depth - 1 - places[side]), self._types[places[side]])
            for places in self._places
        ]
