"""The rationals and the integers, and the proofs of their inequalities."""

from __future__ import annotations

import re
from decimal import Decimal
from fractions import Fraction
from typing import Final, final

from lf.kernel.constants import Constant
from lf.kernel.terms import TYPE, App, Term
from lf.search.domains.trusted.rings import Meaning, Number, Ring, bounded
from lf.search.domains.trusted.theory import Theory, arrows, constant_of, products, variables
from lf.syntax.statements import Fixity, Notation

_NUMBER: Final = re.compile(r"(~?)([0-9]+)(?:/([0-9]*[1-9][0-9]*))?")


def _digits(value: int) -> str:
    # Decimal converts numbers of any length, which str and int refuse to.
    return str(value) if value < 1 << 60 else str(Decimal(value))


@final
class Numbers(Ring):
    def __init__(self, is_integral: bool) -> None:
        super().__init__("integer" if is_integral else "rational", False)
        self.is_integral = is_integral
        self.define("~", Notation.PREFIX, 9999, Meaning(0, -1, 0, 0))
        self.plus = self.define("+", Notation.INFIX_LEFT, 9997, Meaning(0, 1, 1, 0))
        self.define("-", Notation.INFIX_LEFT, 9997, Meaning(0, 1, -1, 0))
        self.times = self.define("*", Notation.INFIX_LEFT, 9998, Meaning(0, 0, 0, 1))
        self._by_value: dict[Number, App] = {}

    def literal(self, value: Number) -> App:
        literal = self._by_value.get(value)
        if literal is None:
            value = bounded(value)
            assert isinstance(value, int) or not self.is_integral
            numerator = value if isinstance(value, int) else value.numerator
            name = _digits(numerator) if numerator >= 0 else "~" + _digits(-numerator)
            if not isinstance(value, int):
                name += "/" + _digits(value.denominator)
            literal = self._by_value[value] = self.intern(name, self.type)
            self.values[literal.head] = value
        return literal

    def parse(self, text: str) -> Number | None:
        match = _NUMBER.fullmatch(text)
        if match is None or (match[3] and self.is_integral):
            return None
        numerator = int(Decimal(match[2])) * (-1 if match[1] else 1)
        return Fraction(numerator, int(Decimal(match[3]))) if match[3] else numerator

    def read(self, text: str) -> Constant | None:
        value = self.parse(text)
        return None if value is None else constant_of(self.literal(value))


@final
class Order(Theory):
    """`>=`, and for the rationals `>`. The literals are `n>0`, or for the integers `n>=0`."""

    def __init__(self, numbers: Numbers) -> None:
        super().__init__()
        self.numbers = numbers
        self.zero = numbers.literal(0)
        self.relations: dict[str, Constant] = {}
        self.rules: dict[str, Constant] = {}
        number = numbers.type
        names = [">="] if numbers.is_integral else [">", ">="]
        for name in names:
            self.relations[name] = self.declare(
                name, arrows([number, number], TYPE), 0, Fixity(Notation.INFIX_NONE, 0)
            )
        x, y, z = variables(3)
        for name in names:
            shifted = self.relate(name, App(numbers.plus, (x, z)), App(numbers.plus, (y, z)))
            self._rule("+" + name, products("XYZ", number, arrows([self.relate(name, x, y)], shifted)), 2)
        if not numbers.is_integral:
            weakening = arrows([self.relate(">", y, z)], self.relate(">=", y, z))
            self._rule(">>=", products("XY", number, weakening), 2)
            self._rule("0>=0", self.relate(">=", self.zero, self.zero), 0)
        self._witnessed = names[0]

    def _rule(self, name: str, type_: Term, implicit: int) -> None:
        self.rules[name] = self.declare(name, type_, implicit)

    def relate(self, relation: str, left: Term, right: Term) -> App:
        return App(self.relations[relation], (left, right))

    def witness(self, value: Number) -> App | None:
        if value < 0 or (value == 0 and not self.numbers.is_integral):
            return None
        number = self.numbers.literal(value)
        relation = self._witnessed
        return self.intern(f"{number.head.name}{relation}0", self.relate(relation, number, self.zero))

    def read(self, text: str) -> Constant | None:
        suffix = self._witnessed + "0"
        value = self.numbers.parse(text[: -len(suffix)]) if text.endswith(suffix) else None
        witness = None if value is None else self.witness(value)
        return None if witness is None else constant_of(witness)
