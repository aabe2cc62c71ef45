"""Strings: two terms are equal if they are the same sequence of characters and uninterpreted parts."""

# build: interpreted

from __future__ import annotations

from collections.abc import Callable

from lf.kernel.constants import Constant
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import TYPE, App, Head, LimitExceeded, Term
from lf.search.domains.trusted.theory import Theory, constant_of
from lf.syntax.statements import Fixity, Notation

MAX_LENGTH = 1 << 24
MAX_PARTS = 1_000_000

Part = str | Term


class Strings(Theory):
    def __init__(self) -> None:
        super().__init__()
        self.family = self.declare("string", TYPE)
        self.type = App(self.family, ())
        self.concatenation = self.operation("++", self.type, Fixity(Notation.INFIX_RIGHT, 9999))
        self._texts: dict[Head, str] = {}

    def literal(self, text: str) -> App:
        literal = self.intern(f'"{text}"', self.type)
        self._texts[literal.head] = text
        return literal

    def read(self, text: str) -> Constant | None:
        return constant_of(self.literal(text[1:-1])) if len(text) > 1 and text[0] == text[-1] == '"' else None

    def parts(self, term: Term, expose: Callable[[Term], Term]) -> list[Part]:
        """No text among them is empty, or next to another."""
        parts: list[Part] = []
        waiting = [term]
        length = 0
        for _ in range(MAX_PARTS):
            if not waiting:
                return parts
            term = expose(waiting.pop())
            text = self._texts.get(term.head) if isinstance(term, App) else None
            if isinstance(term, App) and term.head is self.concatenation:
                waiting += reversed(term.args)
            elif text is None:
                parts.append(term)
            elif text:
                length += len(text)
                if length > MAX_LENGTH:
                    raise LimitExceeded(f"a string has more than {MAX_LENGTH:,} characters")
                if parts and isinstance(parts[-1], str):
                    parts[-1] += text
                else:
                    parts.append(text)
        raise LimitExceeded(f"a string has more than {MAX_PARTS:,} parts")

    def equal(self, left: Term, right: Term, equal: Callable[[Term, Term], bool]) -> bool:
        expose = Rewriter().expose
        lefts, rights = self.parts(left, expose), self.parts(right, expose)
        return len(lefts) == len(rights) and all(
            one == other if isinstance(one, str) or isinstance(other, str) else equal(one, other)
            for one, other in zip(lefts, rights, strict=True)
        )
