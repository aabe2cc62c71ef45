"""Declarations and directives as they were written."""

from __future__ import annotations

from enum import Enum
from typing import Final, final

from lf.syntax.tree import Binder, Name, Node


class Sign(Enum):
    """The mode of one argument."""

    INPUT = "+"
    OUTPUT = "-"
    UNRESTRICTED = "*"
    UNIQUE_OUTPUT = "-1"


INPUT: Final = Sign.INPUT
OUTPUT: Final = Sign.OUTPUT
UNRESTRICTED: Final = Sign.UNRESTRICTED
UNIQUE_OUTPUT: Final = Sign.UNIQUE_OUTPUT


class Statement:
    """`keyword` is the directive, with its `%`; it is empty for a plain declaration."""

    def __init__(self, keyword: str, start: int, end: int) -> None:
        self.keyword = keyword
        self.start = start
        self.end = end

    @property
    def subject(self) -> Statement:
        """The statement itself, less any `%trustme`."""
        return self


@final
class Declaration(Statement):
    """`c : A.`, `c : A = M.` or `c = M.`, alone or after `%abbrev`, `%clause` or `%define`."""

    def __init__(self, name: Name, classifier: Node | None, definition: Node | None, end: int) -> None:
        super().__init__("", name.start, end)
        self.name = name
        self.classifier = classifier
        self.definition = definition


@final
class TrustMe(Statement):
    def __init__(self, subject: Statement, start: int) -> None:
        super().__init__("%trustme", start, subject.end)
        self._subject = subject

    @property
    def subject(self) -> Statement:
        return self._subject


class Notation(Enum):
    """How an operator is written, by the words of its directive."""

    INFIX_LEFT = "infix left"
    INFIX_RIGHT = "infix right"
    INFIX_NONE = "infix none"
    PREFIX = "prefix"
    POSTFIX = "postfix"


@final
class Fixity:
    def __init__(self, notation: Notation, precedence: int) -> None:
        self.notation = notation
        self.precedence = precedence
        self.operands = 1 if notation is Notation.PREFIX or notation is Notation.POSTFIX else 2
        self.form: str = notation.value.split()[0]  # for messages

    def __str__(self) -> str:
        return f"%{self.notation.value} {self.precedence}"


@final
class FixityDirective(Statement):
    def __init__(self, fixity: Fixity, name: Name, start: int, end: int) -> None:
        super().__init__("%" + fixity.form, start, end)
        self.fixity = fixity
        self.name = name


@final
class NamePreference(Statement):
    def __init__(self, family: Name, free: str, bound: str, start: int, end: int) -> None:
        super().__init__("%name", start, end)
        self.family = family
        self.free = free
        self.bound = bound


@final
class ShortMode:
    """`plus +M +N -P`: a sign and a variable for each explicit argument."""

    def __init__(self, family: Name, signs: list[Sign], names: list[Name], end: int) -> None:
        self.family = family
        self.signs = signs
        self.names = names
        self.start = family.start
        self.end = end


@final
class FullMode:
    """`+{M:nat} -{N:nat} succ M N`"""

    def __init__(self, signs: list[Sign], binders: list[Binder], goal: Node, start: int) -> None:
        self.signs = signs
        self.binders = binders
        self.goal = goal
        self.start = start
        self.end = goal.end


@final
class ModeDirective(Statement):
    """`%mode`, `%covers` or `%unique`"""

    def __init__(self, keyword: str, modes: list[ShortMode | FullMode], start: int, end: int) -> None:
        super().__init__(keyword, start, end)
        self.modes = modes


@final
class BlockDirective(Statement):
    def __init__(self, name: Name, some: list[Binder], block: list[Binder], start: int, end: int) -> None:
        super().__init__("%block", start, end)
        self.name = name
        self.some = some
        self.block = block


@final
class BlockUnion(Statement):
    def __init__(self, name: Name, members: list[Name], start: int, end: int) -> None:
        super().__init__("%block", start, end)
        self.name = name
        self.members = members


@final
class CallPattern:
    """`(plus M _ _)`"""

    def __init__(self, family: Name, args: list[Name], start: int, end: int) -> None:
        self.family = family
        self.args = args
        self.start = start
        self.end = end


@final
class WorldsDirective(Statement):
    def __init__(self, blocks: list[Name], patterns: list[CallPattern], start: int, end: int) -> None:
        super().__init__("%worlds", start, end)
        self.blocks = blocks
        self.patterns = patterns
        self.instance: Name | None = None  # in place of the patterns: all the theorems of a structure


class Form(Enum):
    ARGUMENT = "argument"  # `X` or `(X Y)`
    LEXICOGRAPHIC = "lexicographic"  # `{...}`
    SIMULTANEOUS = "simultaneous"  # `[...]`


class Relation(Enum):
    LESS = "<"
    AT_MOST = "<="
    EQUAL = "="


@final
class Order:
    """An argument has `names`, and the other forms have `parts`."""

    def __init__(self, form: Form, names: list[Name], parts: list[Order], start: int, end: int) -> None:
        self.form = form
        self.names = names
        self.parts = parts
        self.start = start
        self.end = end


@final
class OrderDirective(Statement):
    """`%terminates`, `%total`, `%prove` or `%establish`"""

    def __init__(self, keyword: str, order: Order, patterns: list[CallPattern], start: int, end: int) -> None:
        super().__init__(keyword, start, end)
        self.order = order
        self.patterns = patterns
        self.bound: int | None = None  # of the last two: how deep the derivations that are sought may be


@final
class ReducesDirective(Statement):
    def __init__(
        self,
        smaller: Order,
        relation: Relation,
        larger: Order,
        patterns: list[CallPattern],
        start: int,
        end: int,
    ) -> None:
        super().__init__("%reduces", start, end)
        self.smaller = smaller
        self.relation = relation
        self.larger = larger
        self.patterns = patterns


@final
class AssertDirective(Statement):
    """`%assert` or `%require`"""

    def __init__(self, keyword: str, patterns: list[CallPattern], start: int, end: int) -> None:
        super().__init__(keyword, start, end)
        self.patterns = patterns


@final
class NamesDirective(Statement):
    """`%freeze`, `%thaw`, `%deterministic`, `%tabled`, `%keepTable`, `%compile` or `%use`; or
    `%subord`, whose names come in pairs."""

    def __init__(self, keyword: str, names: list[Name], start: int, end: int) -> None:
        super().__init__(keyword, start, end)
        self.names = names


@final
class Theorem(Statement):
    """The first `implicit` binders are those of `forall*`. `worlds` holds each `some ... pi ...`."""

    def __init__(self, name: Name, start: int, end: int) -> None:
        super().__init__("%theorem", start, end)
        self.name = name
        self.worlds: list[tuple[list[Binder], list[Binder]]] = []
        self.binders: list[Binder] = []
        self.signs: list[Sign] = []
        self.implicit = 0


@final
class Query(Statement):
    """`%query`, `%querytabled` or `%fquery`. A bound of None is `*`."""

    def __init__(
        self, keyword: str, expected: int | None, bound: int | None, goal: Node, start: int, end: int
    ) -> None:
        super().__init__(keyword, start, end)
        self.expected = expected
        self.bound = bound
        self.goal = goal


@final
class Solve(Statement):
    def __init__(self, defines: list[Declaration], name: Name, goal: Node, start: int, end: int) -> None:
        super().__init__("%solve", start, end)
        self.defines = defines
        self.name = name
        self.goal = goal
