"""A display as data: what it shows, and how far that is proved."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from enum import Enum
from typing import Final

from lf.publish.declarations import Declared
from lf.publish.figures import Inference, Quantified
from lf.publish.formulas import Formula
from lf.syntax.scope import Block, Place, Symbol


class Sort(Enum):
    SYNTAX = "Syntax"
    JUDGEMENT = "Judgement"
    THEOREM = "Theorem"
    LEMMA = "Lemma"  # a definition whose value is a derivation
    DEFINITION = "Definition"
    BLOCK = "Context block"


class Proof(Enum):
    """From the best to the worst. The value is what the reader sees."""

    CERTIFIED = "certified"
    TERM = "proved"
    CHECKED = "checked"
    ASSUMING = "under assumptions"
    REQUIRED = "required"
    TRUSTED = "rests on trust"
    NONE = "not proved"

    @property
    def holds(self) -> bool:
        return self in (Proof.CERTIFIED, Proof.TERM, Proof.CHECKED)

    @property
    def is_doubted(self) -> bool:
        """What a signature assumes is no fault, as each instance must supply it."""
        return self in (Proof.TRUSTED, Proof.NONE)

    def title(self, proved: str) -> str:
        """Nothing is called a theorem or a lemma unless it is proved."""
        return "Claim" if self.is_doubted else "Requirement" if self is Proof.REQUIRED else proved


MEANINGS: Final = {
    Proof.CERTIFIED: "its proof was checked, and the verifier has confirmed a certificate of it",
    Proof.TERM: "the kernel has checked its proof term, from the axioms listed",
    Proof.CHECKED: "its proof was checked, but has no certificate",
    Proof.ASSUMING: "it is proved in a signature, from what that requires of its parameters",
    Proof.REQUIRED: "a signature assumes it, and each instance must supply a proof",
    Proof.TRUSTED: "it, or something that it uses, is assumed without proof",
    Proof.NONE: "it is stated, but its proof is missing, unfinished or rejected",
}


@dataclass
class Statement:
    """A theorem. With no `worlds` none were declared, and with no `quantified` no mode."""

    quantified: Quantified | None
    worlds: tuple[Block, ...] | None
    proof: Proof
    reason: str

    @property
    def shortfall(self) -> str:
        return f"{'Not proved' if self.proof.is_doubted else 'Not certified'}: {self.reason}."


@dataclass(eq=False)
class Item:
    """A declaration that gets a display of its own.

    `rules` are those of a judgement, or a lemma itself. `rests_on` and `used_by` are theorems and lemmas.
    It is shown at the `place`. One that an instance has copied, and nobody has added to, `is_folded` away.
    """

    declared: Declared
    sort: Sort
    place: Place
    form: Formula = field(default_factory=list)
    productions: list[tuple[Symbol, Formula]] = field(default_factory=list)
    rules: list[tuple[Symbol, Inference]] = field(default_factory=list)
    statements: list[Statement] = field(default_factory=list)
    proof: Proof | None = None  # the worst of its statements
    remark: str = ""
    caveat: str = ""
    rests_on: list[Item] = field(default_factory=list)
    used_by: list[Item] = field(default_factory=list)
    axioms: list[Declared] = field(default_factory=list)
    is_folded: bool = False

    @property
    def title(self) -> str:
        is_result = self.proof is not None and self.sort is not Sort.JUDGEMENT
        return self.proof.title(self.sort.value) if self.proof and is_result else self.sort.value

    @property
    def emptiness(self) -> str:
        """What is said of a family that has no constant."""
        is_opaque = isinstance(self.declared, Symbol) and self.declared.is_opaque
        return "a parameter" if is_opaque else "no rule" if self.sort is Sort.JUDGEMENT else "no constructor"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def summary(items: list[Item]) -> str:
    counts = Counter([each.title.lower().replace("syntax", "sort") for each in items])
    nouns = ("sort", "judgement", "definition", "context block", "theorem", "lemma", "requirement", "claim")
    return ", ".join([counted(counts[noun], noun) for noun in nouns if counts[noun]])
