"""Taking a variable apart, as the coverage check will. The cases share the steps evenly."""

from __future__ import annotations

from typing import final

from lf.elaborate.metas import Meta, meta_head
from lf.elaborate.walks import target_of
from lf.prove import weights
from lf.prove.goal import Cases
from lf.prove.nodes import Node, RuleAttempt
from lf.prove.orders import Order
from lf.prove.rules.ranking import Ranking, depths_in, is_recursive
from lf.prove.terms.walks import mentions
from lf.prove.tree import Open, Parts, Proof, Split


def splits_of(node: Node) -> list[RuleAttempt]:
    """The likeliest first."""
    prover, case = node.prover, node.case
    if not node.may_split:
        return []
    ranking = Ranking(prover.env, prover.cases, case, node.depths)
    variables = case.given if node.only_splits is None else node.only_splits
    merits = ranking.merits(
        [each for each in node.first_splits if each in variables] or variables, _ordered(node)
    )
    return [Splitting(node, each, merits[each]) for each in sorted(merits, key=lambda it: -merits[it])]


def _ordered(node: Node) -> list[Meta]:
    theorem, order = node.prover.theorem, node.order
    terms = (
        []
        if order is None
        else [node.case.inputs[theorem.inputs.index(at)] for at in order.positions(theorem)]
    )
    return [head for term in terms if (head := meta_head(term)) is not None]


@final
class Splitting(RuleAttempt):
    def __init__(self, node: Node, variable: Meta, merit: float) -> None:
        super().__init__()
        self._merit = merit
        self._children: list[Node] | None = None
        self._node = node
        self.variable = variable

    def goals(self) -> list[Node]:
        return self._children or []

    def promise(self) -> float:
        """A split that settles most of the cases that were tried is likely to be the right one."""
        children = self._children
        if children is None:
            return 2.0**self._merit if self._node.prover.budget.goals < weights.MOST_GOALS else 0.0
        proved, tried, lost = 0, 0, 0
        for child in children:
            proved += child.proof is not None
            tried += child.spent > 0 or child.proof is not None
            lost += child.proof is None and child.is_exhausted
        if lost and (not proved or proved + lost == len(children)):
            return 0.0
        return float(2.0 ** (self._merit + 4 * (proved + 0.5) / (tried + 1) - 2)) * self.momentum()

    def advance(self) -> None:
        node = self._node
        if self._children is None:
            cases, order = self._split().cases, self._order()
            needed = [each for each in cases if node.level or node.prover.is_needed(each)]
            is_detour = self._is_detour(len(cases))
            self._merit -= weights.BLIND if is_detour and node.splits else 0.0
            self._children = [node.relative(each, order, is_detour) for each in needed]
            if len([each for each in self._children if each.proof is None]) == 1:
                self._merit += weights.ONE_CASE_LEFT
        children = self._children
        open_ = [each for each in children if each.proof is None]
        if open_:
            min(open_, key=lambda each: (each.is_exhausted, each.spent)).advance()
        proofs = [each.proof for each in children if each.proof is not None]
        within = sum([each.progress() for each in open_ if each.proof is None])
        self.progress = (len(proofs) + within) / max(len(children), 1)
        self.progress *= not any(each.detours for each in open_)
        if len(proofs) == len(children):
            self.proof = Split(node.case.positions_of(self.variable)[0], proofs)

    def partial_proof(self) -> Proof | None:
        """Only a split that any proof would make: what is left must be general cases, not a blind alley."""
        node, variable = self._node, self.variable
        if self._children is None or depths_in(node.case, node.depths)[variable]:
            return None
        if is_recursive(node.prover.env, variable.type) and variable not in _ordered(node):
            return None
        cases: list[Proof] = [each.proof or Open(each.case) for each in self._children]
        proof = Split(node.case.positions_of(variable)[0], cases)
        return proof if Parts(proof).returns else None

    def _is_detour(self, count: int) -> bool:
        """An input that is plain data, and that no other is about, is often split beside the induction."""
        node, variable = self._node, self.variable
        env, case = node.prover.env, node.case
        if count < len(env.family_of(variable.type).symbol.clauses) or not is_recursive(env, variable.type):
            return False
        is_plain = not target_of(variable.type).args and not depths_in(case, node.depths)[variable]
        is_index = any(mentions(each.closed_type(), variable) for each in case.given)
        return variable not in _ordered(node) and (is_index or not is_plain)

    def _split(self) -> Cases:
        node = self._node
        cases = node.prover.cases
        cases.thaw(node.case.given, node.case.instances)
        try:
            return cases.split(node.case, self.variable, node.theorem())
        finally:
            cases.freeze()

    def _order(self) -> Order | None:
        """An open order goes on to the input that is split."""
        node, order, theorem = self._node, self._node.order, self._node.prover.theorem
        if order is None or not order.is_open or not is_recursive(node.prover.env, self.variable.type):
            return order
        ordered = order.positions(theorem)
        for number, term in enumerate(node.case.inputs):
            position = theorem.inputs[number]
            if (
                meta_head(term) is self.variable
                and position not in ordered
                and len(ordered) < weights.LONGEST_ORDER
            ):
                return order.then(position)
        return order
