"""Worker processes, each of which loads the same sources and does a share of the checks."""

# build: interpreted

from __future__ import annotations

import json
import mmap
import os
import signal
import warnings
from collections.abc import Callable
from typing import Any, NoReturn

from lf.project.diagnostics import Diagnostic
from lf.project.ledger import Ledger
from lf.project.loader import Loader
from lf.project.report import Report
from lf.syntax.source import Source


def load_in_parallel(
    sources: list[Source], jobs: int, load: Callable[[Ledger, bool], Loader]
) -> Loader | None:
    """`load` is told whether it runs in the first process. None means that the load must be done again
    in one process: the kernel refused something, so the processes' signatures differ."""
    claims = memoryview(mmap.mmap(-1, sum([len(source.text) for source in sources]) + 1))
    workers: list[_Worker] = []
    try:
        for _ in range(jobs - 1):
            try:
                workers.append(_Worker(workers, lambda: _summary(load(Ledger(claims), False), sources)))
            except OSError:  # the processes that there are do all the work
                break
        loader = load(Ledger(claims), True)
        summaries = [worker.result() for worker in workers]
    finally:
        for worker in workers:
            worker.stop()
    finished = [summary for summary in summaries if summary is not None]
    if loader.kernel_refused or any(summary["kernel_refused"] for summary in finished):
        return None
    _merge(loader, finished, sources, len(finished) == len(workers))
    return loader


def _summary(loader: Loader, sources: list[Source]) -> dict[str, object]:
    ledger = loader.ledger
    return {
        "kernel_refused": loader.kernel_refused,
        "count": ledger.count,
        "done": ledger.done,
        "findings": [
            (number, slot, found.stored(sources)) for number, (slot, found) in ledger.findings.items()
        ],
        "passed": [] if loader.memo is None else list(loader.memo.new_passed - loader.memo.passed),
    }


def _merge(loader: Loader, summaries: list[Any], sources: list[Source], all_finished: bool) -> None:
    ledger, report = loader.ledger, loader.report
    done = set(ledger.done)
    findings = ledger.findings
    for summary in summaries:
        all_finished = all_finished and summary["count"] == ledger.count
        done.update(summary["done"])
        for number, slot, stored in summary["findings"]:
            findings[number] = (slot, Report.restore(stored, sources))
        if loader.memo is not None:
            loader.memo.new_passed.update(summary["passed"])
    shared = len(report.diagnostics)
    for number in sorted(findings):
        slot, finding = findings[number]
        report.absorb(finding, slot + len(report.diagnostics) - shared)
    if not all_finished or len(done) != ledger.count:
        message = "a worker process died, so some checks were not done; try --jobs 1"
        report.add(Diagnostic("error", "meta", "worker-died", message, sources[0], 0, 0))
        report.is_reliable = False


class _Worker:
    def __init__(self, siblings: list[_Worker], work: Callable[[], object]) -> None:
        self._results, results = os.pipe()
        lifeline, self._lifeline = os.pipe()
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # the only other thread is waiting for this one
            self._pid = os.fork()
        if self._pid == 0:
            for worker in [*siblings, self]:
                os.close(worker._lifeline)
                os.close(worker._results)
            _serve(work, results, lifeline)
        os.close(results)
        os.close(lifeline)

    def result(self) -> Any:
        with open(self._results, "rb", closefd=False) as pipe:
            data = pipe.read()
        try:
            return json.loads(data)
        except ValueError:
            return None

    def stop(self) -> None:
        os.kill(self._pid, signal.SIGKILL)
        os.waitpid(self._pid, 0)
        os.close(self._results)
        os.close(self._lifeline)


def _serve(work: Callable[[], object], results: int, lifeline: int) -> NoReturn:
    """The kernel of the operating system ends a worker, by SIGIO, as soon as its parent is gone."""
    try:
        import fcntl
        import select

        signal.signal(signal.SIGIO, signal.SIG_DFL)
        fcntl.fcntl(lifeline, fcntl.F_SETOWN, os.getpid())
        fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC)
        if not select.select([lifeline], [], [], 0)[0]:
            with open(results, "wb") as pipe:
                pipe.write(json.dumps(work()).encode())
    finally:
        os._exit(0)
