"""The orders with which the plans for a conjecture begin."""

from __future__ import annotations

from lf.elaborate.metas import Meta, meta_head
from lf.elaborate.walks import target_of
from lf.meta.clauses import Telescope
from lf.prove import weights
from lf.prove.goal import Case
from lf.prove.prover import Prover
from lf.prove.rules.ranking import Ranking, is_recursive
from lf.prove.terms.walks import mentions


def inductions(prover: Prover, case: Case) -> list[tuple[list[int], float]]:
    """Each is a list of positions, of which the last is split first, and has a share of the steps."""
    positions = {head: at for at, term in enumerate(case.inputs) if (head := meta_head(term)) is not None}
    recursive = [each for each in positions if is_recursive(prover.env, each.type)]
    merits = Ranking(prover.env, prover.cases, case, [0] * len(case.inputs)).merits(recursive, recursive)
    best = max(merits.values(), default=0.0)
    choices = [([positions[each]], float(2.0 ** (merits[each] - best))) for each in merits]
    choices = sorted([it for it in choices if it[1] >= weights.LEAST_ORDER], key=lambda it: -it[1])
    for cut in [positions[each] for each in _cut_formulas(case, recursive)][:1]:
        choices += [([cut, *first], part * weights.CUT) for first, part in choices if first != [cut]][:2]
    return choices or [([], 1.0)]


def _cut_formulas(case: Case, variables: list[Meta]) -> list[Meta]:
    """What one input assumes, another is about, and no output mentions. It comes first in the order."""
    types = [each.closed_type() for each in case.given]
    assumed = [
        each.domain for type_ in types for each in Telescope(type_).products if target_of(each.domain).args
    ]
    return [
        each
        for each in variables
        if any(mentions(it, each) for it in assumed)
        and any(mentions(target_of(it), each) for it in types)
        and not any(mentions(it.closed_type(), each) for it in case.wanted)
    ]
