"""One queue for all the conjectures that the goals of a theorem, and of its lemmas, have asked for.

Only a proved conjecture is ever called, so no proof is conditional and none is circular. It then joins the
library, and the goals that are open search again. Conjectures that call each other are proved as one plan.
"""

from __future__ import annotations

from typing import Final, final

from lf.elaborate.metas import meta_head
from lf.elaborate.occurrences import occurs
from lf.elaborate.walks import target_of
from lf.kernel.terms import TYPE, LimitExceeded, Term
from lf.meta.claims import Blocks
from lf.meta.families import Family
from lf.prove import weights
from lf.prove.lemmas import drafts
from lf.prove.lemmas.conjectures import (
    Conjecture,
    Retitling,
    Sequent,
    conjecture_of,
    is_instance,
    opened,
    opened_family,
)
from lf.prove.lemmas.crossing import crossed_blocks, families_in
from lf.prove.lemmas.inductions import inductions
from lf.prove.lemmas.naming import stem_for
from lf.prove.lemmas.plans import Asker, Member, Plan, Wish, weigh
from lf.prove.lemmas.stuck import InventingRules
from lf.prove.lemmas.testing import Standing, Tester
from lf.prove.nodes import Node
from lf.prove.orders import Order, declared_order, lexicographic
from lf.prove.prover import Prover
from lf.prove.scheduler import Attempt, advance_best
from lf.prove.terms.library import Lemma, Library
from lf.prove.terms.walks import Key
from lf.prove.tree import Proof, Return
from lf.prove.write.lemmas import Notebook, Proved, Restatement
from lf.prove.write.statements import Statement
from lf.prove.write.trial import Trial
from lf.refute.rules import Rules
from lf.syntax.scope import Block

_SLICES_PER_REVIEW: Final = 6
_MOST_PLANS: Final = 1500


@final
class _Patron(Asker):
    def __init__(self, inventor: Inventor, blocks: Blocks, plan: Plan | None, member: Member | None) -> None:
        super().__init__(inventor.tester, inventor.notebook.blockbook.bases_of(blocks), blocks, plan, member)
        self.inventor = inventor

    def request(self, node: Node, conjecture: Conjecture, promise: float, is_exact: bool = False) -> None:
        self.inventor.request(self, node, conjecture, promise, is_exact)

    def request_entry(self, node: Node, block: Block, entry: Term) -> None:
        self.inventor.request_entry(self, block, entry)

    def equality_on(self, family: Family) -> Family | None:
        return self.inventor.notebook.equality_on(family)


def _is_helped(prover: Prover) -> bool:
    """Whether the author has written clauses, or theorems about derivations, and so perhaps every lemma."""
    env = prover.env
    kinds = [env.telescope(each.symbol).products for each in prover.library.families]
    return bool(prover.theorem.family.symbol.clauses) or any(
        target_of(product.domain).args for kind in kinds for product in kind
    )


def _is_immediate(proof: Proof) -> bool:
    """Whoever asked can do as much for itself, and a lemma would only crowd the library."""
    return isinstance(proof, Return) and [type(each.callee) for each in proof.calls] in ([], [Lemma])


@final
class Inventor(Attempt):
    """For the theorem of a prover. If it `may_restate`, the theorem may get a whole `restatement`."""

    def __init__(
        self, prover: Prover, trial: Trial, rules: Rules, notebook: Notebook, may_restate: bool
    ) -> None:
        super().__init__(weights.ALONE)
        self.tester = Tester(rules, prover.budget)
        self.notebook = notebook
        self.restatement: Restatement | None = None
        self._restated_by = 0
        self._may_restate = may_restate
        self._main = prover
        self._env = prover.env
        self._trial = trial
        self._signature = rules.signature
        self._blocks: Blocks = prover.theorem.family.worlds or ()
        self._bases = notebook.blockbook.bases_of(self._blocks)
        self._libraries: dict[Blocks, Library] = {self._blocks: prover.library}
        self._wishes: dict[tuple[Key, Blocks], Wish] = {}
        self._held: dict[Key, list[set[Block]]] = {}  # the worlds of each lemma, where they have no entries
        self._plans: list[Plan] = []
        self._copy: Wish | None = None
        self._copy_order: list[int] = []  # for each argument of the theorem, its place in the copy
        self._share = 1.0
        self._slices = 0
        self._is_idle = False
        patron = _Patron(self, self._blocks, None, None)
        patron.is_of_the_theorem = True
        patron.held_back_until = weights.TRUSTING if _is_helped(prover) else 0
        self._patron = patron
        self.rules = InventingRules(patron)
        prover.on_stuck_coverage = self._retry_the_theorem

    def promise(self) -> float:
        is_over = self._is_idle or self.restatement is not None
        return 0.0 if is_over else self._patron.eagerness(self._main.budget) * self._share

    def is_done(self) -> bool:
        """The author's own directives get more steps before they are replaced, and most beside lemmas."""
        return self.restatement is not None and self._main.budget.spent >= self._restated_by

    def advance(self) -> None:
        self._own_copy()
        if self._slices % _SLICES_PER_REVIEW == 0:
            self._review()
            self._main.trace.note("tick", None, 0.0)
        self._slices += 1
        plans = [each for each in self._plans if each.weight and not each.is_idle()]
        try:
            plan = advance_best(plans, self._main.budget)
        except LimitExceeded:
            plan = min(plans, key=lambda each: (each.spent + each.head_start) / each.weight)
            self._plans.remove(plan)
            return
        if plan is None:
            self._is_idle, self._slices = self._slices == 1, 0
        elif all(each.proof is not None for each in plan.nodes):
            self._plans.remove(plan)
            self._conclude(plan)
            self._slices = 0
        elif plan.spent > weights.UNSCRUTINISED * weights.HARDER**plan.scrutinies:
            self._scrutinise(plan)

    def _scrutinise(self, plan: Plan) -> None:
        """The longer a proof fails to come, the longer the test."""
        steps = weights.SCRUTINY * weights.HARDER**plan.scrutinies
        plan.scrutinies += 1
        bases = self.notebook.blockbook.bases_of(plan.blocks)
        for wish in [it.wish for it in plan.members if it.wish is not self._copy or bases != self._bases]:
            if plan.scrutinies > 1 and plan.reached >= weights.FAR:
                continue
            standing = self.tester.test(wish.conjecture, bases, steps)
            if standing is Standing.FALSE or (plan.scrutinies == 1 and not standing.is_hopeful):
                wish.is_doubted = wish.is_doubted or bases == wish.bases
                wish.is_false = wish.is_false or (bases == wish.bases and standing is Standing.FALSE)
                self._main.trace.note("doubted", wish.conjecture, plan.weight)
                plan.share, self._slices = 0.0 if standing is Standing.FALSE else plan.share / 4, 0

    def request(
        self, patron: _Patron, node: Node, conjecture: Conjecture, promise: float, is_exact: bool
    ) -> None:
        env, asker = self._env, self._wish_of(patron)
        concerned = set(families_in(env, conjecture))
        blocks = tuple(
            [it for it in patron.worlds if concerned.intersection(env.block_families(it)[len(it.some) :])]
        )
        wish = self._wish(conjecture, blocks)
        if wish is not self._copy:
            blocks = tuple([self.notebook.blockbook.for_lemmas(each) for each in blocks])
        promise *= weights.PER_SPLIT ** max(node.splits - 1, 0) * weights.PER_DETOUR**node.detours
        general = wish.general
        if general is not None and not general.is_doubted and not is_exact:
            if general is not asker and not general.is_granted:
                general.ask(node, patron, promise)
            promise *= weights.INSTANCE
        if wish.is_granted:
            self._widen(patron, wish.holds_in)
        if wish is asker or wish.is_granted or wish.is_false:
            return
        promise = wish.ask(node, patron, promise)
        self._main.trace.note("request", conjecture, promise * patron.weight())
        self._plan_alone(wish, blocks)
        self._plan_together(patron, node, wish)

    def request_entry(self, patron: _Patron, block: Block, entry: Term) -> None:
        wish, member, plan = self._wish_of(patron), patron.member, patron.plan
        base = self.notebook.blockbook.base_of(block)
        added = len(block.parameters) - len(base.parameters)
        if (plan is not None and len(plan.members) > 1) or any(
            occurs(index, entry) for index in range(added)
        ):
            return
        if member is None:  # the copy will come to the same case, and ask for itself
            self._plan(wish, self._blocks, [], None, 2 * weights.VARIANT, self._declared_first())
            return
        entry = self._env.rewriter.substitute(entry, [TYPE] * added)
        if plan is not None and plan.share:
            family = member.prover.theorem.family
            self._plan(wish, plan.blocks, [*member.cases, (base, entry)], family, plan.share, member.first)

    def _wish_of(self, patron: _Patron) -> Wish:
        member = patron.member
        return self._own_copy() if member is None else member.wish

    def _wish(self, conjecture: Conjecture, blocks: Blocks) -> Wish:
        bases = self.notebook.blockbook.bases_of(blocks)
        wish = self._wishes.get((conjecture.key, bases))
        if wish is None:
            store, wish = self._main.unifier, Wish(conjecture, bases)
            self._main.budget.spend(len(self._wishes) // 4)
            earlier = [each for each in self._wishes.values() if each.bases == bases and not each.is_doubted]
            wish.general = next(
                (each for each in earlier if is_instance(store, conjecture, each.conjecture)), None
            )
            self._wishes[conjecture.key, bases] = wish
            wish.is_granted = any(each.issuperset(bases) for each in self._held.get(conjecture.key) or [])
        return wish

    def _own_copy(self) -> Wish:
        """The theorem as a conjecture, which is free to choose its order and to widen its worlds."""
        if self._copy is None:
            theorem, store = self._main.theorem, self._main.unifier
            variables = opened_family(store, self._env.type_of(theorem.family.symbol), theorem.inputs)
            sequent = Sequent(
                [variables[at] for at in theorem.inputs], [variables[at] for at in theorem.outputs]
            )
            conjecture = conjecture_of(store, sequent)
            self._copy_order = [conjecture.variables.index(each) for each in variables]
            self._copy = self._wish(conjecture, self._blocks)
            self._copy.tried.add((self._blocks, 0, *self._declared_first()))
            self._plan_alone(self._copy, self._blocks)
            self._copy.tried.discard((self._blocks, 0, *self._declared_first()))
        return self._copy

    def _declared_first(self) -> list[int]:
        main = self._main
        return [
            self._copy_order[at]
            for at in declared_order(main.library, main.theorem).positions(main.theorem)[:1]
        ]

    def _review(self) -> None:
        """A wish weighs as much as its open requests. Who asks for much gets less of each."""
        by_wish: dict[Wish, list[Plan]] = {}
        for plan in self._plans:
            by_wish.setdefault(plan.members[0].wish, []).append(plan)
        live = {wish: wish.open_requests() for wish in self._wishes.values()}
        demands: dict[Asker, float] = {}
        for requests in live.values():
            for patron, promise in requests.items():
                demands[patron] = demands.get(patron, 0.0) + promise
        for wish, requests in live.items():
            asked = [
                promise * min(patron.weight(), 1.0) * min(1.0, weights.MOST_ASKED / demands[patron])
                for patron, promise in requests.items()
            ]
            wish.weight = min(sum(asked), 2 * max([0.0, *asked]), 1.0)
            wish.weight = weights.VARIANT if wish is self._copy else wish.weight
            if wish in by_wish:
                weigh(wish, by_wish[wish])
        self._share = min(max(sum([each.weight for each in self._plans]), weights.LEAST_SHARE), 1.0)
        self._main.budget.spend(len(self._plans) // 8)

    def _plan_alone(self, wish: Wish, blocks: Blocks) -> None:
        if (blocks,) in wish.tried or len(self._plans) > _MOST_PLANS:
            return
        wish.tried.add((blocks,))
        wider: Blocks = ()
        if not blocks:
            crossed = crossed_blocks(self._env, self._main.unifier, wish.conjecture)
            wider = tuple([self.notebook.blockbook.known(each) for each in crossed])
        self._plan(wish, blocks, [], None, 1.0, None)
        if wider and self.tester.test(wish.conjecture, wider, weights.SECOND_LOOK).is_hopeful:
            self._plan(wish, wider, [], None, weights.WIDER, None)

    def _plan(
        self,
        wish: Wish,
        blocks: Blocks,
        cases: list[tuple[Block, Term]],
        of: Family | None,
        share: float,
        first: list[int] | None,
    ) -> bool:
        """The `cases` are `of` an earlier family. With no `first`, each likely induction gets a plan."""
        key = (blocks, len(cases))
        if first is not None and (*key, *first) in wish.tried:
            return False
        family = drafts.declared(self._env, self._signature, wish.conjecture)
        if family is None:
            return False
        cases = [(base, entry if of is None else Retitling(of, family).term(entry)) for base, entry in cases]
        prover = self._prover(family, self.notebook.blockbook.with_cases(blocks, cases))
        choices = inductions(prover, self._trial.whole_case(family)) if first is None else [(first, 1.0)]
        declared = self._declared_first() if wish is self._copy and first is None else []
        if declared:
            choices = [(declared, 1.0), *[(each, part * weights.OTHER_ORDER) for each, part in choices]]
        is_first = True
        for positions, likelihood in choices:
            if (*key, *positions) not in wish.tried:
                wish.tried.add((*key, *positions))
                plan = Plan([Member(wish, prover, positions, cases)], blocks, share * likelihood)
                self._start(plan, Order([prover.theorem], [lexicographic(positions)], True), is_first)
                is_first = False
        return True

    def _retry_the_theorem(self) -> None:
        self._plan_shallow(self._own_copy(), self._blocks, self._declared_first())

    def _plan_shallow(self, wish: Wish, blocks: Blocks, first: list[int]) -> None:
        """For a proof whose coverage check sticks: one split, and helpers that make the others."""
        key = (blocks, "shallow")
        family = None if key in wish.tried else drafts.declared(self._env, self._signature, wish.conjecture)
        if family is None:
            return
        wish.tried.add(key)
        prover = self._prover(family, blocks)
        prover.splits_once = True
        plan = Plan([Member(wish, prover, first, [])], blocks, 2 * weights.VARIANT)
        self._start(plan, Order([prover.theorem], [lexicographic(first)], True), True)

    def _plan_together(self, patron: _Patron, node: Node, wish: Wish) -> None:
        """If the wish is about a family that is mutually recursive with the one that its asker inducts on."""
        env, plan = self._env, patron.plan
        others = (
            [(self._own_copy(), self._declared_first())]
            if plan is None
            else [(it.wish, it.first) for it in plan.members]
        )
        if (
            node.level
            or not node.splits
            or not all(len(first) == 1 for _, first in others)
            or wish in [each for each, _ in others]
        ):
            return
        if len(others) >= weights.LARGEST_GROUP or (plan is not None and plan.members[0].cases):
            return
        store = self._main.unifier
        inducted = [env.family_of(opened(store, each.conjecture)[first[-1]].type) for each, first in others]
        for position, variable in reversed(
            list(enumerate(opened(store, wish.conjecture)[: wish.conjecture.inputs]))
        ):
            family = env.family_of(variable.type)
            if (
                family not in inducted
                and env.is_below(family, inducted[0])
                and env.is_below(inducted[0], family)
            ):
                self._plan_group(
                    [*others, (wish, [position])], patron.worlds, 1.0 if plan is None else plan.share
                )
                return

    def _plan_group(self, group: list[tuple[Wish, list[int]]], blocks: Blocks, share: float) -> None:
        key = (blocks, frozenset([(wish, first[-1]) for wish, first in group]))
        if key in group[0][0].tried or len(self._plans) > _MOST_PLANS:
            return
        group[0][0].tried.add(key)
        members: list[Member] = []
        for wish, first in group:
            family = drafts.declared(self._env, self._signature, wish.conjecture)
            if family is None:
                return
            members.append(Member(wish, self._prover(family, blocks), first, []))
        order = Order(
            [each.prover.theorem for each in members], [lexicographic(it.first) for it in members], False
        )
        self._start(Plan(members, blocks, share * weights.TOGETHER), order, True)

    def _start(self, plan: Plan, order: Order, searches_at_root: bool) -> None:
        for member in plan.members:
            prover = member.prover
            case = self._trial.whole_case(prover.theorem.family)
            rules = InventingRules(_Patron(self, plan.blocks, plan, member))
            node = Node(prover, rules, case, order, 0, [0] * len(case.inputs))
            node.first_splits = [
                it for at in member.first[-1:] if (it := meta_head(case.inputs[at])) is not None
            ]
            node.only_splits = None if searches_at_root else node.first_splits
            plan.nodes.append(node)
        self._plans.append(plan)
        self._is_idle, self._slices = False, 0

    def _prover(self, family: Family, blocks: Blocks) -> Prover:
        main = self._main
        drafts.place_in(self._env, family, blocks)
        if blocks not in self._libraries:
            main.budget.spend(len(main.library.families))
            self._libraries[blocks] = Library(self._env, main.library.families, blocks)
        library = self._libraries[blocks]
        prover = Prover(library, library.lemma(family), main.budget, main.height)
        prover.is_writable = lambda result: drafts.is_well_formed(prover, self._signature, result)
        return prover

    def _conclude(self, plan: Plan) -> None:
        self._env.begin()
        group: list[Proved] = []
        for member, node in zip(plan.members, plan.nodes, strict=True):
            proof = node.proof
            assert proof is not None
            order = (
                member.first
                if len(plan.members) > 1
                else drafts.least_order(member.prover, member.first, proof)
            )
            if order is None:
                return
            group.append(self._proved(member, order, proof))
        wish = plan.members[0].wish
        if wish is self._copy and len(group) == 1 and self._restates(plan, group[0]):
            return
        wish.is_granted = _is_immediate(group[0].proof)
        self._main.budget.spend(0 if wish.is_granted else weights.WRITING)
        declared = None if wish.is_granted else self.notebook.add_lemmas(group, plan.blocks)
        self._main.trace.note(
            "unwritten" if declared is None else "proved", wish.conjecture, float(plan.spent)
        )
        if declared is None and len(group) == 1 and not wish.is_granted:
            self._plan_shallow(wish, plan.blocks, plan.members[0].first)
        if declared is not None:
            for library in self._libraries.values():
                library.add(declared.families)
            for member in plan.members:
                self._grant(member.wish, declared.families[0].worlds or ())
                self._hold(member.wish.conjecture.key, declared.families[0].worlds or ())
            for node in [each for other in self._plans for each in other.nodes]:
                node.renew()

    def _proved(self, member: Member, order: list[int], proof: Proof) -> Proved:
        conjecture = member.wish.conjecture
        variables = opened(self._main.unifier, conjecture)
        given, wanted = variables[: conjecture.inputs], variables[conjecture.inputs :]
        stem = stem_for(self._env, given, wanted)
        return Proved(member.prover.theorem.family, stem, given, wanted, order, member.cases, proof)

    def _restates(self, plan: Plan, proved: Proved) -> bool:
        family = self._main.theorem.family
        shown = [self._copy_order.index(each) for each in proved.order]
        bases = self.notebook.blockbook.bases_of(plan.blocks)
        if (
            self._may_restate
            and bases == self._bases
            and all(each >= family.symbol.implicit for each in shown)
        ):
            self.restatement = self.notebook.restate(
                proved, Statement(family, self._copy_order, ""), plan.blocks
            )
            steps = max(weights.LAST_CHANCE, self._patron.held_back_until)
            self._restated_by = self._main.budget.spent + steps * (plan.blocks == self._blocks)
        return self.restatement is not None

    def _hold(self, key: Key, blocks: Blocks) -> None:
        """A lemma also serves whoever wants it in narrower worlds."""
        if self.notebook.blockbook.bases_of(blocks) == blocks:
            self._held.setdefault(key, []).append(set(blocks))
            for wish in [each for each in self._wishes.values() if each.conjecture.key == key]:
                if not wish.is_granted and set(blocks).issuperset(wish.bases):
                    self._grant(wish, blocks)

    def _grant(self, wish: Wish, blocks: Blocks) -> None:
        """Whoever asked goes on soon."""
        wish.is_granted, wish.holds_in = True, blocks
        for patron in dict.fromkeys([each for each, _ in wish.requests.values()]):
            if patron.plan is not None:
                patron.plan.spent //= 4
            self._widen(patron, blocks)

    def _widen(self, patron: Asker, blocks: Blocks) -> None:
        """If a lemma has entries in its blocks, a statement that is to call it needs them."""
        plan, member = patron.plan, patron.member
        wider = self.notebook.blockbook.joined(patron.worlds, blocks)
        if wider == patron.worlds:
            return
        if plan is None or member is None:
            self._plan(self._own_copy(), wider, [], None, 2 * weights.VARIANT, self._declared_first())
        elif len(plan.members) > 1:
            self._plan_group([(each.wish, each.first) for each in plan.members], wider, plan.share)
        else:
            self._plan(
                member.wish, wider, member.cases, member.prover.theorem.family, plan.share, member.first
            )
