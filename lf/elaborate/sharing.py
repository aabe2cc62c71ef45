"""Making equal terms one object: to save room, and so that unfolding `f (c X) (c X)` gives one `c X`."""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i64

from lf.kernel.constants import Constant
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import TYPE, App, Lam, Measures, Pi, Term, Var

_MOST_SLOTS: Final = 1 << 15


@final
class Sharer:
    """Equal parts of its results are the same object, so a traversal can pass over those it has seen."""

    def __init__(self, rewriter: Rewriter) -> None:
        self._rewriter = rewriter
        self._by_structure: dict[object, Term] = {}
        self._spines: dict[tuple[Term, ...], tuple[Term, ...]] = {}
        self._representatives: dict[Term, Term] = {}
        self._unfoldings: dict[Term, Term] = {}

    def unfold(self, term: App) -> Term:
        """The head must be a defined constant."""
        shared = self.shared(term)
        result = self._unfoldings.get(shared)
        if result is None:
            assert isinstance(shared, App)
            result = self._unfoldings[shared] = self.shared(self._rewriter.unfold(shared) or shared)
        return result

    def shared(self, term: Term) -> Term:
        result = TYPE if term is TYPE else self._representatives.get(term)
        if result is not None:
            return result
        spend(self._rewriter, 8)
        key: object
        if isinstance(term, Lam):
            body = self.shared(term.body)
            key, result = (term.name, body), Lam(term.name, body)
        elif isinstance(term, Pi):
            domain, body = self.shared(term.domain), self.shared(term.body)
            key, result = (term.name, domain, body, term.binds), Pi(term.name, domain, body, term.binds)
        else:
            args = tuple([self.shared(arg) for arg in term.args])
            args = self._spines.setdefault(args, args)
            if isinstance(term, App):
                key, result = (term.head, args), App(term.head, args) if args else term
            else:
                key, result = (term.index, args), Var(term.index, args) if args else term
        result = self._by_structure.setdefault(key, result)
        self._representatives[term] = self._representatives[result] = result
        return result


@final
class RecentTerms:
    """Gives most terms that come again the object of the last time, which halves a signature's size.

    Each has one slot, and takes it from any other. So the table stays small, and a look-up makes no key.
    """

    def __init__(self) -> None:
        self._slots: list[Term] = [TYPE]
        self._names: dict[str, str] = {}
        self._misses: i64 = 0

    def name(self, name: str) -> str:
        if len(self._names) > _MOST_SLOTS:
            self._names.clear()
        return self._names.setdefault(name, name)

    def shared(self, term: Term) -> Term:
        """It must be smaller than SHARED_SIZE, and its parts should have come through here."""
        if term is TYPE or (isinstance(term, Pi) and term.loose):  # an open product seldom comes again
            return term
        slots: i64 = len(self._slots)
        slot = _hash(term) & (slots - 1)
        earlier = self._slots[slot]
        if _has_same_parts(term, earlier):
            return earlier
        self._slots[slot] = term
        self._misses += 1
        if self._misses > slots and slots < _MOST_SLOTS:
            self._slots = self._slots * 8  # each term is then in its new slot too
        return term


def _hash(term: Term) -> i64:
    """Of the node and its parts alone. No address goes into it, so that every run shares the same terms."""
    value = _glance(term)
    if isinstance(term, Lam):
        value += 31 * _glance(term.body)
    elif isinstance(term, Pi):
        value += 31 * _glance(term.domain) + 1021 * _glance(term.body)
    else:
        for arg in term.args:
            value = (8191 * value + _glance(arg)) & 0xFFFFFFFFFF
    return value ^ (value >> 15) ^ (value >> 27)


def _glance(term: Term) -> i64:
    measures: Measures = term
    value: i64 = int(measures.loose + 67 * measures.size)
    if isinstance(term, App):
        head = term.head
        return value + 40_503 * head.rank if isinstance(head, Constant) else value
    return value


def _has_same_parts(term: Term, other: Term) -> bool:
    if isinstance(term, Lam):
        return isinstance(other, Lam) and term.body is other.body and term.name == other.name
    if isinstance(term, Pi):
        if not isinstance(other, Pi) or term.domain is not other.domain or term.body is not other.body:
            return False
        return term.binds == other.binds and term.name == other.name
    if isinstance(term, App):
        if not isinstance(other, App) or term.head is not other.head:
            return False
    elif not isinstance(other, Var) or term.index != other.index:
        return False
    args, others = term.args, other.args
    for position in range(len(args)):
        if len(args) != len(others) or args[position] is not others[position]:
            return False
    return len(args) == len(others)


def spend(rewriter: Rewriter, steps: int) -> None:
    """Charge the budget for work that is worth several steps."""
    rewriter.steps_left -= steps - 1
    rewriter.step()
