"""All that a load declares and claims, with what the end of a signature would take back."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from lf.loading.pipeline import Pipeline
from lf.loading.standing import Standing
from lf.loading.steps import Fate, Step
from lf.meta.claims import Claim, Kind
from lf.meta.families import NO_FACTS, Facts
from lf.syntax import statements as s
from lf.syntax.outline import statement_tokens
from lf.syntax.scope import Block, Place, Scope, Symbol
from lf.syntax.source import Source


@dataclass(eq=False)
class ModuleName:
    """Of a signature, a view or a structure."""

    name: str
    place: Place


Declared: TypeAlias = Symbol | Block | ModuleName


class Claimed(NamedTuple):
    """A directive that would prove or assume a theorem. If it was not carried out, there is no claim."""

    claim: Claim | None
    keyword: str
    place: Place
    name: str  # by which the report knows the family
    is_copied: bool


class Declarations:
    """Once it is finished, `scope` knows every constant, and each symbol is as its signature left it."""

    def __init__(self, pipeline: Pipeline) -> None:
        self.all: list[Declared] = []
        self.scope = Scope()
        self.homes: dict[Declared, str] = {}  # the signatures that it is in, as in `A.B.`
        self.instances: dict[Declared, Place] = {}  # of a copy, the %struct or %include that made it
        self.claimed: dict[Symbol, list[Claimed]] = {}
        self.unfinished: set[Symbol] = set()  # the definitions that have holes
        self._pipeline = pipeline
        self._live = pipeline.scope
        self._by_place: dict[Place, Declared] = {}
        self._facts: dict[Symbol, Facts] = {}
        self._open: list[list[Symbol]] = []
        self._kept: dict[Symbol, tuple[list[Symbol], s.Fixity | None, str, str, bool]] = {}
        self._standings: dict[tuple[Source, int, str], list[Standing]] = {}

    def note(self, step: Step) -> list[Declared]:
        """Called after each step. The result is what it has declared."""
        statement = step.statement and step.statement.subject
        signatures = self._live.signatures
        declared: list[Declared] = [each.symbol for each in step.declared if each.symbol.name != "_"]
        if step.fate is Fate.DONE and isinstance(statement, s.BlockDirective | s.BlockUnion):
            block = self._live.meaning(statement.name.text)
            declared += [block] if isinstance(block, Block) else []
        elif step.is_modular and not step.is_induced and step.fate is Fate.DONE and statement is not None:
            declared += self._module(step, statement.keyword)
        del self._open[len(signatures) :]
        home = "".join([f"{name}." for name, _ in signatures[: len(self._open)]])
        for each in declared:
            self.all.append(each)
            self.homes[each] = home
            self._by_place.setdefault(each.place, each)
            if step.is_induced:
                self.instances[each] = step.place
            if isinstance(each, Symbol):
                self.scope.by_constant[each.constant] = each
                if self._open:
                    self._open[-1].append(each)
        self._open += [[] for _ in signatures[len(self._open) :]]
        if any(each.code == "hole" for each in step.outcome.diagnostics):
            self.unfinished.update(each.symbol for each in step.declared)
        self._note_claims(step, statement, home)
        return declared

    def _module(self, step: Step, keyword: str) -> list[Declared]:
        place = step.place
        tokens = statement_tokens(place.source.text, place.start)
        if step.declares_module or (keyword == "%struct" and tokens[0].word == keyword):
            return [ModuleName(tokens[1].word, place)]
        if keyword == "%sig" and self._open:  # its closing brace
            self._keep(self._open[-1])
        return []

    def _keep(self, symbols: list[Symbol]) -> None:
        env = self._pipeline.loader.theory.env
        for each in symbols:
            self._kept[each] = (
                list(each.clauses),
                each.fixity,
                each.free_name,
                each.bound_name,
                each.is_parameter,
            )
            if each.is_family and not each.is_defined:
                self._facts[each] = env.family(each).facts

    def _note_claims(self, step: Step, statement: s.Statement | None, home: str) -> None:
        keyword = statement.keyword if statement else ""
        claims = [(each.subject, each) for each in step.claims if each.kind in (Kind.TOTAL, Kind.THEOREM)]
        found: list[tuple[Symbol | None, Claim | None]] = [*claims]
        if not step.claims and isinstance(statement, s.OrderDirective) and keyword != "%terminates":
            found = [(self._live.find(each.family.text), None) for each in statement.patterns]
        for family, claim in found:
            if family is not None and not (home and step.is_induced):
                claimed = Claimed(claim, keyword, step.place, home + family.name, step.is_induced)
                self.claimed.setdefault(family, []).append(claimed)

    def finish(self) -> None:
        """After the pipeline has."""
        self._keep([each for each in self.scope.by_constant.values() if each not in self._kept])
        for symbol, kept in self._kept.items():
            symbol.clauses, symbol.fixity, symbol.free_name, symbol.bound_name, symbol.is_parameter = kept
        for name, meaning in self._live.names.items():  # so that no variable is named as a constant is
            self.scope.bind(name, meaning)
        report = self._pipeline.report
        for each in report.theorems + report.in_signatures:
            self._standings.setdefault((each.source, each.start, each.name), []).append(each)

    def facts(self, family: Symbol) -> Facts:
        return self._facts.get(family, NO_FACTS)

    def standing(self, claimed: Claimed) -> Standing | None:
        """An instance may claim twice of one family in one place. Then both get the worse verdict."""
        standings = self._standings.get((claimed.place.source, claimed.place.start, claimed.name), [])
        return max(standings, key=lambda each: each.status.rank, default=None)

    def original(self, declared: Declared) -> Declared:
        """What a copy was made from, by way of any others."""
        return self._by_place.get(declared.place, declared) if isinstance(declared, Symbol) else declared

    def at(self, place: Place | None) -> Declared | None:
        return None if place is None else self._by_place.get(place)

    def lemmas_of_searches(self) -> dict[Symbol, set[Symbol]]:
        """A %prove leaves no clauses, so only its certificate tells what it has used."""
        subjects = {
            each.claim.key: family for family, it in self.claimed.items() for each in it if each.claim
        }
        lemmas: dict[Symbol, set[Symbol]] = {}
        for entry in self._pipeline.theorems.certified():
            outcome = entry.found()
            for claim in entry.claims:
                if claim.kind is Kind.THEOREM and outcome is not None and outcome.note is not None:
                    used = {subjects[key] for key in outcome.note.lemmas if key in subjects}
                    lemmas.setdefault(claim.subject, set()).update(used)
        return lemmas
