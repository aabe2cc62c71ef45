"""The queries of a signature, asked at several levels and several times."""

from __future__ import annotations

import gc
from dataclasses import dataclass, replace

from lf.api.loaded import Loaded
from lf.api.terms import Place, place_of
from lf.elaborate.walks import target_of
from lf.loading.pipeline import Pipeline
from lf.usage import UsageError
from translate.compare.comparison import Settings
from translate.compare.kinds import Choice
from translate.compare.queries import QueryRow, ask_engines, search_in_lf
from translate.compare.timing import Progress, Timing, in_turn
from translate.encode.definitions import Unfolded
from translate.engines.engine import Limits
from translate.queries.goals import query_of, searching_steps


@dataclass
class AskedQuery:
    """`row` has the answers of the first run, and `timings` the times of all."""

    number: int
    level: str
    row: QueryRow
    timings: dict[str, Timing]

    @property
    def id(self) -> str:
        return f"q{self.number}-{self.level}"

    @property
    def place(self) -> Place:
        place = self.row.query.place
        return place_of(place.source, place.start)

    @property
    def outcome(self) -> str:
        return self.row.outcome

    def to_json(self) -> dict[str, object]:
        query = self.row.to_json()
        for key, timing in self.timings.items():
            side = query[key]
            assert isinstance(side, dict)
            side |= {"seconds": timing.median, "spread": list(timing.spread), "runs": timing.runs}
        return query | {"id": self.id, "file": self.place.file, "line": self.place.line, "level": self.level}


def run_queries(
    loaded: Loaded,
    levels: list[Settings],
    choice: Choice,
    limits: Limits,
    max_size: int,
    runs: int,
    progress: Progress,
) -> list[AskedQuery]:
    """Level by level. Each run loads the sources again, as a query sees only what comes before it."""
    asked: dict[tuple[str, int], AskedQuery] = {}
    for run in progress("Queries", range(runs), runs):
        gc.collect()
        pipeline = loaded.for_types()
        in_lf = _search_in_lf(pipeline, loaded, choice, limits)
        signature = Unfolded(pipeline.scope, max_size)
        for settings in in_turn(levels, run):
            rows = {number: _copy(row) for number, row in in_lf.items()}
            ask_engines(list(rows.values()), pipeline.scope, signature, settings)
            for number, row in rows.items():
                first = AskedQuery(number, settings.level, row, {key: Timing() for key in row.sides})
                for key, timing in asked.setdefault((settings.level, number), first).timings.items():
                    timing.runs.append(row.sides[key].seconds)
    return list(asked.values())


def _copy(row: QueryRow) -> QueryRow:
    """Asking the engines adds to a row, and to LF's side of it."""
    return replace(row, sides={key: replace(side, keys=[]) for key, side in row.sides.items()})


def _search_in_lf(pipeline: Pipeline, loaded: Loaded, choice: Choice, limits: Limits) -> dict[int, QueryRow]:
    """By the query's number. One that is left out has no goal to be chosen by, so is always there."""
    rows = {}
    searcher, options = pipeline.searcher, loaded.options
    for number, step in enumerate(searching_steps(pipeline, loaded.sources), 1):
        query = query_of(pipeline, step)
        names = [each.symbol.name for each in step.declared]
        if query.goal is None or any(map(choice.has_name, [target_of(query.goal.type).head.name, *names])):
            searcher.step_limit, searcher.time_limit = limits.steps, float(limits.seconds)
            rows[number] = search_in_lf(searcher, query)
            searcher.step_limit, searcher.time_limit = options.step_limit, options.time_limit
    if pipeline.report.rejections:
        fault = str(pipeline.report.diagnostics[-1]).splitlines()[0]
        raise UsageError(f"the signature does not load a second time: {fault}")
    return rows
