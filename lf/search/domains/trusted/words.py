"""The numbers below 2**32. Arithmetic is by relations, whose proofs are literals such as `3+6`."""

# build: interpreted

from __future__ import annotations

import re

from lf.kernel.constants import Constant
from lf.kernel.terms import TYPE, App, Head, Pi
from lf.search.domains.trusted.theory import Theory, arrows, constant_of, products, variables

SIZE = 1 << 32
SIGNS = "+*/"

_LITERAL = re.compile(r"0*([0-9]{1,10})(?:([+*/])0*([0-9]{1,10}))?")


class Words(Theory):
    def __init__(self) -> None:
        super().__init__()
        self.family = self.declare("word32", TYPE)
        self.type = word = App(self.family, ())
        self.values: dict[Head, int] = {}
        self.relations = {sign: self.declare(sign, arrows([word, word, word], TYPE)) for sign in SIGNS}
        self.provers: dict[str, Constant] = {}
        self.proofs: dict[str, Constant] = {}
        for sign in SIGNS:
            related = App(self.relations[sign], tuple(variables(3)))
            prover = self.declare("prove" + sign, products("XYZ", word, Pi("P", related, TYPE, 0)))
            proved = Pi("P", related, App(prover, tuple(variables(4))), 1)
            self.provers[sign] = prover
            self.proofs[sign] = self.declare("proof" + sign, products("XYZ", word, proved))

    def literal(self, value: int) -> App | None:
        if not 0 <= value < SIZE:
            return None
        literal = self.intern(str(value), self.type)
        self.values[literal.head] = value
        return literal

    def witness(self, sign: str, left: int, right: int) -> App | None:
        """The proof of the operation's result, unless that is undefined or out of range."""
        if sign == "/" and right == 0:
            return None
        result = left + right if sign == "+" else left * right if sign == "*" else left // right
        args = [word for word in map(self.literal, (left, right, result)) if word is not None]
        if len(args) < 3:
            return None
        return self.intern(f"{left}{sign}{right}", App(self.relations[sign], tuple(args)))

    def read(self, text: str) -> Constant | None:
        match = _LITERAL.fullmatch(text)
        if match is None:
            return None
        left, sign, right = match.groups()
        literal = self.witness(sign, int(left), int(right)) if sign else self.literal(int(left))
        return None if literal is None else constant_of(literal)
