"""The scheduler: takes a loader through its sources, and has each check run, reused or handed out.

Outcomes enter the report in load order, each as soon as all before it are known. So the report is the
same whatever the Memory has kept and whoever is in the Team.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Final, final

from lf.loading.checks import Check, Outcome
from lf.loading.diagnostics import Diagnostic
from lf.loading.loader import Loader
from lf.loading.options import Options
from lf.loading.records import Archive, Record
from lf.loading.report import Report
from lf.loading.steps import Fate, Kernel, Step
from lf.loading.theorems import Theorems
from lf.meta.claims import Claim
from lf.syntax import statements as s
from lf.syntax.reads import real_path
from lf.syntax.scope import Place
from lf.syntax.source import Source

if TYPE_CHECKING:
    from lf.search.searcher import Searcher

MAX_REJECTIONS: Final = 100
KERNEL_CHECK: Final = -1  # where a step's checks are told by their positions


@final
class Recalled:
    def __init__(self, record: Record, start: int, end: int) -> None:
        self.record = record
        self.start = start
        self.end = end


class Memory:
    """What earlier runs have established. This one knows nothing: see lf.incremental.recall."""

    def look_ahead(self, loader: Loader) -> Recalled | None:
        """Called before each statement. The result is its record, if it is a declaration that has one."""
        return None

    def fingerprint(self, statement: s.Statement | None, number: int, record: Record | None) -> str:
        """Of the constant that the statement declares first, second and so on."""
        return ""

    def fingerprint_of_copy(self, record: Record | None) -> str:
        """Of a constant that an instance declares."""
        return ""

    def note(self, loader: Loader, step: Step, record: Record | None) -> None:
        """Called after each statement."""

    def key(self, step: Step, check: Check) -> str:
        """It covers all that the check can read. Empty if the check must be run."""
        return ""

    def outcome(self, key: str) -> Outcome | None:
        return None

    def keep(self, key: str, outcome: Outcome) -> None:
        pass


@final
class Ticket:
    """A place in the order of outcomes. If `key` is not empty, the outcome is worth keeping."""

    def __init__(self, check: Check | None, key: str, outcome: Outcome | None) -> None:
        self.check = check
        self.key = key
        self.outcome = outcome

    def found(self) -> Outcome | None:
        return self.outcome


class Team:
    """Other processes that run checks. This one has none: see lf.parallel.helpers."""

    def takes_next(self, loader: Loader, archive: Archive) -> bool:
        """Called before each statement: whether its checks are to be handed out."""
        return False

    def tell(self, step: Step, records: list[Record], handed: dict[int, Ticket], work: int) -> None:
        """Called after each statement, of which `work` parts were not reused. It must fill each ticket."""

    def wait(self) -> None:
        """Until some ticket has been filled."""


@final
class Pipeline:
    """Use it on a large stack: see lf.loading.stack. `listener` hears of each diagnostic at once.

    Before that `review` may add to an error's message, or return False if it follows from an earlier one.
    """

    def __init__(
        self,
        options: Options,
        memory: Memory | None = None,
        team: Team | None = None,
        listener: Callable[[Diagnostic], None] | None = None,
        review: Callable[[Diagnostic, list[Source]], bool] | None = None,
    ) -> None:
        self.loader: Final = Loader(options, self._follows_error, self._established)
        self.scope: Final = self.loader.scope
        self.signature: Final = self.loader.signature
        self.profiles: Final = self.loader.profiles
        self.report: Final = Report()
        self.theorems: Final = Theorems(self.loader, options)
        self._archive = Archive(self.loader)
        self._needs_records = memory is not None or team is not None
        self._memory = memory or Memory()
        self._team = team or Team()
        self._listener = listener
        self._review = review
        self._sources: list[Source] = []
        self._tickets: deque[Ticket] = deque()
        self.runs_checks = True  # or else it only builds the signature, and its report means nothing
        self._has_stopped = False

    @property
    def searcher(self) -> Searcher:
        return self.loader.searcher

    @property
    def has_stopped(self) -> bool:
        """Whether a statement has ended the load, so that later sources make no sense."""
        return self._has_stopped

    def load(self, source: Source) -> None:
        self.load_all([source])

    def load_all(self, sources: list[Source]) -> None:
        for _ in self.all_steps(sources):
            pass

    def all_steps(self, sources: list[Source]) -> Iterator[Step]:
        self.loader.files.given = sources
        for source in sources:
            if not self._has_stopped:
                yield from self.steps(source)
        yield from self.last_steps()

    def last_steps(self) -> Iterator[Step]:
        """After the last source: the theorems of instances that nothing has needed so far."""
        if not self._has_stopped and self.loader.modules is not None:
            self.loader.conclude()
            while self.loader.modules.reads_next and not self._has_stopped and (step := self._advance()):
                yield step

    def steps(self, source: Source, options: Options | None = None) -> Iterator[Step]:
        """Load a source a statement at a time, for as long as the caller goes on. See `Loader.open`."""
        self.report.files += 1
        self._sources.append(source)
        self.loader.open(source, options)
        while (step := self._advance()) is not None:
            yield step
            if step.fate is Fate.ENDS_LOAD:
                return
        self._enqueue(Ticket(None, "", self.loader.close()))

    def settle(self) -> None:
        """Wait for every check that has been handed out. With no team, the report is always complete."""
        self._drain()
        while self._tickets:
            self._team.wait()
            self._drain()

    def finish(self) -> Report:
        """After the last source: the report, with what can only be said of the whole load."""
        for _ in self.last_steps():
            pass
        self.settle()
        if self.loader.files.read:
            self.report.files = len({real_path(each.name) for each in self._sources + self.loader.files.read})
        self.report.in_signatures = self.theorems.in_signatures()
        self.report.theorems = self.theorems.standings()
        self.report.without_total = self.theorems.without_total()
        return self.report

    def _advance(self) -> Step | None:
        loader, archive, memory = self.loader, self._archive, self._memory
        is_handing = self._team.takes_next(loader, archive)
        modules = loader.modules
        recalled = None if modules is not None and modules.reads_next else memory.look_ahead(loader)
        records: list[Record] = []
        if recalled is not None:
            record = recalled.record
            records.append(record)
            place = Place(loader.source, recalled.start, recalled.end)
            step = loader.adopt(archive.declared(record, memory.fingerprint(None, 0, record), place))
        else:
            fresh = loader.advance(Kernel.LATER if is_handing else Kernel.NOW)
            if fresh is None:
                return None
            step = fresh
            if self._needs_records:
                records = self._archived(step)
        if not self.runs_checks:
            step.checks.clear()
        self.theorems.note(step)
        memory.note(loader, step, records[0] if records else None)
        self._count(step, recalled is not None)
        handed: dict[int, Ticket] = {}
        if step.awaits_kernel:
            handed[KERNEL_CHECK] = self._enqueue(Ticket(None, "", None))
        if not step.outcome.is_clean:
            self._enqueue(Ticket(None, "", step.outcome))
        work = len(step.declared) if recalled is None else 0
        for number, check in enumerate(step.checks):
            key = memory.key(step, check)
            ticket = Ticket(check, key, memory.outcome(key) if key else None)
            if ticket.outcome is not None:
                self.report.reused += 1
            elif is_handing and not check.is_search:
                handed[number], work = ticket, work + 1
            else:
                ticket.outcome, work = check.run(), work + 1
            self._enqueue(ticket)
            if step.subjects:
                self.theorems.expect(step, ticket.found)
        self._team.tell(step, records, handed, work)
        self._drain()
        return step

    def _archived(self, step: Step) -> list[Record]:
        """A record for each constant, if those can stand for the whole statement; else none."""
        statement = step.statement
        records: list[Record] = []
        for number, declared in enumerate(step.declared):
            if step.is_induced:  # another process makes the copy for itself
                self._archive.add(
                    declared.symbol, self._memory.fingerprint_of_copy(self._archive.record(declared))
                )
                continue
            record = None
            if statement is not None and isinstance(statement.subject, s.Solve):
                record = self._archive.record(declared)
            self._archive.add(declared.symbol, self._memory.fingerprint(statement, number, record))
            if isinstance(statement, s.Declaration):
                record = self._archive.record(declared)
            if record is not None:
                records.append(record)
        is_whole = len(records) == len(step.declared) and step.outcome.is_clean and not step.is_trusted
        return records if is_whole else []

    def _count(self, step: Step, is_recalled: bool) -> None:
        report, place = self.report, step.place
        report.statements += not step.is_induced
        report.checks += len(step.checks) + len(step.declared)
        report.reused += is_recalled
        report.not_asked += step.fate is Fate.NOT_ASKED and not step.is_induced
        report.modules += step.declares_module
        for declared in step.declared:
            if declared.symbol.name != "_" and not self.scope.signatures:
                report.constants.append((declared.symbol.name, declared.symbol.implicit))
        if step.is_trusted:
            report.trusted.append(f"{place}: {' '.join(place.source.text[place.start : place.end].split())}")
        if step.fate is Fate.REJECTED:
            report.rejections += 1
            if report.rejections == MAX_REJECTIONS:
                message = f"stopped here after {MAX_REJECTIONS} rejected statements"
                start = Place(place.source, place.start, place.start)
                step.outcome.leave_undecided("syntax", "too-many-errors", message, start)
                step.fate = Fate.ENDS_LOAD
        self._has_stopped = self._has_stopped or step.fate is Fate.ENDS_LOAD

    def _enqueue(self, ticket: Ticket) -> Ticket:
        if self._tickets or ticket.outcome is None:
            self._tickets.append(ticket)
        else:
            self._conclude(ticket, ticket.outcome)
        return ticket

    def _drain(self) -> None:
        while self._tickets and (outcome := self._tickets[0].outcome) is not None:
            self._conclude(self._tickets.popleft(), outcome)

    def _conclude(self, ticket: Ticket, outcome: Outcome) -> None:
        """Every outcome comes here, in load order, whether it was run, reused or handed out."""
        report, check = self.report, ticket.check
        ticket.check = None  # the ticket may be kept for its outcome
        for diagnostic in outcome.diagnostics:
            if report.is_new(diagnostic) and not self._withholds(diagnostic):
                report.add(diagnostic)
                if self._listener is not None:
                    self._listener(diagnostic)
        report.passed_over += outcome.is_passed_over
        report.undecided = report.undecided or outcome.is_undecided
        # A search after an error has drawn on the budget of the later ones, so it must do so again.
        if check is not None and ticket.key and outcome.is_clean and not (check.is_search and report.errors):
            self._memory.keep(ticket.key, outcome)

    def _withholds(self, diagnostic: Diagnostic) -> bool:
        """Never the first error, so that no review can change the verdict."""
        if diagnostic.severity != "error":
            return False
        if not self.report.is_known_of_signature(diagnostic):
            if self._review is None or self._review(diagnostic, self._sources) or not self.report.errors:
                return False
        self.report.passed_over += 1
        return True

    def _established(self) -> list[Claim]:
        self.settle()
        return self.theorems.established()

    def _follows_error(self) -> bool:
        self.settle()
        return self.report.errors > 0
