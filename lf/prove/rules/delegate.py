"""Handing a goal to a helper, which is given the outputs of the calls as inputs, and so can split them."""

from __future__ import annotations

from typing import final

from lf.prove import weights
from lf.prove.budget import Exhausted
from lf.prove.goal import Case, case_over
from lf.prove.nodes import Node, RuleAttempt
from lf.prove.rules.call import Facts
from lf.prove.rules.ranking import depths_in
from lf.prove.terms.library import Lemma
from lf.prove.tree import Call, Helper, Proof, by_helper


@final
class Delegating(RuleAttempt):
    def __init__(self, node: Node, facts: Facts) -> None:
        super().__init__()
        self._node = node
        self._facts = facts
        self._helper: Node | None = None
        self._calls: list[Call] = []

    def goals(self) -> list[Node]:
        return [] if self._helper is None else [self._helper]

    def promise(self) -> float:
        helper = self._helper
        # A helper has no %reduces, so nothing is known of the size of what it returns.
        if self._node.level == weights.DEEPEST_HELPER or self._node.prover.theorem.family.reductions:
            return 0.0
        if self._is_outdated():
            return 1.0
        return 0.0 if helper is None or helper.is_exhausted else min(helper.promise(), 2.0) * self.momentum()

    def advance(self) -> None:
        node = self._node
        unifier = node.prover.unifier
        if self._helper is None or self._is_outdated():
            self._helper = self._new_helper()
            self._calls = self._facts.calls.copy()
        helper = self._helper
        helper.advance()
        self.progress = helper.progress()
        if helper.proof is not None:
            lemma = self._leanest(Helper(unifier, helper.stated, helper.proof), helper.spent)
            self.proof = by_helper(unifier, node.case, self._calls, lemma)

    def _is_outdated(self) -> bool:
        count, known = len(self._facts.calls), len(self._calls)
        helper = self._helper
        if helper is None:
            return count > 0 or not self._node.may_split
        enough = 3 * known if self.progress >= weights.HALF_WAY else known * 3 // 2
        return count > known and (count > enough or helper.promise() < 0.5)

    def _leanest(self, helper: Helper, spent: int) -> Helper:
        """The helper has inverted every equation in reach. Each that it can do without saves a premise."""
        node, unifier = self._node, self._node.prover.unifier
        above = [] if node.order is None else node.order.lemmas
        for call in reversed(self._calls):
            is_lemma = isinstance(call.callee, Lemma) and call.callee not in above
            others = [each for each in helper.given if each not in call.made]
            case = case_over(unifier, others, helper.case.wanted)
            has_other_facts = any(each in self._facts.remoteness for each in others)
            if is_lemma or not has_other_facts or not len(case.given) == len(others) < len(helper.given):
                continue
            proof = self._quick_proof(case, min(spent, weights.EARLY))
            helper = helper if proof is None else Helper(unifier, case, proof)
        return helper

    def _quick_proof(self, case: Case, steps: int) -> Proof | None:
        depths = [0] * len(case.given)
        node = Node(self._node.prover, self._node.rules, case, None, weights.DEEPEST_HELPER, depths)
        try:
            while node.proof is None and not node.is_exhausted and node.spent < steps:
                node.advance()
        except Exhausted:
            pass
        node.is_wanted = False
        return node.proof

    def _new_helper(self) -> Node:
        node = self._node
        case, facts = node.case, self._facts.variables
        depths = depths_in(case, node.depths)
        inner = case_over(node.prover.unifier, [*case.given, *facts], case.wanted)
        further = 1 if node.may_split else 0
        starts = [
            depths[each] + further if each in depths else self._facts.remoteness[each] for each in inner.given
        ]
        helper = Node(node.prover, node.rules, inner, None, node.level + 1, starts)
        helper.splits, helper.detours = node.splits, node.detours
        if node.may_split:
            helper.only_splits = facts.copy()
        return helper
