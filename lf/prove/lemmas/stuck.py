"""The rules by which a goal that is stuck asks for lemmas. It goes on when one of them has been proved."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, islice
from typing import Final, final

from lf.elaborate.metas import Meta
from lf.elaborate.variables import variables_in
from lf.elaborate.walks import target_of
from lf.kernel.terms import Head, Pi, Term
from lf.meta.claims import Blocks
from lf.meta.families import Family
from lf.prove import weights
from lf.prove.budget import Budget
from lf.prove.lemmas.conjectures import Conjecture, Sequent, conjecture_of
from lf.prove.lemmas.generalising import Candidate, Generaliser
from lf.prove.lemmas.shapes import (
    closure_properties,
    consequences,
    dependent_place,
    doubled,
    existence_of,
    shared_arguments,
    strengthening_of,
    substitution_in,
)
from lf.prove.lemmas.subgoals import Abduction, Lack
from lf.prove.lemmas.testing import Standing, Tester
from lf.prove.lemmas.variations import for_single_steps, with_the_rest_assumed
from lf.prove.nodes import Node, RuleAttempt
from lf.prove.rules.book import BasicRules
from lf.prove.rules.extend import case_in_block
from lf.prove.rules.fill import Filling
from lf.prove.rules.ranking import is_recursive
from lf.prove.terms.equalities import equation
from lf.prove.terms.library import Lemma
from lf.prove.terms.walks import argument_types
from lf.prove.tree import Call
from lf.syntax.scope import Block

_MOST_LACKS: Final = 6
_MOST_UNIQUE: Final = 4
_MOST_REACHED: Final = 10
_MOST_CONSEQUENCES: Final = 30
_PARAMETER_STEPS: Final = 40  # of filling, after which a parameter's case is tried in its block


class Patron:
    """Takes the requests of the goals of one statement, whose worlds are made of the `blocks`."""

    def __init__(self, tester: Tester, blocks: Blocks) -> None:
        self.tester = tester
        self.blocks = blocks
        self.held_back_until = 0  # steps, where the author may have stated every lemma
        self.is_of_the_theorem = False
        # What does not depend on the case is explored once, and what seems to hold is asked for by each.
        self.explored: set[tuple[object, ...]] = set()
        self.discoveries: list[tuple[Conjecture, float]] = []

    def eagerness(self, budget: Budget) -> float:
        return weights.WHEN_HELPED if budget.spent < self.held_back_until else 1.0

    def is_unexplored(self, *subject: object) -> bool:
        count = len(self.explored)
        self.explored.add(subject)
        return len(self.explored) > count

    def request(self, node: Node, conjecture: Conjecture, promise: float, is_exact: bool = False) -> None:
        """Unless it `is_exact`, a more general conjecture will do as well."""
        raise NotImplementedError

    def request_entry(self, node: Node, block: Block, entry: Term) -> None:
        """That the statement be tried again, with this further entry in the block."""
        raise NotImplementedError

    def equality_on(self, family: Family) -> Family | None:
        raise NotImplementedError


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
        self._uniqueness(facts)
        yield None
        yield from self._closures()
        yield from self._under_binders(facts)
        for sequent, promise in self._explorations(facts):
            self._discover(sequent, promise)
            yield None
        yield from self._continuations()
        for conjecture, promise in self._patron.discoveries:
            self._patron.request(node, conjecture, promise)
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

    def _explorations(self, facts: list[Meta]) -> Iterator[tuple[Sequent, float]]:
        prover, patron = self._node.prover, self._patron
        env, store = prover.env, prover.unifier
        if patron.is_unexplored("single steps"):
            for sequent in for_single_steps(prover):
                yield sequent, weights.SINGLE_STEP
        parts = self._parts_of_outputs()
        for family in [each for each in parts if patron.is_unexplored(each)]:
            found = len(patron.discoveries)
            for outputs in range(1, 3 if family.mode is None else 2):
                existence = existence_of(env, store, family, outputs)
                if existence is not None and len(patron.discoveries) == found:
                    yield existence, weights.EXISTENCE
        known = dict.fromkeys([env.family_of(each.type) for each in facts])
        tests = 0
        for family in sorted(parts, key=lambda each: len(env.telescope(each.symbol).products)):
            for each in known:
                if tests < _MOST_CONSEQUENCES and each is not family and patron.is_unexplored(each, family):
                    for sequent in consequences(env, store, each, family):
                        tests += 1
                        yield sequent, weights.CONSEQUENCE

    def _parts_of_outputs(self) -> list[Family]:
        """The other relations that a derivation of an output may have to contain, the nearest first."""
        env = self._node.prover.env
        wanted = [env.family_of(each.type) for each in self._node.case.wanted]
        reached = list(wanted)
        for family in reached:
            if len(reached) < _MOST_REACHED:
                reached += [
                    it for it in env.subordination.calls.direct.get(family) or {} if it not in reached
                ]
        return reached[len(wanted) :]

    def _discover(self, sequent: Sequent, promise: float) -> None:
        candidate = self._generaliser.tested(sequent, bool(sequent.premises))
        if candidate is not None:
            self._patron.discoveries.append((candidate.conjecture, promise))

    def _continuations(self) -> Iterator[None]:
        """Only one whose constants can be freed is better than the theorem."""
        patron, generaliser = self._patron, self._generaliser
        if not patron.is_of_the_theorem or not patron.is_unexplored("continuations"):
            return
        for sequent in with_the_rest_assumed(self._node.prover):
            candidate = generaliser.tested(sequent)
            general = None if candidate is None else generaliser.most_general(candidate)
            if general is not None and general is not candidate:
                patron.discoveries.append((general.conjecture, weights.CONTINUATION))
                break
            yield None

    def _under_binders(self, facts: list[Meta]) -> Iterator[None]:
        env, store = self._node.prover.env, self._node.prover.unifier
        for fact in [each for each in facts if isinstance(each.closed_type(), Pi)]:
            for sequent in (substitution_in(env, store, fact), self._strengthening(fact)):
                if sequent is not None and self._patron.is_unexplored(conjecture_of(store, sequent).key):
                    self._discover(sequent, weights.SUBSTITUTION)
                    yield None

    def _strengthening(self, fact: Meta) -> Sequent | None:
        env, place = self._node.prover.env, dependent_place(fact)
        if place is None or isinstance(fact.type, Pi):
            return None
        type_ = argument_types(env, fact.context, target_of(fact.type))[place]
        equality = None if isinstance(type_, Pi) else self._patron.equality_on(env.family_of(type_))
        return None if equality is None else strengthening_of(env, fact, place, equality)

    def _closures(self) -> Iterator[None]:
        """For an output that is a sequence of steps."""
        env, unifier = self._node.prover.env, self._node.prover.unifier
        for wanted in self._node.case.wanted:
            for sequent in closure_properties(env, unifier, target_of(wanted.type)):
                candidate = self._generaliser.tested(sequent)
                if candidate is not None:
                    self._patron.request(self._node, candidate.conjecture, weights.CLOSURE)
                yield None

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

    def _uniqueness(self, facts: list[Meta]) -> None:
        env, unifier = self._node.prover.env, self._node.prover.unifier
        shapes: dict[tuple[Family, tuple[bool, ...]], None] = {}
        for one, other in combinations(facts, 2):
            shared = shared_arguments(env, unifier, one, other)
            if shared is not None:
                shapes[env.family_of(one.type), tuple(shared)] = None
        for family, agreeing in list(shapes)[:_MOST_UNIQUE]:
            sequent, pairs = doubled(env, family, list(agreeing))
            for left, right in pairs:
                equality = None if left.context else self._patron.equality_on(env.family_of(left.type))
                wanted = None if equality is None else equation(env, unifier, equality, left, right)
                sequent.wanted += [] if wanted is None else [wanted]
            candidate = self._generaliser.tested(sequent) if sequent.wanted else None
            if candidate is not None:
                self._patron.request(self._node, candidate.conjecture, weights.UNIQUENESS)
