"""What %total, %reduces and %unique claim, as statements of the logic."""

from __future__ import annotations

from typing import Final, final

from lf.certify.claims import Claim, Kind, Outside
from lf.certify.rearranging import Rearrangement
from lf.elaborate.occurrences import occurs
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import App, Term
from lf.meta.environment import Environment
from lf.meta.families import Family, Measure, Mode, Reduction
from lf.syntax import scope
from lf.syntax.statements import INPUT, OUTPUT, UNIQUE_OUTPUT, Form
from lf.syntax.statements import Relation as Declared
from lf.verify.logic import Binder, Block, Conclusion, Relation, Statement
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

    def __init__(self, claim: Claim, statement: Statement, places: list[int]) -> None:
        self.claim = claim
        self.statement = statement
        self.places = places


@final
class Statements:
    """Each statement and block is made once, as the verifier knows them by identity."""

    def __init__(self, env: Environment) -> None:
        self._env = env
        self._blocks: dict[scope.Block, Block] = {}
        self._parts: dict[tuple[Block, tuple[bool, ...]], Block] = {}
        self._lemmas: dict[Mode | Reduction, Lemma] = {}
        self._wider: dict[tuple[Mode, tuple[Block, ...]], Lemma] = {}

    def of(self, claim: Claim) -> Lemma:
        family = claim.family
        declared: Mode | Reduction | None
        if claim.kind is Kind.REDUCES:
            declared = family.reductions[claim.number]
        else:
            declared = family.mode if claim.kind is Kind.TOTAL else family.unique
        if declared is None or family.worlds is None:
            raise Outside(f"`{family.name}` has no {'%mode' if declared is None else '%worlds'}")
        lemma = self._lemmas.get(declared)
        if lemma is None:
            worlds = [self._block(block) for block in family.worlds]
            if isinstance(declared, Reduction):
                lemma = self._reduces(claim, declared, worlds)
            elif claim.kind is Kind.TOTAL:
                lemma = self._total(claim, declared, worlds)
            else:
                lemma = self._unique(claim, declared, worlds)
            self._lemmas[declared] = lemma
        return lemma

    def widened(self, lemma: Lemma, blocks: list[Block]) -> Lemma:
        """The same %unique, in worlds that have these blocks too."""
        family = lemma.claim.family
        assert family.unique is not None
        worlds = list(dict.fromkeys(lemma.statement.worlds + self._relevant(blocks, family)))
        key = (family.unique, tuple(worlds))
        if key not in self._wider:
            self._wider[key] = self._unique(lemma.claim, family.unique, worlds)
        return self._wider[key]

    def _total(self, claim: Claim, mode: Mode, worlds: list[Block]) -> Lemma:
        """For all inputs there are outputs and a derivation."""
        family = claim.family
        telescope, atom = self._telescope(family)
        for wanted in (INPUT, OUTPUT):
            for position, sign in enumerate(mode.modes):
                if sign == wanted:
                    telescope.add(position, mode.names[position])
        if len(telescope.binders) < len(mode.modes):
            raise Outside(f"an argument of `{family.name}` is neither an input nor an output")
        judgement = telescope.moved(atom, len(mode.modes))
        return self._lemma(claim, worlds, telescope, mode.modes.count(INPUT), judgement, [])

    def _reduces(self, claim: Claim, reduction: Reduction, worlds: list[Block]) -> Lemma:
        """For all arguments and each derivation, the terms compare, and so do their sizes."""
        family = claim.family
        telescope, atom = self._telescope(family)
        count = len(telescope.places)
        for position, product in enumerate(self._env.telescope(family.symbol).products):
            telescope.add(position, product.name if family.mode is None else family.mode.names[position])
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
        return self._lemma(claim, worlds, telescope, count + 1, None, conclusions)

    def _unique(self, claim: Claim, mode: Mode, worlds: list[Block]) -> Lemma:
        """For all inputs, and two derivations with any other arguments, the -1 arguments are equal."""
        telescope, atom = self._telescope(claim.family)
        count = len(mode.modes)
        for position in range(count):
            if mode.modes[position] == INPUT:
                telescope.add(position, mode.names[position])
        copies: list[list[int]] = []
        for mark in ("", "'"):
            for position in range(count):
                if mode.modes[position] != INPUT:
                    telescope.add(position, (mode.names[position] or "X") + mark)
            telescope.binders.append(Binder("D" + mark, telescope.moved(atom, count)))
            copies.append(telescope.places.copy())
        conclusions = [
            Conclusion(copies[0][position], Relation.EQUAL, copies[1][position])
            for position in range(count)
            if mode.modes[position] == UNIQUE_OUTPUT
        ]
        telescope.places = copies[0]
        return self._lemma(claim, worlds, telescope, len(telescope.binders), None, conclusions)

    def _lemma(
        self,
        claim: Claim,
        worlds: list[Block],
        telescope: Rearrangement,
        inputs: int,
        judgement: Term | None,
        conclusions: list[Conclusion],
    ) -> Lemma:
        relevant = self._relevant(worlds, claim.family)
        name = f"{claim.kind.value} {claim.family.name}"
        statement = Statement(name, relevant, worlds, telescope.binders, inputs, judgement, conclusions)
        return Lemma(claim, statement, telescope.places)

    def _telescope(self, family: Family) -> tuple[Rearrangement, Term]:
        """The family's arguments, none of them placed yet, and the family applied to them."""
        rewriter = Rewriter()
        binders: list[Binder] = []
        enter(rewriter, binders, self._env.type_of(family.symbol))
        args = [indexed(rewriter, len(binders) - 1 - at, each.type) for at, each in enumerate(binders)]
        return Rearrangement(rewriter, binders), App(family.symbol.constant, tuple(args))

    def _block(self, block: scope.Block) -> Block:
        if block not in self._blocks:
            binders = [Binder(name, type_) for name, type_ in self._env.block_context(block)]
            self._blocks[block] = Block(block.name, binders, len(block.some))
        return self._blocks[block]

    def _relevant(self, worlds: list[Block], family: Family) -> list[Block]:
        """The blocks without the entries that cannot occur in the family, which makes the statement
        stronger: a caller need not have those, nor terms for the `some` variables that then go unused."""
        env = self._env
        parts: dict[Block, None] = {}
        for block in worlds:
            keep = [env.is_below(env.family_of(each.type), family) for each in block.binders[block.some :]]
            if any(keep):
                key = (block, tuple(keep))
                if key not in self._parts:
                    self._parts[key] = _part(block, keep)
                parts[self._parts[key]] = None
        return list(parts)


def _part(block: Block, entries: list[bool]) -> Block:
    binders = block.binders
    keep = [False] * block.some + entries
    for position in reversed(range(len(binders))):
        keep[position] = keep[position] or any(
            keep[later] and occurs(later - 1 - position, binders[later].type)
            for later in range(position + 1, len(binders))
        )
    if all(keep):
        return block
    telescope = Rearrangement(Rewriter(), binders)
    for position in range(len(binders)):
        if keep[position]:
            telescope.add(position, binders[position].name)
    return Block(block.name, telescope.binders, sum(keep[: block.some]))


def positions(measure: Measure) -> list[int]:
    """The arguments of an order, left to right. What decreases in it decreases lexicographically in these."""
    if measure.form is Form.ARGUMENT:
        return [measure.position]
    return [position for part in measure.parts for position in positions(part)]


def _is_lexicographic(measure: Measure) -> bool:
    is_list = measure.form is Form.LEXICOGRAPHIC and len(measure.parts) > 1
    return is_list or any(_is_lexicographic(part) for part in measure.parts)
