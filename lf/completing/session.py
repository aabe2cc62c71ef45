"""Completes the theorems and definitions of some sources. No edit is kept until a check has accepted it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import islice

from lf.completing.doubts import Doubts
from lf.completing.survey import Survey, Task, every_step, holds, replay, survey
from lf.incremental.memo import Memo
from lf.loading.diagnostics import Diagnostic
from lf.loading.options import Certify, Options
from lf.loading.pipeline import Pipeline
from lf.meta.families import Family
from lf.prove.budget import Budget
from lf.prove.completion import Completer, Completion, Work
from lf.prove.edits import Edit, edited_text
from lf.prove.landmarks import Landmarks
from lf.prove.terms.definitions.completion import complete_definition
from lf.prove.trace import Trace
from lf.refute.rules import Rules
from lf.syntax.scope import Place, Symbol
from lf.syntax.source import Source

# Of a theorem's budget: for testing an open lemma that it calls, and for doing without such lemmas.
_SIDE_SHARE = 0.25
_HURRIED_STEPS = 50_000  # for each search of the sources, once one has met its limit


@dataclass(frozen=True)
class Cursor:
    """An offset in the source of that name. At a %total, `case` may pick one of the missing cases."""

    file: str
    offset: int
    case: int | None = None

    def is_in(self, place: Place) -> bool:
        return place.source.name == self.file and place.start <= self.offset <= place.end


@dataclass(frozen=True)
class Selection:
    """The theorems and definitions with these `names`, or all. With a `cursor`, only what is there:
    a definition, an unfinished clause, or at a %total the whole theorem."""

    names: frozenset[str] = frozenset()
    cursor: Cursor | None = None

    def includes(self, task: Task) -> bool:
        if self.names and task.name not in self.names:
            return False
        return self.cursor is None or any(map(self.cursor.is_in, [task.place, *task.unfinished]))


@dataclass
class Result:
    """`after` surveys the edited sources, which are in the order of those `before`."""

    before: Survey
    after: Survey
    tried: list[Task] = field(default_factory=list)
    edits: list[Edit] = field(
        default_factory=list
    )  # of the first round, so to the sources as they were given
    counterexamples: dict[tuple[str, int], str] = field(default_factory=dict)
    refusals: list[Diagnostic] = field(default_factory=list)  # of edits that were therefore dropped
    remarks: dict[tuple[str, int], str] = field(default_factory=dict)
    written: dict[tuple[str, int], list[Edit]] = field(default_factory=dict)  # of any round

    def left_of(self, task: Task) -> Task | None:
        return next((each for each in self.after.tasks if each.identity == task.identity), None)


class Session:
    """Use it on a large stack. Each theorem or definition gets a `new_budget`.

    It always certifies, so a `memo` must be of checks that did. If it `tolerates_errors`, it works on
    whatever they leave to be judged.
    """

    def __init__(
        self,
        options: Options,
        new_budget: Callable[[], Budget],
        memo: Memo | None = None,
        trace: Trace | None = None,
        tolerates_errors: bool = False,
    ) -> None:
        self._tolerates_errors = tolerates_errors
        only_types, unsafe, steps, seconds, _, narrow_thaw = options.arguments()
        self._options = self._patient = Options(only_types, unsafe, steps, seconds, Certify.YES, narrow_thaw)
        self._hurried = Options(only_types, unsafe, _HURRIED_STEPS, seconds, Certify.YES, narrow_thaw)
        self.new_budget = new_budget
        self._memo = memo or Memo()
        self._trace = trace or Trace()

    def survey(self, sources: list[Source]) -> Survey:
        """A change of the rules can make a query endless, and a repair reads it again in every round."""
        surveyed = survey(sources, self._options, self._memo, self._tolerates_errors)
        is_endless = any(
            each.code == "limit" and "search" in each.message for each in surveyed.report.diagnostics
        )
        if is_endless and self._tolerates_errors and self._options is self._patient:
            self._options = self._hurried
            return self.survey(sources)
        return surveyed

    def confirmed(self, surveyed: Survey) -> Survey:
        """With the limits that were asked for."""
        if self._options is self._patient:
            return surveyed
        return survey(surveyed.sources, self._patient, self._memo, self._tolerates_errors)

    def replay(self) -> Pipeline:
        return replay(self._options, self._memo)

    def complete(self, sources: list[Source], selection: Selection, surveyed: Survey | None = None) -> Result:
        """It goes in rounds, since completing a definition changes its type, or first declares it."""
        first = surveyed or self.survey(sources)
        result = Result(first, first)
        while (self._tolerates_errors or not result.after.errors) and (tasks := _untried(result, selection)):
            completions = self._attempt(result, tasks, selection.cursor)
            result.tried += [task for task, _ in completions]
            result.counterexamples |= {task.identity: each.counterexample for task, each in completions}
            result.remarks |= {task.identity: each.remark for task, each in completions}
            edits = self._keep_accepted(
                result, [(task, each.edits) for task, each in completions if each.edits]
            )
            result.edits = result.edits or edits
            result.written |= {task.identity: [e for e in it.edits if e in edits] for task, it in completions}
            if selection.cursor is not None:
                break
        return result

    def _attempt(
        self, result: Result, tasks: list[Task], cursor: Cursor | None
    ) -> list[tuple[Task, Completion]]:
        round_ = _Round(self.replay(), result, self.new_budget, cursor, self._trace)
        completions: list[tuple[Task, Completion]] = []
        for task in tasks:
            round_.read_up_to(task)
            self._trace.note("theorem", task.name, 0.0)
            completions.append(
                (task, round_.definition(task) if task.is_definition else round_.theorem(task))
            )
            if task.is_definition and completions[-1][1].edits:
                break
        return completions

    def _keep_accepted(self, result: Result, proposals: list[tuple[Task, list[Edit]]]) -> list[Edit]:
        """All at once if the checker accepts that, and otherwise each that it accepts with those before."""
        current = result.after
        kept: list[Edit] = []
        everything = [edit for _, edits in proposals for edit in edits]
        batches = [everything] + [edits for _, edits in proposals if len(proposals) > 1]
        for batch in batches if everything else []:
            sources = [edited(each, kept + batch) for each in current.sources]
            after = self.survey(sources)
            if _is_no_worse(after, current):
                kept += batch
                result.after = after
                if batch is everything:
                    break
            else:
                result.refusals += after.errors[:1]
        return kept


class _Round:
    """One pass over the sources, which stops at each task."""

    def __init__(
        self,
        pipeline: Pipeline,
        result: Result,
        new_budget: Callable[[], Budget],
        cursor: Cursor | None,
        trace: Trace,
    ) -> None:
        self._trace = trace
        self._pipeline = pipeline
        self._env = pipeline.loader.theory.env
        self._result = result
        self._new_budget = new_budget
        self._cursor = cursor
        self._steps = every_step(pipeline, result.after.sources)
        self._done = 0
        self._landmarks = Landmarks(self._env, result.after.sources)
        self._doubts = Doubts(self._env, result.after.report)
        self._taken: set[str] = set()
        self._tasks = {(each.place.source, each.place.start, each.name): each for each in result.after.tasks}
        self._untested: dict[Family, Task] = {}

    def read_up_to(self, task: Task) -> None:
        for step in islice(self._steps, task.position - self._done):
            self._landmarks.note(step)
            self._doubts.note(step)
            for family in step.subjects:
                open_ = self._tasks.get((step.place.source, step.place.start, family.name))
                if open_ is not None and open_.identity not in self._result.counterexamples:
                    self._untested[family] = open_
                elif open_ is not None and self._result.counterexamples[open_.identity]:
                    self._doubts.refuted.add(family)
        self._done = task.position

    def definition(self, task: Task) -> Completion:
        cursor = self._cursor
        holes = [Place(each.source, each.start, each.end) for each in task.diagnostics if each.code == "hole"]
        offset = cursor.offset if cursor is not None and any(map(cursor.is_in, holes)) else -1
        return Completion(complete_definition(self._pipeline.scope, task.place, self._new_budget(), offset))

    def theorem(self, task: Task) -> Completion:
        """An open lemma is tested once a proof calls it, and is kept only if no proof is found without."""
        symbol, doubts = self._pipeline.scope.find(task.name), self._doubts
        assert symbol is not None
        theorem, work = self._env.family(symbol), self._work(task, symbol)
        self._untested.pop(theorem, None)
        while True:
            taken = set(self._taken)
            best = self._completer(theorem, taken, doubts.may_hold).complete(work, self._new_budget())
            assumed = doubts.assumed_by(best.edits, theorem)
            if not [each for each in list(self._untested) if each in assumed and self._refutes(each)]:
                break
        if assumed:
            others = set(self._taken)
            plain = self._completer(theorem, others, doubts.is_proved).complete(work, self._side_budget())
            best, taken = (plain, others) if plain.is_whole or plain.counterexample else (best, taken)
        self._taken = taken
        if best.counterexample:
            doubts.refuted.add(theorem)
        elif best.is_whole:
            doubts.note_proof(theorem, best.edits)
        return best

    def _work(self, task: Task, theorem: Symbol) -> Work:
        cursor = self._cursor
        unfinished = [
            clause
            for clause in theorem.clauses
            if any(holds(clause.place, each.source, each.start) for each in task.unfinished)
        ]
        if cursor is not None and cursor.case is not None:
            return Work([], True, cursor.case)
        here = [each for each in unfinished if cursor is not None and cursor.is_in(each.place)]
        return Work(here, False) if here else Work(unfinished, True)

    def _refutes(self, lemma: Family) -> bool:
        task = self._untested.pop(lemma)
        completer = self._completer(lemma, set(self._taken), self._doubts.is_proved)
        counterexample = completer.complete(Work([], True), self._side_budget()).counterexample
        if counterexample:
            self._result.counterexamples[task.identity] = counterexample
            self._doubts.refuted.add(lemma)
        return bool(counterexample)

    def _completer(self, theorem: Family, taken: set[str], is_allowed: Callable[[Family], bool]) -> Completer:
        pipeline = self._pipeline
        rules = Rules(self._env, pipeline.signature, pipeline.searcher.program.procedures)
        return Completer(rules, pipeline.profiles, self._landmarks, theorem, taken, is_allowed, self._trace)

    def _side_budget(self) -> Budget:
        return self._new_budget().share(_SIDE_SHARE)


def _untried(result: Result, selection: Selection) -> list[Task]:
    tasks = [each for each in result.after.tasks if selection.includes(each)]
    if selection.cursor is None:
        # Twelf's coverage check gives up sooner than ours, so it may need cases that we do not.
        tasks += [each for each in result.after.complete if each.name in selection.names]
    tried = {each.identity for each in result.tried}
    return sorted([each for each in tasks if each.identity not in tried], key=lambda each: each.position)


def edited(source: Source, edits: list[Edit]) -> Source:
    return (
        Source(source.name, edited_text(source, edits)) if any(e.source is source for e in edits) else source
    )


def _is_no_worse(after: Survey, before: Survey) -> bool:
    """An error in a statement that could not be judged before is not the fault of the edit."""

    def limits(each: Survey) -> int:
        return sum(diagnostic.code == "limit" for diagnostic in each.report.diagnostics)

    return after.faulty <= before.unsettled | before.faulty and limits(after) <= limits(before)
