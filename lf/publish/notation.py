"""How an author has a constant set: `%% @notation of E T = E : T`.

A notation is read into parts that mean the same in every format. None of its text is ever markup.
"""

from __future__ import annotations

import re
from dataclasses import dataclass
from enum import IntEnum, auto
from typing import Final, NamedTuple

from lf.kernel.substitution import Rewriter
from lf.kernel.terms import Pi, Term
from lf.publish.symbols import CHARACTER_NAMED
from lf.syntax import scanner
from lf.syntax.operators import MAX_PRECEDENCE
from lf.syntax.outline import Token, statement_tokens
from lf.syntax.scope import Scope, Symbol
from lf.syntax.source import SourceError
from lf.syntax.spelling import did_you_mean
from lf.syntax.statements import Fixity
from lf.syntax.statements import Notation as Written

# At the start of a comment that runs to the end of its line.
MARK: Final = re.compile(r"%+[ \t]*@notation\b")
MAX_LENGTH: Final = 300
_EXAMPLE: Final = "Write it as in `%% @notation of E T = E : T`."
_RANK: Final = re.compile(r"\s*\(\s*(left|right|none)\s+([0-9]{1,4})\s*\)")
_PART: Final = re.compile(r"\s+|\\[A-Za-z]+|\\.|[A-Za-z]+|.")


class Ink(IntEnum):
    CONSTANT = auto()
    VARIABLE = auto()
    WORD = auto()  # of a notation
    SIGN = auto()
    SPACE = auto()
    BELOW = auto()  # opens a subscript
    ABOVE = auto()
    END = auto()  # of a script
    ARGUMENT = auto()  # only in a notation, as the next is
    BINDER = auto()


class Part(NamedTuple):
    """An ARGUMENT is the explicit one at `position`, and a BINDER the variable that it binds at `depth`."""

    ink: Ink
    text: str = ""
    position: int = 0
    depth: int = 0


class Rank(NamedTuple):
    side: str  # to which it associates: left, right or none
    precedence: int


@dataclass(frozen=True)
class Notation:
    """`binders` says for each explicit argument how many of its bound variables the parts name."""

    parts: tuple[Part, ...]
    binders: tuple[int, ...]
    rank: Rank | None


_SPACE: Final = Part(Ink.SPACE)
_SIDES: Final = {
    Written.INFIX_LEFT: "left",
    Written.POSTFIX: "left",
    Written.INFIX_RIGHT: "right",
    Written.PREFIX: "right",
    Written.INFIX_NONE: "none",
}


def rank_of(fixity: Fixity) -> Rank:
    return Rank(_SIDES[fixity.notation], fixity.precedence)


def operator_notation(fixity: Fixity) -> Notation:
    """An operator as Twelf writes it."""
    name, first, second = Part(Ink.CONSTANT), Part(Ink.ARGUMENT), Part(Ink.ARGUMENT, position=1)
    if fixity.operands == 2:
        return Notation((first, _SPACE, name, _SPACE, second), (0, 0), rank_of(fixity))
    parts = (name, _SPACE, first) if fixity.notation is Written.PREFIX else (first, _SPACE, name)
    return Notation(parts, (0,), rank_of(fixity))


def parameters_of(classifier: Term) -> list[Pi]:
    """Those that abbreviations hold included. Only their names and shapes mean anything out of context."""
    rewriter, products = Rewriter(), []
    while isinstance(classifier := rewriter.expose(classifier), Pi):
        products.append(classifier)
        classifier = classifier.body
    return products


def read_notation(scope: Scope, text: str, start: int, end: int) -> tuple[Symbol, Notation]:
    """Of the comment between two offsets. Raises SourceError."""
    return _Reader(scope, text, start, end).read()


class _Reader:
    def __init__(self, scope: Scope, text: str, start: int, end: int) -> None:
        self._scope = scope
        self._text = text
        self._start = start
        self._end = end
        self._named: dict[str, Part] = {}

    def _fault(self, message: str) -> SourceError:
        return SourceError("notation", f"this notation is not used: {message}", self._start, self._end)

    def read(self) -> tuple[Symbol, Notation]:
        line = MARK.sub("", self._text[self._start : self._end], count=1)
        if len(line) > MAX_LENGTH:
            raise self._fault(f"it is longer than {MAX_LENGTH} characters")
        rank = None
        if ranked := _RANK.match(line):
            rank, line = Rank(ranked[1], min(int(ranked[2]), MAX_PRECEDENCE)), line[ranked.end() :]
        tokens = statement_tokens(line, 0)
        equals = next((each for each in tokens if each.kind == scanner.EQUAL), None)
        if equals is None or equals is tokens[0] or not line[equals.end :].strip():
            raise self._fault(f"it needs a pattern, then ` = `, then a text\n{_EXAMPLE}")
        symbol, binders = self._pattern(tokens[: tokens.index(equals)])
        parts = self._parts(line[equals.end :].strip())
        for name, part in self._named.items():
            if part not in parts:
                raise self._fault(f"`{name}` is not in the text; write `_` for an argument to be left out")
        return symbol, Notation(tuple(parts), binders, rank)

    def _pattern(self, tokens: list[Token]) -> tuple[Symbol, tuple[int, ...]]:
        is_infix = tokens[1:] and tokens[1].kind == scanner.ID and tokens[1].word in self._scope.fixities
        head = tokens.pop(1 if is_infix else 0)
        symbol = self._scope.find(head.word)
        if symbol is None:
            raise self._fault(f"`{head.word}` is not a declared constant\n{_EXAMPLE}")
        arguments = self._arguments(tokens)
        parameters = parameters_of(symbol.constant.classifier)[symbol.implicit :]
        if len(arguments) != len(parameters):
            counted = f"{len(parameters)} explicit argument{'' if len(parameters) == 1 else 's'}"
            raise self._fault(f"`{head.word}` takes {counted}, not {len(arguments)}")
        for position, (*bound, name) in enumerate(arguments):
            if len(bound) > len(parameters_of(parameters[position].domain)):
                raise self._fault(f"argument {position + 1} of `{head.word}` does not bind `{bound[-1]}`")
            self._name(name, Part(Ink.ARGUMENT, position=position))
            for depth, each in enumerate(bound):
                self._name(each, Part(Ink.BINDER, position=position, depth=depth))
        return symbol, tuple([len(each) - 1 for each in arguments])

    def _arguments(self, tokens: list[Token]) -> list[list[str]]:
        """Of each, the names of its bound variables and then its own."""
        names = (scanner.ID, scanner.UNDERSCORE)
        shape = "".join(["n" if each.kind in names else each.word[0] for each in tokens])
        if not re.fullmatch(r"(\((\[n\])*n\)|(\[n\])*n)*", shape):
            raise self._fault(f"an argument must be a name, `_`, or such as `([x] E)`\n{_EXAMPLE}")
        return [
            [each.word for each in tokens[found.start() : found.end()] if each.kind in names]
            for found in re.finditer(r"(\[n\])*n", shape)
        ]

    def _name(self, name: str, part: Part) -> None:
        if name in self._named:
            raise self._fault(f"the pattern has `{name}` twice")
        if name != "_":
            self._named[name] = part

    def _parts(self, text: str) -> list[Part]:
        names = "|".join([re.escape(each) for each in sorted(self._named, key=len, reverse=True)])
        # A symbol's name is tried first, or the `s` of an argument could be found in `\s`.
        lexer = re.compile(rf"\\[A-Za-z]+|(?:{names})(?![A-Za-z0-9])|{_PART.pattern}") if names else _PART
        words = lexer.findall(text)[::-1]
        parts: list[Part] = []
        while words:
            word = words.pop()
            parts += self._script(word, words) if word in "_^" else [self._part(word)]
        return parts

    def _script(self, mark: str, words: list[str]) -> list[Part]:
        """Takes its text from the end of the `words`."""
        inner = [words.pop()] if words else []
        if inner == ["{"]:
            inner = []
            while words and words[-1] != "}":
                inner.append(words.pop())
            inner = inner if words and words.pop() else []
        if not "".join(inner).strip() or "_" in inner or "^" in inner:
            raise self._fault(f"`{mark}` needs a word or a `{{...}}` after it, with no script in that")
        return [Part(Ink.BELOW if mark == "_" else Ink.ABOVE), *map(self._part, inner), Part(Ink.END)]

    def _part(self, word: str) -> Part:
        if word in self._named:
            return self._named[word]
        if word.isspace():
            return _SPACE
        if not word.isprintable():
            raise self._fault("it has a character that cannot be printed, or the file is not in UTF-8")
        if not word.isascii() or not word[-1].isalpha():
            return Part(Ink.SIGN, word[-1])  # after a backslash, any other character stands for itself
        if word[0] != "\\":
            return Part(Ink.WORD, word)
        if word[1:] not in CHARACTER_NAMED:
            advice = did_you_mean(word, [f"\\{each}" for each in CHARACTER_NAMED])
            raise self._fault(
                f"`{word}` names no symbol that we know{advice}\nA notation is text, not LaTeX."
            )
        return Part(Ink.SIGN, CHARACTER_NAMED[word[1:]])
