"""One whole comparison of a signature: what is asked for, and all that is found."""

from __future__ import annotations

import shlex
from collections import Counter
from collections.abc import Iterable
from contextlib import ExitStack
from dataclasses import dataclass, field
from typing import Final

from lf.api.loaded import Loaded
from translate.compare.comparison import ERASED, Comparison, Row, Settings
from translate.compare.forms import PACKED_FORMS, Measured, add_implicit, add_level
from translate.compare.judges import AGREE, DISAGREE
from translate.compare.kinds import Choice
from translate.compare.provenance import Provenance, provenance_of
from translate.compare.queries import BY_DESIGN, LEFT_OUT
from translate.compare.query_runs import AskedQuery, run_queries
from translate.compare.timing import Progress, checks_per_question, interleave
from translate.compare.totals import Ratio, Total, ratios_of, totals_of
from translate.compare.trusted import Base, checker_base, kernel_base, translated_base
from translate.encode.definitions import MAX_SIZE, Unfolded
from translate.encode.program import LEVELS
from translate.engines.engine import UNDECIDED, Engine, Limits

# Of the JSON and the CSV. It changes only if a field goes or changes its meaning.
FORMAT: Final = 1


@dataclass(frozen=True)
class Plan:
    """Our own engine is the first of `engines`, and `levels` are in their usual order."""

    levels: list[str]
    engines: list[Engine]
    limits: Limits
    mutants: int
    seed: int
    repeat: int
    only: list[str]
    queries: bool
    proofs: bool
    measure: bool
    max_size: int

    @property
    def judges(self) -> list[str]:
        return ["lf", *(engine.key for engine in self.engines)]

    @property
    def compares_judgements(self) -> bool:
        return bool(self.mutants) or not self.queries

    @property
    def measured_levels(self) -> list[str]:
        """A report sets levels side by side, so one alone will not do."""
        if self.measure:
            return self.levels if len(self.levels) > 1 else list(LEVELS)
        return self.levels if self.compares_judgements else []

    def settings(self, level: str) -> Settings:
        mutants = self.mutants if level in self.levels else 0
        return Settings(level, self.engines, mutants, self.seed, self.proofs)

    def command(self, paths: list[str]) -> str:
        """The one that would do the same."""
        words = [word for level in self.levels for word in ("--level", level)]
        words += [f"--{engine.key}" for engine in self.engines[1:]] + [f"--only={each}" for each in self.only]
        switches = {"--queries": self.queries, "--no-proofs": not self.proofs, "--measure": self.measure}
        words += [flag for flag, is_on in switches.items() if is_on]
        for flag, value, usual in (
            ("--mutants", self.mutants, 0),
            ("--seed", self.seed, 0),
            ("--repeat", self.repeat, None if self.measure else 1),
            ("--steps", self.limits.steps, Limits().steps),
            ("--timeout", self.limits.seconds, Limits().seconds),
            ("--max-size", self.max_size, MAX_SIZE),
        ):
            words += [flag, str(value)] * (value != usual)
        return shlex.join(["lfkit", "compare", *words, *paths])


@dataclass(repr=False)
class Findings:
    """`comparisons` also has the levels that were only measured. `inputs` are the files that were read."""

    name: str
    plan: Plan
    provenance: Provenance
    inputs: list[str]
    comparisons: list[Comparison] = field(default_factory=list)
    queries: list[AskedQuery] = field(default_factory=list)
    measured: list[Measured] = field(default_factory=list)
    totals: list[Total] = field(default_factory=list)
    ratios: list[Ratio] = field(default_factory=list)
    bases: list[Base] = field(default_factory=list)

    @property
    def compared(self) -> list[Comparison]:
        """Those whose verdicts count: the ones asked for, and any other in which checkers disagree."""
        asked = self.plan.levels if self.plan.compares_judgements else []
        return [
            each
            for each in self.comparisons
            if each.settings.level in asked or any(row.outcome == DISAGREE for row in each.rows)
        ]

    @property
    def rows(self) -> list[Row]:
        return [row for comparison in self.compared for row in comparison.rows]

    @property
    def counts(self) -> dict[str, int]:
        return counts_of([*self.rows, *self.queries], self.plan.queries)

    def to_json(self) -> dict[str, object]:
        rows, plan = self.rows, self.plan
        results: dict[str, object] = dict(self.counts)
        if plan.queries:
            results["queries"] = [each.to_json() for each in self.queries]
        results["rows"] = [row.to_json() for row in rows]
        results |= {"format": FORMAT, "signature": self.name, "run": self.provenance.to_json()}
        everything: list[Row | AskedQuery] = [*rows, *self.queries]
        results["levels"] = {
            level: counts_of([each for each in everything if each.level == level], plan.queries)
            for level in LEVELS
            if level in plan.levels or any(row.level == level for row in rows)
        }
        results["totals"] = [each.to_json() for each in self.totals]
        results["ratios"] = [each.to_json() for each in self.ratios]
        if plan.measure:
            results["measures"] = [each.to_json() for each in self.measured]
            results["trusted_base"] = [each._asdict() for each in self.bases]
        return results


def counts_of(compared: Iterable[Row | AskedQuery], has_queries: bool) -> dict[str, int]:
    counts = Counter(each.outcome for each in compared)
    outcomes = [AGREE, DISAGREE, UNDECIDED, ERASED, *[BY_DESIGN, LEFT_OUT] * has_queries]
    return {outcome.replace(" ", "_"): counts[outcome] for outcome in outcomes}


def conduct(loaded: Loaded, name: str, plan: Plan, progress: Progress) -> Findings:
    """Call it on a large stack. May raise Refusal."""
    signature = Unfolded(loaded.pipeline.scope, plan.max_size)
    choice = Choice(plan.only, signature.entries)
    provenance = provenance_of(loaded, plan.command(loaded.paths), plan.seed, plan.repeat, plan.engines)
    findings = Findings(name, plan, provenance, loaded.inputs)
    if plan.queries:
        levels = list(map(plan.settings, plan.levels))
        findings.queries = run_queries(
            loaded, levels, choice, plan.limits, plan.max_size, plan.repeat, progress
        )
    findings.comparisons = [
        Comparison(signature, plan.settings(each), choice) for each in plan.measured_levels
    ]
    if not findings.comparisons:
        return findings
    findings.measured = [Measured(row) for row in findings.comparisons[0].rows if not row.change]
    if plan.measure or plan.repeat > 1:
        with ExitStack() as programs:
            _judge_and_time(findings, loaded, programs, progress)
    else:
        for comparison in findings.comparisons:
            comparison.run(progress)
    for comparison in findings.comparisons:
        add_level(findings.measured, comparison)
    findings.totals = totals_of(findings.measured, plan.repeat)
    findings.ratios = ratios_of(findings.totals)
    if plan.measure:
        findings.bases = [kernel_base(signature.entries)]
        findings.bases += [translated_base(each.translations["lprolog"]) for each in findings.comparisons]
        findings.bases += (
            [checker_base()] if any(PACKED_FORMS[0] in each.forms for each in findings.measured) else []
        )
    return findings


def _judge_and_time(findings: Findings, loaded: Loaded, programs: ExitStack, progress: Progress) -> None:
    """The verdicts come first, and are no part of any run."""
    plan, comparisons = findings.plan, findings.comparisons
    fullest = max(comparisons, key=lambda each: len(each.rows))  # it has the mutants, if any has
    nodes = max(sum(row.size for row in each.rows) for each in comparisons)
    checks = {judge: checks_per_question(judge, nodes) for judge in plan.judges}  # the same at every level
    series = [one for each in comparisons for one in each.run_and_keep(programs, checks, progress)]
    series.append(fullest.kernel_series(checks["lf"]))
    in_kernel = {row.key: row.repeated["lf"] for row in fullest.rows}
    for row in (row for each in comparisons for row in each.rows):
        row.repeated["lf"] = in_kernel[row.key]
    if plan.measure:
        from translate.compare.packed import add_packed  # it is slow to import

        series.append(add_implicit(findings.measured, fullest.signature.entries, loaded))
        series += add_packed(findings.measured, loaded, plan.engines, programs, progress)
    steps, seconds = plan.limits
    for engine in plan.engines:  # the limits are for one check, and a question now holds several
        engine.limits = Limits(steps * (checks[engine.key] + 1), seconds * (checks[engine.key] + 1))
    interleave(series, plan.repeat, progress)
