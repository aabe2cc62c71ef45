"""Has each claim of a load proved and verified, against the signature as it then stands."""

from __future__ import annotations

import gc
from typing import Final, final

from lf.certify.claims import Claim, Kind, Outside, is_constructor
from lf.certify.drafts import Certificate, FunctionDraft, Library, ProofDraft
from lf.certify.reduction import write_reduction
from lf.certify.statements import Lemma, Statements, positions
from lf.certify.totality import write_total
from lf.certify.uniqueness import write_unique
from lf.kernel.constants import Constant
from lf.kernel.signature import Signature
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import Head, LimitExceeded
from lf.meta.environment import Environment
from lf.syntax.scope import Place, Symbol
from lf.syntax.source import SourceError
from lf.verify.families import Families
from lf.verify.logic import Refused
from lf.verify.verifier import Verifier

# To bound memory, what proofs share is made again after so many; but a file needs one of each statement.
_SHARED_BY: Final = 3000


@final
class Certifier:
    """If it `keeps` them, each certificate is in `kept` under its first claim."""

    def __init__(self, env: Environment, signature: Signature, keeps: bool) -> None:
        self.kept: dict[Claim, Certificate] = {}
        self.has_domain = any(symbol.keyword == "%use" for symbol in env.scope.symbols)
        self._keeps = keeps
        self._env = env
        self._signature = signature
        self._statements = Statements(env)
        self._attempts = 0
        self._start_afresh()

    def note(self, symbol: Symbol) -> None:
        """Must be told of each new constant."""
        self.has_domain = self.has_domain or symbol.keyword == "%use"
        if is_constructor(symbol) and symbol.family.built in self._families.constructors:
            self._start_afresh()

    def certify(self, claims: list[Claim], place: Place) -> Certificate:
        """The claims are those of the directive at the place. Raises Outside if no proof is found."""
        self._require_no_domain()
        self._attempts += 1
        if self._attempts % _SHARED_BY == 0 and not self._keeps:
            self._statements = Statements(self._env)
            self._start_afresh()
            gc.collect(0)  # an instance and its parameters form a cycle, and the command's collector is off
        try:
            certificate = _write(self._library, claims)
            lemmas = set(certificate.lemmas)
            for proof in certificate.proofs:
                self._verifier.verify(proof, lemmas)
                lemmas.update([function.statement for function in proof.functions])
        except LimitExceeded as limit:
            raise Outside(str(limit)) from None
        except Refused as refusal:
            message = (
                f"the verifier refuses the certificate {refusal}\n"
                "The checks accepted the directive, so this is a fault in lfkit, and the claim may be false."
            )
            raise SourceError("certificate", message, place.start, place.end) from None
        if self._keeps:
            self.kept[claims[0]] = certificate
        return certificate

    def concerns(self, claim: Claim, family: Symbol) -> bool:
        """Whether a new constant of the family can undo the claim's certificate."""
        self._require_no_domain()
        statement = self._statements.of(claim).statement
        return family.constant in self._families.concerns(Rewriter(), statement)

    def _require_no_domain(self) -> None:
        if self.has_domain:
            raise Outside("a constraint domain is in use")

    def _start_afresh(self) -> None:
        self._families = Families(self._declared)
        self._library = Library(self._env, self._statements, self._families)
        self._verifier = Verifier(self._signature, self._families)

    def _declared(self, family: Head) -> list[Constant]:
        assert isinstance(family, Constant)
        return [symbol.constant for symbol in self._env.scope.by_constant[family].clauses]


def _write(library: Library, claims: list[Claim]) -> Certificate:
    certificate = Certificate()
    lemmas = list({library.statements.of(claim): None for claim in claims})
    if claims[0].kind is Kind.UNIQUE:
        write_unique(library, certificate, lemmas)
        return certificate
    write = write_total if claims[0].kind is Kind.TOTAL else write_reduction
    proof = ProofDraft(library, certificate, lemmas, [_measure(lemma) for lemma in lemmas])
    for lemma in lemmas:
        write(FunctionDraft(proof, lemma))
    certificate.proofs.append(proof.proof)
    return certificate


def _measure(lemma: Lemma) -> list[int]:
    if lemma.claim.kind is Kind.REDUCES:
        return [lemma.statement.inputs - 1]
    termination = lemma.claim.family.termination
    measure = [] if termination is None else [lemma.places[at] for at in positions(termination.measure)]
    if any(at >= lemma.statement.inputs for at in measure):
        raise Outside(f"the order of `{lemma.claim.family.name}` is not on its inputs")
    return measure
