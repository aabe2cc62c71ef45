"""Each claim as a statement of the logic. Nothing is read but the claim, and the types that it names."""

from __future__ import annotations

from typing import Final, final

from lf.certify.rearranging import Rearrangement
from lf.elaborate.occurrences import occurs
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import App, Term
from lf.meta.claims import Claim, Kind, Measure, Mode, Outside, Reduction, Worlds
from lf.meta.clauses import Entry
from lf.meta.environment import Environment
from lf.meta.families import Family
from lf.syntax import scope
from lf.syntax.statements import INPUT, OUTPUT, UNIQUE_OUTPUT, Form
from lf.syntax.statements import Relation as Declared
from lf.verify.logic import AUXILIARY, Binder, Block, Conclusion, Label, Relation, Statement
from lf.verify.shapes import enter, indexed
from lf.verify.store import Store

# What a %reduces says, and what an induction uses.
_RELATIONS: Final = {
    Declared.LESS: (Relation.PROPER_SUBTERM, Relation.LESS),
    Declared.AT_MOST: (Relation.SUBTERM, Relation.AT_MOST),
    Declared.EQUAL: (Relation.EQUAL, Relation.AT_MOST),
}


@final
class Lemma:
    """A claim and its statement. `places` has the position there of each of the family's arguments."""

    def __init__(self, claim: Claim, family: Family, statement: Statement, places: list[int]) -> None:
        self.family = family
        self.claim = claim
        self.statement = statement
        self.places = places


@final
class Statements:
    """Each statement and block is made once, as the verifier knows them by identity."""

    def __init__(self, env: Environment) -> None:
        self._env = env
        self._blocks: dict[scope.Block, Block] = {}
        self._parts: dict[tuple[Block, tuple[bool, ...]], tuple[Block, list[bool]]] = {}
        self._lemmas: dict[str, Lemma] = {}
        self._wider: dict[tuple[str, tuple[Block, ...]], Lemma] = {}

    def of(self, claim: Claim) -> Lemma:
        key = claim.key
        lemma = self._lemmas.get(key)
        if lemma is None:
            lemma = self._lemmas[key] = self._stated(claim, f"{claim.kind.value} {claim.subject.name}")
        return lemma

    def auxiliary(self, claim: Claim) -> Lemma:
        """For a helper, which one certificate both proves and uses."""
        return self._stated(claim, f"{AUXILIARY} {claim.subject.name}")

    def widened(self, lemma: Lemma, blocks: list[Block]) -> Lemma:
        """The same %unique as a helper, in worlds that have these blocks too."""
        env, claim = self._env, lemma.claim
        needed = [
            tuple(
                [env.is_below(env.family_of(each.type), lemma.family) for each in block.binders[block.some :]]
            )
            for block in blocks
        ]
        worlds = list(dict.fromkeys(lemma.statement.worlds + self._parts_of(blocks, needed)))
        key = (claim.key, tuple(worlds))
        if key not in self._wider:
            wider = self._wider[key] = self.auxiliary(claim)
            wider.statement.worlds = wider.statement.declared = worlds
        return self._wider[key]

    def block(self, block: scope.Block) -> Block:
        if block not in self._blocks:
            binders = [Binder(name, type_) for name, type_ in self._env.block_context(block)]
            self._blocks[block] = Block(block.name, binders, len(block.some))
        return self._blocks[block]

    def label(self, lemma: Lemma, entry: Entry) -> Label | None:
        """Of an entry of the declared worlds, unless the statement does without it."""
        worlds = lemma.claim.worlds
        assert worlds is not None
        block, needed = self.block(entry.block), worlds.needed[worlds.blocks.index(entry.block)]
        if not any(needed):
            return None
        part, keep = self._parts[block, needed]
        at = block.some + entry.index
        return (part, sum(keep[block.some : at])) if keep[at] else None

    def _stated(self, claim: Claim, name: str) -> Lemma:
        if claim.worlds is not None and claim.reduction is not None:
            return self._reduces(claim, name, claim.reduction, claim.worlds)
        if claim.worlds is None or claim.mode is None:
            raise Outside(f"`{claim.subject.name}` has no {'%worlds' if claim.worlds is None else '%mode'}")
        if claim.kind is Kind.UNIQUE:
            return self._unique(claim, name, claim.mode, claim.worlds)
        return self._total(claim, name, claim.mode, claim.worlds)

    def _total(self, claim: Claim, name: str, mode: Mode, worlds: Worlds) -> Lemma:
        """For all inputs there are outputs; and, if it is a %total, a derivation."""
        family = claim.subject
        telescope, atom = self._telescope(family)
        for wanted in (INPUT, OUTPUT):
            for position, sign in enumerate(mode.signs):
                if sign == wanted:
                    telescope.add(position, mode.names[position])
        if len(telescope.binders) < len(mode.signs):
            raise Outside(f"an argument of `{family.name}` is neither an input nor an output")
        judgement = telescope.moved(atom, len(mode.signs)) if claim.kind is Kind.TOTAL else None
        return self._lemma(claim, name, worlds, telescope, mode.signs.count(INPUT), judgement, [])

    def _reduces(self, claim: Claim, name: str, reduction: Reduction, worlds: Worlds) -> Lemma:
        """For all arguments and each derivation, the terms compare, and so do their sizes."""
        family = claim.subject
        telescope, atom = self._telescope(family)
        count = len(telescope.places)
        for position, product in enumerate(self._env.telescope(family).products):
            telescope.add(position, product.name if claim.mode is None else claim.mode.names[position])
        telescope.binders.append(Binder("D", atom))
        smaller, larger = positions(reduction.smaller), positions(reduction.larger)
        if len(smaller) > 1 and reduction.relation is not Declared.EQUAL:
            if reduction.relation is Declared.LESS or _is_lexicographic(reduction.smaller):
                raise Outside(f"the %reduces of `{family.name}` can hold in several ways")
        conclusions: list[Conclusion] = []
        for left, right in zip(smaller, larger, strict=True):
            conclusions += [Conclusion(left, each, right) for each in _RELATIONS[reduction.relation]]
            if reduction.relation is Declared.EQUAL:
                conclusions.append(Conclusion(right, Relation.AT_MOST, left))
                if not Store().same_shape(telescope.binders[left].type, telescope.binders[right].type):
                    raise Outside(f"the %reduces of `{family.name}` equates terms of different shapes")
        return self._lemma(claim, name, worlds, telescope, count + 1, None, conclusions)

    def _unique(self, claim: Claim, name: str, mode: Mode, worlds: Worlds) -> Lemma:
        """For all inputs, and two derivations with any other arguments, the -1 arguments are equal."""
        telescope, atom = self._telescope(claim.subject)
        count = len(mode.signs)
        for position in range(count):
            if mode.signs[position] == INPUT:
                telescope.add(position, mode.names[position])
        copies: list[list[int]] = []
        for mark in ("", "'"):
            for position in range(count):
                if mode.signs[position] != INPUT:
                    telescope.add(position, (mode.names[position] or "X") + mark)
            telescope.binders.append(Binder("D" + mark, telescope.moved(atom, count)))
            copies.append(telescope.places.copy())
        conclusions = [
            Conclusion(copies[0][position], Relation.EQUAL, copies[1][position])
            for position in range(count)
            if mode.signs[position] == UNIQUE_OUTPUT
        ]
        telescope.places = copies[0]
        return self._lemma(claim, name, worlds, telescope, len(telescope.binders), None, conclusions)

    def _lemma(
        self,
        claim: Claim,
        name: str,
        worlds: Worlds,
        telescope: Rearrangement,
        inputs: int,
        judgement: Term | None,
        conclusions: list[Conclusion],
    ) -> Lemma:
        declared = [self.block(block) for block in worlds.blocks]
        parts = self._parts_of(declared, list(worlds.needed))
        statement = Statement(name, parts, declared, telescope.binders, inputs, judgement, conclusions)
        return Lemma(claim, self._env.family(claim.subject), statement, telescope.places)

    def _telescope(self, family: scope.Symbol) -> tuple[Rearrangement, Term]:
        """The family's arguments, none of them placed yet, and the family applied to them."""
        rewriter = Rewriter()
        binders: list[Binder] = []
        enter(rewriter, binders, self._env.type_of(family))
        args = [indexed(rewriter, len(binders) - 1 - at, each.type) for at, each in enumerate(binders)]
        return Rearrangement(rewriter, binders), App(family.constant, tuple(args))

    def _parts_of(self, blocks: list[Block], needed: list[tuple[bool, ...]]) -> list[Block]:
        """The blocks with only the entries that are needed, which makes the statement stronger: a caller
        need not have the others, nor terms for the `some` variables that then go unused."""
        parts: dict[Block, None] = {}
        for block, keep in zip(blocks, needed, strict=True):
            if any(keep):
                key = (block, keep)
                if key not in self._parts:
                    self._parts[key] = _part(block, list(keep))
                parts[self._parts[key][0]] = None
        return list(parts)


def _part(block: Block, entries: list[bool]) -> tuple[Block, list[bool]]:
    """With which of the block's binders it keeps."""
    binders = block.binders
    keep = [False] * block.some + entries
    for position in reversed(range(len(binders))):
        keep[position] = keep[position] or any(
            keep[later] and occurs(later - 1 - position, binders[later].type)
            for later in range(position + 1, len(binders))
        )
    if all(keep):
        return block, keep
    telescope = Rearrangement(Rewriter(), binders)
    for position in range(len(binders)):
        if keep[position]:
            telescope.add(position, binders[position].name)
    return Block(block.name, telescope.binders, sum(keep[: block.some])), keep


def positions(measure: Measure) -> list[int]:
    """The arguments of an order, left to right. What decreases in it decreases lexicographically in these."""
    if measure.form is Form.ARGUMENT:
        return [measure.position]
    return [position for part in measure.parts for position in positions(part)]


def _is_lexicographic(measure: Measure) -> bool:
    is_list = measure.form is Form.LEXICOGRAPHIC and len(measure.parts) > 1
    return is_list or any(_is_lexicographic(part) for part in measure.parts)
