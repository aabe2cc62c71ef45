"""A goal under way: its case, the order that lets it call the statements above, and the attempts at it."""

from __future__ import annotations

from typing import final

from lf.elaborate.metas import Meta
from lf.prove import weights
from lf.prove.goal import Case
from lf.prove.orders import Order
from lf.prove.prover import Prover
from lf.prove.scheduler import Attempt, advance_best
from lf.prove.terms.library import Lemma
from lf.prove.terms.walks import Key
from lf.prove.tree import Open, Proof, Split


class RuleAttempt(Attempt):
    """One rule at one goal. It sets `proof` when it succeeds."""

    def __init__(self) -> None:
        super().__init__(weights.HEAD_START)
        self.proof: Proof | None = None
        self.progress = 0.0  # the share of its cases that is proved, and so on within those that are not

    def momentum(self) -> float:
        """A factor for its promise: the few cases that it has left are where the work is."""
        return 1.0 + weights.MOMENTUM * self.progress**3 if self.spent > weights.EARLY else 1.0

    def goals(self) -> list[Node]:
        """Those that it has made."""
        return []

    def partial_proof(self) -> Proof | None:
        return None


class Rulebook:
    """Which rules apply to a goal, and when."""

    def invert(self, node: Node) -> None:
        """Do what needs no search."""
        raise NotImplementedError

    def searches(self, node: Node) -> list[RuleAttempt]:
        """The attempts that start at once, and again after a new lemma."""
        raise NotImplementedError

    def splits(self, node: Node) -> list[RuleAttempt]:
        raise NotImplementedError


@final
class Node:
    """`level` counts the helpers that the goal is in; only outside them is there an `order`.

    `depths` says of each input how far it is from those of the theorem, and `splits` how many lie above.
    The `detours` among those took apart a recursive term that nothing was known of, and with no induction.
    """

    def __init__(
        self, prover: Prover, rules: Rulebook, case: Case, order: Order | None, level: int, depths: list[int]
    ) -> None:
        self.prover = prover
        self.rules = rules
        self.stated = case
        self.case = case  # after the `inversions`
        self.inversions: list[Split] = []
        self.order = order
        self.level = level
        self.depths = depths
        self.splits = 0
        self.detours = 0
        self.proof: Proof | None = None
        self.spent = 0
        self.may_split = True
        self.is_exhausted = False
        self.is_wanted = True  # not once a goal above it is proved
        # If its search would only repeat another's, just these variables are split, and no more is tried.
        self.only_splits: list[Meta] | None = None
        self.first_splits: list[Meta] = []  # if there are any, no other is split before an inversion
        self.attempts: list[RuleAttempt] = []
        self._relatives: dict[Key, Node] = {}
        self._split_attempts: list[RuleAttempt] | None = None
        self._is_prepared = False
        self._is_started = False
        self._lemmas_known = prover.library.additions
        prover.budget.goals += 1

    def theorem(self) -> Lemma | None:
        return None if self.order is None else self.prover.theorem

    def promise(self) -> float:
        return 1.0 if self.only_splits is None else max([0.0, *[each.promise() for each in self.attempts]])

    def progress(self) -> float:
        return 1.0 if self.proof is not None else max([0.0, *[each.progress for each in self.attempts]])

    def advance(self) -> None:
        """Do a little more work."""
        budget = self.prover.budget
        start = budget.spent
        budget.spend()
        self.is_wanted = True
        self._prepare()
        if self.proof is None:
            self._advance_best()
        self.spent += budget.spent - start

    def relative(self, case: Case, order: Order | None, is_detour: bool) -> Node:
        """The node for another case of the same statement. Splits in another order may have made it."""
        store, relatives = self.prover.unifier, self._relatives
        ordered = () if order is None else tuple(order.positions(self.prover.theorem))
        key = (ordered, *case.key(store))
        node = relatives.get(key)
        if node is None:
            node = Node(self.prover, self.rules, case, order, self.level, self.depths)
            node._relatives, node.splits = relatives, self.splits + 1
            node.detours = self.detours + is_detour
            node.may_split = self.level > 0 or not self.prover.splits_once
            node._prepare()
            # A helper's inputs are chosen by the inversions that its proof makes, so those must be its own.
            if node.case is not case and self.level == 0:
                node = relatives.setdefault((ordered, *node.case.key(store)), node)
            relatives[key] = node
        return node

    def conclude(self, proof: Proof) -> None:
        for inversion in reversed(self.inversions):
            proof = Split(inversion.position, [proof], inversion.changed)
        self.proof = proof
        self._abandon_goals()
        self.attempts, self._split_attempts = [], None

    def renew(self) -> None:
        """If there is a new lemma, search again here and below. The cases that are proved stay."""
        if self.proof is None and self._lemmas_known < self.prover.library.additions:
            self._lemmas_known = self.prover.library.additions
            splits = self._split_attempts or []
            self.attempts = [it for it in self.attempts if it in splits or it.progress >= weights.HALF_WAY]
            self._is_started = self.is_exhausted = False
            self.spent = min(self.spent, 1)
            for attempt in self.attempts:
                attempt.spent //= 8
                for goal in attempt.goals():
                    goal.renew()

    def partial_proof(self) -> Proof:
        """What has been found, by the likeliest split."""
        if self.proof is not None:
            return self.proof
        for attempt in self._split_attempts or []:
            found = attempt.partial_proof()
            if found is not None:
                return found
        return Open(self.case)

    def _prepare(self) -> None:
        if not self._is_prepared:
            self._is_prepared = True
            self.rules.invert(self)

    def _advance_best(self) -> None:
        if not self._is_started:
            self._is_started = True
            self.attempts = self.rules.searches(self) + self.attempts
        if self._split_attempts is None and (self.spent or self.only_splits is not None):
            self._split_attempts = self.rules.splits(self)
            self.attempts += self._split_attempts
        best = advance_best(self.attempts, self.prover.budget)
        if best is None:
            self.is_exhausted = self._split_attempts is not None
        elif best.proof is not None:
            self.conclude(best.proof)

    def _abandon_goals(self) -> None:
        for attempt in self.attempts:
            for goal in attempt.goals():
                if goal.is_wanted:
                    goal.is_wanted = False
                    goal._abandon_goals()
