"""A whole check: from the cache if it can be, and on several cores if that is worth it."""

from __future__ import annotations

import os
from collections.abc import Callable
from typing import TYPE_CHECKING

from lf.loading.diagnostics import Diagnostic
from lf.loading.options import Options
from lf.loading.report import Report
from lf.syntax.reads import with_reads
from lf.syntax.source import Source

if TYPE_CHECKING:
    from lf.incremental.cache import Cache
    from lf.loading.pipeline import Pipeline
    from lf.loading.steps import Step

# One process elaborates everything, and it cannot keep more than a few others busy.
MAX_DEFAULT_JOBS = 8
CHARACTERS_PER_JOB = 60_000


def default_jobs() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores, MAX_DEFAULT_JOBS)


class Watcher:
    """Is told how a check is going. This one takes no notice."""

    def started(self, pipeline: Pipeline) -> None:
        """Called before a pipeline reads its first statement."""

    def stepped(self, step: Step) -> None:
        """Called after each step, while the scope is as that left it. Its checks may not be done."""

    def found(self, diagnostic: Diagnostic) -> None:
        """Called once for each diagnostic, as soon as its place in the order is certain."""

    def advanced(self, characters: int) -> None:
        """So many have been read."""


def check_sources(
    sources: list[Source],
    options: Options,
    jobs: int = 1,
    cache: Cache | None = None,
    watcher: Watcher | None = None,
) -> Report:
    """The report does not depend on `jobs` or on the cache."""
    watcher = watcher or Watcher()
    files = with_reads(sources)
    report = None if cache is None else cache.report(files)
    if report is not None:
        for diagnostic in report.diagnostics:
            watcher.found(diagnostic)
        return report
    jobs = min(jobs, sum([len(source.text) for source in files]) // CHARACTERS_PER_JOB)
    return _check(sources, options, jobs if hasattr(os, "fork") else 1, cache, watcher, watcher.found)


def _check(
    sources: list[Source],
    options: Options,
    jobs: int,
    cache: Cache | None,
    watcher: Watcher,
    listener: Callable[[Diagnostic], None],
) -> Report:
    # These are imported here to spare a run that the cache answers.
    from lf.advice.reviewer import Advice
    from lf.incremental.recall import Recall
    from lf.loading.pipeline import Pipeline
    from lf.parallel.helpers import Helpers, KernelRefused

    files = with_reads(sources)
    memo = None if cache is None else cache.memo()
    expects_work = memo is None or memo.is_empty
    helpers = Helpers(files, jobs - 1, expects_work, CHARACTERS_PER_JOB) if jobs > 1 else None
    pipeline = Pipeline(
        options, None if memo is None else Recall(memo), helpers, listener, Advice(options).review
    )
    watcher.started(pipeline)
    report, done = pipeline.report, 0
    try:
        for source in sources:
            for step in [] if pipeline.has_stopped else pipeline.steps(source):
                watcher.stepped(step)
                if step.place.source is source and not step.is_induced:
                    watcher.advanced(done + step.place.end)
            done += len(source.text)
        for step in pipeline.last_steps():
            watcher.stepped(step)
        pipeline.finish()
    except KernelRefused:
        told = iter(report.diagnostics)  # they came before the refusal, and will come again
        return _check(
            sources, options, 1, cache, watcher, lambda each: None if next(told, None) else listener(each)
        )
    finally:
        if helpers is not None:
            helpers.stop()
    if helpers is not None and helpers.has_lost_checks:
        message = "a worker process died, so some checks were not done; try --jobs 1"
        report.add(Diagnostic("error", "meta", "worker-died", message, sources[0], 0, 0))
        listener(report.diagnostics[-1])
    elif cache is not None and memo is not None:
        cache.keep(files, report, memo)
    return report
