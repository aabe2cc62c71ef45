"""The rules by which a goal that is stuck asks for lemmas. It goes on when one of them has been proved."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from typing import Final, final

from lf.elaborate.metas import Meta
from lf.elaborate.variables import variables_in
from lf.elaborate.walks import target_of
from lf.kernel.terms import Head
from lf.prove import weights
from lf.prove.lemmas.conjectures import Sequent
from lf.prove.lemmas.exploring import Explorer
from lf.prove.lemmas.generalising import Candidate, Generaliser
from lf.prove.lemmas.patrons import Patron
from lf.prove.lemmas.subgoals import Abduction, Lack
from lf.prove.lemmas.testing import Standing
from lf.prove.nodes import Node, RuleAttempt
from lf.prove.rules.book import BasicRules
from lf.prove.rules.extend import case_in_block
from lf.prove.rules.fill import Filling
from lf.prove.rules.ranking import is_recursive
from lf.prove.terms.library import Lemma
from lf.prove.tree import Call

_MOST_LACKS: Final = 6
_PARAMETER_STEPS: Final = 40  # of filling, after which a parameter's case is tried in its block


@final
class InventingRules(BasicRules):
    def __init__(self, patron: Patron) -> None:
        self._patron = patron

    def further(self, node: Node, filling: Filling | None) -> list[RuleAttempt]:
        attempts: list[RuleAttempt] = [] if filling is None else [_Conjecturing(self._patron, node, filling)]
        if node.level == 0 and len(node.stated.instances) == 1:
            attempts.append(_Extending(self._patron, node, filling))
        return attempts


@final
class _Extending(RuleAttempt):
    def __init__(self, patron: Patron, node: Node, filling: Filling | None) -> None:
        super().__init__()
        self._patron = patron
        self._node = node
        self._filling = filling

    def promise(self) -> float:
        filling = self._filling
        is_due = filling is None or filling.spent > _PARAMETER_STEPS or not filling.promise()
        return 2 * weights.EARLY_FILLING if is_due and not self.spent else 0.0

    def advance(self) -> None:
        node = self._node
        entry = case_in_block(node.prover, node.stated)
        if entry is not None:
            self._patron.request_entry(node, node.stated.instances[0].block, entry)


@final
class _Conjecturing(RuleAttempt):
    def __init__(self, patron: Patron, node: Node, filling: Filling) -> None:
        super().__init__()
        self._patron = patron
        self._node = node
        self.head_start = weights.STUCK
        self._filling = filling
        self._generaliser = Generaliser(node.prover.env, node.prover.unifier, patron.tester, patron.blocks)
        self._work: Iterator[None] | None = None
        self._disjunctions: set[Head] | None = None
        self._calls = -1  # how many there were among the facts, when it last began

    def promise(self) -> float:
        filling = self._filling
        if filling.spent < weights.STUCK and filling.promise():
            return 0.0
        node = self._node
        is_unsplit = not node.splits and not node.level and not node.inversions
        promise = weights.CONJECTURING * self._patron.eagerness(node.prover.budget)
        promise *= weights.BEFORE_A_SPLIT if is_unsplit else 1.0
        promise *= weights.PER_DETOUR**node.detours
        promise *= weights.BEFORE_A_SPLIT if self._has_alternatives() else 1.0
        if node.prover.budget.spent < weights.EASY:
            promise *= weights.WHILE_EASY
        if self._work is not None or self._calls < 0:
            return promise
        count = min(len(filling.direct.facts.calls), weights.MOST_FACTS)
        return promise / 4 if count > self._calls * 3 // 2 else 0.0

    def _has_alternatives(self) -> bool:
        """Whether a fact is one of the theorem's outputs, and is a disjunction that is yet to be split."""
        node, facts = self._node, self._filling.direct.facts
        if self._disjunctions is None:
            env, theorem = node.prover.env, node.prover.theorem
            types = [theorem.products[each].domain for each in theorem.outputs]
            self._disjunctions = {
                target_of(each).head
                for each in types
                if target_of(each).args
                and len(env.family_of(each).symbol.clauses) > 1
                and not is_recursive(env, each)
            }
        return bool(self._disjunctions) and any(
            target_of(each.type).head in self._disjunctions for each in [*node.case.given, *facts.variables]
        )

    def advance(self) -> None:
        if self._work is None:
            self._calls = len(self._filling.direct.facts.calls)
            self._work = self._conjectures()
        try:
            next(self._work)
        except StopIteration:
            self._work = None

    def _conjectures(self) -> Iterator[None]:
        node, direct = self._node, self._filling.direct
        known = [*node.case.given, *direct.facts.variables]
        facts = self._facts()
        yield from Explorer(self._patron, node, self._generaliser).explore(facts)
        abduction = Abduction(node.prover, direct.facts.rules, known)
        lacks = abduction.for_outputs(node.case.wanted, direct.descents())[:_MOST_LACKS]
        supplies = [self._supply(facts, each, weights.SUBGOAL) for each in lacks]
        supplies.insert(1, self._supply(facts, Lack([node.case.wanted], 0), weights.CLOSING))
        for descent in direct.descents():
            lacks = abduction.for_induction(descent)[:_MOST_LACKS]
            supplies += [
                self._supply(facts, it, weights.PREMISE * weights.VAGUE**it.is_vague) for it in lacks
            ]
        while supplies:  # in turns, as one that leads nowhere can take many tests
            for rank, supply in enumerate(supplies.copy()):
                turns, taken = max(weights.FIRST_TURNS >> rank, 1), 0
                for _ in islice(supply, turns):
                    taken += 1
                    yield None
                if taken < turns:
                    supplies.remove(supply)

    def _facts(self) -> list[Meta]:
        """The derivations: what the likeliest calls have returned, then what is given, then the rest."""
        case, facts = self._node.case, self._filling.direct.facts
        idle = {each for call in facts.calls if self._says_little(call) for each in call.made}
        made = [each for each in facts.variables if each not in idle]
        near = [each for each in made if facts.remoteness[each] == 0]
        ordered = dict.fromkeys([*near[: weights.MOST_FACTS // 2], *reversed(case.given), *made])
        store = self._node.prover.unifier
        indices = variables_in(store, [each.closed_type() for each in [*ordered, *case.wanted]])
        derivations = [each for each in ordered if each not in indices and target_of(each.type).args]
        return derivations[: weights.MOST_FACTS]

    def _says_little(self, call: Call) -> bool:
        """Whether it only shows that a derivation exists, of a relation that the goal does not mention."""
        callee, node = call.callee, self._node
        if not isinstance(callee, Lemma) or (node.order is not None and callee in node.order.lemmas):
            return False
        if any(target_of(callee.products[each].domain).args for each in callee.inputs):
            return False
        mentioned = {target_of(each.type).head for each in [*node.case.given, *node.case.wanted]}
        return not any(target_of(it.type).args and target_of(it.type).head in mentioned for it in call.made)

    def _inductive(self) -> list[Meta]:
        order = self._node.order
        calls = (
            []
            if order is None
            else [it for it in self._filling.direct.facts.calls if it.callee in order.lemmas]
        )
        return [each for call in calls for each in call.made]

    def _supply(self, facts: list[Meta], lack: Lack, promise: float) -> Iterator[None]:
        """Ask for lemmas for each of the groups, if every one seems to follow from the facts."""
        if not all(self._generaliser.may_follow(facts, each) for each in lack.groups):
            yield None
            return
        found: list[Candidate] = []
        for group in lack.groups:
            count = len(found)
            for candidate in self._generaliser.sufficient(facts, self._inductive(), group):
                found += [] if candidate is None else [candidate]
                if len(lack.groups) == 1 and candidate is not None:
                    self._request(candidate, promise)
                yield None
            if len(found) == count:
                return
        for candidate in found if len(lack.groups) > 1 else []:
            self._request(candidate, promise)
            yield None

    def _request(self, candidate: Candidate, promise: float) -> None:
        if self._repeats_the_theorem(candidate.sequent):
            made = self._filling.direct.facts.remoteness
            is_helped = any(each in made for each in candidate.sequent.premises)
            promise *= weights.CONSUMED if is_helped else weights.NO_PROGRESS
        general = self._generaliser.most_general(candidate)
        for each in [general] if general is candidate else [general, candidate]:
            share = weights.NEVER_MET if each.standing is Standing.NEVER_MET else 1.0
            self._patron.request(self._node, each.conjecture, promise * share, candidate.has_spare_premises)
            promise *= weights.LESS_GENERAL

    def _repeats_the_theorem(self, sequent: Sequent) -> bool:
        """Whether it wants what the theorem gives, from a fact that the induction hypothesis has taken."""
        node, facts = self._node, self._filling.direct.facts
        theorem, store = node.prover.theorem, node.prover.unifier
        gives: set[Head] = {target_of(theorem.products[each].domain).head for each in theorem.outputs}
        if node.order is None or not all(target_of(each.type).head in gives for each in sequent.wanted):
            return False
        taken = [
            call.args[position]
            for call in facts.calls
            if isinstance(call.callee, Lemma)
            for position in node.order.positions(call.callee)
        ]
        return any(each in variables_in(store, taken) for each in sequent.premises)
