"""The link from a verdict to the claim that it is about. What `certified` means rests on this file.

A claim is certified only if the verifier accepted a proof of that very claim, and each claim which that proof
took as a lemma had been certified before. Claims are told by their keys. All else can only lower a verdict.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, final

from lf.loading.checks import Outcome
from lf.loading.standing import Status
from lf.meta.claims import Claim
from lf.syntax.scope import Place


@final
class Verdict:
    """The `reason` is said of the `culprit`. It would be no worse than `checked` but for those `assumed`."""

    def __init__(
        self, status: Status, culprit: Entry | None, reason: str, assumed: tuple[Entry, ...]
    ) -> None:
        self.status: Final = status
        self.culprit: Final = culprit
        self.reason: Final = reason
        self.assumed: Final = assumed

    def lowered_by(self, other: Verdict | None) -> Verdict:
        if other is None or other.status is Status.CERTIFIED:
            return self
        worse = other if other.status.rank > self.status.rank else self
        assumed = tuple(dict.fromkeys(self.assumed + other.assumed))[:_MOST_ASSUMED]
        return Verdict(worse.status, worse.culprit, worse.reason, assumed)


_MOST_ASSUMED: Final = 50
_CERTIFIED: Final = Verdict(Status.CERTIFIED, None, "", ())


@final
class Entry:
    """A directive about the families of these `names`. If it was not carried out, it has no `claims`."""

    def __init__(self, keyword: str, place: Place, names: list[str], claims: list[Claim]) -> None:
        self.keyword: Final = keyword
        self.place: Final = place
        self.names: Final = names
        self.claims: Final = claims
        self.outcome: Callable[[], Outcome | None] | None = None
        self.flaw: Verdict | None = None  # what holds of it whatever its outcome is
        self.verdict: Verdict | None = None

    def __str__(self) -> str:
        return f"`{self.keyword} {' '.join(self.names)}`"

    def blamed(self, status: Status, reason: str) -> Verdict:
        return Verdict(status, self, reason, () if status is Status.CHECKED else (self,))

    def mark(self, status: Status, reason: str) -> None:
        self.flaw = self.blamed(status, reason).lowered_by(self.flaw)

    def found(self) -> Outcome | None:
        return None if self.outcome is None else self.outcome()


@final
class Verdicts:
    """Judges entries in load order, each once its outcome is known."""

    def __init__(self) -> None:
        self._by_claim: dict[str, Verdict] = {}

    def judge(self, entry: Entry, doubts: list[Verdict]) -> Verdict:
        outcome = entry.found() or Outcome()
        verdict = _own_verdict(entry, outcome).lowered_by(entry.flaw)
        for key in [] if outcome.note is None else outcome.note.lemmas:
            lemma = self._by_claim.get(key)
            verdict = verdict.lowered_by(lemma or entry.blamed(Status.TRUSTED, _NEVER_CLAIMED))
        for doubt in doubts:
            verdict = verdict.lowered_by(doubt)
        for claim in entry.claims:
            known = self._by_claim.get(claim.key)
            if known is None or verdict.status.rank <= known.status.rank:
                self._by_claim[claim.key] = verdict
        return verdict


_NEVER_CLAIMED: Final = "it uses a lemma whose %mode or %worlds was declared again"


def _own_verdict(entry: Entry, outcome: Outcome) -> Verdict:
    note = outcome.note
    if not outcome.is_clean:
        is_wrong = any(each.severity == "error" for each in outcome.diagnostics)
        return entry.blamed(Status.FAILED, "it is rejected" if is_wrong else "it was left undecided")
    if note is None or not entry.claims or note.proved != [claim.key for claim in entry.claims]:
        return entry.blamed(Status.CHECKED, (note and note.reason) or "no certificate was asked for")
    return _CERTIFIED
