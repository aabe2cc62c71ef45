"""Reads a packed proof into drafts. docs/internals/packed-proofs.md gives the format.

A draft is a kernel term that may have holes, lack leading arguments, and be ill typed. Its only heads
are holes, `type`, and the constants that the receiver supplies, so a file cannot make one of its own.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from string import ascii_lowercase, digits
from typing import Final

from lf.kernel.constants import Constant
from lf.kernel.terms import TYPE, App, Head, Lam, Pi, Term, Var
from lf.receive.limits import MAX_DEPTH
from lf.syntax.source import SourceError

MARK: Final = "%packed"
VERSION: Final = 1

HOLE: Final = Head("_", False)
# One that does not mention the parameters of the written arguments that it stands in.
NARROW_HOLE: Final = Head("?", False)

_LINE: Final = re.compile(r"[^ \t\n][^\n]*")
_WORD: Final = re.compile(r'"[^"]*"|[^ \t]+')
_TOKEN: Final = re.compile(r"[A-Z]{0,6}[a-z0-9]|\{[^{}]*\}|.")
_NAME: Final = re.compile(r'[^ .:()\[\]{}%"]+')
_RESERVED: Final = ("type", "->", "<-", "=", "_")


def is_packed(text: str) -> bool:
    """No Twelf text starts so, as the mark is no directive."""
    return text.lstrip().startswith(MARK)


def is_name(text: str) -> bool:
    return _NAME.fullmatch(text) is not None and text.isprintable() and text not in _RESERVED


@dataclass(frozen=True)
class Written:
    """One definition, as drafts. Its name spans `start` to `end`."""

    name: str
    implicit: int
    classifier: Term
    body: Term
    start: int
    end: int


class Reader:
    """`meaning` gives the policy's constant or literal of a name. Faults are raised as SourceError."""

    def __init__(self, text: str, meaning: Callable[[str], Constant | None]) -> None:
        self._text = text
        self._lines = (list(_WORD.finditer(text, *line.span())) for line in _LINE.finditer(text))
        self._shared: list[Term] = []
        self._tokens: Iterator[re.Match[str]] = iter(())
        self._span = (0, 0)  # of the last token
        self._heading(next(self._lines, []))
        self._constants: list[Constant] = []
        for word in next(self._lines, []):
            constant = meaning(word[0])
            if constant is None:
                message = f"the proof uses `{word[0][:200]}`, which the policy does not have"
                raise SourceError("packed-unknown", message, *word.span())
            self._constants.append(constant)

    def definitions(self) -> Iterator[Written]:
        """Call `define` for each before asking for the next. So none can mention itself or a later one."""
        for words in self._lines:
            self._span = words[0].span()
            if len(words) != 4:
                raise self._fault("a definition has four words: a name, a number, a type and a body")
            name, count = words[0][0], words[1][0]
            if not is_name(name):
                raise self._fault("this cannot be the name of a definition")
            classifier, body = self._whole(words[2]), self._whole(words[3])
            parameters: list[Pi] = []
            rest = classifier
            while isinstance(rest, Pi):
                parameters.append(rest)
                rest = rest.body
            for parameter in reversed(parameters):
                body = Lam(parameter.name, body)
            self._span = words[1].span()
            implicit = int(count) if re.fullmatch("[0-9]{1,6}", count) else len(parameters) + 1
            if implicit > len(parameters) or not all(each.binds for each in parameters[:implicit]):
                raise self._fault("this is not a number of leading parameters")
            yield Written(name, implicit, classifier, body, *words[0].span())

    def define(self, constant: Constant) -> None:
        self._constants.append(constant)

    def _heading(self, words: list[re.Match[str]]) -> None:
        if len(words) != 2 or words[0][0] != MARK:
            raise self._fault(f"the first line must be `{MARK}` and a version")
        if words[1][0] != str(VERSION):
            message = f"this lfkit reads packed proofs of version {VERSION}, and not of this one"
            raise SourceError("packed-version", message, *words[1].span())

    def _whole(self, word: re.Match[str]) -> Term:
        self._tokens = _TOKEN.finditer(self._text, *word.span())
        term = self._term(self._next(), 0)
        surplus = next(self._tokens, None)
        if surplus is not None:
            self._span = surplus.span()
            raise self._fault("this comes after the end of a term")
        if term.height > MAX_DEPTH:
            raise self._too_deep()
        return term

    def _next(self) -> str:
        token = next(self._tokens, None)
        if token is None:
            raise self._fault("a term breaks off here")
        self._span = token.span()
        return token[0]

    def _term(self, token: str, depth: int) -> Term:
        depth += 1
        if depth > MAX_DEPTH:
            raise self._too_deep()
        if token == "(":
            head = self._atom(self._next())
            args: list[Term] = []
            while (token := self._next()) != ")":
                args.append(self._term(token, depth))
            return App(head.head, tuple(args)) if isinstance(head, App) else Var(head.index, tuple(args))
        if token == "\\":
            return Lam("", self._term(self._next(), depth))
        if token == ">" or (token[0] == "{" and len(token) > 1):
            name = token[1:-1]
            if name and not is_name(name):
                raise self._fault("this cannot be the name of a variable")
            domain = self._term(self._next(), depth)
            return Pi(name, domain, self._term(self._next(), depth), int(token != ">"))
        if token == "#":
            shared = self._term(self._next(), depth)
            self._shared.append(shared)
            return shared
        if token == "^":
            number = self._number(self._next(), digits)
            if number >= len(self._shared):
                raise self._fault("no shared term has this number yet")
            return self._shared[number]
        if token in "_?":
            return App(HOLE if token == "_" else NARROW_HOLE, ())
        return TYPE if token == "*" else self._atom(token)

    def _atom(self, token: str) -> App | Var:
        if token[-1] in digits:
            return Var(self._number(token, digits), ())
        number = self._number(token, ascii_lowercase)
        if number >= len(self._constants):
            raise self._fault("no constant has this number yet")
        return App(self._constants[number], ())

    def _number(self, token: str, last_digits: str) -> int:
        """Capitals count the tens, or the twenty-sixes, as a spreadsheet's columns do."""
        if token[-1] not in last_digits:
            raise self._fault("this is out of place")
        high = 0
        for capital in token[:-1]:
            high = 26 * high + ord(capital) - ord("A") + 1
        return high * len(last_digits) + last_digits.index(token[-1])

    def _fault(self, message: str) -> SourceError:
        return SourceError("packed-syntax", f"the packed proof is damaged: {message}", *self._span)

    def _too_deep(self) -> SourceError:
        return SourceError("limit", f"a term is nested more than {MAX_DEPTH:,} deep", *self._span)
