"""The size of a term as it would be written, found without writing it."""

from __future__ import annotations

from typing import final

from lf.kernel.terms import SHARED_SIZE, App, Head, Lam, Pi, Term


@final
class Sizes:
    """Counts constants, variables, λs and Πs. `kept` says which arguments of some constants count."""

    def __init__(self, kept: dict[Head, list[bool]]) -> None:
        self._kept = kept
        self._known: dict[Term, int] = {}

    def of(self, term: Term) -> int:
        if term.size < SHARED_SIZE:
            return self._count(term) if self._kept else term.size
        size = self._known.get(term)
        if size is None:
            size = self._known[term] = self._count(term)
        return size

    def _count(self, term: Term) -> int:
        if isinstance(term, Lam):
            return 1 + self.of(term.body)
        if isinstance(term, Pi):
            return 1 + self.of(term.domain) + self.of(term.body)
        kept = self._kept.get(term.head) if isinstance(term, App) else None
        size = 1
        for position, arg in enumerate(term.args):
            if kept is None or kept[position]:
                size += self.of(arg)
        return size
