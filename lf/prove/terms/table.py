"""What a search knows of the goals that it has met.

Assumptions count as a set. Goals that differ only in their order, or in one that is made twice, have the same
proofs, so a rule that assumes what is assumed already leads back to the goal that it started from.
"""

from __future__ import annotations

from typing import Final, final

from lf.elaborate.metas import Context, entries_of, variables_of
from lf.elaborate.store import Store
from lf.kernel.terms import App, Term
from lf.prove.terms.variants import Key, Variant

# The heads in all of a table's keys. A search has one table, and a proof many searches.
_MOST_HEADS: Final = 100_000

# A bound variable, whatever its place: its type, and how many earlier ones have that type.
_Name = tuple[object, int]


@final
class Outcome:
    """There is no proof within both `failed_cost` and `failed_height`.

    A `proof` has a `cost` and a `height`, and lies under variables with the `names`. Of a goal with
    unknowns only the `cost` is kept, within which it `has_solution`.
    """

    def __init__(self) -> None:
        self.failed_cost = -1
        self.failed_height = -1
        self.proof: Term | None = None
        self.has_solution = False
        self.cost = 0
        self.height = 0
        self.names: list[_Name] = []
        self.level = 0  # while its proof is sought: how many goals' are, with this one


@final
class Sequent:
    """A goal as the table sees it."""

    def __init__(self, outcome: Outcome, context: Context | None, names: list[_Name]) -> None:
        self.outcome = outcome
        self._context = context
        self._names = names

    def record(self, proof: Term, cost: int, height: int) -> None:
        outcome = self.outcome
        outcome.proof, outcome.cost, outcome.height, outcome.names = proof, cost, height, self._names

    def proof(self, store: Store) -> Term:
        """The recorded one, in this goal's context. No type mentions a variable that only the other has."""
        outcome, rewriter = self.outcome, store.rewriter
        assert outcome.proof is not None
        if outcome.proof.loose == 0 or outcome.names == self._names:
            return outcome.proof
        own = dict(zip(self._names, variables_of(rewriter, self._context), strict=True))
        values = [own[name if name in own else (name[0], 0)] for name in outcome.names]
        return rewriter.substitute(outcome.proof, values)


@final
class Table:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._outcomes: dict[Key, Outcome] = {}
        self._types: dict[Key, object] = {}  # an object for each, so that keys do not nest
        self._heads = 0

    def forget_failures(self) -> None:
        self._outcomes = {key: each for key, each in self._outcomes.items() if each.proof is not None}
        for outcome in self._outcomes.values():
            outcome.failed_cost = -1

    def closed(self, key: Key) -> Sequent:
        """For a goal without assumptions, by its type's key."""
        return Sequent(self._outcome(key), None, [])

    def under(self, context: Context, type_: App) -> Sequent:
        """For a goal with assumptions. The names of its unknowns do not matter."""
        names: list[_Name] = []
        tokens: list[object] = []
        counts: dict[object, int] = {}
        variant = Variant(self._store, [], tokens)
        for entry in entries_of(context):
            key = variant.key_of_next(entry.type)
            assumed = self._types.get(key)
            if assumed is None:
                self._make_room(key)
                assumed = self._types[key] = object()
            name = (assumed, counts.get(assumed, 0))
            counts[assumed] = name[1] + 1
            names.append(name)
            tokens.append(name)
        key = (frozenset(counts), *variant.key_of_next(type_))
        return Sequent(self._outcome(key, len(names)), context, names)

    def _outcome(self, key: Key, assumptions: int = 0) -> Outcome:
        outcome = self._outcomes.get(key)
        if outcome is None:
            self._heads += assumptions
            self._make_room(key)
            outcome = self._outcomes[key] = Outcome()
        return outcome

    def _make_room(self, key: Key) -> None:
        """A full table starts afresh. The bound on the cost still ends a loop that it then overlooks."""
        self._heads += len(key)
        if self._heads > _MOST_HEADS:
            self._outcomes.clear()
            self._types.clear()
            self._heads = len(key)
