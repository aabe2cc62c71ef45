"""The function behind a %reduces: by induction on the derivation, with a clause for each of its heads."""

from __future__ import annotations

from lf.certify.drafts import Certificate, ClauseDraft, FunctionDraft, Library, ProofDraft
from lf.certify.occurrences import Occurrences
from lf.certify.sources import sources_of
from lf.certify.statements import Lemma
from lf.certify.totality import input_pattern
from lf.meta.claims import Outside
from lf.verify.logic import Label, Leaf, Split, Tree
from lf.verify.matching import matches
from lf.verify.store import flexible_head


def write_reduction(library: Library, certificate: Certificate, lemmas: list[Lemma]) -> None:
    proof = ProofDraft(library, certificate, lemmas, [[each.statement.inputs - 1] for each in lemmas])
    for lemma in lemmas:
        _write_function(FunctionDraft(proof, lemma))
    certificate.proofs.append(proof.proof)


def _write_function(function: FunctionDraft) -> None:
    store, splitter = function.store, function.splitter
    family = function.lemma.family
    sources = {
        each.label: each
        for each in sources_of(
            function.library.env, store, family, family.symbol.clauses, function.statement.worlds
        )
    }
    inputs = function.any_inputs()
    derivation = flexible_head(inputs[-1])
    assert derivation is not None
    cases: dict[Label, Tree] = {}
    for label in splitter.labels(derivation):
        if splitter.choose(derivation, label):
            source = sources[label]
            pattern = input_pattern(source, [*source.conclusion.args, source.derivation], Occurrences(store))
            if not matches(store, pattern, inputs):
                raise Outside(f"the case of `{source.head.name}` does not match its own clause")
            clause = ClauseDraft(function, pattern)
            for premise in source.premises:
                clause.know(premise.derivation(store.rewriter))
            cases[label] = Leaf(clause.conclude([], None))
        store.undo(0)
    function.finish(Split([len(inputs) - 1], cases))
