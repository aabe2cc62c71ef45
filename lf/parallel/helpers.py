"""Processes that run checks while the first one goes on elaborating.

A helper starts as a copy of the first process, and is told of each later statement. It takes up a
declaration from its record and reads a directive for itself, so it meets each check in the same state. The
checks of a batch of statements go to the helper that is least behind, or stay here if all are too far behind.
"""

from __future__ import annotations

import marshal
import os
import select
import sys
from collections import deque
from typing import Final, TypeAlias, final

from lf.kernel.checker import IllTyped
from lf.kernel.terms import LimitExceeded
from lf.loading.checks import Outcome
from lf.loading.loader import Loader
from lf.loading.pipeline import KERNEL_CHECK, Team, Ticket
from lf.loading.records import Archive, Record
from lf.loading.steps import Kernel, Step
from lf.parallel.processes import Channel, fork, new_lifeline, tie_to
from lf.syntax import statements as s
from lf.syntax.scope import Place
from lf.syntax.source import Source

# A constant's fingerprint, start and end.
_Named: TypeAlias = tuple[str, int, int]
# The source that is open, and where a statement leaves the loader; its constants;
# any stored records of them; and the checks handed out.
_Entry: TypeAlias = tuple[int, int, list[_Named], list[object], list[int]]

_BATCHES_IN_STRETCH: Final = 8
_CHARACTERS_PER_CHECK: Final = 150
_MOST_BEHIND: Final = 400_000  # characters
_PIPE_BYTES: Final = 1 << 20
_SIGKILL: Final = 9


class KernelRefused(Exception):
    """A helper's kernel has refused a constant that is already in use, so the load must start again."""


@final
class Helpers(Team):
    """Up to `most` of them, each started once there is work for it and `stretch` characters are left.

    Unless it `expects_work`, the first waits for signs that the memory does not have everything.
    """

    def __init__(self, sources: list[Source], most: int, expects_work: bool, stretch: int) -> None:
        self.has_lost_checks = False
        self._sources = sources
        self._numbers = {source: number for number, source in enumerate(sources)}
        self._most = most
        self._stretch = stretch
        self._batch_length = max(1, stretch // _BATCHES_IN_STRETCH)
        self._left = sum([len(source.text) for source in sources])
        self._work = stretch if expects_work else 0  # done afresh, in characters
        self._helpers: list[_Helper] = []
        self._taker: _Helper | None = None
        self._batch: list[_Entry] = []
        self._length = stretch  # of the batch so far
        self._source, self._position = sources[0], 0
        self._loader: Loader | None = None

    def takes_next(self, loader: Loader, archive: Archive) -> bool:
        self._loader = loader
        if self._length >= self._batch_length:
            self._send()
            self._length = 0
            helpers = [each for each in self._helpers if each.is_alive]
            taker = min(helpers, key=lambda each: each.backlog) if helpers else None
            is_wanted = self._work >= self._stretch and (
                taker is None or taker.backlog > 4 * self._batch_length
            )
            if is_wanted and len(self._helpers) < self._most and self._left >= self._stretch:
                taker = self._start(loader, archive) or taker
            # Towards the end a helper may be less and less behind, so that all finish together.
            is_free = taker is not None and taker.backlog <= min(_MOST_BEHIND, self._left // 2)
            self._taker = taker if is_free else None
        return self._taker is not None

    def tell(self, step: Step, records: list[Record], handed: dict[int, Ticket], work: int) -> None:
        place, taker = step.place, self._taker
        length = _CHARACTERS_PER_CHECK
        if not step.is_induced:
            length = place.end - (self._position if place.source is self._source else 0)
            self._source, self._position = place.source, place.end
            self._left -= length
        self._length += length
        self._work += work * _CHARACTERS_PER_CHECK
        if not records and step.statement is not None and isinstance(step.statement.subject, s.Solve):
            self._dismiss(step, handed)
        elif self._helpers and (loader := self._loader) is not None:
            symbols = [each.symbol for each in step.declared]
            named = [(each.fingerprint, each.place.start, each.place.end) for each in symbols]
            stored = [each.stored() for each in records]
            self._batch.append((self._numbers[loader.root], loader.position, named, stored, list(handed)))
            if taker is not None and handed:
                taker.expect(list(handed.values()), length)

    def wait(self) -> None:
        helpers = self._helpers
        if not self._send():
            reading = [each.channel.reading for each in helpers if each.is_alive]
            writing = [each.channel.writing for each in helpers if each.is_alive and each.channel.unsent]
            select.select(reading, writing, [])
            self._send()

    def stop(self) -> None:
        while self._helpers:
            helper = self._helpers.pop()
            self.has_lost_checks = not helper.stop() or self.has_lost_checks

    def _dismiss(self, step: Step, handed: dict[int, Ticket]) -> None:
        """With no record, a helper would have to repeat the search of a %solve, and might time out."""
        for number, ticket in handed.items():
            ticket.outcome = step.checks[number].run()
        while any(each.is_owing for each in self._helpers):
            self.wait()
        self.stop()
        self._batch, self._taker, self._work = [], None, 0

    def _send(self) -> bool:
        """Also takes in what has come back. True if that was anything."""
        batch, self._batch = self._batch, []
        message = marshal.dumps(batch) if batch else b""
        has_news = False
        for helper in self._helpers:
            has_news = helper.exchange(message, helper is self._taker, self._sources) or has_news
        return has_news

    def _start(self, loader: Loader, archive: Archive) -> _Helper | None:
        try:
            helper = _Helper(self._helpers, _Follower(loader, archive, self._sources))
        except OSError:  # the processes that there are do all the work
            self._most = 0
            return None
        self._helpers.append(helper)
        return helper


@final
class _Helper:
    """The first process's hold on a helper."""

    def __init__(self, others: list[_Helper], follower: _Follower) -> None:
        self.is_alive = True
        self.backlog = 0
        self._owed: deque[tuple[Ticket, int]] = deque()
        (orders, writing), (reading, results), (lifeline, held) = os.pipe(), os.pipe(), new_lifeline()
        self.channel = Channel(reading, writing)
        self._descriptors: list[int] = [reading, writing, held]

        def serve() -> None:
            for helper in [*others, self]:
                helper._close()
            if tie_to(lifeline):
                follower.serve(Channel(orders, results))

        try:
            self._pid = fork(serve)
        finally:
            for descriptor in (orders, results, lifeline):
                os.close(descriptor)
        os.set_blocking(reading, False)
        os.set_blocking(writing, False)
        _widen(writing)

    @property
    def is_owing(self) -> bool:
        return bool(self._owed)

    def expect(self, tickets: list[Ticket], length: int) -> None:
        self.backlog += length
        for ticket in tickets:
            self._owed.append((ticket, length if ticket is tickets[-1] else 0))

    def exchange(self, batch: bytes, is_taker: bool, sources: list[Source]) -> bool:
        owed = len(self._owed)
        try:
            if batch and self.is_alive:
                self.channel.send(bytes([is_taker]) + batch)
            while self.is_alive:
                self.channel.flush()
                for stored in marshal.loads(self.channel.receive()):
                    if stored is None:
                        raise KernelRefused
                    self._fill(Outcome.restore(stored, sources))
        except BlockingIOError:
            pass
        except (EOFError, OSError):
            self.is_alive = False
        while self._owed and not self.is_alive:
            self._fill(Outcome())  # `stop` will say that these mean nothing
        return len(self._owed) < owed

    def stop(self) -> bool:
        """False if it had died."""
        has_ended = os.waitpid(self._pid, os.WNOHANG)[0] != 0
        if not has_ended:
            os.kill(self._pid, _SIGKILL)
            os.waitpid(self._pid, 0)
        self._close()
        return self.is_alive and not has_ended

    def _fill(self, outcome: Outcome) -> None:
        ticket, length = self._owed.popleft()
        ticket.outcome = outcome
        self.backlog -= length

    def _close(self) -> None:
        for descriptor in self._descriptors:
            os.close(descriptor)


@final
class _Follower:
    """What a helper does, with its copy of the loader."""

    def __init__(self, loader: Loader, archive: Archive, sources: list[Source]) -> None:
        self._loader = loader
        self._archive = archive
        self._sources = sources

    def serve(self, channel: Channel) -> None:
        while True:
            message = channel.receive()
            batch: list[_Entry] = marshal.loads(message[1:])
            results: list[object] = []
            for source, end, named, records, handed in batch:
                step = self._follow(source, named, [Record.restore(each) for each in records])
                assert self._loader.position == end
                for number in handed if message[0] else []:
                    outcome = self._confirm(step) if number == KERNEL_CHECK else step.checks[number].run()
                    results.append(None if outcome is None else outcome.stored(self._sources))
                    if outcome is None or not outcome.is_clean:
                        channel.send(marshal.dumps(results))
                        results = []
            if results:
                channel.send(marshal.dumps(results))

    def _follow(self, number: int, named: list[_Named], records: list[Record]) -> Step:
        loader, archive = self._loader, self._archive
        if self._sources[number] is not loader.root:
            for source in self._sources[self._sources.index(loader.root) + 1 : number + 1]:
                loader.open(source)
        step: Step | None = None
        for (fingerprint, start, end), record in zip(named, records, strict=False):
            earlier = [] if step is None else step.checks
            step = loader.adopt(archive.declared(record, fingerprint, Place(loader.source, start, end)))
            step.checks = earlier + step.checks
        if step is None:
            step = loader.advance(Kernel.LATER if named else Kernel.NOW)
            if step is None:
                loader.conclude()
                step = loader.advance(Kernel.NOW)
            assert step is not None
            for declared, (fingerprint, _, _) in zip(step.declared, named, strict=True):
                archive.add(declared.symbol, fingerprint)
        return step

    def _confirm(self, step: Step) -> Outcome | None:
        constant = step.declared[0].symbol.constant
        try:
            self._loader.signature.check(constant.classifier, constant.definition)
        except (IllTyped, LimitExceeded, RecursionError, MemoryError):
            return None
        return Outcome()


def _widen(pipe: int) -> None:
    """So that a helper has work in hand while this process runs a long check."""
    if sys.platform == "linux":
        import fcntl

        try:
            fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)
        except OSError:
            pass
