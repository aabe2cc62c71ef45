"""Sums over judgements, and the ratios between levels that their noise allows."""

from __future__ import annotations

from math import ceil, floor, sqrt
from statistics import median
from typing import Final, NamedTuple

from translate.compare.forms import PACKED_FORMS, Measured, columns_of, forms_of
from translate.compare.judges import JUDGE_NAMES
from translate.compare.kinds import KINDS, STATEMENT
from translate.compare.timing import (
    LEAST_RATIO,
    RUNS_FOR_A_RATIO,
    Timing,
    median_interval,
    timings_json,
)
from translate.encode.program import LEVELS

ALL: Final = "all"
PACKABLE: Final = "packable"


class Total(NamedTuple):
    """Of one form, over the `judgements` of a group that have every figure. A run is their sum."""

    group: str
    form: str
    judgements: int
    left_out: int
    size: int
    timings: dict[str, Timing]

    def to_json(self) -> dict[str, object]:
        counts = {"judgements": self.judgements, "left_out": self.left_out, "size": self.size}
        return {"group": self.group, "form": self.form, **counts, **timings_json(self.timings)}


class Speedup(NamedTuple):
    """How many times as fast, run by run. Too few runs give no `interval` for the median."""

    median: float
    interval: tuple[float, float] | None

    @property
    def is_beyond_noise(self) -> bool:
        """The interval must miss 1 by a margin, and by half its own width on a logarithmic scale."""
        low, high = self.interval or (1, 1)
        return max(low, 1 / high) >= max(LEAST_RATIO, sqrt(high / low))

    def __str__(self) -> str:
        """Rounded outwards, so that it claims no more than was measured."""
        if self.interval is None:
            return "too few runs"
        if not self.is_beyond_noise:
            return "within noise"
        low, high = self.interval
        low, high, way = (low, high, "fast") if low > 1 else (1 / high, 1 / low, "slow")
        ends = dict.fromkeys([floor(low * 10) / 10, ceil(high * 10) / 10])
        return f"{' to '.join(map(str, ends))} times as {way}"


class Ratio(NamedTuple):
    """A `level` against a lower one: how many times smaller it is, and how it does on each engine."""

    group: str
    level: str
    against: str
    smaller: float
    faster: dict[str, Speedup]

    def to_json(self) -> dict[str, object]:
        faster = {
            judge: {
                "median": each.median,
                "interval": each.interval and list(each.interval),
                "beyond_noise": each.is_beyond_noise,
            }
            for judge, each in self.faster.items()
        }
        return self._asdict() | {"faster": faster}


def groups_of(measured: list[Measured]) -> dict[str, list[Measured]]:
    """`all` has no statement, as the check of a body includes that of its statement."""
    groups = {ALL: [each for each in measured if each.row.kind != STATEMENT] or measured}
    groups |= {kind: [each for each in measured if each.row.kind == kind] for kind in KINDS}
    groups[PACKABLE] = [each for each in measured if PACKED_FORMS[0] in each.forms]
    return {name: members for name, members in groups.items() if members}


def totals_of(measured: list[Measured], runs: int) -> list[Total]:
    return [total for group in groups_of(measured).items() for total in _totals(*group, runs)]


def _totals(group: str, members: list[Measured], runs: int) -> list[Total]:
    forms = [form for form in forms_of(members) if group == PACKABLE or form not in PACKED_FORMS]
    columns = [(form, judge) for form, judge in columns_of(members) if form in forms]
    complete: list[tuple[Measured, list[list[float]]]] = []
    for each in members:
        times = [(each.timing(*column) or Timing()).runs for column in columns]
        if all(len(its) == runs for its in times) and all(form in each.forms for form in forms):
            complete.append((each, times))
    timings: dict[str, dict[str, Timing]] = {form: {} for form in forms}
    for position, (form, judge) in enumerate(columns if complete else []):
        sums = [sum(times[position][run] for _, times in complete) for run in range(runs)]
        timings[form][judge] = Timing(sums)
    count = len(complete)
    sizes = {form: sum(each.forms[form].size for each, _ in complete) for form in forms}
    return [Total(group, form, count, len(members) - count, sizes[form], timings[form]) for form in forms]


def ratios_of(totals: list[Total]) -> list[Ratio]:
    """In each group, of each level against the lowest that was measured."""
    ratios = []
    lowest: dict[str, Total] = {}
    for total in (each for each in totals if each.form in LEVELS and each.judgements):
        base = lowest.setdefault(total.group, total)
        if base is not total:
            pairs = {judge: (base.timings[judge].runs, its.runs) for judge, its in total.timings.items()}
            faster = {judge: _speedup(*pair) for judge, pair in pairs.items()}
            ratios.append(Ratio(total.group, total.form, base.form, base.size / total.size, faster))
    return ratios


def _speedup(before: list[float], after: list[float]) -> Speedup:
    """A run that was too quick for the clock shows no difference."""
    ratios = [one / other if one and other else 1.0 for one, other in zip(before, after, strict=True)]
    return Speedup(median(ratios), median_interval(ratios))


def headline(ratios: list[Ratio]) -> str:
    """Of the highest level against the lowest, over all the judgements."""
    overall = [each for each in ratios if each.group == ALL]
    if not overall:
        return ""
    _, level, against, smaller, faster = overall[-1]
    size = "the same size" if smaller == 1 else f"{smaller:.{1 if smaller >= 1.1 else 2}f} times smaller"
    sentences = [f"Against {against}, {level} is {size}."]
    if any(each.interval is None for each in faster.values()):
        return f"{sentences[0]} To compare speeds takes at least {RUNS_FOR_A_RATIO} runs."
    for judge, each in faster.items():
        verdict = f"it is {each}" if each.is_beyond_noise else "noise could explain any difference in time"
        sentences.append(f"On {JUDGE_NAMES[judge]} {verdict}.")
    return " ".join(sentences)
