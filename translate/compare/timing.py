"""Times that are taken several times over, in turns, and what their noise lets one say."""

from __future__ import annotations

import gc
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from math import comb
from statistics import median
from typing import Final, NamedTuple, Protocol, TypeVar

from translate.encode.listing import Part
from translate.engines.engine import UNDECIDED, Judge

_Item = TypeVar("_Item")

# The fewest runs whose least and greatest enclose the true median with that confidence.
RUNS_FOR_A_RATIO: Final = 5
CONFIDENCE: Final = 0.9
# Repeating shows no bias that every run shares, such as where a program happens to lie in memory.
LEAST_RATIO: Final = 1.1

# Elpi's clock counts microseconds, and Teyjus is timed through a pipe, so they need longer questions.
_MOST_CHECKS: Final = {"lf": 20, "lprolog": 20}
_MOST_CHECKS_OUTSIDE: Final = 200
_NODES_PER_RUN: Final = 400_000
_REPEATED: Final = 100_000_000  # above the number of any judgement


class Progress(Protocol):
    """Given what is being done, its items and their number, gives the items back as they come."""

    def __call__(self, title: str, items: Iterable[_Item], count: int, /) -> Iterable[_Item]: ...


def no_progress(title: str, items: Iterable[_Item], count: int) -> Iterable[_Item]:
    return items


@dataclass
class Timing:
    """The seconds that one piece of work took in each run."""

    runs: list[float] = field(default_factory=list)

    @property
    def median(self) -> float:
        return median(self.runs)

    @property
    def spread(self) -> tuple[float, float]:
        return min(self.runs), max(self.runs)


def timings_json(timings: dict[str, Timing]) -> dict[str, object]:
    """Of each judge."""
    return {
        "seconds": {judge: each.median for judge, each in timings.items()},
        "spread": {judge: list(each.spread) for judge, each in timings.items()},
        "runs": {judge: each.runs for judge, each in timings.items()},
    }


class Series(NamedTuple):
    """Work that one judge can do again. `run` gives a time for each of the `timings`, or else None."""

    judge: str
    title: str
    timings: list[Timing]
    run: Callable[[], Generator[float | None, None, None]]


def interleave(series: Sequence[Series], runs: int, progress: Progress) -> None:
    """Each run does all the work once, so that a busy spell slows alike the things that are compared.

    A judge's series are neighbours, and take turns at being first.
    """
    judges = dict.fromkeys(each.judge for each in series)
    for run in range(runs):
        gc.collect()  # loads leave cycles, and the collector is off while anything is timed
        for judge in judges:
            for each in in_turn([each for each in series if each.judge == judge], run):
                with closing(each.run()) as times:
                    shown = progress(f"Run {run + 1} of {runs}: {each.title}", times, len(each.timings))
                    for timing, seconds in zip(each.timings, shown, strict=True):
                        timing.runs += [] if seconds is None else [seconds]


def in_turn(items: Sequence[_Item], run: int) -> list[_Item]:
    first = run % len(items)
    return [*items[first:], *items[:first]]


def checks_per_question(judge: str, nodes: int) -> int:
    """A small judgement is checked in less time than it takes to ask, so one question checks it often."""
    return max(1, min(_MOST_CHECKS.get(judge, _MOST_CHECKS_OUTSIDE), _NODES_PER_RUN // max(1, nodes)))


def repeating_clauses(checks: int) -> list[Part]:
    """They must follow the other clauses of `checks`. Failure drives the loop, and frees what it used."""
    declarations = "type lfkit@again o.\ntype lfkit@once int -> o.\n"
    clauses = (
        "lfkit@again.\n" * checks
        + "lfkit@once N :- checks N, !, fail.\n"
        + f"checks N :- N > {_REPEATED}, M is N - {_REPEATED}, lfkit@again, lfkit@once M.\n"
    )
    return [Part("", declarations, clauses)] if checks > 1 else []


def engine_times(ask: Judge, numbers: list[int], checks: int) -> Generator[float | None, None, None]:
    """Of one check of each judgement, in a program that has the `repeating_clauses`."""
    with closing(ask([number + _REPEATED * (checks > 1) for number in numbers])) as rulings:
        for ruling in rulings:
            yield None if ruling.verdict == UNDECIDED else ruling.seconds / checks


def median_interval(values: Iterable[float]) -> tuple[float, float] | None:
    """Where the median of all possible runs lies, whatever their distribution; None if there are too few.

    It lies below the kth least of n values only if fewer than k of n fair coins show heads.
    """
    ordered = sorted(values)
    count = len(ordered)

    def misses() -> Iterator[float]:
        ways = 0
        for heads in range(count):
            ways += comb(count, heads)
            yield 2 * ways / 2**count

    rank = sum(chance <= 1 - CONFIDENCE for chance in misses())
    return (ordered[rank - 1], ordered[-rank]) if rank else None
