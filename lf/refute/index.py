"""Which of a family's rules can match a goal, by the constants at every depth of their conclusions."""

from __future__ import annotations

from typing import Final, final

from lf.elaborate.store import Store
from lf.kernel.constants import Constant
from lf.kernel.terms import App, Head, Lam, Term, Var

_BOUND: Final = Head("a bound variable", True)
_DEEPEST: Final = 6


@final
class Place:
    """A position in the conclusions. A set of rules is a number, with a bit for each."""

    def __init__(self, position: int) -> None:
        self.position = position
        self.tested = 0  # the rules that have a rigid head here
        self.branches: dict[Head, Branch] = {}


@final
class Branch:
    """The rules with one head at a place, and the places among that head's arguments."""

    def __init__(self) -> None:
        self.rules = 0
        self.places: list[Place] = []


def add_rule(places: list[Place], args: tuple[Term, ...], bit: int, binders: int, depth: int) -> None:
    """The arguments lie under so many `binders` of their own; their other variables are the rule's."""
    for position in range(len(args)):
        term, inner = args[position], binders
        while isinstance(term, Lam):
            term, inner = term.body, inner + 1
        key = _BOUND if isinstance(term, Var) and term.index < inner else _constant_key(term)
        if key is None:
            continue
        place = next((each for each in places if each.position == position), None)
        if place is None:
            place = Place(position)
            places.append(place)
        place.tested |= bit
        branch = place.branches.setdefault(key, Branch())
        branch.rules |= bit
        if isinstance(term, App) and depth < _DEEPEST:
            add_rule(branch.places, term.args, bit, inner, depth + 1)


def _constant_key(term: Term) -> Head | None:
    if isinstance(term, App):
        head = term.head
        if isinstance(head, Constant) and head.injective:
            return head
    return None


@final
class Lookup:
    """`needed` is the first of the `opaque` constants for lack of whose value a rule was ruled out."""

    def __init__(self, store: Store) -> None:
        self.opaque: dict[Head, int] = {}
        self.needed = -1
        self.store = store

    def body(self, term: Term) -> Term:
        """Past abstractions and solved metavariables."""
        while True:
            if not term.fixed:
                term = self.store.head_normal(term)
            if not isinstance(term, Lam):
                return term
            term = term.body

    def is_rigid(self, term: Term) -> bool:
        term = self.body(term)
        return isinstance(term, Var) or _constant_key(term) is not None

    def known_heads(self, term: Term, most: int) -> int:
        """How many of its heads are rigid, counting no further than `most`."""
        if not self.is_rigid(term):
            return 0
        count, body = 1, self.body(term)
        for arg in body.args if isinstance(body, App) else ():
            if count < most:
                count += self.known_heads(arg, most - count)
        return count

    def narrowed(self, places: list[Place], args: tuple[Term, ...], rules: int) -> int:
        for place in places:
            tested = rules & place.tested
            if not tested:
                continue
            term = self.body(args[place.position])
            key = _BOUND if isinstance(term, Var) else _constant_key(term)
            if key is None:
                continue
            rules ^= tested
            branch = place.branches.get(key)
            if branch is None:
                if self.needed < 0 and self.opaque:
                    self.needed = self.opaque.get(key, -1)
                continue
            tested &= branch.rules
            if tested and branch.places and isinstance(term, App):
                tested = self.narrowed(branch.places, term.args, tested)
            rules |= tested
        return rules
