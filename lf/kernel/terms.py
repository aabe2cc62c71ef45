"""Explicit LF terms in canonical form: β-normal and η-long, with de Bruijn indices.

One syntax serves objects, families and kinds. Terms are immutable and freely shared. Each records
- `loose`: one more than its highest free index, so 0 if it is closed;
- `size`: its number of nodes as a tree, up to SHARED_SIZE;
- `height`: its depth, which bounds every recursion over it;
- `fixed`: whether all of its heads are variables or constants, as in every term that checks.
"""

from __future__ import annotations

from types import FunctionType
from typing import Final, TypeAlias, final

from mypy_extensions import mypyc_attr

from lf.kernel.depth import SAFE_DEPTH, depth_limit

MAX_HEIGHT: Final = 1_000_000  # on the largest stack
# A term of this size may be a graph whose tree is exponential, so traversals remember it.
SHARED_SIZE: Final = 256


class LimitExceeded(Exception):
    """The work was refused: it is neither right nor wrong."""


def too_deep() -> LimitExceeded:
    return LimitExceeded(f"a term is nested more than {depth_limit():,} deep")


def check_depth(depth: int) -> None:
    if depth > depth_limit():
        raise too_deep()


# Python 3.12 and 3.13 soon stop a recursion through a generator, so plain code makes a tuple from a list.
# Compiled code has no such limit, and is quicker without the list.
IS_COMPILED: Final = not isinstance(check_depth, FunctionType)


class Head:
    """A name that substitution leaves alone. The checker accepts only its signature's constants."""

    def __init__(self, name: str, fixed: bool) -> None:
        self.name = name
        self.fixed = fixed


@final
@mypyc_attr(free_list_len=1)
class App:
    """head M1 ... Mn"""

    def __init__(self, head: Head, args: tuple[Term, ...]) -> None:
        loose, size, height, fixed = _measure(args)
        self.head = head
        self.args = args
        self.loose: int = loose
        self.size: int = size
        self.height: int = height
        self.fixed: bool = fixed and head.fixed


@final
class Var:
    """x M1 ... Mn, where x is bound `index` binders out."""

    def __init__(self, index: int, args: tuple[Term, ...]) -> None:
        loose, size, height, fixed = _measure(args)
        self.index = index
        self.args = args
        self.loose: int = max(loose, index + 1)
        self.size: int = size
        self.height: int = height
        self.fixed: bool = fixed


@final
class Lam:
    """[x] body. The type of x comes from the type that the abstraction is checked against."""

    def __init__(self, name: str, body: Term) -> None:
        if body.height >= SAFE_DEPTH:
            check_depth(body.height + 1)
        self.name = name
        self.body = body
        self.loose: int = max(body.loose - 1, 0)
        self.size: int = min(body.size + 1, SHARED_SIZE)
        self.height: int = body.height + 1
        self.fixed: bool = body.fixed


@final
class Pi:
    """{x:domain} body if `binds` is 1; domain -> body, which shifts no index, if it is 0."""

    def __init__(self, name: str, domain: Term, body: Term, binds: int) -> None:
        height = max(domain.height, body.height)
        if height >= SAFE_DEPTH:
            check_depth(height + 1)
        self.name = name
        self.domain = domain
        self.body = body
        self.binds = binds
        self.loose: int = max(domain.loose, body.loose - binds)
        self.size: int = min(domain.size + body.size + 1, SHARED_SIZE)
        self.height: int = height + 1
        self.fixed: bool = domain.fixed and body.fixed


Term: TypeAlias = App | Var | Lam | Pi


def _measure(args: tuple[Term, ...]) -> tuple[int, int, int, bool]:
    loose, size, height, fixed = 0, 1, 0, True
    for arg in args:
        loose = max(loose, arg.loose)
        size += arg.size
        height = max(height, arg.height)
        fixed = fixed and arg.fixed
    if height >= SAFE_DEPTH:
        check_depth(height + 1)
    return loose, min(size, SHARED_SIZE), height + 1, fixed


# The kind `type`. It is in no signature, so it has no classifier.
TYPE: Final = App(Head("type", True), ())

_VARIABLES: Final = tuple([Var(index, ()) for index in range(256)])


def variable(index: int) -> Var:
    return _VARIABLES[index] if 0 <= index < 256 else Var(index, ())


def is_kind(classifier: Term) -> bool:
    while isinstance(classifier, Pi):
        classifier = classifier.body
    return classifier is TYPE
