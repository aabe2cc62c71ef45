"""Has each claim of a load proved and verified, against the signature as it then stands.

`_verify` is the trusted part: it says of which claims the verifier accepted a proof, and from which others.
"""

from __future__ import annotations

from typing import Final, final

from lf.certify.drafts import Certificate, Library
from lf.certify.plain import PlainPart
from lf.certify.reduction import write_reduction
from lf.certify.statements import Statements
from lf.certify.totality import write_total
from lf.certify.uniqueness import write_unique
from lf.kernel.constants import Constant
from lf.kernel.signature import Signature
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import Head, LimitExceeded
from lf.loading.certifying import Certifying, Programs
from lf.loading.checks import Note
from lf.meta.claims import Claim, Kind, Outside
from lf.meta.environment import Environment
from lf.meta.plans import Plans
from lf.syntax.scope import Place, Symbol
from lf.syntax.source import SourceError
from lf.verify.families import Families
from lf.verify.logic import Refused
from lf.verify.verifier import Verifier

# To bound memory, what proofs share is made again after so many; but a file needs one of each statement.
_SHARED_BY: Final = 400


@final
class Certifier(Certifying):
    """If it `keeps` them, each certificate is in `kept` under the place of its directive."""

    def __init__(self, env: Environment, signature: Signature, keeps: bool) -> None:
        self.kept: dict[Place, Certificate] = {}
        self._keeps = keeps
        self._env = env
        self._signature = signature
        has_domain = any(symbol.keyword == "%use" for symbol in env.scope.symbols)
        self._plain = PlainPart(env.scope) if has_domain else None
        self._statements = Statements(env)
        self._attempts = 0
        self._start_afresh()

    def note(self, symbol: Symbol) -> None:
        if symbol.keyword == "%use" and self._plain is None:
            self._plain = PlainPart(self._env.scope)
            self._start_afresh()
        elif symbol.is_constructor and symbol.family.built in self._families.constructors:
            self._start_afresh()

    def certify(self, claims: list[Claim], programs: Programs | None, place: Place, plans: Plans) -> Note:
        self._attempts += 1
        if self._attempts % _SHARED_BY == 0 and not self._keeps:
            self._statements = Statements(self._env)
            self._start_afresh()
        self._catch_up()
        try:
            certificate, note = self._proved(claims, programs, plans)
        except (Outside, LimitExceeded) as cause:
            return Note(str(cause), [], [])
        except Refused as refusal:
            message = (
                f"the verifier refuses the certificate {refusal}\n"
                "The checks accepted the directive, so this is a fault in lfkit, and the claim may be false."
            )
            raise SourceError("certificate", message, place.start, place.end) from None
        if self._keeps:
            self.kept[place] = certificate
        return note

    def _proved(
        self, claims: list[Claim], programs: Programs | None, plans: Plans
    ) -> tuple[Certificate, Note]:
        """The verifier has a unifier of its own, so the splits that coverage checking made may not do."""
        certificate = Certificate(programs, plans)
        try:
            self._write(claims, certificate)
            return certificate, self._verify(claims, certificate)
        except (Outside, LimitExceeded, Refused):
            if not plans:
                raise
        return self._proved(claims, programs, {})

    def _verify(self, claims: list[Claim], certificate: Certificate) -> Note:
        assumed = list(certificate.lemmas.values())
        lemmas = {self._statements.of(claim).statement for claim in assumed}
        for proof in certificate.proofs:
            self._verifier.verify(proof, lemmas)
            lemmas.update([function.statement for function in proof.functions])
        proved = [claim for claim in claims if certificate.proves(self._statements.of(claim).statement)]
        return Note("", [claim.key for claim in proved], [claim.key for claim in assumed])

    def _write(self, claims: list[Claim], certificate: Certificate) -> None:
        lemmas = list({self._statements.of(claim): None for claim in claims})
        if self._plain is not None:
            for lemma in lemmas:
                self._plain.require(lemma, certificate.programs, self._families)
        kind = claims[0].kind
        write = (
            write_unique if kind is Kind.UNIQUE else write_reduction if kind is Kind.REDUCES else write_total
        )
        write(self._library, certificate, lemmas)

    def concerns(self, claim: Claim, family: Symbol) -> bool:
        self._catch_up()
        statement = self._statements.of(claim).statement
        try:
            return family.constant in self._families.concerns(Rewriter(), statement)
        except Outside:  # the constant itself may be what brings in a domain
            return family.constant in Families(self._constructors).concerns(Rewriter(), statement)

    def file(self, places: list[Place]) -> bytes:
        from lf.certify.writer import certificate_file

        self._catch_up()
        constants = [symbol.constant for symbol in self._env.scope.symbols]
        if self._plain is not None:
            constants = [each for each in constants if each in self._plain.signature]
        return certificate_file(constants, [proof for place in places for proof in self.kept[place].proofs])

    def _catch_up(self) -> None:
        if self._revision != self._env.scope.journal.revision:
            self._start_afresh()
        if self._plain is not None:
            self._plain.catch_up()

    def _start_afresh(self) -> None:
        self._revision = self._env.scope.journal.revision
        self._families = Families(self._constructors if self._plain is None else self._plain.constructors)
        self._library = Library(self._env, self._statements, self._families)
        signature = self._signature if self._plain is None else self._plain.signature
        self._verifier = Verifier(signature, self._families)

    def _constructors(self, family: Head) -> list[Constant]:
        assert isinstance(family, Constant)
        return [symbol.constant for symbol in self._env.scope.by_constant[family].clauses]
