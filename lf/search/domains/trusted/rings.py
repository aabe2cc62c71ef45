"""Rationals, integers and booleans: two terms are equal if they expand to the same polynomial."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from typing import Final, TypeAlias, final

from lf.kernel.constants import Constant
from lf.kernel.depth import SAFE_DEPTH
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import TYPE, App, Head, LimitExceeded, Term, check_depth
from lf.search.domains.trusted.theory import Theory
from lf.syntax.statements import Fixity, Notation

Number: TypeAlias = int | Fraction
# From each monomial, which is the sorted numbers of its atoms, to its coefficient, which is never 0.
Polynomial: TypeAlias = dict[tuple[int, ...], Number]

MAX_PRODUCTS: Final = 1_000_000
ONE: Final[tuple[int, ...]] = ()


@final
class Meaning:
    """An operation takes x and y to `constant + first·x + second·y + product·x·y`."""

    def __init__(self, constant: int, first: int, second: int, product: int) -> None:
        self.constant = constant
        self.first = first
        self.second = second
        self.product = product


class Ring(Theory):
    """In a boolean ring 1 + 1 = 0 and x·x = x."""

    def __init__(self, name: str, is_boolean: bool) -> None:
        super().__init__()
        self.family = self.declare(name, TYPE)
        self.type = App(self.family, ())
        self.is_boolean = is_boolean
        self.meanings: dict[Head, Meaning] = {}
        self.values: dict[Head, Number] = {}

    def literal(self, value: Number) -> App:
        raise NotImplementedError

    def define(self, name: str, notation: Notation, precedence: int, meaning: Meaning) -> Constant:
        fixity = Fixity(notation, precedence)
        constant = self.operation(name, self.type, fixity)
        self.meanings[constant] = meaning
        return constant

    def equal(self, left: Term, right: Term, equal: Callable[[Term, Term], bool]) -> bool:
        return not Expansion(self, Rewriter().expose, equal).difference(left, right)


@final
class Expansion:
    """Expands terms over `atoms`: the different parts that are neither literals nor operations."""

    def __init__(
        self, ring: Ring, expose: Callable[[Term], Term], equal: Callable[[Term, Term], bool]
    ) -> None:
        self.atoms: list[Term] = []
        self._ring = ring
        self._expose = expose
        self._equal = equal
        self._expanded: dict[Term, Polynomial] = {}
        self._products = 0

    def difference(self, left: Term, right: Term) -> Polynomial:
        result = dict(self.of(left, 0))
        self._add(result, self.of(right, 0), -1)
        return result

    def of(self, term: Term, nesting: int) -> Polynomial:
        """The result is shared, and must not be changed."""
        result = self._expanded.get(term)
        if result is None:
            if nesting > SAFE_DEPTH:
                check_depth(nesting)
            result = self._expanded[term] = self._expand(self._expose(term), nesting + 1)
        return result

    def _expand(self, term: Term, nesting: int) -> Polynomial:
        if isinstance(term, App):
            value = self._ring.values.get(term.head)
            if value is not None:
                return {ONE: value} if value else {}
            meaning = self._ring.meanings.get(term.head)
            if meaning is not None:
                return self._apply(meaning, self.of(term.args[0], nesting), self.of(term.args[-1], nesting))
        for number in range(len(self.atoms)):
            if self._equal(self.atoms[number], term):
                return {(number,): 1}
        self.atoms.append(term)
        return {(len(self.atoms) - 1,): 1}

    def _apply(self, meaning: Meaning, first: Polynomial, second: Polynomial) -> Polynomial:
        result: Polynomial = {}
        self._add_monomial(result, ONE, meaning.constant)
        self._add(result, first, meaning.first)
        self._add(result, second, meaning.second)
        if meaning.product:
            self._products += len(first) * len(second)
            if self._products > MAX_PRODUCTS:
                raise LimitExceeded(f"expanding an expression takes more than {MAX_PRODUCTS:,} products")
            for left, factor in first.items():
                for right, coefficient in second.items():
                    atoms = sorted(set(left + right)) if self._ring.is_boolean else sorted(left + right)
                    if len(atoms) > MAX_PRODUCTS:
                        raise LimitExceeded(f"an expression has a degree above {MAX_PRODUCTS:,}")
                    self._add_monomial(result, tuple(atoms), bounded(factor * coefficient))
        return result

    def _add(self, result: Polynomial, addend: Polynomial, factor: int) -> None:
        if factor:
            for monomial, coefficient in addend.items():
                self._add_monomial(result, monomial, coefficient if factor == 1 else factor * coefficient)

    def _add_monomial(self, result: Polynomial, monomial: tuple[int, ...], coefficient: Number) -> None:
        earlier = result.get(monomial)
        total = coefficient if earlier is None else earlier + coefficient
        if self._ring.is_boolean:
            total %= 2
        if total:
            result[monomial] = total
        elif earlier is not None:
            del result[monomial]


MAX_BITS: Final = 1 << 19


def bounded(value: Number) -> Number:
    """The value, as an int if it is whole. Repeated squaring is refused before it fills the memory."""
    if isinstance(value, int):
        bits = value.bit_length()
    elif value.denominator == 1:
        return bounded(value.numerator)
    else:
        bits = max(value.numerator.bit_length(), value.denominator.bit_length())
    if bits > MAX_BITS:
        raise LimitExceeded(f"a number has more than {MAX_BITS:,} bits")
    return value


@final
class Booleans(Ring):
    def __init__(self) -> None:
        super().__init__("bool", True)
        self.true = App(self.declare("true", self.type), ())
        self.false = App(self.declare("false", self.type), ())
        self.values = {self.true.head: 1, self.false.head: 0}
        self.define("!", Notation.PREFIX, 9999, Meaning(1, 1, 0, 0))
        self.plus = self.define("||", Notation.INFIX_LEFT, 9998, Meaning(0, 1, 1, 0))
        self.times = self.define("&", Notation.INFIX_LEFT, 9998, Meaning(0, 0, 0, 1))
        self.define("|", Notation.INFIX_LEFT, 9998, Meaning(0, 1, 1, 1))
        self.define("=>", Notation.INFIX_LEFT, 9997, Meaning(1, 1, 0, 1))
        self.define("<=>", Notation.INFIX_LEFT, 9997, Meaning(1, 1, 1, 0))

    def literal(self, value: Number) -> App:
        return self.true if value % 2 else self.false
