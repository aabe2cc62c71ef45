"""The index key of an atomic type: the head of each argument, and the heads that it unfolds to."""

from __future__ import annotations

from typing import Final, TypeAlias, final

from lf.elaborate.heads import ANY, BOUND, head_of, unfolded_head
from lf.elaborate.store import Store, flexible_head
from lf.kernel.terms import App, Head, Lam, Term, Var
from lf.prove.terms.definitions.rules import Rule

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
            heads.append(ANY if rule is not None and rule.is_variable(arg) else BOUND)
    return tuple(heads)


def may_meet(left: Term, right: Term) -> bool:
    """False only if two atomic terms have different heads, whatever is unfolded."""
    if isinstance(left, Var) and isinstance(right, Var):
        return True
    lefts, rights = _last_head(left), _last_head(right)
    return lefts is rights or lefts is ANY or rights is ANY


def _last_head(term: Term) -> Head:
    head = head_of(term)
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
