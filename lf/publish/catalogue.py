"""What a reader is told of each declaration: what it is, how far it is proved, and what it rests on."""

from __future__ import annotations

from collections import Counter
from typing import Final

from lf.elaborate.walks import constants_used_by
from lf.meta.claims import Claim, Kind
from lf.publish import figures
from lf.publish.declarations import Claimed, Declared, ModuleName
from lf.publish.formulas import Formula, Style
from lf.publish.items import Item, Proof, Sort, Statement, counted
from lf.publish.notation import parameters_of
from lf.publish.reading import Reading
from lf.syntax.scope import Block, Place, Symbol
from lf.syntax.statements import INPUT

_PROOFS: Final = {"certified": Proof.CERTIFIED, "checked": Proof.CHECKED, "trusted": Proof.TRUSTED}


class Catalogue:
    """`keys` gives each declaration a name of its own: see `_keys`."""

    def __init__(self, reading: Reading) -> None:
        self.reading = reading
        declarations = self.declarations = reading.declarations
        self._scope = declarations.scope
        self._order = {each: number for number, each in enumerate(declarations.all)}
        families = [
            each for each in self._scope.by_constant.values() if each.is_family and not each.is_defined
        ]
        self._indices = {family: self._index_families(family) for family in families}
        self._indexing = {self._first(index) for indices in self._indices.values() for index in indices}
        # What a signature has only taken from another is shown there.
        self.listed = [each for each in declarations.all if not self._is_borrowed(each)]
        self.keys, ordinals = _keys(self.listed, declarations.homes)
        self.style = Style(self._scope, reading.notations, ordinals, self._syntax())
        self.items = {each: item for each in self.listed if (item := self._item(each)) is not None}
        self.results = [each for each in self.items.values() if each.proof is not None]
        for declared, item in self.items.items():
            item.is_folded = declared in declarations.instances and not self._additions(declared)
        self._connect()

    @property
    def without_total(self) -> list[Symbol]:
        """The judgements that have a mode and worlds, and so may have been meant as theorems."""
        unclaimed = [each for each in self._indices if each in self.items and self.items[each].proof is None]
        facts = self.declarations.facts
        return [each for each in unclaimed if facts(each).mode and facts(each).worlds and not each.is_opaque]

    def label(self, declared: Declared) -> str:
        """With its signature. The second clause of `plus` is `plus 2`, if it has no name."""
        declared = declared if declared in self.keys else self.declarations.original(declared)
        if _is_anonymous(declared) and declared in self.keys:
            return self.keys[declared].replace(":-", " ")
        return self.declarations.homes.get(declared, "") + declared.name

    def target(self, declared: Declared) -> Declared:
        """Where a link to it leads: a copy with no display has no text of its own."""
        return declared if declared in self.items else self._first(declared)

    def _first(self, declared: Declared) -> Declared:
        return self.declarations.original(declared) if declared in self.declarations.instances else declared

    def _additions(self, declared: Declared) -> list[Place]:
        """The clauses and claims of a family that are no copies."""
        if not isinstance(declared, Symbol):
            return []
        clauses = [each.place for each in declared.clauses if each not in self.declarations.instances]
        return clauses + [
            each.place for each in self.declarations.claimed.get(declared, []) if not each.is_copied
        ]

    def _is_borrowed(self, declared: Declared) -> bool:
        is_inner_copy = declared in self.declarations.instances and self.declarations.homes[declared]
        is_value = isinstance(declared, Symbol) and self._first(declared) is declared
        return (
            bool(is_inner_copy)
            and not is_value
            and not isinstance(declared, Block)
            and not self._additions(declared)
        )

    def _place(self, declared: Declared) -> Place:
        instance = self.declarations.instances.get(declared)
        return declared.place if instance is None else [*self._additions(declared), instance][0]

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
        syntax = {self._first(family) for family, indices in self._indices.items() if not indices}
        for family, indices in self._indices.items():
            if self._first(family) in self._indexing or self.declarations.facts(family).mode is None:
                syntax.update(self._first(each) for each in indices if len(self._indices.get(each, ())) == 1)
        return {family for family in self._indices if self._first(family) in syntax}

    def _item(self, declared: Declared) -> Item | None:
        style, place = self.style, self._place(declared)
        if isinstance(declared, Block):
            is_union = declared.members != [declared]
            return (
                None
                if is_union
                else Item(declared, Sort.BLOCK, place, figures.block_contents(style, declared))
            )
        if isinstance(declared, ModuleName) or declared.keyword == "%use":
            return None
        has_holes = self._first(declared) in self.declarations.unfinished
        if declared.is_defined and not declared.is_family and declared.family not in style.syntax:
            item = Item(declared, Sort.LEMMA, place, rules=[(declared, figures.rule(style, declared))])
            item.proof, item.caveat = (Proof.NONE, "Its proof has holes.") if has_holes else (Proof.TERM, "")
            return item
        if declared.is_defined:
            form = figures.definition(style, declared)
            return Item(declared, Sort.DEFINITION, place, form, caveat="It has holes." * has_holes)
        return self._family(declared, place) if declared.is_family else None

    def _family(self, family: Symbol, place: Place) -> Item:
        style, indices = self.style, self._indices[family]
        facts, claims = self.declarations.facts(family), self.declarations.claimed.get(family, [])
        is_stated = family.keyword == "%theorem"
        is_theorem = is_stated or (
            any(each not in style.syntax for each in indices)
            and self._first(family) not in self._indexing
            and bool(claims or (facts.mode and not family.is_opaque))
        )
        clauses = [each for each in family.clauses if not each.is_defined and each in self.keys]
        if is_theorem:
            item = Item(family, Sort.THEOREM, place)
        elif indices or claims:
            item = Item(family, Sort.JUDGEMENT, place, figures.form(style, family, facts.mode))
            item.rules = [(each, figures.rule(style, each)) for each in clauses]
        else:
            item = Item(family, Sort.SYNTAX, place, figures.sort_heading(style, family))
            item.productions = [(each, figures.form(style, each)) for each in clauses]
        if not is_theorem and self._is_extension(family):
            item.remark = f"This adds to `{self.label(self._first(family))}`."
        if facts.damaged and not is_theorem:
            item.caveat = "A statement about it was rejected, so something may be missing here."
        item.statements = [self._statement(item, family, each) for each in claims]
        if is_theorem and not claims:
            reason = f"no {'%prove' if is_stated else '%total'} is given for it"
            item.statements = [self._stated(item, family, None, Proof.NONE, reason)]
        item.proof = max([each.proof for each in item.statements], key=list(Proof).index, default=None)
        return item

    def _is_extension(self, family: Symbol) -> bool:
        """Whether it is shown without the clauses that its signature has taken from another."""
        return family in self.declarations.instances and bool(self.declarations.homes[family])

    def _statement(self, item: Item, family: Symbol, claimed: Claimed) -> Statement:
        standing = self.declarations.standing(claimed)
        proof, reason = Proof.NONE, "it is rejected"
        if claimed.keyword in ("%assert", "%require"):
            proof, reason = (
                (Proof.TRUSTED, "it is asserted") if claimed.keyword == "%assert" else (Proof.REQUIRED, "")
            )
        elif standing is not None:
            proof, reason = _PROOFS.get(standing.status.value, Proof.NONE), standing.reason
            proof = Proof.ASSUMING if proof.holds and standing.assumes else proof
        return self._stated(item, family, claimed.claim, proof, self.reading.without_folders(reason))

    def _stated(
        self, item: Item, family: Symbol, claim: Claim | None, proof: Proof, reason: str
    ) -> Statement:
        """What is shown as proved is the claim that has the verdict, whatever was declared later."""
        if claim is None:
            facts = self.declarations.facts(family)
            claim = facts.stated or Claim(Kind.TOTAL, family, facts.mode, facts.worlds)
            proof = proof if proof.is_doubted else Proof.NONE
        quantified = None
        if claim.mode is not None and claim.mode.is_functional:
            quantified = figures.quantified(self.style, family, claim.mode)
            pairs = zip(self._indices[family], claim.mode.signs, strict=True)
            outputs = [index for index, sign in pairs if sign is not INPUT]
            # The clauses of a proof say nothing that a reader needs, if the outputs' types say it all.
            speaks = any(
                each not in self.style.syntax or not (each.clauses or each.is_opaque) for each in outputs
            )
            if claim.kind is Kind.THEOREM or (item.sort is Sort.THEOREM and speaks):
                quantified.relation = []
        worlds = None if claim.worlds is None else claim.worlds.blocks
        return Statement(quantified, worlds, proof, reason)

    def _connect(self) -> None:
        by_search = self.declarations.lemmas_of_searches()
        axioms: dict[Declared, set[Declared]] = {}
        for item in self.results:
            symbol = item.declared
            assert isinstance(symbol, Symbol)
            constants = set().union(*[constants_used_by(each.constant) for each in [symbol, *symbol.clauses]])
            symbols = {self._scope.by_constant.get(each) for each in constants} | by_search.get(symbol, set())
            shown = {each if each in self.keys else self._first(each) for each in symbols if each is not None}
            used = sorted(shown - {symbol}, key=self._order.__getitem__)
            item.rests_on = [it for each in used if (it := self.items.get(each)) and it.proof is not None]
            if item.sort is Sort.LEMMA:
                # A derivation uses the rules of a family, and never the theorem that it is total.
                item.rests_on = [each for each in item.rests_on if each.sort is Sort.LEMMA]
                own = {each for each in used if self._is_axiom(each)}
                axioms[symbol] = own.union(*[axioms.get(each, ()) for each in used])
                item.axioms = sorted(axioms[symbol], key=self._order.__getitem__)
                gap = next((each.declared.name for each in item.rests_on if each.proof is Proof.NONE), None)
                if gap is not None and item.proof is Proof.TERM:
                    item.proof, item.caveat = Proof.NONE, f"It uses `{gap}`, which is unfinished."
            for lemma in item.rests_on:
                lemma.used_by.append(item)

    def _is_axiom(self, declared: Declared) -> bool:
        return (
            isinstance(declared, Symbol)
            and declared.is_constructor
            and declared.family not in self.style.syntax
        )

    def tally(self) -> list[tuple[Proof, int]]:
        counts = Counter(each.proof for each in self.results)
        return [(proof, counts[proof]) for proof in Proof if counts[proof]]

    def verdict(self) -> tuple[bool, str]:
        """Whether all is well, and a sentence on the whole development."""
        report = self.reading.report
        doubted = sum(count for proof, count in self.tally() if proof.is_doubted)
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
        if Proof.ASSUMING in dict(self.tally()):
            sentence += " Some in signatures hold only under what those require."
        if self.without_total:
            sentence += (
                f" No totality is claimed for {counted(len(self.without_total), 'judgement')} with worlds."
            )
        return True, sentence


def _is_anonymous(declared: Declared) -> bool:
    return isinstance(declared, Symbol) and not declared.is_family and declared.name.rpartition(".")[2] == "-"


def _keys(
    declared: list[Declared], homes: dict[Declared, str]
) -> tuple[dict[Declared, str], dict[Symbol, int]]:
    """The first of a name keeps it, and later ones are `name:2` and so on, as no name has a colon. A clause
    that is called `-` is `family:-1`, and so on.

    The second result has the numbers of those later ones that their place in a term does not tell apart.
    """
    seen: Counter[str] = Counter()
    keys: dict[Declared, str] = {}
    ordinals: dict[Symbol, int] = {}
    kinds: set[tuple[str, Symbol | None]] = set()
    for each in declared:
        if isinstance(each, Symbol) and _is_anonymous(each) and each.family in keys:
            stem = f"{keys[each.family]}:-"
            seen[stem] += 1
            keys[each] = f"{stem}{seen[stem]}"
            continue
        name = "module:" * isinstance(each, ModuleName) + homes[each] + each.name
        seen[name] += 1
        keys[each] = name if seen[name] == 1 else f"{name}:{seen[name]}"
        if isinstance(each, Symbol):
            kin = (name, None if each.is_family else each.family)
            if kin in kinds:
                ordinals[each] = seen[name]
            kinds.add(kin)
    return keys, ordinals
