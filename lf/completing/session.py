"""Completes the theorems and definitions of some sources. No edit is kept until a check has accepted it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import islice

from lf.completing.survey import Survey, Task, holds, replay, survey
from lf.incremental.memo import Memo
from lf.loading.loader import Fate
from lf.loading.options import Options
from lf.loading.pipeline import Pipeline
from lf.prove.budget import Budget
from lf.prove.completion import Completer, Completion, Work
from lf.prove.definitions.completion import complete_definition
from lf.prove.edits import Edit, edited_text
from lf.prove.landmarks import Landmarks
from lf.syntax.scope import Place, Symbol
from lf.syntax.source import Source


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

    def left_of(self, task: Task) -> Task | None:
        return next((each for each in self.after.tasks if each.identity == task.identity), None)


class Session:
    """Use it on a large stack. Each theorem or definition gets a `new_budget`."""

    def __init__(self, options: Options, new_budget: Callable[[], Budget], memo: Memo | None = None) -> None:
        self._options = options
        self._new_budget = new_budget
        self._memo = memo or Memo()

    def complete(self, sources: list[Source], selection: Selection) -> Result:
        """It goes in rounds, since completing a definition changes its type, or first declares it."""
        first = survey(sources, self._options, self._memo)
        result = Result(first, first)
        while not result.after.errors and (tasks := _untried(result, selection)):
            completions = self._attempt(result.after.sources, tasks, selection.cursor)
            result.tried += [task for task, _ in completions]
            result.counterexamples |= {task.identity: each.counterexample for task, each in completions}
            edits = self._keep_accepted(
                result, [(task, each.edits) for task, each in completions if each.edits]
            )
            result.edits = result.edits or edits
            if selection.cursor is not None:
                break
        return result

    def _attempt(
        self, sources: list[Source], tasks: list[Task], cursor: Cursor | None
    ) -> list[tuple[Task, Completion]]:
        pipeline = replay(self._options, self._memo)
        landmarks = Landmarks(pipeline.loader.theory.env, sources)
        completions: list[tuple[Task, Completion]] = []
        taken: set[str] = set()
        steps = pipeline.all_steps(sources)
        done = 0
        for task in tasks:
            for step in islice(steps, task.position - done):
                landmarks.note(step.statement if step.fate is Fate.DONE else None, step.place)
            done = task.position
            if task.is_definition:
                completions.append((task, self._definition(pipeline, task, cursor)))
                if completions[-1][1].edits:
                    break
            else:
                completions.append((task, self._theorem(pipeline, landmarks, task, cursor, taken)))
        return completions

    def _definition(self, pipeline: Pipeline, task: Task, cursor: Cursor | None) -> Completion:
        holes = [Place(each.source, each.start, each.end) for each in task.diagnostics if each.code == "hole"]
        offset = cursor.offset if cursor is not None and any(map(cursor.is_in, holes)) else -1
        return Completion(complete_definition(pipeline.scope, task.place, self._new_budget(), offset))

    def _theorem(
        self, pipeline: Pipeline, landmarks: Landmarks, task: Task, cursor: Cursor | None, taken: set[str]
    ) -> Completion:
        env = pipeline.loader.theory.env
        theorem = pipeline.scope.names[task.name]
        assert isinstance(theorem, Symbol)
        unfinished = [
            clause
            for clause in theorem.clauses
            if any(holds(clause.place, each.source, each.start) for each in task.unfinished)
        ]
        work = Work(unfinished, True)
        if cursor is not None and cursor.case is not None:
            work = Work([], True, cursor.case)
        elif cursor is not None:
            here = [each for each in unfinished if cursor.is_in(each.place)]
            work = Work(here, False) if here else work
        completer = Completer(env, pipeline.profiles, landmarks, env.family(theorem), taken)
        return completer.complete(work, self._new_budget())

    def _keep_accepted(self, result: Result, proposals: list[tuple[Task, list[Edit]]]) -> list[Edit]:
        """All at once if the checker accepts that, and otherwise each that it accepts with those before."""
        current = result.after
        kept: list[Edit] = []
        everything = [edit for _, edits in proposals for edit in edits]
        batches = [everything] + [edits for _, edits in proposals if len(proposals) > 1]
        for batch in batches if everything else []:
            sources = [_edited(each, kept + batch) for each in current.sources]
            after = survey(sources, self._options, self._memo)
            if _is_no_worse(after, current):
                kept += batch
                result.after = after
                if batch is everything:
                    break
        return kept


def _untried(result: Result, selection: Selection) -> list[Task]:
    tasks = [each for each in result.after.tasks if selection.includes(each)]
    if selection.cursor is None:
        # Twelf's coverage check gives up sooner than ours, so it may need cases that we do not.
        tasks += [each for each in result.after.complete if each.name in selection.names]
    tried = {each.identity for each in result.tried}
    return sorted([each for each in tasks if each.identity not in tried], key=lambda each: each.position)


def _edited(source: Source, edits: list[Edit]) -> Source:
    return (
        Source(source.name, edited_text(source, edits)) if any(e.source is source for e in edits) else source
    )


def _is_no_worse(after: Survey, before: Survey) -> bool:
    """An error in a statement that could not be judged before is not the fault of the edit."""

    def limits(each: Survey) -> int:
        return sum(diagnostic.code == "limit" for diagnostic in each.report.diagnostics)

    return after.faulty <= before.unsettled and limits(after) <= limits(before)
