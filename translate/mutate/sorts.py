"""Simple types: what is left of a classifier without its indices."""

from __future__ import annotations

from typing import final

from lf.kernel.terms import TYPE, App, Head, Lam, Pi, Term, Var
from translate.encode.definitions import Entry


@final
class Sort:
    """Made by one `Sorts`, in which equal sorts are identical."""

    def __init__(self, arguments: tuple[Sort, ...], target: Head) -> None:
        self.arguments = arguments
        self.target = target
        # The constants of this sort that are not unfolded, in order.
        self.entries: list[Entry] = []


@final
class Sorts:
    """With `by_family`, the simple types of the level typed; else those of the level raw."""

    def __init__(self, entries: list[Entry], by_family: bool) -> None:
        self.by_family = by_family
        self._any_family = Head("ltm", True)
        self._sorts: dict[tuple[tuple[Sort, ...], Head], Sort] = {}
        self.of_constant: dict[Head, Sort] = {}
        for entry in entries:
            sort = self.of_constant[entry.constant] = self.of(entry.classifier)
            if not entry.is_unfolded:
                sort.entries.append(entry)

    def of(self, classifier: Term) -> Sort:
        arguments: list[Sort] = []
        while isinstance(classifier, Pi):
            arguments.append(self.of(classifier.domain))
            classifier = classifier.body
        assert isinstance(classifier, App)
        target = classifier.head if self.by_family or classifier is TYPE else self._any_family
        return self.function(tuple(arguments), target)

    def function(self, arguments: tuple[Sort, ...], target: Head) -> Sort:
        sort = self._sorts.get((arguments, target))
        if sort is None:
            sort = self._sorts[arguments, target] = Sort(arguments, target)
        return sort


def expanded(head: Head | int, sort: Sort) -> Term:
    """The η-long form of a constant, or of the variable with this index."""
    count = len(sort.arguments)
    args = tuple([expanded(count - 1 - position, each) for position, each in enumerate(sort.arguments)])
    term: Term = Var(head + count, args) if isinstance(head, int) else App(head, args)
    for _ in range(count):
        term = Lam("", term)
    return term
