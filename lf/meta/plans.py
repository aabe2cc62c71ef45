"""The splits by which coverage checking has sent each input to a clause. `lf.certify` tries them first."""

from __future__ import annotations

from typing import Final, TypeAlias, final

from lf.elaborate.metas import Meta
from lf.elaborate.store import Store, keeps_arguments
from lf.kernel.terms import App, Lam, Pi, Term
from lf.meta.clauses import Entry
from lf.meta.families import Family
from lf.meta.splitting import Option
from lf.syntax.scope import Symbol

_MOST_VISITS: Final = 20_000


@final
class Fork:
    """A split of the variable at `path`, which lies under `depth` variables of its own."""

    def __init__(self, path: list[int], depth: int) -> None:
        self.path = path
        self.depth = depth
        self.cases: list[tuple[Option, Plan]] = []


# A leaf is the clause, or the entry of a block, that matches.
Plan: TypeAlias = Fork | Symbol | Entry
Plans: TypeAlias = dict[Family, Plan]


@final
class Pathfinder:
    """Looks from the last argument to the first, as implicit arguments come first and are the larger."""

    def __init__(self, store: Store, variable: Meta) -> None:
        self._store = store
        self._variable = variable
        self._visits = 0

    def path(self, terms: tuple[Term, ...]) -> list[int] | None:
        """Which of the terms, and then which argument in turn."""
        for position in range(len(terms) - 1, -1, -1):
            path = None if terms[position].fixed else self._within(terms[position])
            if path is not None:
                path.insert(0, position)
                return path
        return None

    def _within(self, term: Term) -> list[int] | None:
        self._visits += 1
        term = self._store.head_normal(term)
        if isinstance(term, Pi) or self._visits > _MOST_VISITS:
            return None
        if isinstance(term, Lam):
            return self._within(term.body)
        if isinstance(term, App) and not keeps_arguments(term):
            return [] if term.head is self._variable else None
        return self.path(term.args)
