"""The index key of an atomic type: the head of each argument, and the heads that it unfolds to."""

from __future__ import annotations

from typing import Final, TypeAlias, final

from lf.elaborate.metas import Meta
from lf.elaborate.store import Store, flexible_head
from lf.elaborate.walks import body_of
from lf.kernel.constants import Constant
from lf.kernel.terms import SHARED_SIZE, App, Head, Lam, Term, Var
from lf.prove.terms.definitions.rules import Rule

ANY: Final = Head("any", True)  # an unknown, or what a rule may instantiate
_BOUND: Final = Head("bound", True)
NEVER: Final = 1000
# The price of opening a definition that has rules of its own.
_OPENING: Final = 2
_LONGEST_CHAIN: Final = 64

# The family, and then the head of each argument.
Heads: TypeAlias = tuple[Head, ...]


def heads_of(store: Store, type_: App, rule: Rule | None) -> Heads:
    """The type is a part of the rule, if one is given."""
    heads = [type_.head]
    for arg in type_.args:
        arg = store.head_normal(arg)
        if isinstance(arg, Lam) or flexible_head(arg) is not None:
            heads.append(ANY)
        elif isinstance(arg, App):
            heads.append(arg.head)
        else:
            heads.append(ANY if rule is not None and rule.is_variable(arg) else _BOUND)
    return tuple(heads)


def unfolded_head(head: Head) -> Head | None:
    """The head of a definition's body: ANY if that is a parameter, None if there is no definition."""
    if not isinstance(head, Constant) or head.definition is None:
        return None
    body = body_of(head.definition)
    return body.head if isinstance(body, App) else ANY


def may_match(store: Store, pattern: Term, term: Term) -> bool:
    """A quick test before unification. Two different heads pass only if one unfolds to the other."""
    if isinstance(pattern, Var):
        return True
    if pattern.size >= SHARED_SIZE:
        store.rewriter.step()
    term = store.head_normal(term)
    if isinstance(pattern, Lam) and isinstance(term, Lam):
        return may_match(store, pattern.body, term.body)
    if not isinstance(pattern, App) or flexible_head(term) is not None:
        return True
    head = pattern.head
    if isinstance(term, App) and term.head is head and isinstance(head, Constant) and head.injective:
        for position in range(len(pattern.args)):
            if not may_match(store, pattern.args[position], term.args[position]):
                return False
        return True
    other = term.head if isinstance(term, App) else _BOUND
    return _unfolds_to(head, other) or _unfolds_to(other, head)


def _unfolds_to(head: Head, wanted: Head) -> bool:
    while head is not wanted and not (isinstance(head, Meta) and head.flexible):
        unfolded = unfolded_head(head)
        if unfolded is None:
            return head is ANY or (isinstance(head, Constant) and head.operation_of is not None)
        head = unfolded
    return True


def may_meet(left: Term, right: Term) -> bool:
    """False only if two atomic terms have different heads, whatever is unfolded."""
    if isinstance(left, Var) and isinstance(right, Var):
        return True
    lefts, rights = _last_head(left), _last_head(right)
    return lefts is rights or lefts is ANY or rights is ANY


def _last_head(term: Term) -> Head:
    head = term.head if isinstance(term, App) else _BOUND
    while True:
        unfolded = unfolded_head(head)
        if unfolded is None:
            return head
        head = unfolded


@final
class Opacity:
    """The definitions that have rules of their own, in one direction, and so are better left folded."""

    def __init__(self) -> None:
        self.covered: set[Head] = set()

    def distance(self, folded: Heads, wanted: Heads) -> int:
        """The price of unfolding one type's arguments until they have the other's heads, or NEVER."""
        if folded[0] is not wanted[0]:
            return NEVER
        return sum([self.between(folded[at], wanted[at]) for at in range(1, len(folded))])

    def between(self, head: Head, wanted: Head) -> int:
        price = 0
        for _ in range(_LONGEST_CHAIN):
            if head is wanted or head is ANY or wanted is ANY:
                return price
            unfolded = unfolded_head(head)
            if unfolded is None:
                break
            price += _OPENING if head in self.covered else 0
            head = unfolded
        return NEVER
