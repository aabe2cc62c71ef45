"""Proving the missing cases of one theorem side by side, and writing them as clauses."""

from __future__ import annotations

from typing import Final, final

from lf.kernel.terms import LimitExceeded
from lf.prove import weights
from lf.prove.budget import Exhausted
from lf.prove.goal import Case
from lf.prove.nodes import Node, Rulebook
from lf.prove.orders import declared_order
from lf.prove.prover import Prover
from lf.prove.rules.book import BasicRules
from lf.prove.scheduler import Attempt, advance_best
from lf.prove.terms.walks import replenish
from lf.prove.write.clauses import Writer, Written
from lf.syntax.scope import Symbol

_MOST_ROUNDS: Final = 30


def root(prover: Prover, case: Case, rules: Rulebook | None = None) -> Node:
    order = declared_order(prover.library, prover.theorem)
    return Node(prover, rules or BasicRules(), case, order, 0, [0] * len(case.inputs))


@final
class _OwnSearch(Attempt):
    """Each of the `rivals` would prove the cases that are missing. The goals `alongside` share the steps."""

    def __init__(self, prover: Prover, rivals: list[list[Node]], alongside: list[Node]) -> None:
        super().__init__(0)
        self._prover = prover
        self._rivals = rivals
        self._groups = [*rivals, alongside]
        self._lemmas_known = prover.library.additions

    def is_done(self) -> bool:
        return any(all(node.proof is not None for node in nodes) for nodes in self._rivals)

    def promise(self) -> float:
        if self._lemmas_known < self._prover.library.additions:
            self._lemmas_known = self._prover.library.additions
            self.spent -= weights.AFTER_A_LEMMA
            for node in [each for nodes in self._groups for each in nodes]:
                node.renew()
        return weights.OWN_SHARE if any(_live(nodes) for nodes in self._groups) else 0.0

    def advance(self) -> None:
        nodes = min(
            [each for each in self._groups if _live(each)], key=lambda it: sum([one.spent for one in it])
        )
        replenish(self._prover.env.rewriter)
        min(_live(nodes), key=lambda each: each.spent).advance()


def _live(nodes: list[Node]) -> list[Node]:
    return [each for each in nodes if each.proof is None and not each.is_exhausted]


def _run(prover: Prover, own: _OwnSearch, others: list[Attempt]) -> None:
    attempts: list[Attempt] = [own, *others]
    own.spent = int(weights.OWN_SHARE * max([0, *[each.spent for each in others]]))
    try:
        while not own.is_done() and not any(each.is_done() for each in others):
            if advance_best(attempts, prover.budget) is None:
                break
    except (Exhausted, LimitExceeded):
        pass


def run(nodes: list[Node], others: list[Attempt] | None = None) -> None:
    """Work on each in turn until all are proved, or nothing is left to try or to spend."""
    if nodes:
        _run(nodes[0].prover, _OwnSearch(nodes[0].prover, [nodes], []), others or [])


def complete_cases(
    prover: Prover,
    writer: Writer,
    earlier: list[Symbol],
    alongside: list[Node] | None = None,
    rules: Rulebook | None = None,
    others: list[Attempt] | None = None,
) -> Written:
    """The coverage check lists only so many cases at a time, so it is asked until it misses none.

    `earlier` are the clauses that there are. If one of the `others` is done first, the result is left open.
    Coverage splits as the other clauses do, so one absent clause can be many missing cases. They are tried
    one by one, and also from the top, where they may fall together.
    """
    trial, family = writer.trial, prover.theorem.family
    prover.is_writable = writer.can_write
    written = Written()
    missing = trial.missing_cases(family, earlier)
    for _ in range(_MOST_ROUNDS if missing else 0):
        prover.missing = missing if earlier or written.clauses else []
        singly = [root(prover, each, rules) for each in prover.missing]
        together = [] if len(singly) == 1 else [root(prover, trial.whole_case(family), rules)]
        _run(
            prover, _OwnSearch(prover, [it for it in (together, singly) if it], alongside or []), others or []
        )
        if any(each.is_done() for each in others or []):
            break
        nodes = together if not singly or (together and together[0].proof is not None) else singly
        prover.trace.note("goals", nodes, 0.0)
        count = len(written.clauses)
        for node in nodes:
            writer.write(node.partial_proof(), earlier, written)
        missing = trial.missing_cases(family, earlier + written.symbols())
        if not missing or any(each.proof is None for each in nodes):
            break
        if nodes is together:
            prover.on_stuck_coverage()
        if len(written.clauses) == count:
            if not prover.relies_on_parameters:
                break
            prover.relies_on_parameters = False
    if missing and others:  # the theorem's own search may have ended with a proof that cannot be written
        _run(prover, _OwnSearch(prover, [], alongside or []), others)
    written.open = missing
    return written
