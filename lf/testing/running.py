"""Runs the tests of a finished load. Use it on a large stack."""

from __future__ import annotations

import gc
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from lf.exhaustion import BEYOND_LIMITS, limit_message
from lf.loading.pipeline import Pipeline
from lf.refute.effort import Effort
from lf.refute.properties import Property, totality_of, uniqueness_of
from lf.refute.rules import Rules
from lf.refute.tester import try_property
from lf.refute.wording import worded
from lf.testing.results import Tested
from lf.testing.subjects import Subject

SHARED_SECONDS = 10.0
LEAST_SECONDS = 1.0


@dataclass(frozen=True)
class Settings:
    """The limits are for each subject. With neither, the subjects share SHARED_SECONDS.

    `watch` is told many times a second which subject is being tested, and what fraction of its limit is used.
    If it returns True, that test ends with what it has, and no other starts.
    """

    time_limit: float = 0.0
    step_limit: int = 0
    seed: int = 0
    watch: Callable[[Subject, float], bool] | None = None


def run_tests(pipeline: Pipeline, subjects: list[Subject], settings: Settings) -> Iterator[Tested]:
    """Each result as soon as it is known."""
    if not settings.time_limit and not settings.step_limit:
        settings = replace(settings, time_limit=max(LEAST_SECONDS, SHARED_SECONDS / (len(subjects) or 1)))
    for subject in subjects:
        if settings.watch is not None and settings.watch(subject, 0.0):
            return
        try:
            yield _tested(pipeline, subject, settings)
        except BEYOND_LIMITS as limit:
            yield _untested(subject, limit_message(limit))
        gc.collect(0)  # a test's parts form cycles, and the collector may be off


def _untested(subject: Subject, reason: str) -> Tested:
    place = subject.family.symbol.place
    line, column = place.source.position(place.start)
    claim = "unique" if subject.is_unique else "total"
    return Tested(subject.name, claim, place.source.name, line, column, "untested", reason=reason)


def _tested(pipeline: Pipeline, subject: Subject, settings: Settings) -> Tested:
    env = pipeline.loader.theory.env
    env.begin()
    rules = Rules(env, pipeline.signature, pipeline.searcher.program.procedures)
    claim = (uniqueness_of if subject.is_unique else totality_of)(env, subject.family)
    rules.admit(claim)
    lack = _lack(pipeline, rules, claim) or _assumption(pipeline, subject)
    if lack:
        return _untested(subject, lack)
    watch = settings.watch
    effort: Effort = Effort(
        settings.step_limit, settings.time_limit, watch and (lambda: watch(subject, effort.used))
    )
    trial = try_property(rules, claim, effort, settings.seed)
    return replace(
        _untested(subject, ""),
        verdict=trial.verdict.value,
        counterexample=None if trial.sample is None else worded(rules, claim, trial.sample),
        inputs=trial.inputs,
        undecided=trial.undecided,
        size=trial.size,
        largest=trial.largest,
        is_exhaustive=trial.is_exhaustive,
        unused=tuple(each.name for each in trial.unused),
        steps=trial.steps,
    )


def _assumption(pipeline: Pipeline, subject: Subject) -> str:
    """A sample instance need not meet what its signature requires."""
    env, instance = pipeline.loader.theory.env, subject.family.symbol.instance
    for family in env.families.values() if pipeline.scope.signatures and instance is not None else []:
        place = family.symbol.instance
        if (
            family.facts.is_assumed
            and place is not None
            and instance is not None
            and place.source is instance.source
        ):
            return f"its signature assumes `{family.name}`, so only an instance can be tested"
    return ""


def _lack(pipeline: Pipeline, rules: Rules, claim: Property) -> str:
    """An output that a rejected rule would have given must not count against the theorem."""
    incomplete = pipeline.loader.incomplete_families()
    outputs = [rules.judgement(each.type) for each in claim.arguments if not each.is_input]
    for name, family in sorted(
        {each.symbol.name: rules.env.family(each.symbol) for one in outputs for each in one.holds}.items()
    ):
        if family.symbol in incomplete:
            return f"`{name}` may lack a rule, since a statement was rejected"
        if pipeline.has_stopped and family.frozen_by is None:
            return f"loading stopped early, so `{name}` may lack a rule"
    return ""
