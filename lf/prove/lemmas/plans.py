"""Conjectures that are wanted, and the plans to prove them."""

from __future__ import annotations

from typing import Final, final

from lf.kernel.terms import Term
from lf.meta.claims import Blocks
from lf.prove import weights
from lf.prove.lemmas.conjectures import (
    Conjecture,
)
from lf.prove.lemmas.patrons import Patron
from lf.prove.lemmas.testing import Tester
from lf.prove.nodes import Node
from lf.prove.prover import Prover
from lf.prove.scheduler import Attempt
from lf.prove.terms.walks import replenish
from lf.syntax.scope import Block

_SLICE: Final = 200


@final
class Wish:
    """A conjecture that is wanted in worlds of these `bases`, and the goals that want it."""

    def __init__(self, conjecture: Conjecture, bases: Blocks) -> None:
        self.conjecture = conjecture
        self.bases = bases
        self.requests: dict[Node, tuple[Asker, float]] = {}
        self.weight = 0.0
        self.is_granted = False
        self.holds_in: Blocks = ()
        self.is_doubted = False
        self.is_false = False
        self.general: Wish | None = None  # an earlier one of which it is an instance
        self.tried: set[tuple[object, ...]] = set()

    def ask(self, node: Node, patron: Asker, promise: float) -> float:
        """The result is the promise, given its size."""
        promise *= (weights.USUAL_SIZE / max(len(self.conjecture.key), weights.SMALLEST_SIZE)) ** 2
        if node not in self.requests or self.requests[node][1] < promise:
            self.requests[node] = (patron, promise)
        return promise

    def open_requests(self) -> dict[Asker, float]:
        """Many goals of one asker count for at most twice its likeliest."""
        promises: dict[Asker, list[float]] = {}
        if self.is_granted or self.is_false:
            return {}
        for node, (patron, promise) in self.requests.items():
            if node.proof is None and node.is_wanted:
                promises.setdefault(patron, []).append(promise)
        return {patron: min(sum(each), 2 * max(each)) for patron, each in promises.items()}


@final
class Member:
    """A statement of a plan. `first` is how its order begins, if it has one."""

    def __init__(self, wish: Wish, prover: Prover, first: list[int], cases: list[tuple[Block, Term]]) -> None:
        self.wish = wish
        self.prover = prover
        self.first = first
        self.cases = cases


@final
class Plan(Attempt):
    """To prove the `members` together, in worlds of the `blocks` and of their own cases."""

    def __init__(self, members: list[Member], blocks: Blocks, share: float) -> None:
        super().__init__(weights.PLAN_HEAD_START)
        self.members = members
        self.blocks = blocks
        self.share = share
        self.nodes: list[Node] = []
        self.weight = 0.0
        self.scrutinies = 0
        self.reached = (
            0.0  # its progress when it was last weighed, and how much it had spent on getting there
        )
        self.reached_by = 0

    def promise(self) -> float:
        return self.weight

    def progress(self) -> float:
        return min([each.progress() for each in self.nodes])

    def entries(self) -> int:
        return sum([len(each.parameters) for each in self.blocks]) + len(self.members[0].cases)

    def is_idle(self) -> bool:
        return all(each.is_exhausted or each.proof is not None for each in self.nodes)

    def advance(self) -> None:
        budget = self.members[0].prover.budget
        end = budget.spent + _SLICE
        while budget.spent < end and not self.is_idle():
            replenish(self.members[0].prover.env.rewriter)
            live = [each for each in self.nodes if each.proof is None and not each.is_exhausted]
            min(live, key=lambda each: each.spent).advance()


def weigh(wish: Wish, plans: list[Plan]) -> None:
    """The plans for one wish compete. One that has proved most of its cases is likely to prove the rest.

    More entries in the same blocks allow all that fewer do, so the plan with fewer gives way.
    """
    most: dict[tuple[int, ...], int] = {}
    kinds = [(len(each.members), len(each.blocks), *each.members[0].first) for each in plans]
    for kind, plan in zip(kinds, plans, strict=True):
        most[kind] = max(most.get(kind, 0), plan.entries() if plan.share else 0)
    shares = [
        it.share * (1.0 if it.entries() == most[kind] else weights.OUTDONE)
        for kind, it in zip(kinds, plans, strict=True)
    ]
    progress = [each.progress() for each in plans]
    best = max([0.0, *[part for part, share in zip(progress, shares, strict=True) if share >= weights.RIVAL]])
    for plan, share, part in zip(plans, shares, progress, strict=True):
        share *= weights.BEHIND if part < best and plan.spent > weights.SETTLED else 1.0
        if part > plan.reached:
            plan.reached, plan.reached_by = part, plan.spent
        share /= (1 + max(plan.spent - plan.reached_by, 0) / weights.STALE) ** 0.5
        share *= weights.BEHIND if not part and plan.spent > weights.SETTLED else 1.0
        plan.weight = 0.0 if wish.is_granted or wish.is_false else wish.weight * share * (0.6 + 3 * part**3)


class Asker(Patron):
    """Of a member of a plan; or, with neither, of the theorem."""

    def __init__(
        self, tester: Tester, bases: Blocks, worlds: Blocks, plan: Plan | None, member: Member | None
    ) -> None:
        super().__init__(tester, bases)
        self.worlds = worlds
        self.plan = plan
        self.member = member

    def weight(self) -> float:
        plan = self.plan
        return 1.0 if plan is None else plan.weight
