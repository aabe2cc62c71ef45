"""A whole repair: mend what can be mended, set the rest aside for the prover, and tidy up after it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from lf.completing.repairing.changes import Deed, History, Repair
from lf.completing.repairing.damage import Damage, Sort, Written, assess
from lf.completing.repairing.guesses import Evidence
from lf.completing.repairing.redoing import Aside, Insertion, cleared, moved, put_back, set_aside
from lf.completing.repairing.rounds import Lessons, Proposal, Round
from lf.completing.session import Result, Session
from lf.completing.survey import Survey, Task
from lf.completing.verdicts import Ending, Verdict, verdict_on, verdicts_on
from lf.prove.budget import Exhausted
from lf.syntax.scope import Place
from lf.syntax.source import Source
from lf.usage import UsageError

_MOST_ROUNDS = 200


@dataclass(frozen=True)
class Repaired:
    """The `result` goes from the sources as they were given to those that are to be written."""

    result: Result
    verdicts: list[Verdict]
    repairs: list[Repair]


class Repairer:
    """The `session` must tolerate errors. With `names`, it touches only those theorems and definitions."""

    def __init__(self, session: Session, first: Survey, names: frozenset[str]) -> None:
        self._session = session
        self._first = self._now = first
        self._names = names
        self._lessons = Lessons()
        self._asides: list[Aside] = []
        self._whole: set[str] = set()  # those that are redone in whole or not at all
        self._spared: set[str] = set()  # the texts of statements, and the names of open theorems
        self._repairs: list[Repair] = []
        self._history = History()

    @property
    def now(self) -> Survey:
        return self._now

    def set_aside_all_of(self, names: Sequence[str]) -> list[str]:
        """The result has the names of those that had a proof."""
        damage = assess(self._session.replay(), self._now, frozenset(names))
        for written in damage.wanted:
            if written.sort is Sort.DEFINITION and written.body is None:
                raise UsageError(
                    f"`{written.name}` has no type that says what it proves, so it cannot be redone"
                )
            if written.sort is Sort.RULE and written.name in self._now.names:
                raise UsageError(f"the clauses of `{written.name}` define it, so they cannot be redone")
            if written.sort is Sort.PROOF and _is_mentioned(written, damage):
                raise UsageError(f"`{written.label}` is used by name, so `{written.name}` cannot be redone")
        self._whole.update(names)
        proofs = [each for each in damage.wanted if each.sort in (Sort.PROOF, Sort.DEFINITION)]
        self._set_aside(proofs)
        return [each.name for each in proofs]

    def mend(self) -> None:
        try:
            damage = self._mend_in_rounds()
            hopeless = [each for each in self._broken(damage) if each.sort is Sort.PROOF or each.body]
            if hopeless:
                self._set_aside([each for each in hopeless if not _is_mentioned(each, damage)])
                self._mend_in_rounds()
        except Exhausted:
            pass

    def mend_since(self, before: Survey) -> None:
        """Only what was sound `before`, and with no help from the prover but for holes."""
        self._spared = {each.text for each in assess(self._session.replay(), before).broken}
        self._spared |= {each.name for each in before.tasks}
        self._mend_in_rounds()

    def finish(self, result: Result) -> Repaired:
        """Given what the prover has made of the sources as they are `now`."""
        verdicts = verdicts_on(result)
        sources, placed = result.after.sources, list[tuple[Insertion, list[Aside]]]()
        for name in dict.fromkeys(each.written.name for each in self._asides):
            asides = [each for each in self._asides if each.written.name == name]
            insertion, kept = _insertion(result, name), self._still_needed(result, name, asides)
            if kept and name in self._whole and insertion is not None:
                sources = insertion.replaced(sources, "")
            elif insertion is not None:
                placed.append((insertion, [each for each in asides if each not in kept]))
            sources = put_back(sources, kept)
            is_redone = asides[0].written.body is not None or insertion is not None
            for aside in [] if name in self._whole else asides:
                deed = Deed.LEFT if aside in kept else Deed.REDONE if is_redone else Deed.DELETED
                reason = "other clauses have its case" if deed is Deed.DELETED else ""
                self._note(deed, name, aside.written.place, reason)
        after = self._session.confirmed(self._tidied(sources, placed) if self._asides else result.after)
        final = replace(result, before=self._first, after=after)
        judged = {each.name for each in verdicts}
        touched = {each.name for each in self._repairs} - judged
        verdicts += [_on_mended(final, each) for each in after.tasks + after.complete if each.name in touched]
        order = {each.name: each.position for each in after.tasks + after.complete}
        files = [each.name for each in sources]
        return Repaired(
            final,
            sorted(verdicts, key=lambda each: order.get(each.name, 0)),
            sorted(dict.fromkeys(self._repairs), key=lambda each: (files.index(each.file), each.line)),
        )

    def _mend_in_rounds(self) -> Damage:
        """A statement that is mended lets others be judged, and what was learnt from it may mend more."""
        for _ in range(_MOST_ROUNDS):
            damage = assess(self._session.replay(), self._now)
            broken = self._broken(damage)
            damaged = {each.name for each in damage.broken}
            open_ = [each for each in self._now.tasks if not each.is_definition and self._is_asked(each.name)]
            open_ = [each for each in open_ if each.name not in damaged | self._whole | self._spared]
            proposals = Round(self._session, self._now, damage, self._lessons).proposals(broken, open_)
            if not proposals:
                break
            if not self._accepts(proposals):
                self._accepts([each for each in proposals if not each.has_lemmas])
        return damage

    def _broken(self, damage: Damage) -> list[Written]:
        return [each for each in damage.broken if self._is_asked(each.name) and each.text not in self._spared]

    def _is_asked(self, name: str) -> bool:
        return not self._names or name in self._names

    def _accepts(self, proposals: list[Proposal]) -> bool:
        """Each was tried in its place. But the %worlds of a new lemma may freeze what is extended later."""
        edits = [edit for each in proposals for edit in each.edits]
        after = self._session.survey(self._history.edited(self._now.sources, edits))
        if any(each.has_lemmas for each in proposals) and _frozen(after) > _frozen(self._now):
            return False
        for each in proposals:
            self._lessons.forget((each.name, each.place.source.text[each.place.start : each.place.end]))
            self._note(each.deed, each.name, each.place, each.reason)
        self._now = after
        return True

    def _note(self, deed: Deed, name: str, place: Place, reason: str) -> None:
        self._repairs.append(Repair(deed, name, place.source.name, self._history.line_of(place), reason))

    def _set_aside(self, statements: list[Written]) -> None:
        if statements:
            edits, asides = set_aside(self._now.sources, statements)
            self._asides += asides
            self._now = self._session.survey(self._history.edited(self._now.sources, edits))

    def _still_needed(self, result: Result, name: str, asides: list[Aside]) -> list[Aside]:
        """A clause goes if its theorem is whole, or has a new clause for its case and lacks none like it."""
        left = [each for each in result.after.tasks if each.name == name]
        standings = [result.after.standing_of(each) for each in result.after.complete if each.name == name]
        holds = bool(standings) and all(each is not None and name not in each.assumes for each in standings)
        if not left and (holds or asides[0].written.body is not None):
            return []
        insertion = _insertion(result, name)
        if name in self._whole or insertion is None or not left:
            return asides
        cases = [case for task in left for each in task.diagnostics for case in each.details.cases]
        is_open = {it: any(it.likeness(case) >= 0 for case in cases) for it in asides}
        return [it for it in asides if is_open[it] or not any(map(it.fits, insertion.clauses))]

    def _tidied(self, sources: list[Source], placed: list[tuple[Insertion, list[Aside]]]) -> Survey:
        """The prover's clauses stay where it wrote them if they need what is declared on the way."""
        best = self._session.survey(cleared(sources, self._asides))
        for insertion, asides in placed:
            tidy = moved(sources, insertion, asides)
            after = best if tidy is sources else self._session.survey(cleared(tidy, self._asides))
            if len(after.report.diagnostics) <= len(best.report.diagnostics):
                if after.report.passed_over <= best.report.passed_over:
                    sources, best = tidy, after
        return best


def _is_mentioned(written: Written, damage: Damage) -> bool:
    """Of a clause: whether later text may use it by its name, which its replacement would not have."""
    return Evidence(damage.mentions).is_named(written.label)


def _insertion(result: Result, name: str) -> Insertion | None:
    tasks = [each for each in result.tried if each.name == name and not each.is_definition]
    edits = [it for each in tasks for it in result.written.get(each.identity, []) if it.start == it.end]
    return Insertion(edits[-1].source.name, edits[-1].text) if edits else None


def _frozen(survey: Survey) -> int:
    return sum(each.code == "frozen" for each in survey.errors)


def _on_mended(result: Result, task: Task) -> Verdict:
    verdict = verdict_on(result, task)
    return replace(verdict, ending=Ending.PROVED) if verdict.ending is Ending.COMPLETE else verdict
