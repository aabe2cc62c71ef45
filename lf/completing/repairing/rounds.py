"""One pass over the sources, which mends what is broken and copies clauses for what is missing."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from itertools import groupby, islice

from lf.completing.repairing.changes import Deed, deletion, indentation, lemmas_before
from lf.completing.repairing.copying import Copier
from lf.completing.repairing.damage import Damage, Sort, Written, used_names
from lf.completing.repairing.guesses import Evidence
from lf.completing.repairing.mending import ClauseMender, Mend, mend_outright
from lf.completing.repairing.parting import by_cases
from lf.completing.repairing.workbench import Workbench
from lf.completing.session import Session
from lf.completing.stating import after_statement
from lf.completing.survey import Survey, Task, every_step
from lf.kernel.terms import LimitExceeded
from lf.meta.families import Family
from lf.prove.budget import Budget
from lf.prove.edits import Edit
from lf.prove.landmarks import Landmarks
from lf.prove.write.clauses import Names
from lf.prove.write.trial import Trial
from lf.syntax.scope import Place, Symbol
from lf.syntax.source import SourceError

_LONG_SHARE = 0.6  # of a theorem's budget, for one clause
_MOST_LONG_FAILURES = 2  # in one theorem


@dataclass(frozen=True)
class Proposal:
    """For the statement at `place`."""

    deed: Deed
    name: str
    place: Place
    reason: str
    edits: list[Edit]
    has_lemmas: bool = False


@dataclass
class Lessons:
    """What the rounds of one repair share. Nothing is tried again until more has been learnt."""

    evidence: Evidence = field(default_factory=Evidence)
    tried: set[tuple[object, ...]] = field(default_factory=set)
    long_failures: Counter[str] = field(default_factory=Counter)

    def is_new(self, subject: object, names: set[str], number: int = 1) -> bool:
        evidence = self.evidence
        key = (
            subject,
            number,
            frozenset(it for it in evidence.learnt if it[0] in names),
            *sorted(evidence.gone & names),
        )
        is_new = key not in self.tried
        self.tried.add(key)
        return is_new

    def forget(self, subject: object) -> None:
        """Another statement may have the very text of one that has been mended."""
        self.tried = {each for each in self.tried if each[0] != subject}


class Round:
    """It ends at the first new lemma, so that later clauses can call that."""

    def __init__(self, session: Session, survey: Survey, damage: Damage, lessons: Lessons) -> None:
        self._session = session
        self._lessons = lessons
        self._evidence = lessons.evidence
        self._evidence.mentions = damage.mentions
        self._evidence.broken = Counter(name for each in damage.broken for name in used_names(each.place))
        self._pipeline = pipeline = session.replay()
        self._env = pipeline.loader.theory.env
        self._steps = every_step(pipeline, survey.sources)
        self._landmarks = Landmarks(self._env, survey.sources)
        self._done = 0
        self._mended: dict[Family, list[Symbol]] = {}
        self._seen: Counter[tuple[str, str]] = Counter()
        self._taken: set[str] = set()
        self._proposals: list[Proposal] = []

    def proposals(self, broken: list[Written], open_: list[Task]) -> list[Proposal]:
        """Raises Exhausted if the work is cancelled."""
        work: list[Written | Task] = [*broken, *open_]
        work.sort(key=lambda each: each.position)
        for position, group in groupby(work, lambda each: each.position):
            here = list(group)
            self._read_up_to(position)
            self._env.begin()
            with Trial(self._env, self._pipeline.profiles) as trial:
                bench = Workbench(self._pipeline, self._landmarks, trial)
                for each in here:
                    self._session.new_budget().spend(0)
                    try:
                        if isinstance(each, Task):
                            self._copy(bench, each)
                        elif self._is_new(each):
                            self._mend(bench, each, [it.place for it in here if isinstance(it, Written)])
                    except (LimitExceeded, RecursionError, SourceError):
                        continue
                    if self._proposals and self._proposals[-1].has_lemmas:
                        return self._proposals
        return self._proposals

    def _is_new(self, written: Written) -> bool:
        """Two statements may have one text."""
        subject = (written.name, written.text)
        self._seen[subject] += 1
        return self._lessons.is_new(subject, used_names(written.place), self._seen[subject])

    def _read_up_to(self, position: int) -> None:
        for step in islice(self._steps, position - self._done):
            self._landmarks.note(step)
        self._done = position

    def _mend(self, bench: Workbench, written: Written, broken: list[Place]) -> None:
        place = written.place
        with bench.at(place):
            names = Names(self._landmarks.is_unused, self._taken, True)
            if (
                written.sort is not Sort.BLOCK
                and (cases := by_cases(bench, written, self._evidence, names)) is not None
            ):
                text = f"\n{indentation(place)}".join(cases[1])
                mend: Mend | None = Mend(text, f"`{cases[0]}` is split into its cases")
            elif written.sort in (Sort.BLOCK, Sort.DEFINITION):
                mend = mend_outright(bench, written, self._evidence)
            else:
                mend = self._mend_clause(bench, written, broken)
        if mend is None:
            return
        self._evidence.learn(mend.guesses)
        edits = [Edit(place.source, place.start, place.end, mend.text) if mend.text else deletion(place)]
        edits[:0] = [lemmas_before(place, mend.lemmas)] if mend.lemmas else []
        deed = Deed.MENDED if mend.text else Deed.DELETED
        self._proposals.append(Proposal(deed, written.name, place, mend.reason, edits, bool(mend.lemmas)))

    def _mend_clause(self, bench: Workbench, written: Written, broken: list[Place]) -> Mend | None:
        family = self._env.family(self._env.scope.symbols[written.family])
        starts = {(each.source, each.start) for each in broken}
        sound = [
            each for each in family.symbol.clauses if (each.place.source, each.place.start) not in starts
        ]
        sound += self._mended.setdefault(family, [])
        failures, before = self._lessons.long_failures, self._lessons.long_failures[written.name]

        def long_budget() -> Budget | None:
            failures[written.name] += 1
            return self._session.new_budget().share(_LONG_SHARE) if before < _MOST_LONG_FAILURES else None

        mend = ClauseMender(bench, written, family, sound, self._evidence, self._taken, long_budget).mend()
        if mend is not None:
            failures[written.name] = before
            clause = bench.read(mend.text) if mend.text and not mend.lemmas else None
            self._mended[family] += [] if clause is None else [clause.symbol]
        return mend

    def _copy(self, bench: Workbench, task: Task) -> None:
        symbol = self._env.scope.find(task.name)
        if symbol is None or not symbol.clauses:
            return
        cases = tuple(case for each in task.diagnostics for case in each.details.cases)
        names = {name for each in symbol.clauses for name in used_names(each.place)}
        if not self._lessons.is_new((task.identity, cases), names):
            return
        family: Family = self._env.family(symbol)
        copier = Copier(bench, family, self._evidence, self._taken)
        for copy in copier.copies():
            place, text = copy.original.place, copier.named(copy)
            reason = "for a case that is like it"
            if copy.guesses:
                reason = "; ".join(map(str, copy.guesses)) + ", so this one covers too little and can go"
            edits = [after_statement(place, indentation(place) + text)]
            self._proposals.append(Proposal(Deed.COPIED, task.name, place, reason, edits))
