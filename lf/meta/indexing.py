"""Among thousands of clauses or constructors, the few whose constants agree with a goal's."""

from __future__ import annotations

from typing import Final, Generic, TypeAlias, TypeVar, final

from lf.elaborate.heads import is_constructor
from lf.elaborate.store import Store
from lf.elaborate.walks import body_of
from lf.kernel.terms import App, Head, Lam, Term

FEW: Final = 16  # so many are quicker to try than to look up
_MOST_PLACES: Final = 100

_Item = TypeVar("_Item")
_Path: TypeAlias = tuple[int, ...]  # which of the terms, and then which argument in turn


@final
class HeadIndex(Generic[_Item]):
    """Items that each have a row of terms, in a tree that grows where look-ups go."""

    def __init__(self, items: list[_Item], rows: list[list[Term]]) -> None:
        self._items = items
        self._root = _Node(list(range(len(items))), rows)

    def candidates(self, store: Store, terms: list[Term]) -> list[_Item]:
        """In their order. One is left out only if it has another constructor than the terms somewhere."""
        node = self._root
        places: list[tuple[_Path, Term]] = [((at,), terms[at]) for at in range(len(terms))]
        for path, term in places:
            term = store.head_normal(term)
            while isinstance(term, Lam):
                term = store.head_normal(term.body)
            if isinstance(term, App) and is_constructor(term.head) and len(node.numbers) > FEW:
                node = node.narrowed(path, term.head)
                if len(places) < _MOST_PLACES:
                    places += [((*path, at), term.args[at]) for at in range(len(term.args))]
        return [self._items[number] for number in node.numbers]


@final
class _Node:
    def __init__(self, numbers: list[int], rows: list[list[Term]]) -> None:
        self.numbers = numbers
        self._rows = rows
        self._groups: dict[_Path, dict[Head | None, list[int]]] = {}
        self._children: dict[tuple[_Path, Head], _Node] = {}

    def narrowed(self, path: _Path, head: Head) -> _Node:
        child = self._children.get((path, head))
        if child is None:
            groups = self._groups.get(path)
            if groups is None:
                groups = self._groups[path] = {}
                for number in self.numbers:
                    groups.setdefault(_constructor_at(self._rows[number], path), []).append(number)
            numbers = sorted(groups.get(head, []) + groups.get(None, []))
            child = self._children[path, head] = _Node(numbers, self._rows)
        return child


def _constructor_at(row: list[Term], path: _Path) -> Head | None:
    term = body_of(row[path[0]])
    for position in path[1:]:
        if not isinstance(term, App) or not is_constructor(term.head) or position >= len(term.args):
            return None
        term = body_of(term.args[position])
    return term.head if isinstance(term, App) and is_constructor(term.head) else None
