"""Which heads can be the same, once unknowns are solved and definitions unfolded."""

from __future__ import annotations

from typing import Final, final

from lf.elaborate.metas import Meta
from lf.elaborate.store import Store, keeps_arguments
from lf.elaborate.walks import body_of
from lf.kernel.constants import Constant
from lf.kernel.terms import SHARED_SIZE, App, Head, Lam, Pi, Term, Var

ANY: Final = Head("any", True)  # an unknown, or what a rule may instantiate
BOUND: Final = Head("bound", True)


def head_of(term: Term) -> Head:
    """Of an atomic term."""
    return term.head if isinstance(term, App) else BOUND


def unfolded_head(head: Head) -> Head | None:
    """The head of a definition's body: ANY if that is a parameter, None if there is no definition."""
    if not isinstance(head, Constant) or head.definition is None:
        return None
    body = body_of(head.definition)
    return body.head if isinstance(body, App) else ANY


def can_become(head: Head, wanted: Head) -> bool:
    while head is not wanted:
        if isinstance(head, Meta):
            return head.flexible
        unfolded = unfolded_head(head)
        if unfolded is None:
            return head is ANY or (isinstance(head, Constant) and head.operation_of is not None)
        head = unfolded
    return True


@final
class Outer:
    """What a pattern's variables stand for past the first `own`, which stand for anything. The next `fresh`
    are parameters yet to be made. The others are the term's once shifted by `lift`, unless that is negative.
    """

    def __init__(self, own: int, fresh: int, lift: int) -> None:
        self._own = own
        self._fresh = fresh
        self._lift = lift

    def differs(self, index: int, rigid: Term) -> bool:
        index -= self._own
        if index < self._fresh:
            return index >= 0
        return self._lift >= 0 and not (isinstance(rigid, Var) and rigid.index == index + self._lift)


def clashes(store: Store, pattern: Term, term: Term, depth: int, outer: Outer | None = None) -> bool:
    """A quick look for two heads of which neither can become the other, to save a unification.

    The pattern's variables past `depth` stand for anything, unless `outer` says more.
    """
    if isinstance(pattern, Var) and pattern.index >= depth:
        if outer is None or depth:
            return False
        term = store.head_normal(term)
        return (isinstance(term, Var) or is_constructor(head_of(term))) and outer.differs(pattern.index, term)
    if isinstance(pattern, Lam):
        return isinstance(term, Lam) and clashes(store, pattern.body, term.body, depth + 1, outer)
    if isinstance(pattern, Pi):
        return False
    term = store.head_normal(term)
    head, other = head_of(pattern), head_of(term)
    if head is not other:
        return not can_become(other, head) and not can_become(head, other)
    if isinstance(pattern, App) and isinstance(term, App) and keeps_arguments(pattern):
        patterns, args = pattern.args, term.args
        for position in range(len(patterns) if pattern.size < SHARED_SIZE else 0):
            if clashes(store, patterns[position], args[position], depth, outer):
                return True
    return False


def is_constructor(head: Head) -> bool:
    return isinstance(head, Constant) and head.injective and head.definition is None
