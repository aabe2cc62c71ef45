"""Terms up to the names of their unknowns: as keys of a table."""

from __future__ import annotations

from typing import Final, TypeAlias, final

from lf.elaborate.metas import Meta
from lf.elaborate.store import Store
from lf.kernel.terms import Lam, Pi, Term, Var

# Equal terms have equal keys, and a key is as long as its term is large.
Key: TypeAlias = tuple[object, ...]

_ABSTRACTION: Final = -1
_ARROW: Final = -2
_PRODUCT: Final = -3
_UNKNOWN: Final = -4  # and below, by number


@final
class Variant:
    """Terms have the same `key` if they differ only in their `unknowns`, which are listed as they occur.

    With `names`, outermost first, the key has those for the free variables, in place of their indices.
    """

    def __init__(self, store: Store, terms: list[Term], names: list[object] | None = None) -> None:
        self.unknowns: list[Meta] = []
        self._store = store
        self._names = names
        self._tokens: list[object] = []
        for term in terms:
            self._read(term, 0)
        self.key: Key = tuple(self._tokens)

    def key_of_next(self, term: Term) -> Key:
        """That of a further term alone, which shares its unknowns with the earlier ones."""
        self._tokens = []
        self._read(term, 0)
        return tuple(self._tokens)

    def _read(self, term: Term, depth: int) -> None:
        store, tokens = self._store, self._tokens
        store.rewriter.step()
        term = store.head_normal(term)
        if isinstance(term, Lam):
            tokens.append(_ABSTRACTION)
            self._read(term.body, depth + 1)
        elif isinstance(term, Pi):
            tokens.append(_PRODUCT if term.binds else _ARROW)
            self._read(term.domain, depth)
            self._read(term.body, depth + term.binds)
        else:
            if isinstance(term, Var):
                names, index = self._names, term.index
                tokens.append(index if names is None or index < depth else names[depth - 1 - index])
            elif isinstance(term.head, Meta) and term.head.flexible:
                if term.head not in self.unknowns:
                    self.unknowns.append(term.head)
                tokens += [_UNKNOWN - self.unknowns.index(term.head), len(term.args)]
            else:
                tokens.append(term.head)
            for arg in term.args:
                self._read(arg, depth)
