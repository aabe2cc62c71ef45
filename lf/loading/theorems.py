"""Keeps the directives of a load that bear on theorems, and has each judged by `lf.loading.verdicts`.

It adds the doubts that no certificate shows: a later constant, an error in a %mode or a %worlds, and whatever
a directive with no certificate could have used.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, final

from lf.loading.checks import Outcome
from lf.loading.loader import Loader
from lf.loading.options import Certify, Options
from lf.loading.standing import Standing, Status
from lf.loading.steps import Fate, Step
from lf.loading.verdicts import Entry, Verdict, Verdicts
from lf.meta.claims import Claim, Kind, Outside
from lf.meta.families import Family
from lf.syntax import statements as s
from lf.syntax.scope import Symbol
from lf.syntax.source import SourceError

_PREREQUISITES: Final = ("%mode", "%worlds")
_COUNTED: Final = ("%total", "%prove", "%establish")


@final
class Theorems:
    def __init__(self, loader: Loader, options: Options) -> None:
        self._loader = loader
        self._env = loader.theory.env
        self._options = options
        self._entries: list[Entry] = []
        self._subjects: dict[Entry, list[Family]] = {}
        self._claiming: list[Entry] = []
        # For each family, how many of those are known not to rest on its having no more constants.
        self._clear: dict[Symbol, int] = {}
        self._lapsed: set[Entry] = set()  # proved by search, of a signature that has grown since
        self._judge_afresh()
        # Each signature has a Theorems of its own, so no verdict that is reached in one is known outside it.
        self._open: list[Theorems] = []
        self._signatures: list[tuple[str, Theorems]] = []
        self._assumptions: dict[Entry, list[str]] = {}  # of each that the signature's author wrote

    def _judge_afresh(self) -> None:
        self._verdicts = Verdicts()
        self._judged = 0
        self._about: dict[Family, list[Entry]] = {}
        self._doubtful: list[Entry] = []  # of the %unique, which coverage may use of any family

    def note(self, step: Step) -> None:
        """Called after each statement, before its outcome is reported."""
        signatures = self._loader.scope.signatures
        if len(signatures) > len(self._open):
            self._open.append(Theorems(self._loader, self._options))
            self._signatures.append((".".join([name for name, _ in signatures]), self._open[-1]))
        elif len(signatures) < len(self._open):
            self._open.pop()
        (self._open[-1] if self._open else self)._note(step)

    def _note(self, step: Step) -> None:
        for declared in step.declared:
            symbol = declared.symbol
            if symbol.is_family:
                self._clear[symbol] = len(self._claiming)
            elif self._clear.get(symbol.family, 0) < len(self._claiming) and symbol.is_constructor:
                self._extend(step, symbol)
        if step.statement is None or step.fate is Fate.NOT_ASKED:
            return
        statement = step.statement.subject
        keyword = statement.keyword
        if step.claims or (step.subjects and keyword in _PREREQUISITES):
            entry = Entry(keyword, step.place, [family.name for family in step.subjects], step.claims)
        elif keyword in _COUNTED and isinstance(statement, s.OrderDirective):
            entry = Entry(keyword, step.place, [each.family.text for each in statement.patterns], [])
        else:
            return
        if not step.subjects:
            is_ignored = step.fate is Fate.DONE
            entry.mark(Status.TRUSTED if is_ignored else Status.FAILED, "it is rejected")
        elif step.is_trusted:
            entry.mark(Status.TRUSTED, "it is asserted" if keyword == "%assert" else "it is under %trustme")
        self._entries.append(entry)
        self._subjects[entry] = step.subjects
        if step.claims:
            self._claiming.append(entry)
        if self._loader.scope.signatures and keyword in _COUNTED and not step.is_induced:
            below = {each: None for it in step.subjects for each in self._env.subordination.below.reached(it)}
            self._assumptions[entry] = [each.name for each in below if each.facts.is_assumed]

    def expect(self, step: Step, outcome: Callable[[], Outcome | None]) -> None:
        """Told where the outcome of the last statement's check will be."""
        entries = (self._open[-1] if self._open else self)._entries
        if entries and entries[-1].place is step.place:
            entries[-1].outcome = outcome

    def in_signatures(self) -> list[Standing]:
        """Once every outcome is known. Each `assumes` the theorems that it requires of the parameters."""
        standings: list[Standing] = []
        for signature, inner in self._signatures:
            inner._judge(len(inner._entries))
            for entry, assumed in inner._assumptions.items():
                for each in inner._standings_of(entry):
                    each.name, each.assumes = (
                        f"{signature}.{each.name}",
                        list(dict.fromkeys(each.assumes + assumed)),
                    )
                    each.signature = signature
                    if assumed and each.status is Status.CHECKED:
                        each.reason = f"it assumes {', '.join([f'`{name}`' for name in assumed])}"
                    standings.append(each)
        return standings

    def standings(self) -> list[Standing]:
        """Once every outcome is known."""
        self._judge(len(self._entries))
        return [each for entry in self._entries for each in self._standings_of(entry)]

    def _standings_of(self, entry: Entry) -> list[Standing]:
        standings: list[Standing] = []
        place, verdict = entry.place, entry.verdict
        if entry.keyword in _COUNTED and verdict is not None:
            reason = verdict.reason
            if verdict.culprit is not None and verdict.culprit is not entry:
                reason = f"it rests on {verdict.culprit}: {reason}"
            assumes = list({name: None for each in verdict.assumed for name in each.names})
            subjects, scope = self._subjects[entry], self._loader.scope
            for name in entry.names:
                standings.append(
                    Standing(name, place.source, place.start, place.end, verdict.status, reason, assumes)
                )
                meant = [each for each in subjects if each.symbol is scope.meaning(name)]
                standings[-1].is_shadowed = bool(subjects) and not meant
        return standings

    def certified(self) -> list[Entry]:
        """After `standings`: the directives that are certified, of whatever kind."""
        return [each for each in self._claiming if each.verdict and each.verdict.status is Status.CERTIFIED]

    def established(self) -> list[Claim]:
        """The claims that the last directive may use, the latest first. Earlier outcomes must be known."""
        levels = [self, *self._open]
        for each in levels:
            each._judge(len(each._entries) - (each is levels[-1]))
        return [claim for each in reversed(levels) for claim in each._established()]

    def _established(self) -> list[Claim]:
        return [
            claim
            for entry in reversed(self._claiming)
            if entry.verdict is not None and entry.verdict.status is not Status.FAILED
            if entry.keyword != "%establish" and entry not in self._lapsed
            for claim in entry.claims
        ]

    def without_total(self) -> list[str]:
        """The families that have %worlds, and for which no %total was written."""
        rejected = {name for each in self._entries if not self._subjects[each] for name in each.names}
        families = {
            family: None
            for entry in self._entries
            if entry.keyword == "%worlds"
            for family in self._subjects[entry]
            if not family.total and family.facts.conjecture is None
        }
        return [each.name for each in families if each.name not in rejected]

    def _extend(self, step: Step, symbol: Symbol) -> None:
        """A constant is added to a family after some directives that could be about it."""
        family = symbol.family
        undone = [
            entry
            for entry in self._claiming[self._clear.get(family, 0) :]
            if any(self._concerns(claim, family) for claim in entry.claims)
        ]
        self._clear[family] = len(self._claiming)
        reason = f"`{symbol.name}` was later added to `{family.name}`"
        for entry in undone:
            if entry.claims[0].kind is Kind.THEOREM:  # these freeze nothing
                entry.mark(Status.CHECKED, reason)
                if entry.keyword != "%assert":
                    self._lapsed.add(entry)
            elif self._options.unsafe and step.outcome.is_clean:
                entry.mark(Status.TRUSTED, reason)
            else:
                entry.mark(Status.FAILED, reason)
                if step.outcome.is_clean:
                    _complain(step, f"`{symbol.name}` extends `{family.name}`, which undoes {entry}")
        if undone:
            self._judge_afresh()

    def _concerns(self, claim: Claim, family: Symbol) -> bool:
        """By the verifier's subordination, wherever there can be a certificate."""
        if self._options.certify is not Certify.NO and not self._loader.scope.signatures:
            try:
                return self._loader.certifier.concerns(claim, family)
            except Outside:
                pass
        env = self._env
        if claim.kind is Kind.THEOREM and family is claim.subject:
            return False
        blocks = claim.worlds.blocks if claim.kind is Kind.THEOREM and claim.worlds is not None else ()
        uppers = [env.family(claim.subject), *[each for it in blocks for each in env.block_families(it)]]
        return any(env.is_below(env.family(family), each) for each in uppers)

    def _judge(self, count: int) -> None:
        for entry in self._entries[self._judged : count]:
            families = self._subjects[entry]
            verdict = entry.verdict = self._verdicts.judge(entry, self._doubts(entry, families))
            if not entry.claims or entry.claims[0].kind is not Kind.THEOREM:
                for family in families:
                    self._about.setdefault(family, []).append(entry)
            if entry.keyword == "%unique" and verdict.status.rank > Status.CHECKED.rank:
                self._doubtful.append(entry)
        self._judged = max(self._judged, count)

    def _doubts(self, entry: Entry, families: list[Family]) -> list[Verdict]:
        earlier = [each for family in families for each in self._about.get(family) or []]
        if not entry.claims:
            is_restated = any(each.claims for each in earlier)
            return [entry.blamed(Status.TRUSTED, "it is declared again")] if is_restated else []
        outcome = entry.found()
        if outcome is not None and outcome.note is not None and outcome.note.proved:
            suspects = [each for each in earlier if not each.claims]
            return [
                each.verdict for each in suspects if each.verdict and each.verdict.status is Status.FAILED
            ]
        suspects = [each for each in earlier if each.keyword != entry.keyword]
        for family in families:
            for callee in self._env.subordination.calls.direct.get(family) or {}:
                suspects += [] if callee in families else self._about.get(callee) or []
            for unique in self._doubtful:
                if any(self._env.is_below(lower, family) for lower in self._subjects[unique]):
                    suspects.append(unique)
        return [each.verdict for each in suspects if each.verdict is not None]


def _complain(step: Step, message: str) -> None:
    place = step.place
    step.outcome.complain(SourceError("certificate", message, place.start, place.end), "meta", place.source)
