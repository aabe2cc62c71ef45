"""The one route of a statement: it is read, its handler changes the signature, and it yields checks."""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING, Final, Protocol, final

from lf.exhaustion import BEYOND_LIMITS, limit_message
from lf.kernel.checker import IllTyped
from lf.kernel.substitution import check_memory
from lf.loading.builder import Builder
from lf.loading.certifying import Certifying
from lf.loading.checks import Outcome
from lf.loading.diagnostics import Phase
from lf.loading.files import Files
from lf.loading.handlers import HANDLERS, Handler
from lf.loading.options import Options
from lf.loading.steps import Declared, Fate, Kernel, Step
from lf.meta.claims import Claim
from lf.syntax import statements as s
from lf.syntax.parser import Parser
from lf.syntax.scope import Place, Symbol, UsesFailed
from lf.syntax.source import Source, SourceError
from lf.syntax.tree import Name

if TYPE_CHECKING:
    from lf.search.searcher import Searcher


_STATEMENTS_PER_LOOK: Final = 16  # at the memory; one that does much work looks for itself
_FAULTS: Final = (SourceError, UsesFailed, IllTyped, *BEYOND_LIMITS)


class Modules(Protocol):
    """See lf.modules.system."""

    @property
    def reads_next(self) -> bool: ...
    def advance(self) -> Step | None: ...
    def goes_first(self, statement: s.Statement) -> bool: ...
    def takes_over(self, step: Step, statement: s.Statement) -> bool: ...
    def note(self, step: Step) -> None: ...
    def conclude(self) -> None: ...
    def unused_name(self) -> str: ...
    def opaque_families(self) -> list[Symbol]: ...


def _nothing_established() -> list[Claim]:
    return []


@final
class Loader:
    """Holds a signature, and takes it through a source one Step at a time. It runs none of the checks.

    `follows_error` says whether any earlier statement or check has ended in an error, and `established` which
    claims a proof may use, the latest first.
    """

    def __init__(
        self,
        options: Options,
        follows_error: Callable[[], bool],
        established: Callable[[], list[Claim]] | None = None,
    ) -> None:
        self._builder = Builder(options, follows_error, established or _nothing_established)
        self.scope: Final = self._builder.scope
        self.signature: Final = self._builder.signature
        self.profiles: Final = self._builder.profiles
        self.theory: Final = self._builder.theory
        self._recovery = self._builder.recovery
        self._statements = 0
        self.modules: Modules | None = None
        self.is_cut_short = False  # the text stops where an editor wants to look, so a signature stays open
        self.root = self._source = Source("", "")  # the source that was opened, as against one that it reads
        self.files: Final = Files()
        self._readers: list[tuple[Source, Parser, Place]] = []  # that wait at a %read, outermost first
        self._parser = Parser("", self.scope.fixities)

    @property
    def searcher(self) -> Searcher:
        return self._builder.searcher

    @property
    def certifier(self) -> Certifying:
        return self._builder.certifier

    @property
    def source(self) -> Source:
        return self._source

    @property
    def position(self) -> int:
        return self._parser.scanner.end

    @property
    def text(self) -> str:
        """The open source, less anything after the place where it is known to end."""
        return self._parser.scanner.text

    @property
    def is_at_top_level(self) -> bool:
        """Whether it stands between two statements of the source that was opened, in no module."""
        is_busy = self.modules is not None and self.modules.reads_next
        return not (self._readers or self.scope.signatures or is_busy)

    def incomplete_families(self) -> list[Symbol]:
        """Those that may lack a clause, since a statement was rejected."""
        return self._recovery.incomplete_families()

    def open(self, source: Source, options: Options | None = None) -> None:
        """Any `options` hold from here on. A file that a %read has loaded is passed over."""
        self.root = self._source = source
        self._readers = []
        self._builder.options = options or self._builder.options
        start = 0 if self.files.opens(source) else len(source.text)
        self._parser = Parser(source.text, self.scope.fixities, start)

    def close(self) -> Outcome:
        outcome = Outcome()
        stop = self._parser.scanner.ended_in_comment
        if stop >= 0:
            message = "`%.` ends the file even within a comment, so nothing after it was read"
            outcome.warn("syntax", "ends-in-comment", message, Place(self._source, stop, stop + 2))
        return outcome

    def seek(self, position: int) -> None:
        self._parser.skip(position, position)

    def read(self, path: Name) -> None:
        """For a %read: go on in that file, and then come back."""
        source = self.files.to_read(self._source, path, [each for each, _, _ in self._readers])
        if source is not None:
            self._readers.append((self._source, self._parser, Place(self._source, path.start, path.end)))
            self._source, self._parser = source, Parser(source.text, self.scope.fixities)

    def start_modules(self) -> Modules:
        """Most loads have none. The system lies above this package, so it is found by name."""
        if self.modules is None:
            self.modules = import_module("lf.modules.system").ModuleSystem(self, self._builder)
        assert self.modules is not None
        return self.modules

    def conclude(self) -> None:
        """After the last source. `advance` then gives the steps that were left for the end."""
        if self.modules is not None:
            self.modules.conclude()

    def advance(self, kernel: Kernel) -> Step | None:
        """Carry out the next statement, if there is one. After a fault, the next can still be carried out."""
        modules = self.modules
        if modules is not None and (own := modules.advance()) is not None:
            return own
        parser = self._parser
        try:
            statement = parser.statement()
        except SourceError as error:
            parser.recover()
            step = Step(Place(self._source, parser.statement_start, parser.scanner.end), None)
            self._reject(step, error, "syntax")
            return self._noted(step)
        if statement is None:
            return self._resume_reader() if self._readers else None
        if type(statement) is s.Statement or (modules is not None and modules.goes_first(statement)):
            self.seek(statement.start)
            return self.start_modules().advance()
        step = Step(Place(self._source, statement.start, statement.end), statement, kernel)
        self.carry_out(step, statement)
        return self._noted(step)

    def adopt(self, declared: Declared) -> Step:
        """In place of `advance`, for a declaration that has been elaborated before."""
        step = Step(declared.symbol.place, None)
        self._parser.skip(step.place.start, step.place.end)
        self._builder.enter(step, declared)
        return self._noted(step)

    def carry_out(self, step: Step, statement: s.Statement) -> None:
        handler = HANDLERS[statement.subject.keyword]
        try:
            if self._statements % _STATEMENTS_PER_LOOK == 0:
                check_memory()
            self._statements += 1  # only now, so that after a shortage the next statement looks again
            if self.modules is None or step.is_induced or not self.modules.takes_over(step, statement):
                self._dispatch(step, statement, handler)
        except _FAULTS as fault:
            self._fail(step, fault, handler.phase if statement.subject is statement else "meta")

    def attempt(self, step: Step, work: Callable[[], None], phase: Phase) -> None:
        """For a step of the module system."""
        try:
            check_memory()
            work()
        except _FAULTS as fault:
            self._fail(step, fault, phase)

    def _fail(self, step: Step, fault: BaseException, phase: Phase) -> None:
        start, end = step.place.start, step.place.end
        if isinstance(fault, SourceError):
            self._reject(step, fault, phase)
        elif isinstance(fault, UsesFailed):
            self._abandon(step, Fate.PASSED_OVER)
        elif isinstance(fault, IllTyped):
            message = f"the kernel rejects the reconstructed term: {fault}"
            self._reject(step, SourceError("kernel", message, start, end), "types")
        else:
            self._reject(step, SourceError("limit", limit_message(fault), start, end), phase)

    def _noted(self, step: Step) -> Step:
        if self.modules is not None:
            self.modules.note(step)
        return step

    def _resume_reader(self) -> Step:
        outcome = self.close()
        self._source, self._parser, place = self._readers.pop()
        step = Step(place, None)
        step.outcome, step.is_modular, step.is_induced = outcome, True, True
        return step

    def _dispatch(self, step: Step, statement: s.Statement, handler: Handler) -> None:
        options, subject = self._builder.options, statement.subject
        if options.only_types and not handler.bears_on_types:
            step.fate = Fate.NOT_ASKED
        elif handler.needs_unsafe or subject is not statement:
            self._take_on_trust(step, statement, handler)
        elif isinstance(statement, s.Declaration):  # it changes nothing before its one step that can fail
            handler.action(self._builder, step, statement)
        else:
            self._whole_or_not_at_all(step, statement, handler)

    def _whole_or_not_at_all(self, step: Step, statement: s.Statement, handler: Handler) -> None:
        overlay = self.scope.overlay()
        try:
            handler.action(self._builder, step, statement)
        except BaseException:
            overlay.drop()
            step.take_back()
            raise
        overlay.keep()

    def _take_on_trust(self, step: Step, statement: s.Statement, handler: Handler) -> None:
        if not self._builder.options.unsafe:
            message = f"{statement.keyword} takes something on trust, which is not allowed here"
            raise SourceError("unsafe", message, statement.start, statement.start + len(statement.keyword))
        step.is_trusted, step.kernel = True, Kernel.NOW
        try:
            self._whole_or_not_at_all(step, statement.subject, handler)
        except SourceError as error:
            if statement.subject is statement:
                raise
            step.outcome.warn("meta", "trusted-fault", f"ignored under %trustme: {error.message}", step.place)

    def _reject(self, step: Step, error: SourceError, phase: Phase) -> None:
        cause = None if step.is_modular else self._recovery.full_stop_missing(error, step.place)
        if cause is not None:
            error, phase = cause, "syntax"
        is_news = self._recovery.is_news(error, step.place)
        if is_news:
            step.outcome.complain(error, phase, self._source)
        self._abandon(step, Fate.REJECTED if is_news else Fate.PASSED_OVER)

    def _abandon(self, step: Step, fate: Fate) -> None:
        step.fate = fate
        step.awaits_kernel = False
        step.outcome.is_passed_over = fate is Fate.PASSED_OVER
        if step.is_modular:  # the module system knows what is left missing
            return
        env = self.theory.env
        for family in [env.family(each) for each in self._recovery.abandon(step.place, step.statement)]:
            env.record(family, family.facts._replace(damaged=True))
