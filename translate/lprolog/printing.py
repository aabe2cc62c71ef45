"""Terms and types as text, in Teyjus's style."""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i64

from lf.kernel.depth import SAFE_DEPTH, depth_limit
from translate.lprolog.reduce import head_normal
from translate.lprolog.store import Store
from translate.lprolog.terms import (
    APPLY,
    BOUND,
    LAM,
    LITERAL,
    RIGID,
    VAR,
    Atom,
    Fixity,
    Term,
    arguments_of,
    followed,
)

# A place is given by the least precedence that may stand in it without brackets.
_ANYWHERE: Final = -1
_FUNCTION: Final = 1 << 20
_ARGUMENT: Final = _FUNCTION + 1

_ESCAPES: Final = {'"': '\\"', "\\": "\\\\", "\n": "\\n", "\t": "\\t", "\r": "\\r"}


def real_text(value: float) -> str:
    """Six decimals where they are exact, and otherwise as many as it takes."""
    text = f"{value:.6f}"
    if float(text) == value:
        return text
    from decimal import Decimal

    return format(Decimal(repr(value)), "f")


def _literal_text(value: object) -> str:
    if isinstance(value, str):
        escaped = [_ESCAPES.get(char) or (char if char >= " " else f"\\x{ord(char):02x}") for char in value]
        return '"' + "".join(escaped) + '"'
    return real_text(value) if isinstance(value, float) else str(value)


@final
class Printer:
    """Names variables alike in all that it prints. A text that outgrows `room` ends in `...`."""

    def __init__(self, store: Store, room: i64, variable_prefix: str = "_T") -> None:
        self.store = store
        self.room = room
        self.variable_prefix = variable_prefix
        self.variables: dict[Term, str] = {}
        self.unnamed = 0
        self.constants: dict[Atom, str] = {}
        self.pieces: list[str] = []
        self.left: i64 = 0
        self.cut_short = False

    def suggest(self, name: str, term: Term) -> None:
        """Print the term by this name if it is an unbound variable, unless a binder's could clash."""
        term = followed(term)
        if term.tag == VAR and not (name[0] == "W" and name[1:].isdigit()):
            self.variables.setdefault(term, name)

    def show(self, term: Term, binders: i64 = 0) -> str:
        self.store.settle()
        self.pieces = []
        self.left = self.room
        self._term(term, _ANYWHERE, binders, 0)
        text = "".join(self.pieces)
        if self.left >= 0:
            return text
        self.cut_short = True
        return text[: self.room] + "..."

    def _write(self, text: str) -> None:
        if self.left >= 0:
            self.pieces.append(text)
            self.left -= len(text)

    def _term(self, term: Term, place: i64, binders: i64, depth: i64) -> None:
        if depth > SAFE_DEPTH and depth > depth_limit():
            self.left = -1
        if self.left < 0:
            return
        self.left -= self.store.settle() >> 6  # so that reducing, too, runs out of room
        term = head_normal(self.store, term)
        if term.tag == VAR:
            if term not in self.variables:
                self.unnamed += 1
                self.variables[term] = f"{self.variable_prefix}{self.unnamed}"
            self._write(self.variables[term])
        elif term.tag == BOUND:
            self._write(f"W{binders - term.number}")
        elif term.tag == LAM:
            self._open(place > _ANYWHERE)
            self._write(f"W{binders + 1}\\ ")
            self._term(term.left, _ANYWHERE, binders + 1, depth + 1)
            self._close(place > _ANYWHERE)
        elif term.tag == APPLY:
            self._open(place > _FUNCTION)
            self._term(term.left, _FUNCTION, binders, depth + 1)
            self._arguments(arguments_of(term.right), binders, depth)
            self._close(place > _FUNCTION)
        else:
            self._rigid(term, place, binders, depth)

    def _rigid(self, term: Term, place: i64, binders: i64, depth: i64) -> None:
        atom = term.atom
        arguments = arguments_of(term)[1:] if atom.typed else arguments_of(term)
        fixity = atom.fixity
        operands = 0 if fixity is None else 1 if fixity.prefix or fixity.postfix else 2
        if fixity is not None and len(arguments) == operands:
            self._operation(atom, fixity, arguments, place, binders, depth)
            return
        bracketed = len(arguments) > 0 and place > _FUNCTION
        self._open(bracketed)
        if fixity is None:
            self._write(self._name(atom))
        elif len(arguments) < operands:
            self._write(f"({atom.name})")
        else:
            self._operation(atom, fixity, arguments[:operands], _FUNCTION, binders, depth)
            arguments = arguments[operands:]
        self._arguments(arguments, binders, depth)
        self._close(bracketed)

    def _operation(
        self, atom: Atom, fixity: Fixity, operands: list[Term], place: i64, binders: i64, depth: i64
    ) -> None:
        bracketed = fixity.precedence < place
        self._open(bracketed)
        if not fixity.prefix:
            self._operand(operands[0], fixity, fixity.left, binders, depth)
            self._write("" if atom.name == "," else " ")
        self._write(atom.name)
        if not fixity.postfix:
            self._write(" ")
            self._operand(operands[-1], fixity, fixity.right, binders, depth)
        self._close(bracketed)

    def _operand(self, term: Term, outer: Fixity, associates: bool, binders: i64, depth: i64) -> None:
        term = head_normal(self.store, term)
        inner = term.atom.fixity if term.tag == RIGID else None
        alike = associates and inner is not None and inner.keyword == outer.keyword
        self._term(term, outer.precedence if alike else outer.precedence + 1, binders, depth + 1)

    def _arguments(self, arguments: list[Term], binders: i64, depth: i64) -> None:
        for argument in arguments:
            self._write(" ")
            self._term(argument, _ARGUMENT, binders, depth + 1)

    def _name(self, atom: Atom) -> str:
        if atom.role == LITERAL:
            return _literal_text(atom.value)
        if atom.name:
            return atom.name
        if atom not in self.constants:
            self.constants[atom] = f"#{len(self.constants) + 1}"
        return self.constants[atom]

    def _open(self, bracketed: bool) -> None:
        if bracketed:
            self._write("(")

    def _close(self, bracketed: bool) -> None:
        if bracketed:
            self._write(")")
