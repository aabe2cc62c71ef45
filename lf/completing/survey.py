"""What is left to prove in some sources, and what else is wrong with them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import takewhile

from lf.elaborate.holes import CODES_OF_UNFINISHED
from lf.incremental.memo import Memo
from lf.incremental.recall import Recall
from lf.loading.diagnostics import Diagnostic
from lf.loading.options import Options
from lf.loading.pipeline import Pipeline
from lf.loading.report import Report
from lf.loading.standing import Standing
from lf.loading.steps import Fate, Step
from lf.syntax import statements as s
from lf.syntax.scope import Place, Scope, Symbol
from lf.syntax.source import Source


@dataclass
class Task:
    """A theorem with its %total at `place`, or a definition there. `diagnostics` show what it lacks.

    `number` counts the earlier theorems or definitions of that name, so it is the same after an edit.
    It is attempted once so many statements have been read as `position` says.
    """

    name: str
    number: int
    place: Place
    position: int
    is_definition: bool
    diagnostics: list[Diagnostic]
    unfinished: list[Place]  # a theorem's clauses that have holes

    @property
    def identity(self) -> tuple[str, int]:
        return self.name, self.number


@dataclass(frozen=True)
class Survey:
    """`errors` are those that no proof can mend. `names` are all the theorems and definitions."""

    sources: list[Source]
    report: Report
    tasks: list[Task]
    complete: list[Task]  # the other theorems
    errors: list[Diagnostic]
    names: set[str]
    faulty: set[str]  # the texts of the statements at which the errors came up
    unsettled: set[str]  # and of those that cannot be judged until some task is done

    def standing_of(self, theorem: Task) -> Standing | None:
        """The task may be of an earlier version of the sources."""
        for task in self.tasks + self.complete:
            standings = self.report.theorems + self.report.in_signatures
            for each in standings if task.identity == theorem.identity else []:
                if each.own_name == task.name and holds(task.place, each.source, each.start):
                    return each
        return None


def replay(options: Options, memo: Memo) -> Pipeline:
    """For the state at some statement. A failed check is never reused, so checking again could be slow."""
    pipeline = Pipeline(options, Recall(memo))
    pipeline.runs_checks = False
    return pipeline


def holds(place: Place, source: Source, offset: int) -> bool:
    return place.source is source and place.start <= offset < place.end


def every_step(pipeline: Pipeline, sources: list[Source]) -> Iterator[Step]:
    """However many statements are rejected. One change of a rule can break hundreds."""
    for step in pipeline.all_steps(sources):
        pipeline.report.rejections = 0
        yield step


def survey(sources: list[Source], options: Options, memo: Memo, goes_on: bool = False) -> Survey:
    """Unless it `goes_on`, it stops where a check would."""
    pipeline = Pipeline(options, Recall(memo))
    surveyor = _Surveyor(pipeline, sources)
    for position, step in enumerate(
        every_step(pipeline, sources) if goes_on else pipeline.all_steps(sources)
    ):
        surveyor.note(step, position)
    pipeline.finish()
    return surveyor.result(sources)


class _Surveyor:
    def __init__(self, pipeline: Pipeline, sources: list[Source]) -> None:
        self._report = pipeline.report
        self._scope = pipeline.scope
        self._editable = set(sources)  # which the standard library is not
        self._tasks: list[Task] = []
        self._by_theorem: dict[Symbol | None, Task] = {}
        self._counts: Counter[str] = Counter()
        self._unclaimed: dict[Diagnostic, str] = {}  # each with the text of the statement that raised it
        self._unsettled: set[str] = set()
        self._seen = 0
        self._passed_over = 0

    def note(self, step: Step, position: int) -> None:
        new, self._seen = self._report.diagnostics[self._seen :], len(self._report.diagnostics)
        if new:
            self._unclaimed |= dict.fromkeys(new, _text(step.place))
        if step.fate is Fate.PASSED_OVER or self._passed_over < self._report.passed_over:
            self._passed_over = self._report.passed_over
            self._unsettled.add(_text(step.place))
        if (
            isinstance(step.statement, s.ReducesDirective) and not step.is_induced
        ):  # new clauses have to keep it
            for task in takewhile(lambda each: each.position == position, reversed(self._tasks)):
                task.position += not task.is_definition
        is_editable = not step.is_induced and step.place.source in self._editable
        for name, theorem in _subjects(step, self._scope) if is_editable else []:
            lacks = _holes(new) if theorem is None else _lacks(theorem, new, list(self._unclaimed))
            for each in lacks:
                self._unclaimed.pop(each, None)
            if theorem in self._by_theorem:  # a second %total
                self._by_theorem[theorem].diagnostics += lacks
                continue
            places = [each.place for each in theorem.clauses] if theorem is not None and lacks else []
            unfinished = [each for each in places if any(holds(each, one.source, one.start) for one in lacks)]
            # A definition is searched for in what precedes it, and a theorem once its %total is read.
            read = position if theorem is None else position + 1
            self._tasks.append(
                Task(name, self._counts[name], step.place, read, theorem is None, lacks, unfinished)
            )
            self._counts[name] += 1
            if theorem is not None:
                self._by_theorem[theorem] = self._tasks[-1]

    def result(self, sources: list[Source]) -> Survey:
        tasks = [each for each in self._tasks if each.diagnostics]
        complete = [each for each in self._tasks if not each.diagnostics and not each.is_definition]
        names = {each.name for each in tasks}
        errors: dict[Diagnostic, str] = {}
        for diagnostic, text in self._unclaimed.items():
            if diagnostic.code == "missing-cases" and diagnostic.details.family in names:  # at a %covers
                self._unsettled.add(text)
            elif diagnostic.severity == "error":
                errors[diagnostic] = text
        faulty = set(errors.values())
        return Survey(
            sources, self._report, tasks, complete, list(errors), set(self._counts), faulty, self._unsettled
        )


def _text(place: Place) -> str:
    return place.source.text[place.start : place.end]


def _subjects(step: Step, scope: Scope) -> list[tuple[str, Symbol | None]]:
    """The theorems of a %total, each with its family; or the name of a definition."""
    statement = step.statement
    if isinstance(statement, s.OrderDirective) and statement.keyword == "%total" and step.fate is Fate.DONE:
        return [(each.name, each) for each in [scope.family(it.family) for it in statement.patterns]]
    if isinstance(statement, s.Declaration):
        return [] if statement.definition is None else [(statement.name.text, None)]
    is_recalled = statement is None and len(step.declared) == 1
    return (
        [(step.declared[0].symbol.name, None)] if is_recalled and step.declared[0].symbol.is_defined else []
    )


def _holes(of_definition: list[Diagnostic]) -> list[Diagnostic]:
    holes = [each for each in of_definition if each.code == "hole"]
    return holes + [each for each in of_definition if holes and each.code in CODES_OF_UNFINISHED]


def _lacks(theorem: Symbol, of_total: list[Diagnostic], unclaimed: list[Diagnostic]) -> list[Diagnostic]:
    """The theorem's unfinished outputs and missing cases."""
    unfinished = [
        each
        for each in unclaimed
        if each.code == "not-ground"
        and each.details.goal
        and any(holds(clause.place, each.source, each.start) for clause in theorem.clauses)
    ]
    return unfinished + [
        each for each in of_total if each.code == "missing-cases" and each.details.family == theorem.name
    ]
