"""Puts a theorem's lemmas in order and writes the one goal that checks them all."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from typing import Final

import networkx

from lf.kernel.constants import Constant
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import Lam, Term
from lf.syntax.source import Source
from translate.encode.dialects import TEYJUS
from translate.pack.bundle import Bundle
from translate.pack.core_logic import CoreLogic, NotPackable, core_types
from translate.pack.erasure import Eraser, Lemma, Rule
from translate.pack.pieces import LAST_GOAL, Cutter, TooManyRegisters, fits_whole
from translate.pack.writer import Writer, bound_names

MODULE: Final = "packed"
MAX_SIZE: Final = 1_000_000
# Unfolding may build terms that it then drops, so it gets more steps than the result gets nodes.
_STEPS_PER_NODE: Final = 10
_LEAST_STEPS: Final = 1_000_000


@dataclass(frozen=True)
class PackedProof:
    """`size` counts the constants, variables and λs of the proof term, its lemmas' statements included."""

    theorem: str
    lemmas: tuple[str, ...]
    size: int
    goal: str

    def program(self, dialect: str = "teyjus") -> str:
        """One file with the checker and the proof. Its `main` holds if the proof is accepted."""
        with suppress(TooManyRegisters):
            if dialect == TEYJUS.name:
                return self.in_pieces().text(dialect, MODULE)
        return self.bundle().text(dialect, MODULE)

    def bundle(self) -> Bundle:
        return _with_checker(f"main :-\n{self.goal}.\n")

    def in_pieces(self) -> Bundle:
        """For Teyjus: the same, but cut up if it needs too many registers. May raise TooManyRegisters."""
        if fits_whole(self.goal):
            return self.bundle()
        cutter = Cutter()
        main = cutter.clause("main", self.goal)
        return _with_checker(
            main + "".join(part.declarations + part.clauses for part in [*cutter.parts, LAST_GOAL])
        )


def _with_checker(clauses: str) -> Bundle:
    heading = "% The packed proof. All above is the checker; main holds if it accepts the proof."
    return Bundle(Source("<packed>", f"accumulate checker.\n{heading}\n\ntype main o.\n{clauses}"))


class Packer:
    """Packs theorems of signatures that declare the core logic as signatures/hol does."""

    def __init__(self) -> None:
        self._core = core_types()
        self._reserved = _with_checker("").names()

    def pack(self, theorem: Constant, *, expand: bool = False, max_size: int = MAX_SIZE) -> PackedProof:
        """With `expand`, each use of a lemma is replaced by its proof.

        Raises NotPackable, or the kernel's LimitExceeded if the result would pass `max_size` nodes.
        """
        rewriter = Rewriter(max(_LEAST_STEPS, _STEPS_PER_NODE * max_size))
        eraser = Eraser(CoreLogic(self._core), rewriter, expand)
        if theorem.definition is None or not eraser.is_proof(theorem):
            raise NotPackable(
                "pack-not-theorem", "only a definition whose type ends in `pf ...` is a theorem"
            )
        rule = eraser.rule(theorem.classifier)
        proof = eraser.term(theorem.definition)
        lemmas = _in_dependency_order(proof, eraser)

        writer = Writer(self._reserved, max_size)
        names = writer.name_parameters(rule)
        writer.quantifiers(names)
        writer.write("(check (")
        paragraphs = [writer.paragraph(2)]
        start = writer.size
        for lemma in lemmas:
            paragraphs += lemma_pf(writer, lemma, _proof_of(lemma, eraser))
        writer.term(under(rule, proof), list(names))
        size = writer.size - start
        paragraphs.append(writer.paragraph(4))
        assert rule.index is not None
        writer.write(")")
        writer.argument(rule.index, bound_names(rule, names))
        writer.premises(rule, names, [])
        writer.write(")")
        paragraphs.append(writer.paragraph(2))
        return PackedProof(theorem.name, tuple(lemma.name for lemma in lemmas), size, "\n".join(paragraphs))


def _proof_of(lemma: Lemma, eraser: Eraser) -> Term:
    assert lemma.constant.definition is not None
    return eraser.term(lemma.constant.definition)


def _in_dependency_order(proof: Term, eraser: Eraser) -> list[Lemma]:
    """The lemmas that the proof needs, each after those that it cites, and else as in the source."""
    cited_by: networkx.DiGraph[Lemma] = networkx.DiGraph()
    waiting = list(eraser.lemmas_in(proof))
    cited_by.add_nodes_from(waiting)
    while waiting:
        lemma = waiting.pop()
        for cited in eraser.lemmas_in(_proof_of(lemma, eraser)):
            if cited not in cited_by:
                waiting.append(cited)
            cited_by.add_edge(cited, lemma)
    return list(networkx.lexicographical_topological_sort(cited_by, key=lambda lemma: lemma.constant.rank))


def under(rule: Rule, proof: Term) -> Term:
    """The proof without its λ for each parameter of the rule."""
    for _ in rule.parameters:
        assert isinstance(proof, Lam)
        proof = proof.body
    return proof


def lemma_pf(writer: Writer, lemma: Lemma, proof: Term) -> list[str]:
    """`lemma_pf Rule Proof name\\`, which the rest of the proof follows."""
    rule = lemma.rule
    name = writer.name_lemma(lemma)
    names = writer.name_parameters(rule)
    kept = [names[position] for position in lemma.kept]
    writer.write(f"lemma_pf ({name}\\ ", 2)
    writer.clause(rule, name, names, kept, [])
    writer.write(")")
    statement = writer.paragraph(4)

    writer.write("(" + "".join(f"{each}\\ " for each in kept), len(kept))
    if len(kept) == len(names):
        writer.term(under(rule, proof), list(names))
    else:
        assert rule.index is not None
        for each in names:
            if each not in kept:
                writer.write(f"elam {each}\\ ", 2)
        writer.write("extract", 1)
        writer.argument(rule.index, bound_names(rule, names))
        writer.argument(under(rule, proof), list(names))
    writer.write(f") {name}\\", 1)
    writer.release(names)
    return [statement, writer.paragraph(6)]
