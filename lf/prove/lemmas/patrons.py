"""What a stuck goal sees of the queue of conjectures."""

from __future__ import annotations

from lf.kernel.terms import Term
from lf.meta.claims import Blocks
from lf.meta.families import Family
from lf.prove import weights
from lf.prove.budget import Budget
from lf.prove.lemmas.conjectures import Conjecture
from lf.prove.lemmas.testing import Tester
from lf.prove.nodes import Node
from lf.syntax.scope import Block


class Patron:
    """Takes the requests of the goals of one statement, whose worlds are made of the `blocks`."""

    def __init__(self, tester: Tester, blocks: Blocks) -> None:
        self.tester = tester
        self.blocks = blocks
        self.held_back_until = 0  # steps, where the author may have stated every lemma
        self.is_of_the_theorem = False
        # What does not depend on the case is explored once, and what seems to hold is asked for by each.
        self.explored: set[tuple[object, ...]] = set()
        self.discoveries: list[tuple[Conjecture, float]] = []

    def eagerness(self, budget: Budget) -> float:
        return weights.WHEN_HELPED if budget.spent < self.held_back_until else 1.0

    def is_unexplored(self, *subject: object) -> bool:
        count = len(self.explored)
        self.explored.add(subject)
        return len(self.explored) > count

    def request(self, node: Node, conjecture: Conjecture, promise: float, is_exact: bool = False) -> None:
        """Unless it `is_exact`, a more general conjecture will do as well."""
        raise NotImplementedError

    def request_entry(self, node: Node, block: Block, entry: Term) -> None:
        """That the statement be tried again, with this further entry in the block."""
        raise NotImplementedError

    def equality_on(self, family: Family) -> Family | None:
        raise NotImplementedError
