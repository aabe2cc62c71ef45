"""What is left to prove in some sources, and what else is wrong with them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from lf.elaborate.holes import CODES_OF_UNFINISHED
from lf.incremental.memo import Memo
from lf.incremental.recall import Recall
from lf.loading.diagnostics import Diagnostic
from lf.loading.loader import Fate, Step
from lf.loading.options import Options
from lf.loading.pipeline import Pipeline
from lf.loading.report import Report
from lf.syntax import statements as s
from lf.syntax.scope import Place, Scope, Symbol
from lf.syntax.source import Source


@dataclass(frozen=True)
class Task:
    """A theorem with its %total at `place`, or a definition there. `diagnostics` show what it lacks.

    `number` counts the earlier theorems or definitions of that name, so it is the same after an edit.
    `position` counts the statements before it.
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
    unread: set[str]  # and of those that were passed over


def steps_of(pipeline: Pipeline, sources: list[Source]) -> Iterator[Step]:
    for source in sources:
        if not pipeline.has_stopped:
            yield from pipeline.steps(source)


def holds(place: Place, source: Source, offset: int) -> bool:
    return place.source is source and place.start <= offset < place.end


def survey(sources: list[Source], options: Options, memo: Memo) -> Survey:
    pipeline = Pipeline(options, Recall(memo))
    report = pipeline.report
    tasks: list[Task] = []
    counts: Counter[str] = Counter()
    claimed: set[Diagnostic] = set()
    raised: dict[Diagnostic, str] = {}
    unread: set[str] = set()
    seen = 0
    for position, step in enumerate(steps_of(pipeline, sources)):
        new, seen = report.diagnostics[seen:], len(report.diagnostics)
        if new or step.fate is Fate.PASSED_OVER:
            text = step.place.source.text[step.place.start : step.place.end]
            raised |= dict.fromkeys(new, text)
            unread.update([text] * (step.fate is Fate.PASSED_OVER))
        for name, theorem in _subjects(step, pipeline.scope):
            lacks = _holes(new) if theorem is None else _lacks(theorem, new, report.diagnostics)
            lacks = [each for each in lacks if each not in claimed]
            claimed.update(lacks)
            if lacks or theorem is not None:
                places = [] if theorem is None else [each.place for each in theorem.clauses]
                unfinished = [
                    each for each in places if any(holds(each, one.source, one.start) for one in lacks)
                ]
                tasks.append(
                    Task(name, counts[name], step.place, position, theorem is None, lacks, unfinished)
                )
            counts[name] += 1
    errors = [each for each in report.diagnostics if each.severity == "error" and each not in claimed]
    unproved = [each for each in tasks if each.diagnostics]
    complete = [each for each in tasks if not each.diagnostics]
    faulty = {raised.get(each, "") for each in errors}
    return Survey(sources, report, unproved, complete, errors, set(counts), faulty, unread)


def _subjects(step: Step, scope: Scope) -> list[tuple[str, Symbol | None]]:
    """The theorems of a %total, each with its family; or the name of a definition."""
    statement = step.statement
    if isinstance(statement, s.OrderDirective) and statement.keyword == "%total" and step.fate is Fate.DONE:
        return [(each.family.text, scope.family(each.family)) for each in statement.patterns]
    if isinstance(statement, s.Declaration):
        return [] if statement.definition is None else [(statement.name.text, None)]
    is_recalled = statement is None and len(step.declared) == 1
    return (
        [(step.declared[0].symbol.name, None)] if is_recalled and step.declared[0].symbol.is_defined else []
    )


def _holes(of_definition: list[Diagnostic]) -> list[Diagnostic]:
    holes = [each for each in of_definition if each.code == "hole"]
    return holes + [each for each in of_definition if holes and each.code in CODES_OF_UNFINISHED]


def _lacks(theorem: Symbol, of_total: list[Diagnostic], everything: list[Diagnostic]) -> list[Diagnostic]:
    """The theorem's unfinished outputs and missing cases."""
    unfinished = [
        each
        for each in everything
        if each.code == "not-ground"
        and each.details.goal
        and any(holds(clause.place, each.source, each.start) for clause in theorem.clauses)
    ]
    return unfinished + [
        each for each in of_total if each.code == "missing-cases" and each.details.family == theorem.name
    ]
