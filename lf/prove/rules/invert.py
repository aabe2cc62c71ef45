"""Splitting each variable that has one case, which loses nothing, and looking for one that has none."""

from __future__ import annotations

from lf.elaborate.metas import Meta
from lf.prove import weights
from lf.prove.goal import Cases
from lf.prove.nodes import Node
from lf.prove.rules.ranking import depths_in, is_recursive
from lf.prove.tree import Impossible, Split


def invert(node: Node) -> None:
    cases = node.prover.cases
    for _ in range(weights.MOST_INVERSIONS if node.may_split else 0):
        case = node.case
        cases.thaw(case.given, case.instances)
        try:
            split = _forced_split(node)
        finally:
            cases.freeze()
        if split is None:
            return
        positions = case.positions_of(split.variable)
        if not split.cases:
            node.conclude(
                Impossible(case, split.variable) if split.is_impossible else Split(positions[0], [])
            )
            return
        node.inversions.append(Split(positions[0], [], split.changed))
        node.only_splits = None
        node.case = split.cases[0]
        if not split.changed and len(positions) == 1:
            node.case.inverted.append(case.path_to(split.variable))


def _forced_split(node: Node) -> Cases | None:
    prover, case = node.prover, node.case
    depths = depths_in(case, node.depths)
    single: list[Meta] = []
    for variable in reversed(case.given):
        count = prover.cases.count(variable, 2)
        if count == 0 and (prover.relies_on_parameters or not case.instances):
            return Cases(variable)
        if count == 1 and depths[variable] < weights.DEEPEST_INVERSION:
            single.append(variable)
    for variable in sorted(single, key=lambda each: depths[each]):
        split = prover.cases.split(case, variable, node.theorem())
        # Inverting `plus M (s N) N` makes `N` larger, and would do so without end.
        if not split.changed or depths[variable] < 2 or not is_recursive(prover.env, variable.type):
            return split
    return None
