"""What a load asks of `lf.certify`."""

from __future__ import annotations

from typing import final

from lf.kernel.terms import Term
from lf.loading.checks import Note
from lf.meta.claims import Claim
from lf.meta.families import Family
from lf.meta.plans import Plans
from lf.syntax.scope import Block, Place, Symbol


@final
class Programs:
    """A proof whose clauses are not in the signature. None of it is believed.

    `clauses` are those of the theorems and of their helpers. `claims` says what a call of a theorem or of a
    lemma stands for. `cases` are further clauses for a block's parameters, as types under all of its entries.
    """

    def __init__(self) -> None:
        self.clauses: dict[Family, list[Symbol]] = {}
        self.claims: dict[Family, Claim] = {}
        self.cases: dict[Block, list[Term]] = {}


class Certifying:
    def note(self, symbol: Symbol) -> None:
        """Must be told of each new constant."""
        raise NotImplementedError

    def certify(self, claims: list[Claim], programs: Programs | None, place: Place, plans: Plans) -> Note:
        """For the directive at the place. With no `programs`, the families' own clauses are the proof."""
        raise NotImplementedError

    def concerns(self, claim: Claim, family: Symbol) -> bool:
        """Whether a new constant of the family can undo the claim's certificate. Raises Outside."""
        raise NotImplementedError

    def file(self, places: list[Place]) -> bytes:
        """The signature, and the certificates of the directives at these places, if they were to be kept."""
        raise NotImplementedError
