"""The rules that need no new lemma with an induction of its own."""

from __future__ import annotations

from lf.kernel.terms import Pi
from lf.prove.goal import Case
from lf.prove.nodes import Node, RuleAttempt, Rulebook
from lf.prove.rules.delegate import Delegating
from lf.prove.rules.fill import Filling
from lf.prove.rules.invert import invert
from lf.prove.rules.split import splits_of


class BasicRules(Rulebook):
    def invert(self, node: Node) -> None:
        invert(node)

    def searches(self, node: Node) -> list[RuleAttempt]:
        if node.only_splits is not None or not _has_a_clause_head(node.case):
            return self.further(node, None)
        filling = Filling(node)
        return [filling, Delegating(node, filling.direct.facts), *self.further(node, filling)]

    def splits(self, node: Node) -> list[RuleAttempt]:
        return splits_of(node)

    def further(self, node: Node, filling: Filling | None) -> list[RuleAttempt]:
        return []


def _has_a_clause_head(case: Case) -> bool:
    """A variable stands in for each parameter, and one that is applied to arguments matches nothing."""
    parameters = [each for instance in case.instances for each in instance.parameters]
    return not any(isinstance(each.type, Pi) and each in case.given for each in parameters)
