"""Using a %unique, and proving one.

To use one, a case becomes a clause of its own. That calls the lemma on two derivations with the same inputs,
and goes on with the equations. To prove one, both derivations are split, and their premises used likewise.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import final

from lf.certify.drafts import Certificate, ClauseDraft, FunctionDraft, Library, ProofDraft
from lf.certify.occurrences import Copy, splittable_in
from lf.certify.sources import Derivation
from lf.certify.statements import Lemma
from lf.elaborate.walks import body_of
from lf.kernel.constants import Constant
from lf.kernel.terms import App, Pi, Term
from lf.meta.claims import Kind
from lf.meta.families import Family
from lf.syntax.statements import INPUT, UNIQUE_OUTPUT
from lf.verify.logic import Binder, Label, Leaf, Split, Tree, Variable
from lf.verify.matching import matches
from lf.verify.shapes import enter
from lf.verify.store import Store
from lf.verify.unifier import Equation

_Rest = Callable[[list[Term]], "Tree | None"]


@final
class Contractor:
    def __init__(self, function: FunctionDraft) -> None:
        self._function = function
        self._store = function.store
        self._env = function.library.env

    def of_variables(self, terms: list[Term], rest: _Rest) -> Tree | None:
        """Equate the outputs of two of the case's variables."""
        return self.contract(terms, self._variable_pairs, rest)

    def contract(
        self,
        terms: list[Term],
        pairs: Callable[[list[Term]], list[tuple[Derivation, Derivation]]],
        rest: _Rest,
    ) -> Tree | None:
        """Use the first of the pairs that tells something new, if there is one."""
        store, function = self._store, self._function
        if not any(self._tells(one, other) for one, other in pairs(terms)):
            return None
        pattern = Copy(store, terms).pattern
        found = [pair for pair in pairs(pattern.terms) if self._tells(pair[0], pair[1])]
        if not found or not matches(store, pattern, terms):
            return None
        one, other = found[0]
        lemma = self._lemma(self._env.family_of(one.atom))
        inputs = _inputs(lemma, one, other)
        clause = ClauseDraft(function, pattern)
        clause.apply(lemma, one.context, inputs)
        equations = [Equation(inputs[each.left], inputs[each.right]) for each in lemma.statement.conclusions]
        mark = len(store.trail)
        unifier = function.splitter.unifier
        tree: Tree | None = Leaf(0)  # not read, if the equations have no solution
        if unifier.assume(equations):
            tree = None if unifier.unsolved else rest(pattern.terms)
        store.undo(mark)
        return None if tree is None else Leaf(clause.analyse(tree))

    def _variable_pairs(self, terms: list[Term]) -> list[tuple[Derivation, Derivation]]:
        if not self._env.uniqueness:
            return []
        derivations: list[Derivation] = []
        for variable in splittable_in(self._store, terms):
            atom = self._store.rewriter.expose(variable.type)
            if isinstance(atom, App) and self._env.family_of(atom).unique is not None:
                derivations.append(Derivation([], App(variable, ()), atom))
        return [(one, other) for at, other in enumerate(derivations) for one in derivations[:at]]

    def _tells(self, one: Derivation, other: Derivation) -> bool:
        """Whether they have the same inputs, and unique outputs that are not yet known to be the same."""
        mode = self._env.family_of(one.atom).unique
        if mode is None or one.atom.head is not other.atom.head or len(one.context) != len(other.context):
            return False
        store = self._store
        store.begin()
        if not all(
            _same_type(store, a.type, b.type) for a, b in zip(one.context, other.context, strict=True)
        ):
            return False
        same = [store.equal(a, b) for a, b in zip(one.atom.args, other.atom.args, strict=True)]
        differing = [sign for sign, is_same in zip(mode.signs, same, strict=True) if not is_same]
        return INPUT not in differing and UNIQUE_OUTPUT in differing

    def _lemma(self, family: Family) -> Lemma:
        """The family's %unique. Where our worlds are wider than its own, it is proved again in them."""
        function, library = self._function, self._function.library
        for own in function.proof.lemmas:
            if own.claim.kind is Kind.UNIQUE and own.family is family:
                return own
        lemma = library.statements.of(family.claim(Kind.UNIQUE))
        if library.accepts(lemma.statement, function.statement.worlds):
            return lemma
        lemma = library.statements.widened(lemma, function.statement.worlds)
        certificate = function.proof.certificate
        if not certificate.proves(lemma.statement):
            write_unique(library, certificate, [lemma])
        return lemma


def _inputs(lemma: Lemma, one: Derivation, other: Derivation) -> list[Term]:
    mode = lemma.claim.mode
    assert mode is not None
    inputs = [arg for arg, sign in zip(one.atom.args, mode.signs, strict=True) if sign == INPUT]
    for each in (one, other):
        inputs += [arg for arg, sign in zip(each.atom.args, mode.signs, strict=True) if sign != INPUT]
        inputs.append(each.term)
    return inputs


def _same_type(store: Store, one: Term, other: Term) -> bool:
    left: list[Binder] = []
    right: list[Binder] = []
    atoms = enter(store.rewriter, left, one), enter(store.rewriter, right, other)
    if len(left) != len(right) or not store.equal(atoms[0], atoms[1]):
        return False
    return all(_same_type(store, a.type, b.type) for a, b in zip(left, right, strict=True))


def write_unique(library: Library, certificate: Certificate, lemmas: list[Lemma]) -> None:
    """Add the proof of mutually dependent %unique lemmas to the certificate."""
    proof = ProofDraft(library, certificate, lemmas, [[_first_derivation(each)] for each in lemmas])
    for lemma in lemmas:
        function = FunctionDraft(proof, lemma)
        function.finish(_UniquenessProof(function).split(function.any_inputs(), _first_derivation(lemma)))
    certificate.proofs.append(proof.proof)


def _first_derivation(lemma: Lemma) -> int:
    return len(lemma.places)


@final
class _UniquenessProof:
    def __init__(self, function: FunctionDraft) -> None:
        self._function = function
        self._store = function.store
        self._contractor = Contractor(function)

    def split(self, terms: list[Term], position: int) -> Tree | None:
        """Split the derivation at this position, and then the second if that was the first."""
        store, splitter = self._store, self._function.splitter
        variable = splitter.variable_at(terms, [position])
        mark = len(store.trail)
        cases: dict[Label, Tree] = {}
        for label in splitter.labels(variable):
            if splitter.choose(variable, label):
                case: Tree | None = None
                if not splitter.unifier.unsolved:
                    case = (
                        self._agree(terms)
                        if position == len(terms) - 1
                        else self.split(terms, len(terms) - 1)
                    )
                if case is None:
                    store.undo(mark)
                    return None
                cases[label] = case
            store.undo(mark)
        return Split([position], cases)

    def _agree(self, terms: list[Term]) -> Tree | None:
        store, function = self._store, self._function
        store.begin()
        if not all(
            store.equal(terms[each.left], terms[each.right]) for each in function.statement.conclusions
        ):
            return self._contractor.contract(terms, self._premise_pairs, self._agree)
        pattern = Copy(store, terms).pattern
        return (
            Leaf(ClauseDraft(function, pattern).conclude([], None))
            if matches(store, pattern, terms)
            else None
        )

    def _premise_pairs(self, terms: list[Term]) -> list[tuple[Derivation, Derivation]]:
        one, other = self._premises(terms[_first_derivation(self._function.lemma)]), self._premises(terms[-1])
        return list(zip(one, other, strict=False))

    def _premises(self, derivation: Term) -> list[Derivation]:
        """In the order that search solves them."""
        rewriter = self._store.rewriter
        term = self._store.normal(derivation)
        assert isinstance(term, App)
        head = term.head
        if isinstance(head, Constant):
            env = self._function.library.env
            type_ = env.type_of(env.scope.by_constant[head])
        else:
            assert isinstance(head, Variable)
            type_ = head.type
        values: list[Term] = []
        premises: list[Derivation] = []
        for arg in term.args:
            assert isinstance(type_, Pi)
            if type_.binds:
                values.append(arg)
            else:
                context: list[Binder] = []
                atom = enter(rewriter, context, rewriter.substitute(type_.domain, values))
                premises.append(Derivation(context, body_of(arg), atom))
            type_ = type_.body
        return premises[::-1]
