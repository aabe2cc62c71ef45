"""Terms and answers as the λProlog engines print them."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Final, NamedTuple, TypeAlias

_TOKEN: Final = re.compile(r"[()\\]|[^\s()\\]+")
# A value goes on until a blank line, another binding, or the words that an engine ends an answer with.
_BINDING: Final = re.compile(
    r"^[ \t]*([A-Z_][^\s()\\]*) =\s(.*?)(?=^\s*(?:$|[A-Z_][^\s()\\]* =\s|More solutions|Time:)|\Z)",
    re.MULTILINE | re.DOTALL,
)

# Of each operator, the keyword that declares it and its precedence.
Fixities: TypeAlias = Mapping[str, tuple[str, int]]


class Unreadable(Exception):
    """The text is no LF term of the type expected."""


class Printed(NamedTuple):
    """`binder\\ ... head argument ...`"""

    binders: tuple[str, ...]
    head: str
    arguments: tuple[Printed, ...]


def bindings_in(text: str) -> dict[str, str]:
    """The `Variable = term` lines of the first answer in an engine's output."""
    found: dict[str, str] = {}
    for name, value in _BINDING.findall(text):
        if name in found:
            break
        found[name] = value
    return found


def parse(text: str, fixities: Fixities) -> Printed:
    """A term in the notation of any of the engines. An operator may also stand before its arguments."""
    return _Parser(text, fixities).whole()


class _Parser:
    def __init__(self, text: str, fixities: Fixities) -> None:
        self._tokens = ["", "", *reversed(_TOKEN.findall(text))]
        self._fixities = fixities

    def whole(self) -> Printed:
        term = self._term(0)
        if self._tokens[-1]:
            raise Unreadable("it is not a term")
        return term

    def _term(self, least: int) -> Printed:
        """It ends before an operator of less than this precedence."""
        tokens = self._tokens
        term = self._operand()
        while tokens[-1] in self._fixities:
            keyword, precedence = self._fixities[tokens[-1]]
            if precedence < least or keyword.startswith("prefix"):
                break
            operator = tokens.pop()
            is_infix = keyword.startswith("infix")
            right = (self._term(precedence + (keyword != "infixr")),) if is_infix else ()
            term = Printed((), operator, (term, *right))
        return term

    def _operand(self) -> Printed:
        tokens = self._tokens
        binders: list[str] = []
        while tokens[-2] == "\\":
            binders.append(self._name())
            tokens.pop()
        if binders:
            body = self._term(0)
            return body._replace(binders=(*binders, *body.binders))
        keyword, precedence = self._fixities.get(tokens[-1], ("", 0))
        if keyword.startswith("prefix") and tokens[-2] not in (")", ""):
            return Printed((), tokens.pop(), (self._term(precedence),))
        first = self._atom()
        arguments: list[Printed] = []
        while tokens[-1] not in (")", "") and tokens[-1] not in self._fixities:
            arguments.append(self._operand() if tokens[-2] == "\\" else self._atom())
        if first.binders and arguments:
            raise Unreadable("it is not in normal form")
        return first._replace(arguments=(*first.arguments, *arguments))

    def _atom(self) -> Printed:
        if self._tokens[-1] != "(":
            return Printed((), self._name(), ())
        self._tokens.pop()
        inner = self._term(0)
        if self._tokens[-1] != ")":
            raise Unreadable("it is cut short")
        self._tokens.pop()
        return inner

    def _name(self) -> str:
        if self._tokens[-1] in ("(", ")", "\\", ""):
            raise Unreadable("it is not a term")
        return self._tokens.pop()
