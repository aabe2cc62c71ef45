"""A whole check: from the cache if it can be, and on several cores if that is worth it."""

# build: interpreted

from __future__ import annotations

import os
from collections.abc import Callable
from typing import TYPE_CHECKING

from lf.project.options import Options
from lf.project.report import Report
from lf.syntax.source import Source

if TYPE_CHECKING:
    from lf.project.cache import Cache
    from lf.project.ledger import Ledger
    from lf.project.loader import Loader

# Every process repeats the reconstruction, so beyond a few they add only memory.
MAX_DEFAULT_JOBS = 8
CHARACTERS_PER_JOB = 60_000


def default_jobs() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores, MAX_DEFAULT_JOBS)


def check_sources(
    sources: list[Source],
    options: Options,
    jobs: int = 1,
    cache: Cache | None = None,
    progress: Callable[[int], None] | None = None,
) -> Report:
    """The report does not depend on `jobs` or on the cache. `progress` is told the characters read."""
    report = None if cache is None else cache.report(sources)
    if report is not None:
        return report
    from lf.project.loader import Loader
    from lf.project.memo import Memo

    known = None if cache is None else cache.memo()

    def load(ledger: Ledger | None, is_first: bool) -> Loader:
        loader = Loader(options, None if known is None else Memo(known.records, known.passed), ledger)
        done = 0
        if progress is not None and is_first:
            loader.observer = lambda start, end: progress(done + end)
        for source in sources:
            loader.load(source)
            done += len(source.text)
        return loader

    loader: Loader | None = None
    jobs = min(jobs, sum([len(source.text) for source in sources]) // CHARACTERS_PER_JOB)
    if jobs > 1 and hasattr(os, "fork"):
        from lf.project.workers import load_in_parallel

        loader = load_in_parallel(sources, jobs, load)
    loader = loader or load(None, True)
    if cache is not None and loader.memo is not None and loader.report.is_reliable:
        cache.keep(sources, loader.report, loader.memo)
    return loader.report
