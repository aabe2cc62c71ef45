"""Gives each %total its status: that of its own check, and no better than those of the lemmas that it calls.

It also sees to it that no later declaration undoes a certificate.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, final

from lf.certify.claims import Claim, Outside, is_constructor
from lf.loading.checks import Outcome
from lf.loading.loader import Fate, Loader, Step
from lf.loading.options import Certify, Options
from lf.loading.standing import Standing, Status
from lf.meta.families import Family
from lf.syntax import statements as s
from lf.syntax.scope import Symbol
from lf.syntax.source import SourceError

_PREREQUISITES: Final = ("%mode", "%worlds")


@final
class _Verdict:
    """The `reason` is said of the `culprit`."""

    def __init__(self, status: Status, culprit: _Directive | None, reason: str) -> None:
        self.status = status
        self.culprit = culprit
        self.reason = reason

    def worse(self, other: _Verdict | None) -> _Verdict:
        return other if other is not None and other.status.rank > self.status.rank else self


_CERTIFIED: Final = _Verdict(Status.CERTIFIED, None, "")


@final
class _Directive:
    """A %total, or one that a %total can rest on. If it was rejected, it has `names` but no `families`."""

    def __init__(self, keyword: str, step: Step, names: list[str]) -> None:
        self.keyword = keyword
        self.place = step.place
        self.families = step.subjects
        self.claims = step.claims
        self.names = names
        self.outcome: Callable[[], Outcome | None] | None = None
        self.flaw: _Verdict | None = None  # what holds of it whatever its outcome is
        self.verdict: _Verdict | None = None

    def __str__(self) -> str:
        return f"`{self.keyword} {' '.join(self.names)}`"

    def mark(self, status: Status, reason: str) -> None:
        self.flaw = _Verdict(status, self, reason).worse(self.flaw)


@final
class Theorems:
    def __init__(self, loader: Loader, options: Options) -> None:
        self._loader = loader
        self._options = options
        self._directives: list[_Directive] = []
        # For each family, how many of the directives do not rest on its having no more constants.
        self._clear: dict[Symbol, int] = {}

    def note(self, step: Step) -> None:
        """Called after each statement, before its outcome is reported."""
        for declared in step.declared:
            symbol = declared.symbol
            if symbol.is_family:
                self._clear[symbol] = len(self._directives)
            elif self._clear.get(symbol.family, 0) < len(self._directives) and is_constructor(symbol):
                self._extend(step, symbol)
        if step.statement is None or step.fate is Fate.NOT_ASKED:
            return
        statement = step.statement.subject
        keyword = statement.keyword
        if step.claims or (step.subjects and keyword in _PREREQUISITES):
            self._directives.append(_Directive(keyword, step, [family.name for family in step.subjects]))
        elif keyword == "%total" and isinstance(statement, s.OrderDirective):
            self._directives.append(
                _Directive(keyword, step, [each.family.text for each in statement.patterns])
            )
        else:
            return
        if step.is_trusted:
            self._directives[-1].mark(Status.TRUSTED, "it is under %trustme")
        elif not step.subjects:
            self._directives[-1].mark(Status.FAILED, "it is rejected")

    def expect(self, step: Step, outcome: Callable[[], Outcome | None]) -> None:
        """Told where the outcome of the last statement's check will be."""
        if self._directives and self._directives[-1].place is step.place:
            self._directives[-1].outcome = outcome

    def standings(self) -> list[Standing]:
        """Once every outcome is known."""
        self._judge()
        standings: list[Standing] = []
        for directive in self._directives:
            place, verdict = directive.place, directive.verdict
            if directive.keyword == "%total" and verdict is not None:
                reason = verdict.reason
                if verdict.culprit is not None and verdict.culprit is not directive:
                    reason = f"it rests on {verdict.culprit}: {reason}"
                for name in directive.names:
                    standings.append(
                        Standing(name, place.source, place.start, place.end, verdict.status, reason)
                    )
        return standings

    def certified(self) -> list[Claim]:
        """After `standings`: the first claim of each directive that is certified, of whatever kind."""
        return [each.claims[0] for each in self._directives if each.claims and each.verdict is _CERTIFIED]

    def without_total(self) -> list[str]:
        """The families that have %worlds, and for which no %total was written."""
        rejected = {name for each in self._directives if not each.families for name in each.names}
        families = [
            family for each in self._directives if each.keyword == "%worlds" for family in each.families
        ]
        return [each.name for each in dict.fromkeys(families) if not each.total and each.name not in rejected]

    def _extend(self, step: Step, symbol: Symbol) -> None:
        """A constant is added to a family after some directives that could be about it."""
        family = symbol.family
        undone = [
            directive
            for directive in self._directives[self._clear.get(family, 0) :]
            if any(self._concerns(claim, family) for claim in directive.claims)
        ]
        self._clear[family] = len(self._directives)
        is_allowed = self._options.unsafe and step.outcome.is_clean
        for directive in undone:
            reason = f"`{symbol.name}` was later added to `{family.name}`"
            directive.mark(Status.TRUSTED if is_allowed else Status.FAILED, reason)
        if undone and step.outcome.is_clean and not is_allowed:
            message = f"`{symbol.name}` extends `{family.name}`, which undoes {undone[0]}"
            error = SourceError("certificate", message, step.place.start, step.place.end)
            step.outcome.complain(error, "meta", step.place.source)

    def _concerns(self, claim: Claim, family: Symbol) -> bool:
        """By the verifier's subordination, wherever there can be a certificate."""
        if self._options.certify is not Certify.NO:
            try:
                return self._loader.certifier.concerns(claim, family)
            except Outside:
                pass
        env = self._loader.theory.env
        return env.is_below(env.family(family), claim.family)

    def _judge(self) -> None:
        about: dict[Family, list[_Directive]] = {}
        lemmas: dict[str, _Verdict] = {}  # by the key of a claim
        doubtful: list[_Directive] = []  # of the %unique, which coverage may use of any family
        for directive in self._directives:
            outcome = (directive.outcome and directive.outcome()) or Outcome()
            verdict = _own_verdict(directive, outcome).worse(directive.flaw)
            if outcome.note is not None and not outcome.note.reason:
                for key in outcome.note.lemmas:
                    verdict = verdict.worse(
                        lemmas.get(key) or _Verdict(Status.FAILED, directive, "a lemma is rejected")
                    )
            elif directive.claims:
                for earlier in self._could_have_used(directive, about, doubtful):
                    verdict = verdict.worse(earlier.verdict)
            directive.verdict = verdict
            for family in directive.families:
                for earlier in about.setdefault(family, []) if directive.keyword in _PREREQUISITES else []:
                    _restate(earlier, directive, lemmas)
                about.setdefault(family, []).append(directive)
            for claim in directive.claims:
                lemmas[claim.key] = verdict
            if directive.keyword == "%unique" and verdict.status.rank > Status.CHECKED.rank:
                doubtful.append(directive)

    def _could_have_used(
        self, directive: _Directive, about: dict[Family, list[_Directive]], uniques: list[_Directive]
    ) -> list[_Directive]:
        """For one with no certificate to say what it does use."""
        env = self._loader.theory.env
        found: list[_Directive] = []
        for family in directive.families:
            found += [each for each in about.get(family) or [] if each.keyword != directive.keyword]
            for callee in env.subordination.calls.direct.get(family) or {}:
                found += [] if callee in directive.families else about.get(callee) or []
            found += [each for each in uniques if any(env.is_below(lower, family) for lower in each.families)]
        return found


def _own_verdict(directive: _Directive, outcome: Outcome) -> _Verdict:
    if not outcome.is_clean:
        is_wrong = any(each.severity == "error" for each in outcome.diagnostics)
        return _Verdict(Status.FAILED, directive, "it is rejected" if is_wrong else "it was left undecided")
    if outcome.note is None:
        return _Verdict(Status.CHECKED, directive, "no certificate was asked for")
    return _Verdict(Status.CHECKED, directive, outcome.note.reason) if outcome.note.reason else _CERTIFIED


def _restate(earlier: _Directive, again: _Directive, lemmas: dict[str, _Verdict]) -> None:
    """A new mode or new worlds change what later proofs take an earlier claim to say."""
    if again.keyword == "%worlds" or earlier.keyword == "%total":
        for claim in earlier.claims:
            restated = _Verdict(Status.TRUSTED, earlier, f"its {again.keyword} was declared again")
            lemmas[claim.key] = restated.worse(lemmas[claim.key])
            again.verdict = restated.worse(again.verdict)
