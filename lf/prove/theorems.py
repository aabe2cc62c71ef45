"""Proving the missing cases of one theorem side by side, and writing them as clauses."""

# build: interpreted

from __future__ import annotations

from collections.abc import Sequence

from lf.kernel.terms import LimitExceeded
from lf.prove.budget import Exhausted
from lf.prove.goal import Case
from lf.prove.prover import Prover
from lf.prove.strategy import Node
from lf.prove.terms.walks import replenish
from lf.prove.write.clauses import Writer, Written
from lf.syntax.scope import Symbol

_MOST_ROUNDS = 30


def root(prover: Prover, case: Case) -> Node:
    return Node(prover, case, 0, [0] * len(case.inputs))


def _live(nodes: list[Node]) -> list[Node]:
    return [each for each in nodes if each.proof is None and not each.is_exhausted]


def _advance(nodes: list[Node]) -> None:
    node = min(_live(nodes), key=lambda each: each.spent)
    replenish(node.prover.env.rewriter)
    node.advance()


def run(nodes: list[Node]) -> None:
    """Work on each in turn until all are proved, or nothing is left to try or to spend."""
    try:
        while _live(nodes):
            _advance(nodes)
    except (Exhausted, LimitExceeded):
        pass


def _attempt(prover: Prover, whole: Case, alongside: list[Node]) -> list[Node]:
    """Coverage splits as the other clauses do, so one absent clause can be many missing cases. They are
    tried one by one, and also from the top, where they may fall together. The result is the better try."""
    singly = [root(prover, each) for each in prover.missing]
    together = [] if len(singly) == 1 else [root(prover, whole)]
    rivals = [each for each in (together, singly) if each]
    try:
        while not any(all(node.proof is not None for node in nodes) for nodes in rivals):
            live = [nodes for nodes in [*rivals, alongside] if _live(nodes)]
            if not live:
                break
            _advance(min(live, key=lambda nodes: sum(each.spent for each in nodes)))
    except (Exhausted, LimitExceeded):
        pass
    return together if not singly or (together and together[0].proof is not None) else singly


def complete_cases(
    prover: Prover, writer: Writer, earlier: list[Symbol], alongside: Sequence[Node] = ()
) -> Written:
    """The coverage check lists only so many cases at a time, so it is asked until it misses none.

    `earlier` are the clauses that there are. The nodes `alongside` share the budget.
    """
    trial, family = writer.trial, prover.theorem.family
    prover.is_writable = writer.can_write
    written = Written()
    missing = trial.missing_cases(family, earlier)
    for _ in range(_MOST_ROUNDS if missing else 0):
        prover.missing = missing if earlier or written.clauses else []
        nodes = _attempt(prover, trial.whole_case(family), list(alongside))
        count = len(written.clauses)
        for node in nodes:
            writer.write(node.partial_proof(), earlier, written)
        missing = trial.missing_cases(family, earlier + written.symbols())
        if not missing or any(each.proof is None for each in nodes):
            break
        if len(written.clauses) == count:
            if not prover.relies_on_parameters:
                break
            prover.relies_on_parameters = False
    written.open = missing
    return written
