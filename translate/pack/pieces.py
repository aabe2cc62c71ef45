"""Cuts a clause's large terms into pieces, each built by a clause of its own, as Teyjus has 255 registers.

A piece is closed, by abstraction over the variables that it uses. So `p (f BIG)` becomes
`piece P, p (f (P x y))`, and means the same on any engine.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Final

from translate.encode.listing import Part

# Found by trial on Teyjus 2.1.1: while it builds a term, it holds a register for each compound part of
# each term around it. A piece's type takes about two for each variable.
_REGISTERS: Final = 240
_FOR_A_PIECE: Final = 100
_MAX_VARIABLES: Final = 110
_MAX_WORDS: Final = 400  # compiling takes time quadratic in the length of a clause

_WORD: Final = re.compile(r"[^\s(),\\]+\\?|[(),]")
_CONNECTIVES: Final = ("pi", ",", "=>", ":-")
LAST_GOAL: Final = Part("", "type lfkit@built o.\n", "lfkit@built.\n")


class TooManyRegisters(Exception):
    def __init__(self, cause: str) -> None:
        super().__init__(f"Teyjus has too few registers for this proof: {cause}")


@dataclass
class _Node:
    """A word; or with `items`, a bracket, or a λ if `word` is its binder."""

    word: str
    items: list[_Node] = field(default_factory=list)
    free: frozenset[str] = frozenset()
    pieces: list[int] = field(default_factory=list)
    registers: int = 0
    words: int = 1

    def __str__(self) -> str:
        return f"({' '.join([self.word, *map(str, self.items)]).lstrip()})" if self.items else self.word


class Cutter:
    """`parts` gathers the pieces of all the clauses of one program."""

    def __init__(self, cuts: bool = True) -> None:
        self.parts: list[Part] = []
        self._cuts = cuts

    def clause(self, head: str, body: str) -> str:
        """`head :- body.`, or a clause that means the same. May raise TooManyRegisters."""
        goal = self._sequence("", iter(_WORD.findall(body)), set(), False)
        require_fit(head, goal.registers)
        if not goal.pieces:
            return f"{head} :- {body}.\n"
        if len(goal.pieces) > _MAX_VARIABLES:
            raise TooManyRegisters(f"one goal has more than {_MAX_VARIABLES} large terms")
        # Teyjus loses a λ that is bound to a variable of the body, if the last goal has that variable.
        return f"{head} :- {', '.join([*map(_call, goal.pieces), str(goal), 'lfkit@built'])}.\n"

    def _sequence(self, binder: str, words: Iterator[str], bound: set[str], is_data: bool) -> _Node:
        """Up to the closing bracket, which also ends every λ that is open."""
        items: list[_Node] = []
        for word in words:
            if word == ")":
                break
            is_argument = is_data or (bool(items) and items[-1].word not in _CONNECTIVES)
            if word == "(":
                item = self._sequence("", words, bound, is_argument)
            elif word.endswith("\\"):
                is_new = word[:-1] not in bound
                bound.add(word[:-1])
                item = self._sequence(word, words, bound, is_argument)
                bound -= {word[:-1]} if is_new else set()
            else:
                item = _Node(word, free=frozenset({word} & bound))
            items.append(self._cut(item) if self._cuts and is_argument and _is_large(item) else item)
            if word.endswith("\\"):
                break
        return _joined(binder, items)

    def _cut(self, node: _Node) -> _Node:
        variables = sorted(node.free)
        if len(variables) > _MAX_VARIABLES or node.registers > _REGISTERS:
            raise TooManyRegisters(f"one term uses more than {_MAX_VARIABLES} lemmas, variables or arguments")
        number = len(self.parts) + 1
        head = f"lfkit@piece{number} ({''.join(f'{each}{chr(92)} ' for each in variables)}{node})"
        body = " :- " + ", ".join(map(_call, node.pieces)) if node.pieces else ""
        self.parts.append(Part("", f"type lfkit@piece{number} A -> o.\n", f"{head}{body}.\n"))
        items = [_Node(word) for word in [f"Piece@{number}", *variables]]
        return _Node("", items, node.free, [number], 1 + len(variables))


def _joined(binder: str, items: list[_Node]) -> _Node:
    """The items of an application are built together, and the goals of a conjunction one after another."""
    free = frozenset().union(*[item.free for item in items]) - {binder[:-1]}
    compound = sum(bool(item.items) for item in items)
    registers = 1 + compound + max(item.registers for item in items)
    pieces = [number for item in items for number in item.pieces]
    return _Node(binder, items, free, pieces, registers, sum(item.words for item in items))


def _is_large(node: _Node) -> bool:
    """Cutting leaves an application to the free variables, so it must save more than that takes."""
    return node.registers > _FOR_A_PIECE + len(node.free) or node.words > _MAX_WORDS


def _call(number: int) -> str:
    return f"lfkit@piece{number} Piece@{number}"


def fits_whole(goal: str) -> bool:
    try:
        Cutter(cuts=False).clause("", goal)
    except TooManyRegisters:
        return False
    return True


def require_fit(text: str, registers: int = 0) -> None:
    """For text that is not cut. Raises TooManyRegisters if it is nested too deep."""
    depth = 0
    for word in _WORD.findall(text):
        depth += (word == "(") - (word == ")")
        registers = max(registers, 2 * depth)
    if registers > _REGISTERS:
        raise TooManyRegisters("a rule, a statement or a goal is nested too deep")
