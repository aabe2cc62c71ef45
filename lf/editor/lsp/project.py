"""Keeps the findings of a list of sources up to date as the sources change.

The files that a source reads count as part of it.
A checkpoint is a process that has loaded everything before an open file. After an edit, a copy of the
nearest one loads the edited file and then the later ones, and is killed if another edit overtakes it.
Nothing of a stale version is left in any process, so memory stays level. The copy that reaches the end
goes on to look for counterexamples, unless an edit comes.
"""

from __future__ import annotations

import asyncio
import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field

from lf.editor.lsp.findings import Checked, Description, Finding, Question, Theorem
from lf.editor.lsp.navigation import Development
from lf.editor.lsp.proofs.orders import Order, Reply
from lf.editor.lsp.reading import Parcel, Reads
from lf.editor.lsp.remote import CAN_COPY, Gone, Remote
from lf.loading.options import Options
from lf.parallel.guardian import Guardian
from lf.syntax.source import Source

MAX_CHECKPOINTS = 6
# How long a file may take before what has been found in it so far is shown.
_PARTIAL_SECONDS = 1.0
# The files after an edited one wait this long, as another keystroke would waste the work.
_PAUSE_SECONDS = 0.15
# Likewise the search for counterexamples, which takes longer.
_QUIET_SECONDS = 0.5


@dataclass
class Outcome:
    """What loading one file has found, and the text that each file then had."""

    sources: dict[str, Source]
    findings: list[Finding] = field(default_factory=list)
    gap: Finding | None = None
    theorems: tuple[Theorem, ...] = ()


class Project:
    """`on_outcome` is told the names of the files whose findings may have changed."""

    def __init__(
        self,
        path: str,
        options: Options,
        on_outcome: Callable[[set[str]], None],
        can_copy: bool = CAN_COPY,
        guardian: Guardian | None = None,
    ) -> None:
        self.path = path
        self.sources: list[Source] = []
        self.reads = Reads()
        # By the file that was loaded. Those from `checked` on are stale, and stand until replaced.
        self.outcomes: dict[str, Outcome] = {}
        self.checked = 0
        self.refuted = Outcome({})  # of the sources as they are
        self._options = options
        self._on_outcome = on_outcome
        self._can_copy = can_copy
        self._guardian = guardian or Guardian()
        self.knowledge: dict[str, bytes] = {}
        self._checkpoints: dict[int, Remote] = {}
        self._anchors: list[int] = []
        self._numbers: dict[str, int] = {}  # for each file, that of the source with which it is loaded
        self._runner: Remote | None = None
        self._tests: dict[asyncio.Task[None], list[str]] = {}  # those that run, with their files
        self._tested: set[str] = set()  # the files whose tests have been started
        self._open: list[str] = []
        self._edited = -1
        self._died_at = sys.maxsize
        self._has_work = asyncio.Event()
        self._task = asyncio.create_task(self._work())

    @property
    def files(self) -> list[Source]:
        """The sources, and all that they read."""
        return self.reads.with_all(self.sources)

    def update(self, sources: list[Source], open_names: list[str], reads: Reads | None = None) -> None:
        """`open_names` has the most recently edited first."""
        reads = reads or Reads()
        same = self._unchanged(sources, reads)
        numbers: dict[str, int] = {}
        for number, source in enumerate(sources):
            for each in [source, *reads.reached(source)]:
                numbers.setdefault(each.name, number)
        if same < max(len(sources), len(self.sources)):
            if len(sources) != len(self.sources):  # the last one also has what instances leave for the end
                same = max(min(same, len(sources) - 1, len(self.sources) - 1), 0)
            self._edited = same if self.sources else -1
            self.checked = min(self.checked, same, self._died_at)
            self._died_at = sys.maxsize
            self._stop_tests()
            self._tested, self.refuted = set(), Outcome({each.name: each for each in reads.with_all(sources)})
            if self._runner is not None and self._runner.position >= same:
                self._stop_runner()
            names = {each.name for each in sources}
            self.outcomes = {name: each for name, each in self.outcomes.items() if name in names}
            self.knowledge = {name: each for name, each in self.knowledge.items() if name in names}
        self.sources, self.reads, self._numbers = sources, reads, numbers
        self._open = [name for name in open_names if name in numbers]
        if self._can_copy:
            self._anchors = [0, *[numbers[name] for name in self._open[:MAX_CHECKPOINTS]]]
        for position in list(self._checkpoints):
            if position > same or position not in self._anchors:
                self._stop_tests()  # they may be its copies, which must not outlive it
                self._checkpoints.pop(position).close()
        self._has_work.set()

    def _unchanged(self, sources: list[Source], reads: Reads) -> int:
        """How many of the first sources are as the project has them, with all that they read."""
        for number, (old, new) in enumerate(zip(self.sources, sources, strict=False)):
            if Parcel.of(old, self.reads, {}) != Parcel.of(new, reads, {}):
                return number
        return min(len(sources), len(self.sources))

    def close(self) -> None:
        self._task.cancel()
        self._stop_tests()
        self._stop_runner()
        while self._checkpoints:
            self._checkpoints.popitem()[1].close()

    def outcome_of(self, name: str) -> Outcome | None:
        """That of the source with which the file is loaded."""
        number = self._numbers.get(name)
        return None if number is None else self.outcomes.get(self.sources[number].name)

    def theorems(self) -> list[Theorem]:
        """Those of the files that have been checked as they now are."""
        outcomes = [self.outcomes.get(source.name) for source in self.sources[: self.checked]]
        found = [each for outcome in outcomes if outcome is not None for each in outcome.theorems]
        return list({(each.name, each.file, each.start): each for each in found}.values())

    async def describe(self, development: Development, question: Question) -> Description | None:
        """What a word means, from a process of its own, so that a slow check does not hold it up."""
        number, sources, reads = development.root_number(), development.roots, development.reads
        with suppress(Gone):
            remote = await self._resume(number)
            try:
                if self._unchanged(sources[:number], reads) < min(number, len(self.sources)):
                    return None
                for source in sources[remote.position : number]:
                    await remote.call("skim", Parcel.of(source, reads, self.knowledge))
                parcel = Parcel.of(sources[number], reads, self.knowledge)
                answer = await remote.call("describe", parcel, question)
                return answer if isinstance(answer, Description) else None
            finally:
                remote.close()
        return None

    async def prove(self, order: Order) -> Reply:
        """In a process of its own, which is killed if this is cancelled."""
        files = [Parcel.of(source, self.reads, self.knowledge) for source in self.sources]
        with suppress(Gone):
            remote = await self._resume(0)
            try:
                reply: Reply = await remote.call("prove", order, files)
                return reply
            finally:
                remote.close()
        return Reply([], "The prover's process died.")

    def _stop_runner(self) -> None:
        if self._runner is not None:
            self._runner.close()
            self._runner = None

    async def _resume(self, position: int) -> Remote:
        """A process that has loaded as many as it can of the files before a position."""
        while usable := [each for each in self._checkpoints if each <= position]:
            checkpoint = self._checkpoints[max(usable)]
            try:
                return await checkpoint.copy()
            except Gone:
                if self._checkpoints.get(checkpoint.position) is checkpoint:
                    del self._checkpoints[checkpoint.position]
                    raise
        return Remote.start(self._options, self.path, self._can_copy, self._guardian)

    async def _work(self) -> None:
        deaths = 0
        while True:
            goal = min([self.checked, *[each for each in self._anchors if each not in self._checkpoints]])
            untested = self._untested()
            if untested and self._runner is not None and self._runner.position == goal == len(self.sources):
                self._start_tests(self._runner, untested)
                self._runner = None
                continue
            if goal >= len(self.sources) and not untested:
                self._stop_runner()
                self._has_work.clear()
                await self._has_work.wait()
                deaths = 0
                continue
            try:
                await self._step(goal)
            except Gone:
                # Each checkpoint may have been killed from outside; beyond that, none can be started.
                deaths += 1
                if deaths > MAX_CHECKPOINTS + 1:
                    self._give_up(goal)

    def _untested(self) -> list[str]:
        if self._options.only_types or self._died_at < sys.maxsize:
            return []
        return [name for name in self._open if name not in self._tested]

    def _start_tests(self, remote: Remote, names: list[str]) -> None:
        refuted = self.refuted

        def found(finding: Finding) -> None:
            if finding not in refuted.findings:
                refuted.findings.append(finding)
                self._on_outcome({finding.file})

        async def run() -> None:
            await asyncio.sleep(_QUIET_SECONDS)
            with suppress(Gone):
                await remote.call("test", names, on_finding=found)

        def end(task: asyncio.Task[None]) -> None:
            self._tests.pop(task, None)
            remote.close()

        task = asyncio.create_task(run())
        task.add_done_callback(end)
        self._tests[task] = names
        self._tested.update(names)

    def _stop_tests(self) -> None:
        while self._tests:
            task, names = self._tests.popitem()
            task.cancel()
            self._tested.difference_update(names)

    async def _step(self, goal: int) -> None:
        """Do one thing towards having loaded file number `goal`. The sources may change at any await."""
        runner = self._runner
        if runner is None or runner.position > goal:
            self._stop_runner()
            runner = await self._resume(goal)
            if runner.position == 0 or runner.position in self._checkpoints:
                self._runner = runner
            else:
                runner.close()
        elif runner.position in self._anchors and runner.position not in self._checkpoints:
            # The parent stays behind, so that no process outlives the one that must reap it.
            self._checkpoints[runner.position], self._runner = runner, None
        else:
            try:
                await self._load(runner)
            except Gone:
                if self._runner is runner:
                    self._give_up(runner.position)

    async def _load(self, runner: Remote) -> None:
        position = runner.position
        source = self.sources[position]
        outcome = Outcome({each.name: each for each in self.reads.with_all(self.sources[: position + 1])})
        parcel, is_last = Parcel.of(source, self.reads, self.knowledge), position == len(self.sources) - 1
        call = asyncio.ensure_future(
            runner.call("check", parcel, is_last, on_finding=outcome.findings.append)
        )
        shown = 0
        try:
            while not (await asyncio.wait([call], timeout=_PARTIAL_SECONDS))[0]:
                if len(outcome.findings) > shown and self._runner is runner and position >= self.checked:
                    shown = len(outcome.findings)
                    self._record(source.name, outcome)
        finally:
            call.cancel()
        checked: Checked = call.result()
        if self._runner is not runner:
            return
        runner.position += 1
        self.knowledge[source.name] = checked.knowledge
        if position >= self.checked:
            self.checked = position + 1
            self._record(
                source.name, Outcome(outcome.sources, checked.findings, checked.gap, checked.theorems)
            )
        if position == self._edited:
            self._edited = -1
            self._has_work.clear()
            with suppress(TimeoutError):
                await asyncio.wait_for(self._has_work.wait(), _PAUSE_SECONDS)

    def _record(self, name: str, outcome: Outcome) -> None:
        old = self.outcomes.get(name)
        self.outcomes[name] = outcome
        read = [each.name for each in self.reads.reached(outcome.sources[name])]
        blamed = [each.file for each in outcome.findings + (old.findings if old else [])]
        self._on_outcome({name, *read, *blamed})

    def _give_up(self, position: int) -> None:
        """Until the next edit, as the same text would most likely kill the next process too."""
        self._stop_runner()
        self._anchors = [each for each in self._anchors if each in self._checkpoints]
        self._died_at, self.checked = position, len(self.sources)
        for number, source in list(enumerate(self.sources))[position:]:
            outcome = Outcome({each.name: each for each in [source, *self.reads.reached(source)]})
            if number == position:
                message = "the checker's process died in this file; it starts again at the next edit"
                outcome.findings.append(Finding("error", "worker-died", message, source.name, 0, 0))
            else:
                message = "not checked, as the checker's process died in an earlier file"
                outcome.gap = Finding("note", "not-checked", message, source.name, 0, 0)
            self._record(source.name, outcome)
