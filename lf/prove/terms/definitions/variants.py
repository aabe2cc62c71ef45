"""Terms up to the names of their unknowns: as keys of a table."""

from __future__ import annotations

from typing import Final, TypeAlias, final

from lf.elaborate.metas import Meta
from lf.elaborate.store import Store
from lf.kernel.terms import Lam, Pi, Term, Var

Key: TypeAlias = tuple[object, ...]

_ABSTRACTION: Final = -1
_ARROW: Final = -2
_PRODUCT: Final = -3
_UNKNOWN: Final = -4  # and below, by number


@final
class Variant:
    """Terms have the same `key` if they differ only in their `unknowns`, which are listed as they occur."""

    def __init__(self, store: Store, terms: list[Term]) -> None:
        self.unknowns: list[Meta] = []
        self._store = store
        self._tokens: list[object] = []
        for term in terms:
            self._read(term)
        self.key: Key = tuple(self._tokens)

    def _read(self, term: Term) -> None:
        store, tokens = self._store, self._tokens
        store.rewriter.step()
        term = store.head_normal(term)
        if isinstance(term, Lam):
            tokens.append(_ABSTRACTION)
            self._read(term.body)
        elif isinstance(term, Pi):
            tokens.append(_PRODUCT if term.binds else _ARROW)
            self._read(term.domain)
            self._read(term.body)
        else:
            if isinstance(term, Var):
                tokens.append(term.index)
            elif isinstance(term.head, Meta) and term.head.flexible:
                if term.head not in self.unknowns:
                    self.unknowns.append(term.head)
                tokens += [_UNKNOWN - self.unknowns.index(term.head), len(term.args)]
            else:
                tokens.append(term.head)
            for arg in term.args:
                self._read(arg)
