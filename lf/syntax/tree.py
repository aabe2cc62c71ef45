"""Terms as they were written. Every node spans the characters from `start` to `end` of its source."""

from __future__ import annotations

from typing import Final, TypeAlias, final

from mypy_extensions import mypyc_attr

from lf.syntax.source import SourceError
from lf.syntax.spelling import pasted_character

QUALIFIED: Final = "a full stop between two identifiers makes a qualified name; put a space after it"


@final
@mypyc_attr(acyclic=True)
class Name:
    """An identifier or a string literal. In a binder or a directive it may be `_`."""

    def __init__(self, text: str, start: int, end: int) -> None:
        self.text = text
        self.start = start
        self.end = end

    def error(self, code: str, message: str) -> SourceError:
        return SourceError(code, message, self.start, self.end)

    def unqualified(self) -> Name:
        """For a place where a qualified name can only be a slip."""
        if "." in self.text:
            dot = self.text.index(".")
            message = QUALIFIED + pasted_character(self.text[dot + 1])
            raise SourceError("unexpected-token", message, self.start + dot, self.start + dot + 1)
        return self


@final
@mypyc_attr(acyclic=True)
class Hole:
    def __init__(self, start: int, end: int) -> None:
        self.start = start
        self.end = end


@final
@mypyc_attr(acyclic=True)
class Sort:
    """`type`"""

    def __init__(self, start: int, end: int) -> None:
        self.start = start
        self.end = end


@final
@mypyc_attr(acyclic=True)
class Application:
    """The function is never itself an application."""

    def __init__(self, function: Node, args: list[Node], start: int, end: int) -> None:
        self.function = function
        self.args = args
        self.start = start
        self.end = end


@final
@mypyc_attr(acyclic=True)
class Arrow:
    """`domain -> body` or `body <- domain`"""

    def __init__(self, domain: Node, body: Node, start: int, end: int) -> None:
        self.domain = domain
        self.body = body
        self.start = start
        self.end = end


@final
@mypyc_attr(acyclic=True)
class Binder:
    def __init__(self, name: Name, type_: Node | None, start: int, end: int) -> None:
        self.name = name
        self.type = type_
        self.start = start
        self.end = end


@final
@mypyc_attr(acyclic=True)
class Binding:
    """`{x:A} body` if `is_product`, else `[x:A] body`"""

    def __init__(self, is_product: bool, binder: Binder, body: Node) -> None:
        self.is_product = is_product
        self.binder = binder
        self.body = body
        self.start: int = binder.start
        self.end: int = body.end


@final
@mypyc_attr(acyclic=True)
class Ascription:
    def __init__(self, term: Node, classifier: Node, start: int, end: int) -> None:
        self.term = term
        self.classifier = classifier
        self.start = start
        self.end = end


Node: TypeAlias = Name | Application | Hole | Arrow | Binding | Ascription | Sort


def is_uppercase(name: str) -> bool:
    """Whether the name may stand for a free variable. As in Twelf, only ASCII letters count."""
    first = ord(name[0])
    return 65 <= first <= 90 or first == 95


def conclusion(node: Node) -> Node:
    """What a classifier ends in, past its arrows and products."""
    while isinstance(node, Arrow) or (isinstance(node, Binding) and node.is_product):
        node = node.body
    return node


def is_kind(node: Node) -> bool:
    return isinstance(conclusion(node), Sort)


def part_offsets(node: Node, origin: int) -> tuple[int, ...]:
    """The start, from `origin`, and the length of each premise or binder, and last of the conclusion."""
    offsets: list[int] = []
    while isinstance(node, Arrow) or (isinstance(node, Binding) and node.is_product):
        part = node.domain if isinstance(node, Arrow) else node.binder
        offsets.append(part.start - origin)
        offsets.append(part.end - part.start)
        node = node.body
    return (*offsets, node.start - origin, node.end - node.start)
