"""A proof, a function and a clause while they are being written."""

from __future__ import annotations

from typing import final

from lf.certify.placing import place
from lf.certify.reasons import StepSearch, find_reason
from lf.certify.sources import Derivation
from lf.certify.statements import Lemma, Statements
from lf.kernel.terms import Term
from lf.loading.certifying import Programs
from lf.meta.claims import Claim, Kind, Outside
from lf.meta.environment import Environment
from lf.meta.families import Facts, Family
from lf.meta.plans import Plans
from lf.verify.families import Families
from lf.verify.logic import (
    OF_SIZES,
    Binder,
    Block,
    Call,
    Clause,
    Conclusion,
    Function,
    Leaf,
    Pattern,
    Placement,
    Proof,
    Reason,
    Relation,
    Return,
    Statement,
    Tree,
    Variable,
)
from lf.verify.sizes import Size, Sizes
from lf.verify.splitting import Splitter
from lf.verify.store import Store
from lf.verify.subterms import Containment, Subterms
from lf.verify.unifier import Equation


@final
class Library:
    """What all proofs share. It rests on `families`, so the two are replaced together."""

    def __init__(self, env: Environment, statements: Statements, families: Families) -> None:
        self.env = env
        self.statements = statements
        self.families = families
        self._views: dict[tuple[Block, Statement], list[Placement] | None] = {}
        self._totals: dict[Family, tuple[Facts, Lemma]] = {}

    def total(self, family: Family) -> Lemma:
        known = self._totals.get(family)
        if known is None or known[0] is not family.facts:
            known = self._totals[family] = (family.facts, self.statements.of(family.claim(Kind.TOTAL)))
        return known[1]

    def view(self, block: Block, lemma: Statement) -> list[Placement] | None:
        key = (block, lemma)
        if key not in self._views:
            self._views[key] = place(self.env, self.families, block.binders, block.some, lemma)
        return self._views[key]

    def accepts(self, lemma: Statement, blocks: list[Block]) -> bool:
        return all(block in lemma.worlds or self.view(block, lemma) is not None for block in blocks)


@final
class Certificate:
    """Proofs, each after those that it uses, and the `lemmas` that they take from other certificates.

    They are written from the `programs` if there are any, and otherwise from the signature's clauses.
    """

    def __init__(self, programs: Programs | None, plans: Plans) -> None:
        self.plans = plans
        self.programs = programs
        self.helpers: dict[Family, Lemma] = {}
        self.proofs: list[Proof] = []
        self.lemmas: dict[Statement, Claim] = {}

    def proves(self, statement: Statement) -> bool:
        return any(each.statement is statement for proof in self.proofs for each in proof.functions)


@final
class ProofDraft:
    """Of the `lemmas`, by their measures."""

    def __init__(
        self, library: Library, certificate: Certificate, lemmas: list[Lemma], measures: list[list[int]]
    ) -> None:
        self.library = library
        self.certificate = certificate
        self.lemmas = lemmas
        self.group = {lemma.statement: measure for lemma, measure in zip(lemmas, measures, strict=True)}
        self.proof = Proof([])
        self._viewed: set[tuple[Statement, Statement]] = set()
        for statement in self.group:
            self._add_views(statement.declared, statement)

    def note_call(self, caller: Statement, lemma: Lemma) -> None:
        statement = lemma.statement
        if (caller, statement) not in self._viewed:
            self._add_views(caller.worlds, statement)
            self._viewed.add((caller, statement))
            if statement not in self.group and not self.certificate.proves(statement):
                self.certificate.lemmas[statement] = lemma.claim

    def _add_views(self, blocks: list[Block], lemma: Statement) -> None:
        for block in blocks:
            if block not in lemma.worlds:
                view = self.library.view(block, lemma)
                if view is None:
                    raise Outside(f"the block `{block.name}` does not fit the worlds of `{lemma.name}`")
                if view:
                    self.proof.views[block, lemma] = view


@final
class FunctionDraft:
    def __init__(self, proof: ProofDraft, lemma: Lemma) -> None:
        self.proof = proof
        self.library = proof.library
        self.lemma = lemma
        self.statement = lemma.statement
        self.store = Store()
        self.splitter = Splitter(self.store, self.library.families, self.statement.worlds)
        self._clauses: list[Clause] = []

    def any_inputs(self) -> list[Term]:
        return self.splitter.extend([], [], self.statement.binders[: self.statement.inputs])

    def add(self, clause: Clause) -> int:
        self._clauses.append(clause)
        return len(self._clauses) - 1

    def finish(self, tree: Tree | None) -> None:
        if tree is None:
            raise Outside(f"no cases were found that cover the inputs of `{self.statement.name}`")
        measure = self.proof.group[self.statement]
        self.proof.proof.functions.append(Function(self.statement, measure, self._clauses, tree))
        self.store.release()


@final
class _Offer:
    """A call of a %reduces, which is made only if one of its facts is needed."""

    def __init__(self, lemma: Lemma, derivation: Derivation) -> None:
        self.lemma = lemma
        self.context = derivation.context
        self.inputs = [*derivation.atom.args, derivation.term]
        self.sizes: list[int] = []  # its facts, by their places among all that are on offer
        self.subterms: list[int] = []
        self.equations: list[Equation] = []


@final
class ClauseDraft:
    def __init__(self, function: FunctionDraft, inputs: Pattern) -> None:
        self._function = function
        self._library = function.library
        self._inputs = inputs
        self._calls: list[Call] = []
        self._derivations: list[Derivation] = []  # those whose %reduces are not yet among the offers
        self._offers: list[_Offer] = []
        self._made: list[_Offer] = []
        self._sizes = Sizes(function.store, function.library.families)
        self._subterms = Subterms(function.store, function.library.families)

    def know(self, derivation: Derivation) -> None:
        self._derivations.append(derivation)

    def call(
        self,
        lemma: Lemma,
        context: list[Binder],
        inputs: list[Term],
        outputs: Pattern,
        tree: Tree,
        derivation: Variable | None,
    ) -> None:
        function, statement = self._function, lemma.statement
        function.proof.note_call(function.statement, lemma)
        placements = place(self._library.env, self._library.families, context, 0, statement)
        if placements is None:
            raise Outside(f"a premise's assumptions are no instances of the blocks of `{statement.name}`")
        descent = self._descent(statement, context, inputs) if statement in function.proof.group else []
        self._calls.append(Call(statement, context, placements, inputs, outputs, tree, derivation, descent))

    def apply(self, lemma: Lemma, context: list[Binder], inputs: list[Term]) -> None:
        """Call a lemma that has only conclusions."""
        self.call(lemma, context, inputs, Pattern([], []), Leaf(0), None)

    def analyse(self, tree: Tree) -> int:
        """End with a tree. The result is the clause's number."""
        return self._function.add(Clause(self._inputs, self._calls, tree))

    def conclude(self, outputs: list[Term], derivation: Term | None) -> int:
        """End by returning. The result is the clause's number."""
        statement = self._function.statement
        values = self._inputs.terms + outputs
        reasons: list[Reason] = []
        for each in statement.conclusions:
            if each.relation in OF_SIZES:
                claim = self._sizes.compared(statement, values, each, [])
                reason = self._reason(claim.left, claim.right, claim.gap)
            else:
                reason = self._reason_from_terms(values, each)
            if reason is None:
                raise Outside(f"the premises of a clause do not show `{statement.name}`")
            reasons.append(reason)
        return self._function.add(Clause(self._inputs, self._calls, Return(outputs, derivation, reasons)))

    def _descent(self, callee: Statement, context: list[Binder], inputs: list[Term]) -> list[Reason]:
        caller, group = self._function.statement, self._function.proof.group
        pairs = [
            (
                self._sizes.of(callee, inputs, smaller, context),
                self._sizes.of(caller, self._inputs.terms, larger, []),
            )
            for smaller, larger in zip(group[callee], group[caller], strict=True)
        ]
        is_earlier = list(group).index(callee) < list(group).index(caller)
        gaps = [self._sizes.gap(left, right, []) for left, right in pairs]
        if next((gap > 0 for gap in gaps if gap), is_earlier):
            return []
        descent: list[Reason] = []
        for left, right in pairs:
            strict = self._reason(left, right, 1)
            reason = self._reason(left, right, 0) if strict is None else strict
            if reason is None:
                break
            descent.append(reason)
            if strict is not None:
                return descent
        if len(descent) < len(pairs) or not is_earlier:
            raise Outside(f"the sizes of terms do not show that a call of `{callee.name}` decreases")
        return descent

    def _reason(self, left: Size, right: Size, gap: int) -> Reason | None:
        """The facts that are used get their calls, and the numbers that the verifier will give them."""
        if self._sizes.gap(left, right, []) >= gap:
            return []
        self._collect_offers()
        found = find_reason(self._sizes, left, right, gap)
        if found is None:
            return None
        self._make([offer for offer in self._offers if any(number in offer.sizes for number in found)])
        given = [number for offer in self._made for number in offer.sizes]
        return [given.index(number) for number in found]

    def _reason_from_terms(self, values: list[Term], each: Conclusion) -> Reason | None:
        """Equations come first, since the verifier applies all that are given before it takes a step."""
        function, store = self._function, self._function.store
        self._collect_offers()
        self._make([offer for offer in self._offers if offer.equations])
        mark = len(store.trail)
        store.begin()
        steps: Reason | None = []
        if function.splitter.unifier.assume([one for offer in self._made for one in offer.equations]):
            search = StepSearch(store, self._subterms, function.statement, values)
            steps = search.run(each, list(range(len(self._subterms.facts))))
        store.undo(mark)
        if steps is None:
            return None
        cited = [(step - 1) // 2 for step in steps]
        self._make([offer for offer in self._offers if any(number in cited for number in offer.subterms)])
        given = [number for offer in self._made for number in offer.subterms]
        return [step and step + 2 * (given.index(at) - at) for step, at in zip(steps, cited, strict=True)]

    def _make(self, offers: list[_Offer]) -> None:
        for offer in offers:
            if offer not in self._made:
                self.apply(offer.lemma, offer.context, offer.inputs)
                self._made.append(offer)

    def _collect_offers(self) -> None:
        for derivation in self._derivations:
            family = self._library.env.family_of(derivation.atom)
            for reduction in family.reductions:
                try:
                    lemma = self._library.statements.of(family.claim(Kind.REDUCES, reduction))
                except Outside:
                    continue
                self._offer(_Offer(lemma, derivation))
        self._derivations = []

    def _offer(self, offer: _Offer) -> None:
        statement, inputs = offer.lemma.statement, offer.inputs
        self._offers.append(offer)
        for each in statement.conclusions:
            if each.relation is Relation.EQUAL:
                offer.equations.append(Equation(inputs[each.left], inputs[each.right]))
            elif each.relation in OF_SIZES:
                offer.sizes.append(len(self._sizes.facts))
                self._sizes.facts.append(self._sizes.compared(statement, inputs, each, offer.context))
            else:
                offer.subterms.append(len(self._subterms.facts))
                self._subterms.facts.append(Containment(statement, inputs, each, offer.context))
