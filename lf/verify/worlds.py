"""When a lemma applies in a context: what is left, without the entries that do not concern the lemma,
is made of instances of its blocks."""

from __future__ import annotations

from typing import final

from lf.kernel.signature import Signature
from lf.verify.families import Families
from lf.verify.logic import Binder, Block, Placement, Proof, Statement, require
from lf.verify.shapes import family_of, indexed
from lf.verify.telescopes import Typing


@final
class Worlds:
    """What it finds of a block is kept for later proofs, so no clause's variables are in scope for it."""

    def __init__(self, signature: Signature, families: Families) -> None:
        self._signature = signature
        self._families = families
        self._well_formed: set[Block] = set()
        self._accepted: dict[Statement, set[Block]] = {}

    def check_block(self, block: Block) -> None:
        if block not in self._well_formed:
            require(0 <= block.some <= len(block.binders), "a block has fewer binders than `some` variables")
            Typing(self._signature).enter(block.binders)
            self._well_formed.add(block)

    def check_views(self, blocks: list[Block], lemma: Statement, proof: Proof) -> None:
        """The lemma applies in every Φ that is made of these blocks."""
        accepted = self._accepted.get(lemma)
        if accepted is None:
            accepted = self._accepted[lemma] = set(lemma.worlds)
        for block in blocks:
            if block not in accepted:
                typing = Typing(self._signature)
                typing.assume(block.binders)
                view = proof.views.get((block, lemma)) or []
                self.check_entries(typing, block.binders, block.some, view, lemma)
                accepted.add(block)

    def check_entries(
        self, typing: Typing, context: list[Binder], first: int, placements: list[Placement], lemma: Statement
    ) -> None:
        """Γ is the context. From `first` on, each entry is placed once, or does not concern the lemma."""
        if first == len(context):
            return
        unplaced = set(range(first, len(context)))
        for placement in placements:
            block = placement.block
            require(block in lemma.worlds, "a lemma is given a block that its worlds lack")
            require(len(placement.some) == block.some, "a block is given too few or too many `some` terms")
            terms = placement.some.copy()
            for position in placement.positions:
                require(position in unplaced, "an entry is placed twice, or is not there")
                unplaced.discard(position)
                terms.append(indexed(typing.rewriter, len(context) - 1 - position, context[position].type))
            typing.check_terms([], terms, block.binders, len(block.binders))
        for position in unplaced:
            family = family_of(typing.rewriter, context[position].type)
            concerns = self._families.concerns(typing.rewriter, lemma)
            require(family not in concerns, "a lemma is called with an entry that its worlds lack")
