"""The one route of a statement: it is read, its handler changes the signature, and it yields checks."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Final, final

from lf.exhaustion import BEYOND_LIMITS, limit_message
from lf.kernel.checker import IllTyped
from lf.kernel.substitution import check_memory
from lf.loading.builder import Builder
from lf.loading.certifying import Certifying
from lf.loading.checks import Outcome
from lf.loading.diagnostics import Phase
from lf.loading.handlers import HANDLERS, Handler
from lf.loading.options import Options
from lf.loading.steps import Declared, Fate, Kernel, Step
from lf.meta.claims import Claim
from lf.syntax import statements as s
from lf.syntax.parser import Parser
from lf.syntax.scope import Place, Symbol, UsesFailed
from lf.syntax.source import Source, SourceError

if TYPE_CHECKING:
    from lf.search.searcher import Searcher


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
        self._source = Source("", "")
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

    def incomplete_families(self) -> list[Symbol]:
        """Those that may lack a clause, since a statement was rejected."""
        return self._recovery.incomplete_families()

    def open(self, source: Source, options: Options | None = None) -> None:
        """Any `options` hold from here on."""
        self._source = source
        self._builder.options = options or self._builder.options
        self._parser = Parser(source.text, self.scope.fixities)

    def close(self) -> Outcome:
        outcome = Outcome()
        stop = self._parser.scanner.ended_in_comment
        if stop >= 0:
            message = "`%.` ends the file even within a comment, so nothing after it was read"
            outcome.warn("syntax", "ends-in-comment", message, Place(self._source, stop, stop + 2))
        return outcome

    def advance(self, kernel: Kernel) -> Step | None:
        """Carry out the next statement, if there is one. After a fault, the next can still be carried out."""
        parser = self._parser
        try:
            statement = parser.statement()
        except SourceError as error:
            parser.recover()
            step = Step(Place(self._source, parser.statement_start, parser.scanner.end), None)
            self._reject(step, error, "syntax")
            return step
        if statement is None:
            return None
        step = Step(Place(self._source, statement.start, statement.end), statement, kernel)
        handler = HANDLERS[statement.subject.keyword]
        phase: Phase = handler.phase if statement.subject is statement else "meta"
        try:
            check_memory()
            self._dispatch(step, statement, handler)
        except SourceError as error:
            self._reject(step, error, phase)
        except UsesFailed:
            self._abandon(step, Fate.PASSED_OVER)
        except BEYOND_LIMITS as limit:
            self._reject(
                step, SourceError("limit", limit_message(limit), statement.start, statement.end), phase
            )
        except IllTyped as fault:
            message = f"the kernel rejects the reconstructed term: {fault}"
            self._reject(step, SourceError("kernel", message, statement.start, statement.end), "types")
        return step

    def adopt(self, declared: Declared) -> Step:
        """In place of `advance`, for a declaration that has been elaborated before."""
        step = Step(declared.symbol.place, None)
        self._parser.skip(step.place.start, step.place.end)
        self._builder.enter(step, declared)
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
        cause = self._recovery.full_stop_missing(error, step.place)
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
        env = self.theory.env
        for family in [env.family(each) for each in self._recovery.abandon(step.place, step.statement)]:
            env.record(family, family.facts._replace(damaged=True))
