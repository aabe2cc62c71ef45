"""Explicit LF terms in canonical form: β-normal and η-long, with de Bruijn indices.

One syntax serves objects, families and kinds. Terms are immutable and freely shared. Each records
- `loose`: one more than its highest free index, so 0 if it is closed;
- `size`: its number of nodes as a tree, up to SHARED_SIZE;
- `height`: its depth, which bounds every recursion over it;
- `fixed`: whether all of its heads are variables or constants, as in every term that checks;
- `folded`: whether any of its heads is a defined constant.
"""

from __future__ import annotations

from types import FunctionType
from typing import Final, TypeAlias, final

from mypy_extensions import i32, mypyc_attr

from lf.kernel.depth import SAFE_DEPTH, depth_limit

MAX_HEIGHT: Final = 1_000_000  # on the largest stack
# A term of this size may be a graph whose tree is exponential, so traversals remember it.
SHARED_SIZE: Final = 256
_FARTHEST: Final = 1 << 30  # `loose` has 32 bits, and no term lies under so many binders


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


@mypyc_attr(acyclic=True)
class Head:
    """A name that substitution leaves alone. The checker accepts only its signature's constants."""

    def __init__(self, name: str, fixed: bool) -> None:
        self.name = name
        self.fixed = fixed
        self.is_defined = False


@mypyc_attr(acyclic=True)
class Measures:
    """What each node records: that of its `args`, and of the further parts that the other figures are of."""

    def __init__(
        self, args: tuple[Term, ...], loose: i32, size: i32, height: i32, fixed: bool, folded: bool
    ) -> None:
        for arg in args:
            part: Measures = arg  # compiled code then need not ask for its class at each field
            loose = part.loose if part.loose > loose else loose
            size = size + part.size if size < SHARED_SIZE else size
            height = part.height if part.height > height else height
            fixed, folded = fixed & part.fixed, folded | part.folded
        if height >= SAFE_DEPTH:
            check_depth(height + 1)
        self.loose: i32 = loose if loose > 0 else 0
        self.size: i32 = size + 1 if size < SHARED_SIZE else SHARED_SIZE
        self.height: i32 = height + 1
        self.fixed: bool = fixed
        self.folded: bool = folded


@final
@mypyc_attr(acyclic=True)
class App(Measures):
    """head M1 ... Mn"""

    def __init__(self, head: Head, args: tuple[Term, ...]) -> None:
        Measures.__init__(self, args, 0, 0, 0, head.fixed, head.is_defined)
        self.head = head
        self.args = args


@final
@mypyc_attr(acyclic=True)
class Var(Measures):
    """x M1 ... Mn, where x is bound `index` binders out."""

    def __init__(self, index: int, args: tuple[Term, ...]) -> None:
        Measures.__init__(self, args, index + 1 if index < _FARTHEST else _FARTHEST, 0, 0, True, False)
        self.index = index
        self.args = args


@final
@mypyc_attr(acyclic=True)
class Lam(Measures):
    """[x] body. The type of x comes from the type that the abstraction is checked against."""

    def __init__(self, name: str, body: Term) -> None:
        inner: Measures = body
        Measures.__init__(self, (), inner.loose - 1, inner.size, inner.height, inner.fixed, inner.folded)
        self.name = name
        self.body = body


@final
@mypyc_attr(acyclic=True)
class Pi(Measures):
    """{x:domain} body if `binds` is 1; domain -> body, which shifts no index, if it is 0."""

    def __init__(self, name: str, domain: Term, body: Term, binds: int) -> None:
        left: Measures = domain
        right: Measures = body
        loose = left.loose if left.loose > right.loose - binds else right.loose - binds
        height = left.height if left.height > right.height else right.height
        fixed, folded = left.fixed and right.fixed, left.folded or right.folded
        Measures.__init__(self, (), loose, left.size + right.size, height, fixed, folded)
        self.name = name
        self.domain = domain
        self.body = body
        self.binds = binds


Term: TypeAlias = App | Var | Lam | Pi

# The kind `type`. It is in no signature, so it has no classifier.
TYPE: Final = App(Head("type", True), ())

_VARIABLES: Final = tuple([Var(index, ()) for index in range(256)])


def variable(index: int) -> Var:
    return _VARIABLES[index] if 0 <= index < 256 else Var(index, ())


def eta_body(term: Term) -> App | Var | None:
    """If the term is the η-long form of a head alone, its body: the arguments there count its binders."""
    index: i32 = 0
    while isinstance(term, Lam):
        term, index = term.body, index + 1
    if isinstance(term, Pi) or len(term.args) != index or (isinstance(term, Var) and term.index < index):
        return None
    for arg in term.args:
        index -= 1
        body = eta_body(arg)
        if not isinstance(body, Var) or body.index - len(body.args) != index:
            return None
    return term


def is_kind(classifier: Term) -> bool:
    while isinstance(classifier, Pi):
        classifier = classifier.body
    return classifier is TYPE
