"""What a reader is told of each declaration: what it is, how far it is proved, and what it rests on."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from enum import Enum
from typing import Final

from lf.elaborate.walks import constants_used_by
from lf.loading.standing import Standing
from lf.meta.claims import Claim, Kind, Mode
from lf.publish import figures
from lf.publish.figures import Inference, Quantified
from lf.publish.formulas import Formula, Style
from lf.publish.notation import parameters_of
from lf.publish.reading import Claimed, Declared, Reading
from lf.syntax.scope import Block, Symbol
from lf.syntax.statements import INPUT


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
    TRUSTED = "rests on trust"
    NONE = "not proved"

    @property
    def holds(self) -> bool:
        return self not in (Proof.TRUSTED, Proof.NONE)


MEANINGS: Final = {
    Proof.CERTIFIED: "its proof was checked, and the verifier has confirmed a certificate of it",
    Proof.TERM: "the kernel has checked its proof term, from the axioms listed",
    Proof.CHECKED: "its proof was checked, but has no certificate",
    Proof.TRUSTED: "it, or something that it uses, is assumed without proof",
    Proof.NONE: "it is stated, but its proof is missing, unfinished or rejected",
}
_PROOFS: Final = {"certified": Proof.CERTIFIED, "checked": Proof.CHECKED, "trusted": Proof.TRUSTED}


@dataclass
class Statement:
    """A theorem. With no `worlds` none were declared, and with no `quantified` no mode."""

    quantified: Quantified | None
    worlds: tuple[Block, ...] | None
    proof: Proof
    reason: str

    @property
    def shortfall(self) -> str:
        return f"{'Not certified' if self.proof.holds else 'Not proved'}: {self.reason}."


@dataclass(eq=False)
class Item:
    """A declaration that gets a display of its own.

    `rules` are those of a judgement, or a lemma itself. `rests_on` and `used_by` are theorems and lemmas.
    """

    declared: Declared
    sort: Sort
    form: Formula = field(default_factory=list)
    productions: list[tuple[Symbol, Formula]] = field(default_factory=list)
    rules: list[tuple[Symbol, Inference]] = field(default_factory=list)
    statements: list[Statement] = field(default_factory=list)
    proof: Proof | None = None  # the worst of its statements
    caveat: str = ""
    rests_on: list[Item] = field(default_factory=list)
    used_by: list[Item] = field(default_factory=list)
    axioms: list[Symbol] = field(default_factory=list)

    @property
    def title(self) -> str:
        """Nothing is called a theorem or a lemma unless it is proved."""
        is_doubted = self.proof is not None and not self.proof.holds and self.sort is not Sort.JUDGEMENT
        return "Claim" if is_doubted else self.sort.value


class Catalogue:
    """`keys` gives each declaration a name of its own: see `_keys`."""

    def __init__(self, reading: Reading) -> None:
        self.reading = reading
        self._scope = reading.scope
        self._env = reading.pipeline.loader.theory.env
        self._symbols = [each for each in reading.declared if isinstance(each, Symbol)]
        self._order = {each: number for number, each in enumerate(reading.declared)}
        self._claimed: dict[Symbol, list[Claimed]] = {}
        for claimed in reading.claimed:
            self._claimed.setdefault(claimed.family, []).append(claimed)
        self._standings = {(each.source, each.start, each.name): each for each in reading.report.theorems}
        families = [each for each in self._symbols if each.is_family and not each.is_defined]
        self._indices = {family: self._index_families(family) for family in families}
        self._indexing = {index for indices in self._indices.values() for index in indices}
        self.keys, ordinals = _keys(reading.declared)
        self.style = Style(self._scope, reading.notations, ordinals, self._syntax())
        self.items = {each: item for each in reading.declared if (item := self._item(each)) is not None}
        self.results = [each for each in self.items.values() if each.proof is not None]
        self._connect()

    @property
    def without_total(self) -> list[Symbol]:
        """The judgements that have a mode and worlds, and so may have been meant as theorems."""
        unclaimed = [each for each in self._indices if each in self.items and self.items[each].proof is None]
        return [each for each in unclaimed if self._mode(each) and self._env.family(each).worlds is not None]

    def label(self, declared: Declared) -> str:
        """The second clause of `plus` is `plus 2`, if it has no name."""
        return self.keys[declared].replace(":-", " ") if declared.name == "-" else declared.name

    def spells_out(self, statement: Statement) -> bool:
        """Whether to give its blocks in full. Those of a %theorem have no other display."""
        blocks = statement.worlds or ()
        return len(blocks) <= 2 or any(each not in self.items for each in blocks)

    def block_contents(self, block: Block) -> Formula:
        item = self.items.get(block)
        return figures.block_contents(self.style, block) if item is None else item.form

    def _index_families(self, family: Symbol) -> list[Symbol]:
        return [self._scope.family_of(each.domain) for each in parameters_of(family.constant.classifier)]

    def _syntax(self) -> set[Symbol]:
        """LF does not tell terms from derivations, so this is a guess, which bears only on the layout.

        A family is syntax if it has no index; or has one, as `tm : tp -> type` does, and is an argument
        of a judgement, which is a family that has no mode or that is itself the subject of another.
        """
        syntax = {family for family, indices in self._indices.items() if not indices}
        for family, indices in self._indices.items():
            if family in self._indexing or self._mode(family) is None:
                syntax.update(each for each in indices if len(self._indices.get(each, ())) == 1)
        return syntax

    def _mode(self, family: Symbol) -> Mode | None:
        return self._env.family(family).mode

    def _item(self, declared: Declared) -> Item | None:
        style = self.style
        if isinstance(declared, Block):
            is_union = declared.members != [declared]
            return None if is_union else Item(declared, Sort.BLOCK, figures.block_contents(style, declared))
        if declared.keyword == "%use":
            return None
        if declared.is_defined and not declared.is_family and declared.family not in style.syntax:
            item = Item(declared, Sort.LEMMA, rules=[(declared, figures.rule(style, declared))])
            item.proof = Proof.TERM
            if declared in self.reading.unfinished:
                item.proof, item.caveat = Proof.NONE, "Its proof has holes."
            return item
        if declared.is_defined:
            item = Item(declared, Sort.DEFINITION, figures.definition(style, declared))
            item.caveat = "It has holes." if declared in self.reading.unfinished else ""
            return item
        return self._family(declared) if declared.is_family else None

    def _family(self, family: Symbol) -> Item:
        style, indices = self.style, self._indices[family]
        is_stated = family.keyword == "%theorem"
        is_about_derivations = any(each not in style.syntax for each in indices)
        is_theorem = is_stated or (
            is_about_derivations
            and family not in self._indexing
            and (family in self._claimed or self._mode(family) is not None)
        )
        clauses = [each for each in family.clauses if not each.is_defined]
        if is_theorem:
            item = Item(family, Sort.THEOREM)
        elif indices or family in self._claimed:
            item = Item(family, Sort.JUDGEMENT, figures.form(style, family))
            item.rules = [(each, figures.rule(style, each)) for each in clauses]
        else:
            item = Item(family, Sort.SYNTAX, figures.sort_heading(style, family))
            item.productions = [(each, figures.form(style, each)) for each in clauses]
        if self._env.family(family).damaged and not is_theorem:
            item.caveat = "A statement about it was rejected, so something may be missing here."
        item.statements = [self._statement(item, family, each) for each in self._claimed.get(family, [])]
        if is_theorem and not item.statements:
            reason = f"no {'%prove' if is_stated else '%total'} is given for it"
            item.statements = [self._stated(item, family, None, Proof.NONE, reason)]
        item.proof = max([each.proof for each in item.statements], key=list(Proof).index, default=None)
        return item

    def _statement(self, item: Item, family: Symbol, claimed: Claimed) -> Statement:
        place = claimed.place
        standing: Standing | None = self._standings.get((place.source, place.start, family.name))
        proof, reason = Proof.NONE, "it is rejected"
        if claimed.keyword == "%assert":
            proof, reason = Proof.TRUSTED, "it is asserted"
        elif standing is not None:
            proof, reason = _PROOFS.get(standing.status.value, Proof.NONE), standing.reason
        return self._stated(item, family, claimed.claim, proof, self.reading.without_folders(reason))

    def _stated(
        self, item: Item, family: Symbol, claim: Claim | None, proof: Proof, reason: str
    ) -> Statement:
        """What is shown as proved is the claim that has the verdict, whatever was declared later."""
        if claim is None:
            known = self._env.family(family)
            claim = known.facts.stated or known.claim(Kind.TOTAL)
            proof = Proof.NONE if proof.holds else proof
        quantified = None
        if claim.mode is not None and claim.mode.is_functional:
            quantified = figures.quantified(self.style, family, claim.mode)
            pairs = zip(self._indices[family], claim.mode.signs, strict=True)
            outputs = [index for index, sign in pairs if sign is not INPUT]
            # The clauses of a proof say nothing that a reader needs, if the outputs' types say it all.
            speaks = any(each not in self.style.syntax or not each.clauses for each in outputs)
            if claim.kind is Kind.THEOREM or (item.sort is Sort.THEOREM and speaks):
                quantified.relation = []
        worlds = None if claim.worlds is None else claim.worlds.blocks
        return Statement(quantified, worlds, proof, reason)

    def _connect(self) -> None:
        by_search = self._lemmas_of_searches()
        axioms: dict[Symbol, set[Symbol]] = {}
        for item in self.results:
            symbol = item.declared
            assert isinstance(symbol, Symbol)
            constants = set().union(*[constants_used_by(each.constant) for each in [symbol, *symbol.clauses]])
            used = {self._scope.by_constant.get(each) for each in constants} | by_search.get(symbol, set())
            known = [each for each in used if each is not None and each is not symbol and each in self._order]
            known.sort(key=self._order.__getitem__)
            item.rests_on = [it for each in known if (it := self.items.get(each)) and it.proof is not None]
            if item.sort is Sort.LEMMA:
                # A derivation uses the rules of a family, and never the theorem that it is total.
                item.rests_on = [each for each in item.rests_on if each.sort is Sort.LEMMA]
                own = {each for each in known if each.is_constructor and each.family not in self.style.syntax}
                axioms[symbol] = own.union(*[axioms.get(each, ()) for each in known])
                item.axioms = sorted(axioms[symbol], key=self._order.__getitem__)
                gap = next((each for each in item.rests_on if each.proof is Proof.NONE), None)
                if gap is not None and item.proof is Proof.TERM:
                    item.proof, item.caveat = (
                        Proof.NONE,
                        f"It uses `{gap.declared.name}`, which is unfinished.",
                    )
            for lemma in item.rests_on:
                lemma.used_by.append(item)

    def _lemmas_of_searches(self) -> dict[Symbol, set[Symbol]]:
        """A %prove leaves no clauses, so only its certificate tells what it has used."""
        subjects = {each.claim.key: each.family for each in self.reading.claimed if each.claim is not None}
        lemmas: dict[Symbol, set[Symbol]] = {}
        for entry in self.reading.pipeline.theorems.certified():
            outcome = entry.found()
            for claim in entry.claims:
                if claim.kind is Kind.THEOREM and outcome is not None and outcome.note is not None:
                    used = {subjects[key] for key in outcome.note.lemmas if key in subjects}
                    lemmas.setdefault(claim.subject, set()).update(used)
        return lemmas

    def tally(self) -> list[tuple[Proof, int]]:
        counts = Counter(each.proof for each in self.results)
        return [(proof, counts[proof]) for proof in Proof if counts[proof]]

    def verdict(self) -> tuple[bool, str]:
        """Whether all is well, and a sentence on the whole development."""
        report = self.reading.report
        doubted = sum(count for proof, count in self.tally() if not proof.holds)
        if report.errors:
            return False, f"This development does not check: it has {counted(report.errors, 'error')}."
        if report.status != "ok":
            return False, "The check of this development was left undecided."
        if doubted:
            verb = "is" if doubted == 1 else "are"
            return False, f"{counted(doubted, 'claim')} of this development {verb} not proved."
        if report.trusted:
            return False, f"This development takes {counted(len(report.trusted), 'statement')} on trust."
        sentence = "This development checks, and " + (
            "each of its theorems and lemmas is proved." if self.results else "states no theorem."
        )
        if self.without_total:
            sentence += (
                f" No totality is claimed for {counted(len(self.without_total), 'judgement')} with worlds."
            )
        return True, sentence


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _keys(declared: list[Declared]) -> tuple[dict[Declared, str], dict[Symbol, int]]:
    """The first of a name keeps it, and later ones are `name:2` and so on, as no name has a colon. A clause
    that is called `-` is `family:-1`, and so on.

    The second result has the numbers of those later ones that their place in a term does not tell apart.
    """
    seen: Counter[str] = Counter()
    keys: dict[Declared, str] = {}
    ordinals: dict[Symbol, int] = {}
    kinds: set[tuple[str, Symbol | None]] = set()
    for each in declared:
        if isinstance(each, Symbol) and each.name == "-" and not each.is_family and each.family in keys:
            stem = f"{keys[each.family]}:-"
            seen[stem] += 1
            keys[each] = f"{stem}{seen[stem]}"
            continue
        seen[each.name] += 1
        keys[each] = each.name if seen[each.name] == 1 else f"{each.name}:{seen[each.name]}"
        if isinstance(each, Symbol):
            kin = (each.name, None if each.is_family else each.family)
            if kin in kinds:
                ordinals[each] = seen[each.name]
            kinds.add(kin)
    return keys, ordinals
