"""The function behind a %total or a %prove: each clause calls its premises in turn, and applies its constant.

Every clause is written, even one that no case needs, so that the certificate answers for the whole proof.
"""

from __future__ import annotations

from typing import final

from lf.certify.cases import CaseSearch, Row
from lf.certify.drafts import Certificate, ClauseDraft, FunctionDraft, Library, ProofDraft
from lf.certify.occurrences import Occurrences
from lf.certify.sources import Premise, Source, case_of_block, sources_of
from lf.certify.statements import Lemma, Statements, positions
from lf.certify.uniqueness import Contractor
from lf.kernel.terms import App, Lam, Term
from lf.meta.claims import Kind, Outside
from lf.meta.clauses import Entry
from lf.meta.families import Family
from lf.meta.inhabitants import inhabitant
from lf.meta.plans import Fork, Plan
from lf.meta.splitting import Constructor
from lf.verify.logic import Instance, Label, Leaf, Pattern, Split, Tree, Variable
from lf.verify.store import Store, arguments, flexible_head


def write_total(library: Library, certificate: Certificate, lemmas: list[Lemma]) -> None:
    """Add the proof of mutually recursive theorems to the certificate."""
    proof = ProofDraft(library, certificate, lemmas, [_measure(lemma) for lemma in lemmas])
    for lemma in lemmas:
        _write_function(FunctionDraft(proof, lemma))
    certificate.proofs.append(proof.proof)


def _measure(lemma: Lemma) -> list[int]:
    termination = lemma.family.termination
    measure = [] if termination is None else [lemma.places[at] for at in positions(termination.measure)]
    if any(at >= lemma.statement.inputs for at in measure):
        raise Outside(f"the order of `{lemma.family.name}` is not on its inputs")
    return measure


def _sources(function: FunctionDraft) -> list[Source]:
    library, store, programs = function.library, function.store, function.proof.certificate.programs
    family, worlds = function.lemma.family, function.statement.worlds
    if programs is None:
        return sources_of(library.env, store, family, family.symbol.clauses, worlds)
    return sources_of(library.env, store, family, programs.clauses[family], worlds) + [
        case_of_block(store, library.statements.block(block), type_)
        for block, types in programs.cases.items()
        for type_ in types
        if library.env.family_of(type_) is family
    ]


def _callee(library: Library, certificate: Certificate, family: Family) -> Lemma:
    """A helper of the programs is proved when it is first called."""
    programs = certificate.programs
    if programs is None:
        if not family.total:
            raise Outside(f"`{family.name}` has no %total yet")
        return library.total(family)
    if family in programs.claims:
        return library.statements.of(programs.claims[family])
    if family not in certificate.helpers:
        if family not in programs.clauses:
            raise Outside(f"`{family.name}` is not proved")
        certificate.helpers[family] = library.statements.auxiliary(family.claim(Kind.THEOREM))
        write_total(library, certificate, [certificate.helpers[family]])
    return certificate.helpers[family]


def _write_function(function: FunctionDraft) -> None:
    library = function.library
    sources = _sources(function)
    rows = [_Translation(function, source).row() for source in sources]
    plan = function.proof.certificate.plans.get(function.lemma.family)
    if plan is not None:
        numbers = {source.label: row.number for source, row in zip(sources, rows, strict=True)}
        function.finish(_planned(library.statements, function.lemma, plan, numbers))
        return
    search = CaseSearch(function.splitter, library.families, Contractor(function).of_variables)
    function.finish(search.tree(function.any_inputs(), rows))


def _planned(statements: Statements, lemma: Lemma, plan: Plan, numbers: dict[Label, int]) -> Tree:
    """`numbers` has the clause for each constant and entry of the family."""
    if not isinstance(plan, Fork):
        source = statements.label(lemma, plan) if isinstance(plan, Entry) else plan.constant
        return Leaf(-1 if source is None else numbers.get(source, -1))
    cases: dict[Label, Tree] = {}
    for option, case in plan.cases:
        label: Label | None
        if isinstance(option, Entry):
            label = statements.label(lemma, option)
        else:
            label = option.constant if isinstance(option, Constructor) else plan.depth - 1 - option.index
        if label is not None:
            cases[label] = _planned(statements, lemma, case, numbers)
    return Split(plan.path, cases)


def _arguments(lemma: Lemma, atom: App) -> list[Term]:
    """In the order of the lemma's binders."""
    args = list(atom.args)
    for position, place in enumerate(lemma.places):
        args[place] = atom.args[position]
    return args


def input_pattern(source: Source, terms: list[Term], bound: Occurrences) -> Pattern:
    """The terms, with binders for the source's block and for the variables in them, which become `bound`."""
    binders: list[Variable | Instance] = []
    if source.instance is not None:
        binders += [*bound.new_in(source.instance.some), source.instance]
        bound.found.update(dict.fromkeys(source.instance.parameters))
    binders += bound.new_in(terms)
    return Pattern(binders, terms)


@final
class _Step:
    """A premise, as a call."""

    def __init__(self, premise: Premise, lemma: Lemma, inputs: list[Term], outputs: Pattern) -> None:
        self.premise = premise
        self.lemma = lemma
        self.inputs = inputs
        self.outputs = outputs


@final
class _Translation:
    def __init__(self, function: FunctionDraft, source: Source) -> None:
        self._function = function
        self._source = source
        self._args = _arguments(function.lemma, source.conclusion)
        self._bound = Occurrences(function.store)
        inputs = self._args[: function.statement.inputs]
        self._inputs = input_pattern(source, inputs, self._bound)

    def row(self) -> Row:
        loose: list[Variable] = []
        steps: list[_Step] = []
        waiting = self._source.premises.copy()
        while waiting:
            steps.append(self._step(waiting.pop(self._first_ready(waiting)), loose))
        self._require_bound(self._args[len(self._inputs.terms) :])
        loose += [variable for variable in self._source.variables if variable not in self._bound.found]
        if loose:
            return self._with_any_terms(loose).row()
        instance = self._source.instance
        return Row(self._inputs, None if instance is None else instance.block, self._conclude(steps))

    def _require_bound(self, terms: list[Term]) -> None:
        if self._bound.new_in(terms):
            raise self._undetermined()

    def _undetermined(self) -> Outside:
        return Outside(f"the clause `{self._source.head.name}` has a variable that nothing determines")

    def _first_ready(self, premises: list[Premise]) -> int:
        """Search may assume something of a variable that only a later premise gives. A program must wait."""
        if len(premises) == 1 or not premises[0].context:
            return 0
        for position, premise in enumerate(premises):
            trial = Occurrences(self._function.store)
            trial.found = self._bound.found.copy()
            if not trial.new_in(self._needs(premise)):
                return position
        return 0

    def _needs(self, premise: Premise) -> list[Term]:
        lemma = self._lemma(premise)
        inputs = _arguments(lemma, premise.atom)[: lemma.statement.inputs]
        return [each.type for each in premise.context] + inputs

    def _lemma(self, premise: Premise) -> Lemma:
        library = self._function.library
        return _callee(library, self._function.proof.certificate, library.env.family_of(premise.atom))

    def _step(self, premise: Premise, loose: list[Variable]) -> _Step:
        """The variables of its assumptions that nothing has bound are added to `loose`."""
        lemma = self._lemma(premise)
        args = _arguments(lemma, premise.atom)
        inputs, outputs = args[: lemma.statement.inputs], args[lemma.statement.inputs :]
        if premise.context:
            loose += self._bound.new_in([each.type for each in premise.context])
        self._require_bound(inputs)
        return _Step(premise, lemma, inputs, Pattern([*self._bound.new_in(outputs)], outputs))

    def _with_any_terms(self, loose: list[Variable]) -> _Translation:
        """The same clause, with some term for each variable that nothing determines."""
        function, source = self._function, self._source
        positions = [source.variables[variable] for variable in loose]

        def choose(position: int, type_: Term) -> Term | None:
            if position not in positions:
                return None
            found = inhabitant(function.library.env, type_, [])
            if found is None:
                raise self._undetermined()
            return found

        if source.has_choices or source.instance is not None:
            raise self._undetermined()
        return _Translation(function, Source(function.store.rewriter, source.head, source.type, None, choose))

    def _conclude(self, steps: list[_Step]) -> int:
        store = self._function.store
        clause = ClauseDraft(self._function, self._inputs)
        for step in steps:
            premise = step.premise
            tree = Leaf(0) if _are_whole(store, premise, step.outputs) else self._cover(step)
            derivation = None if step.lemma.statement.judgement is None else premise.variable
            clause.call(step.lemma, premise.context, step.inputs, step.outputs, tree, derivation)
            if derivation is not None:
                clause.know(premise.derivation(store.rewriter))
        is_derived = self._function.statement.judgement is not None
        outputs = self._args[len(self._inputs.terms) :]
        return clause.conclude(outputs, self._source.derivation if is_derived else None)

    def _cover(self, step: _Step) -> Tree:
        function, inputs = self._function, step.inputs
        mark = len(function.store.trail)
        returned = function.splitter.extend(inputs.copy(), step.premise.context, step.lemma.statement.binders)
        search = CaseSearch(function.splitter, function.library.families, None)
        tree = search.tree(returned[len(inputs) :] + inputs, [Row(step.outputs, None, 0)])
        function.store.undo(mark)
        if tree is None:
            name = step.lemma.family.name
            raise Outside(
                f"no cases were found that cover the outputs of `{name}` in `{self._source.head.name}`"
            )
        return tree


def _are_whole(store: Store, premise: Premise, outputs: Pattern) -> bool:
    """Whether the outputs are the new variables, each applied to all that is in scope."""
    if len(outputs.terms) != len(outputs.binders):
        return False
    store.begin()
    for term, binder in zip(outputs.terms, outputs.binders, strict=True):
        scope = len(premise.context)
        while isinstance(term, Lam):
            term, scope = term.body, scope + 1
        args = arguments(term)
        if flexible_head(term) is not binder or len(args) != scope or store.as_pattern(args) is None:
            return False
    return True
