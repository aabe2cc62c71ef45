"""The tree of attempts at a case: fill its outputs, split an input, or hand it to a helper lemma.

The attempts at a node share its steps in proportion to their promise, and the cases of a split share
theirs evenly. Each keeps what it has found, so none is ever given up and none is repeated.
"""

from __future__ import annotations

from typing import Final, final

from lf.elaborate.metas import Meta
from lf.kernel.terms import Pi
from lf.prove.budget import Exhausted
from lf.prove.goal import Case, Split, case_over
from lf.prove.prover import Prover
from lf.prove.rules.fill import Direct
from lf.prove.rules.induct import ordered_positions
from lf.prove.rules.ranking import Ranking, depths_in, is_recursive
from lf.prove.terms.library import Lemma
from lf.prove.terms.walks import Key
from lf.prove.tree import Call, Helper, Impossible, Inversion, Proof, Solution, by_helper

# An attempt counts as having spent this much before it starts, so the unpromising ones start late.
_HEAD_START: Final = 100
_MOST_INVERSIONS: Final = 12
_DEEPEST_INVERSION: Final = 4
_DEEPEST_HELPER: Final = 3
_ONE_CASE_LEFT: Final = 1.5
_EARLY: Final = 500


class _Attempt:
    def __init__(self) -> None:
        self.spent = 0

    def promise(self) -> float:
        """0 if there is nothing to try."""
        raise NotImplementedError

    def advance(self) -> Proof | None:
        raise NotImplementedError


@final
class Node:
    """`level` counts the helpers that the case is in; only outside them is there an induction hypothesis.

    `depths` says of each input how far it is from those of the theorem.
    """

    def __init__(self, prover: Prover, case: Case, level: int, depths: list[int]) -> None:
        self.prover = prover
        self.stated = case
        self.case = case  # after the inversions
        self.level = level
        self.depths = depths
        self.proof: Proof | None = None
        self.spent = 0
        self.may_split = True
        self.is_exhausted = False
        # For a helper with just its caller's facts, which need no second search: those new to splitting.
        self.news: list[Meta] | None = None
        self._relatives: dict[Key, Node] = {}
        self._inversions: list[Inversion] = []
        self._attempts: list[_Attempt] | None = None
        self._is_prepared = False
        self._has_splits = False

    def advance(self) -> None:
        """Do a little more work."""
        budget = self.prover.budget
        start = budget.spent
        budget.spend()
        self._prepare()
        if self.proof is None:
            if self._attempts is None:
                self._attempts = []
                if self.news is None and _has_a_clause_head(self.case):
                    filling = _Filling(self)
                    self._attempts = [filling, _Delegating(self, filling)]
            self._advance_best(self._attempts)
        self.spent += budget.spent - start

    def relative(self, case: Case) -> Node:
        """The node for another case of the same statement. Splits in another order may have made it."""
        store, relatives = self.prover.unifier, self._relatives
        key = case.key(store)
        node = relatives.get(key)
        if node is None:
            node = Node(self.prover, case, self.level, self.depths)
            node._relatives = relatives
            node._prepare()
            # A helper's inputs are chosen by the inversions that its proof makes, so those must be its own.
            if node.case is not case and self.level == 0:
                node = relatives.setdefault(node.case.key(store), node)
            relatives[key] = node
        return node

    def _prepare(self) -> None:
        """Do what needs no search."""
        if not self._is_prepared:
            self._is_prepared = True
            self._invert()

    def _conclude(self, proof: Proof) -> None:
        proof.inversions += self._inversions
        self.proof = proof
        self._attempts = None

    def _advance_best(self, attempts: list[_Attempt]) -> None:
        if not self._has_splits and (self.spent or self.news is not None):
            self._has_splits = True
            attempts += self._splits()
        best: _Attempt | None = None
        least = 0.0
        for attempt in attempts:
            promise = attempt.promise()
            if promise > 0.0 and (best is None or (attempt.spent + _HEAD_START) / promise < least):
                best, least = attempt, (attempt.spent + _HEAD_START) / promise
        if best is None:
            self.is_exhausted = True
            return
        start = self.prover.budget.spent
        proof = best.advance()
        best.spent += 1 + self.prover.budget.spent - start
        if proof is not None:
            self._conclude(proof)

    def _splits(self) -> list[_Attempt]:
        prover = self.prover
        if not self.may_split:
            return []
        ranking = Ranking(prover.env, prover.cases, self.case, self.depths)
        merits = ranking.merits(self.case.given if self.news is None else self.news, self.theorem())
        return [_Splitting(self, variable, merit) for variable, merit in merits.items()]

    def theorem(self) -> Lemma | None:
        return None if self.level else self.prover.theorem

    def promise(self) -> float:
        return 1.0 if self.news is None else max([0.0, *[each.promise() for each in self._attempts or []]])

    def partial_proof(self) -> Proof:
        """What has been found, by the likeliest split of an input.

        A deeper split may be a blind alley, and so is one of a recursive family where there is no induction.
        """
        if self.proof is not None:
            return self.proof
        splits = [each for each in self._attempts or [] if isinstance(each, _Splitting) and each.children]
        depths = depths_in(self.case, self.depths)
        termination = self.prover.theorem.family.termination
        is_inductive = termination is not None and bool(ordered_positions(termination.measure))
        splits = [
            each
            for each in splits
            if depths[each.variable] == 0
            and (is_inductive or not is_recursive(self.prover.env, each.variable.type))
        ]
        proof = Proof()
        for split in sorted(splits, key=lambda each: -each.merit)[:1]:
            for child in split.children or []:
                proof.include(child.partial_proof())
        if not proof.solutions:
            proof = Proof()
            proof.open.append(self.case)
        return proof

    def _invert(self) -> None:
        """Split each variable that has one case, which loses nothing, and look for one that has none."""
        cases = self.prover.cases
        for _ in range(_MOST_INVERSIONS if self.may_split else 0):
            case = self.case
            cases.thaw(case.given, case.instances)
            try:
                split = self._forced_split()
            finally:
                cases.freeze()
            if split is None:
                return
            if not split.cases:
                proof = Proof()
                if split.is_impossible:
                    proof.impossible.append(Impossible(case, split.variable))
                self._conclude(proof)
                return
            positions = case.positions_of(split.variable)
            self._inversions.append(Inversion(positions[0], split.changed))
            self.news = None
            self.case = split.cases[0]
            if not split.changed and len(positions) == 1:
                self.case.inverted.append(case.path_to(split.variable))

    def _forced_split(self) -> Split | None:
        prover, case = self.prover, self.case
        depths = depths_in(case, self.depths)
        single: list[Meta] = []
        for variable in reversed(case.given):
            count = prover.cases.count(variable, 2)
            if count == 0 and (prover.relies_on_parameters or not case.instances):
                return Split(variable)
            if count == 1 and depths[variable] < _DEEPEST_INVERSION:
                single.append(variable)
        for variable in sorted(single, key=lambda each: depths[each]):
            split = prover.cases.split(case, variable, self.theorem())
            # Inverting `plus M (s N) N` makes `N` larger, and would do so without end.
            if not split.changed or depths[variable] < 2 or not is_recursive(prover.env, variable.type):
                return split
        return None


@final
class _Filling(_Attempt):
    def __init__(self, node: Node) -> None:
        super().__init__()
        self.direct = Direct(node.prover, node.case, node.theorem())
        self.direct.facts.takes_inputs_apart = not node.may_split

    def promise(self) -> float:
        """Most cases that need no split are filled soon, and an early split makes needless clauses."""
        return 0.0 if self.direct.is_exhausted() else 3.0 if self.spent < _EARLY else 1.0

    def advance(self) -> Proof | None:
        solution = self.direct.advance(self.spent)
        return None if solution is None else _proof_by(solution)


@final
class _Splitting(_Attempt):
    def __init__(self, node: Node, variable: Meta, merit: float) -> None:
        super().__init__()
        self.merit = merit
        self.children: list[Node] | None = None
        self._node = node
        self.variable = variable
        self._promise: float = 2.0**merit

    def promise(self) -> float:
        return self._promise

    def advance(self) -> Proof | None:
        node = self._node
        if self.children is None:
            needed = [each for each in self._split().cases if node.level or node.prover.is_needed(each)]
            self.children = [node.relative(each) for each in needed]
            if len([each for each in self.children if each.proof is None]) == 1:
                self.merit += _ONE_CASE_LEFT
        children = self.children
        open_ = [each for each in children if each.proof is None]
        if open_:
            child = min(open_, key=lambda each: (each.is_exhausted, each.spent))
            child.advance()
            if child.proof is None or len(open_) > 1:
                self._review(children)
                return None
        proof = Proof()
        proof.analysed.add(node.case.positions_of(self.variable)[0])
        for child in children:
            proof.include(child.partial_proof())
        return proof

    def _split(self) -> Split:
        node = self._node
        cases = node.prover.cases
        cases.thaw(node.case.given, node.case.instances)
        try:
            return cases.split(node.case, self.variable, node.theorem())
        finally:
            cases.freeze()

    def _review(self, children: list[Node]) -> None:
        """A split that settles most of the cases that were tried is likely to be the right one."""
        proved = len([each for each in children if each.proof is not None])
        tried = len([each for each in children if each.spent or each.proof is not None])
        share = (proved + 0.5) / (tried + 1)
        is_lost = any(each.is_exhausted for each in children) and proved == 0
        self._promise = 0.0 if is_lost else 2.0 ** (self.merit + 4 * share - 2)
        if all(each.is_exhausted or each.proof is not None for each in children):
            self._promise = 0.0


@final
class _Delegating(_Attempt):
    """A helper is given the outputs of the calls as inputs, so it can analyse them."""

    def __init__(self, node: Node, filling: _Filling) -> None:
        super().__init__()
        self._node = node
        self._facts = filling.direct.facts
        self._helper: Node | None = None
        self._calls: list[Call] = []

    def _is_outdated(self) -> bool:
        count, known = len(self._facts.calls), len(self._calls)
        helper = self._helper
        if helper is None:
            return count > 0 or not self._node.may_split
        return count > known and (count > known * 3 // 2 or helper.promise() < 0.5)

    def promise(self) -> float:
        helper = self._helper
        # A helper has no %reduces, so nothing is known of the size of what it returns.
        if self._node.level == _DEEPEST_HELPER or self._node.prover.theorem.family.reductions:
            return 0.0
        if self._is_outdated():
            return 1.0
        return 0.0 if helper is None or helper.is_exhausted else min(helper.promise(), 2.0)

    def advance(self) -> Proof | None:
        node = self._node
        unifier = node.prover.unifier
        if self._helper is None or self._is_outdated():
            self._helper = self._new_helper()
            self._calls = self._facts.calls.copy()
        helper = self._helper
        helper.advance()
        if helper.proof is None:
            return None
        lemma = self._leanest(Helper(unifier, helper.stated, helper.proof), helper.spent)
        return _proof_by(by_helper(unifier, node.case, self._calls, lemma))

    def _leanest(self, helper: Helper, spent: int) -> Helper:
        """The helper has inverted every equation in reach. Each that it can do without saves a premise."""
        prover = self._node.prover
        termination = prover.theorem.family.termination
        group = [] if termination is None else termination.group
        for call in reversed(self._calls):
            is_lemma = isinstance(call.callee, Lemma) and call.callee.family not in group
            others = [each for each in helper.given if each not in call.made]
            case = case_over(prover.unifier, others, helper.case.wanted)
            has_other_facts = any(each in self._facts.remoteness for each in others)
            if is_lemma or not has_other_facts or not len(case.given) == len(others) < len(helper.given):
                continue
            proof = _quick_proof(Node(prover, case, _DEEPEST_HELPER, [0] * len(others)), spent)
            helper = helper if proof is None else Helper(prover.unifier, case, proof)
        return helper

    def _new_helper(self) -> Node:
        node = self._node
        case, facts = node.case, self._facts.variables
        depths = depths_in(case, node.depths)
        inner = case_over(node.prover.unifier, [*case.given, *facts], case.wanted)
        further = 1 if node.may_split else 0
        starts = [
            depths[each] + further if each in depths else self._facts.remoteness[each] for each in inner.given
        ]
        helper = Node(node.prover, inner, node.level + 1, starts)
        if node.may_split:
            helper.news = facts.copy()
        return helper


def _quick_proof(node: Node, steps: int) -> Proof | None:
    try:
        while node.proof is None and not node.is_exhausted and node.spent < min(steps, _EARLY):
            node.advance()
    except Exhausted:
        pass
    return node.proof


def _has_a_clause_head(case: Case) -> bool:
    """A variable stands in for each parameter, and one that is applied to arguments matches nothing."""
    parameters = [each for instance in case.instances for each in instance.parameters]
    return not any(isinstance(each.type, Pi) and each in case.given for each in parameters)


def _proof_by(solution: Solution) -> Proof:
    proof = Proof()
    proof.solutions.append(solution)
    return proof
