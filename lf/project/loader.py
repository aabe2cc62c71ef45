"""Loads sources in order into one signature, a statement at a time, and goes on after an error."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Final, final

from lf.elaborate.elaborator import Elaborated, Elaborator
from lf.elaborate.shapes import ProfileTable
from lf.kernel.checker import IllTyped
from lf.kernel.signature import Signature
from lf.kernel.terms import LimitExceeded
from lf.project.deferred import Deferred
from lf.project.diagnostics import Diagnostic
from lf.project.ledger import Ledger
from lf.project.memo import Fingerprinter, Memo, Outline, digest
from lf.project.options import Options
from lf.project.recovery import intended_names
from lf.project.report import Report
from lf.syntax import statements as s
from lf.syntax.parser import Parser
from lf.syntax.scope import Failed, Place, Scope, Symbol, UsesFailed
from lf.syntax.source import Source, SourceError
from lf.syntax.tree import part_spans

if TYPE_CHECKING:
    from lf.project.judging import Judge

MAX_REJECTIONS: Final = 100

_SEARCH: Final = frozenset(
    ["%use", "%solve", "%query", "%querytabled", "%deterministic", "%tabled", "%keepTable"]
)
_DECLARING: Final = frozenset(["", "%abbrev", "%clause", "%theorem", "%use", "%solve"])
_NOTATION: Final = frozenset(["%infix", "%prefix", "%postfix", "%name"])
# What %solve finds, and so the constants that it declares, can depend on the last three.
_FOR_TYPES: Final = _DECLARING | _NOTATION | {"%deterministic", "%tabled", "%keepTable"}
_MODULES: Final = frozenset(["%sig", "%struct", "%include", "%open", "%where"])
_UNSAFE: Final = frozenset(["%trustme", "%thaw", "%assert"])


@final
class Loader:
    """Call `load` on a large stack: see lf.project.stack.

    With a `memo`, what earlier runs established is not done again. With a `ledger`, other processes that
    load the same sources do some of the checks.
    """

    def __init__(self, options: Options, memo: Memo | None = None, ledger: Ledger | None = None) -> None:
        self.options = options
        self.memo = memo
        self.ledger = ledger or Ledger()
        self.scope = Scope()
        self.signature = Signature()
        self.profiles = ProfileTable()
        self.deferred = Deferred(self.scope, self.profiles, self.signature)
        self.report = Report()
        self.source = Source("", "")
        self.fingerprint = ""  # of the current statement, if there is a memo
        self.abandoned: list[Place] = []  # the statements that were rejected or passed over
        self.stopped = False
        self.kernel_refused = False
        # Called with the offsets of each statement of `source`, once it has been dealt with.
        self.observer: Callable[[int, int], None] | None = None
        self.searcher: object = None  # see lf.project.searching.searcher_of
        self._fingerprinter = Fingerprinter(self.scope)
        self._judge: Judge | None = None
        self._trusting = False
        self._missing: set[str] = set()

    def load(self, source: Source) -> None:
        if self.stopped:
            return
        self.source = source
        self.report.files += 1
        parser = Parser(source.text, self.scope.fixities)
        while not self.stopped and self._next(parser):
            self.report.statements += 1
            if self.observer is not None:
                self.observer(parser.statement_start, parser.scanner.end)
        stop = parser.scanner.ended_in_comment
        if stop >= 0:
            message = "`%.` ends the file even within a comment, so nothing after it was read"
            self.warn("syntax", "ends-in-comment", message, stop, stop + 2)

    def judge(self) -> Judge:
        if self._judge is None:
            from lf.project.judging import Judge

            self._judge = Judge(self)
        return self._judge

    def elaborator(self, statement: s.Statement) -> Elaborator:
        return Elaborator(self.scope, self.profiles, statement.start, statement.end)

    def admit(self, elaborated: Elaborated, keyword: str, start: int, end: int) -> Symbol:
        """Have the kernel check a constant, and declare it unless it is anonymous."""
        self.signature.add(elaborated.constant)
        symbol = self._symbol(elaborated, keyword, start, end)
        fingerprinter = self._fingerprinter
        self._declare(
            symbol,
            "" if self.memo is None else fingerprinter.of_constant(elaborated.constant, symbol.implicit),
        )
        return symbol

    def warn(self, phase: str, code: str, message: str, start: int, end: int) -> None:
        self.report.add(Diagnostic("warning", phase, code, message, self.source, start, end))

    def leave_undecided(self, phase: str, code: str, message: str, start: int, end: int) -> None:
        self.warn(phase, code, message, start, end)
        self.report.undecided = True

    def complain(self, error: SourceError, phase: str) -> None:
        source = error.source or self.source
        if error.code == "limit":
            message = f"left undecided: {error.message}"
            self.report.add(Diagnostic("warning", phase, "limit", message, source, error.start, error.end))
            self.report.undecided = True
        else:
            self.report.add(
                Diagnostic("error", phase, error.code, error.message, source, error.start, error.end)
            )

    def delegate(self, key: str, phase: str, place: Place, steps: list[Callable[[], None]]) -> None:
        """Run the steps of a check that changes nothing, unless it passed before or is another process's."""
        memo = self.memo
        if memo is not None and key in memo.passed:
            memo.new_passed.add(key)
            self.report.reused += 1
        elif self.ledger.claim():
            report, finding = self.report, Report()
            self.report = finding
            for step in steps:
                try:
                    step()
                except SourceError as error:
                    self.complain(error, phase)
                except UsesFailed:
                    finding.passed_over = 1
                except (LimitExceeded, RecursionError) as limit:
                    self.complain(SourceError("limit", str(limit), place.start, place.end), phase)
            self.report = report
            if finding.diagnostics or finding.passed_over:
                self.ledger.record(report, finding)
            elif memo is not None and key:
                memo.new_passed.add(key)
        self.report.checks += 1

    def _next(self, parser: Parser) -> bool:
        """Deal with the next statement, if there is one."""
        memo = self.memo
        outline = (
            None if memo is None else self._fingerprinter.outline(parser.scanner.text, parser.scanner.end)
        )
        self.fingerprint = "" if outline is None else outline.fingerprint
        if memo is not None and outline is not None and outline.fingerprint in memo.records:
            parser.skip(outline.start, outline.end)
            self._replay(memo, outline)
            return True
        try:
            statement = parser.statement()
        except SourceError as error:
            parser.recover()
            self._reject(error, "syntax", parser.statement_start, parser.scanner.end)
            return True
        if statement is None:
            return False
        start, end = statement.start, statement.end
        try:
            self._execute(statement)
        except SourceError as error:
            self._reject(error, _phase(statement), start, end)
        except UsesFailed:
            self.report.passed_over += 1
            self._abandon(start, end)
        except (LimitExceeded, RecursionError) as limit:
            self._reject(SourceError("limit", str(limit), start, end), _phase(statement), start, end)
        except IllTyped as fault:
            message = f"the kernel rejects the reconstructed term: {fault}"
            self._reject(SourceError("kernel", message, start, end), "types", start, end)
        return True

    def _replay(self, memo: Memo, outline: Outline) -> None:
        record = memo.new_records[outline.fingerprint] = memo.records[outline.fingerprint]
        self.report.checks += 1
        self.report.reused += 1
        self._declare(self.deferred.symbol(outline, record, self.source), outline.fingerprint)

    def _execute(self, statement: s.Statement) -> None:
        keyword = statement.keyword
        subject = statement.subject if isinstance(statement, s.TrustMe) else statement
        if isinstance(statement, s.Declaration):
            self._declaration(statement)
        elif isinstance(statement, s.FixityDirective):
            self._set_fixity(statement)
        elif isinstance(statement, s.NamePreference):
            family = self.scope.family(statement.family)
            family.free_name, family.bound_name = statement.free, statement.bound
        elif isinstance(statement, s.Theorem):
            symbol = self.admit(
                self.elaborator(statement).theorem(statement), keyword, statement.start, statement.end
            )
            if not self.options.only_types:
                self.judge().theory.set_theorem_mode(symbol, statement)
        elif keyword in _MODULES:
            message = f"{keyword} belongs to Twelf's experimental modules, which are not supported"
            self._stop(
                "unsupported", message + "\nNothing after it was read.", statement.start, statement.end
            )
        elif self.options.only_types and subject.keyword not in _FOR_TYPES:
            self.report.not_asked += 1
        elif keyword in _UNSAFE:
            self._take_on_trust(statement, subject)
        elif keyword in _SEARCH:
            self._search(statement)
        else:
            self.judge().directive(statement, self._trusting)

    def _declaration(self, declaration: s.Declaration) -> None:
        elaborator = self.elaborator(declaration)
        elaborated = elaborator.declaration(declaration)
        self.report.checks += 1
        if self.ledger.claim():
            try:
                self.signature.add(elaborated.constant)
            except Exception as refusal:
                self.kernel_refused = True
                raise (
                    elaborator.explain_refusal(refusal) if isinstance(refusal, IllTyped) else refusal
                ) from None
        else:
            self.signature.add_checked_elsewhere(elaborated.constant)
        symbol = self._symbol(elaborated, declaration.keyword, declaration.start, declaration.end)
        if declaration.classifier is not None:
            symbol.spans = part_spans(declaration.classifier)
        if self.memo is not None and not self._trusting:
            family = symbol.family.fingerprint
            self.memo.new_records[self.fingerprint] = (
                symbol.implicit,
                symbol.is_family,
                symbol.is_defined,
                family,
                None,
            )
        self._declare(symbol, self.fingerprint)

    def _symbol(self, elaborated: Elaborated, keyword: str, start: int, end: int) -> Symbol:
        symbol = Symbol(
            elaborated.constant.name, keyword, elaborated.implicit, Place(self.source, start, end)
        )
        self.scope.attach(symbol, elaborated.constant)
        return symbol

    def _declare(self, symbol: Symbol, fingerprint: str) -> None:
        if symbol.name == "_":
            return
        symbol.fingerprint = fingerprint
        if symbol.is_family and fingerprint:
            self.deferred.families[fingerprint] = symbol
        self.scope.declare(symbol)
        self.report.constants.append((symbol.name, symbol.implicit))
        if self._judge is not None:
            self._judge.declared(symbol, self._trusting)

    def _set_fixity(self, directive: s.FixityDirective) -> None:
        # Even if the directive is wrong, later text is written in this notation.
        self.scope.fixities[directive.name.text] = directive.fixity
        symbol = self.scope.symbol(directive.name)
        operands = 2 if directive.fixity.form == "infix" else 1
        if not self.scope.takes_operands(symbol, operands):
            needed = "two explicit arguments" if operands == 2 else "an explicit argument"
            message = f"`{symbol.name}` cannot be {directive.fixity.form}: that needs {needed}"
            raise directive.name.error("operator", message)
        symbol.fixity = directive.fixity

    def _search(self, statement: s.Statement) -> None:
        from lf.project import searching

        if statement.keyword == "%use":
            self._fingerprinter.domains = digest([self._fingerprinter.domains, self.fingerprint])
        if statement.keyword != "%query":
            searching.execute(self, statement)
        elif not self._trusting:
            key = digest(["query", self._fingerprinter.history]) if self.fingerprint else ""
            place = Place(self.source, statement.start, statement.end)
            self.delegate(key, "search", place, [lambda: searching.execute(self, statement)])

    def _take_on_trust(self, statement: s.Statement, subject: s.Statement) -> None:
        start, end = statement.start, statement.end
        if not self.options.unsafe:
            message = f"{statement.keyword} takes something on trust, so it needs --unsafe"
            raise SourceError("unsafe", message, start, start + len(statement.keyword))
        self.report.trusted.append(
            f"{self.source.place(start)}: {' '.join(self.source.text[start:end].split())}"
        )
        if subject is statement:
            self.judge().directive(statement, True)
            return
        was_trusting, self._trusting = self._trusting, True
        try:
            self._execute(subject)
        except SourceError as error:
            self.warn("meta", "trusted-fault", f"ignored under %trustme: {error.message}", start, end)
        finally:
            self._trusting = was_trusting

    def _reject(self, error: SourceError, phase: str, start: int, end: int) -> None:
        """Report the fault of the statement between two offsets."""
        text = self.source.text
        others = [
            name for name in intended_names(text, start, end) if text[name.start - 1 : name.start] == "\n"
        ]
        if others and start < others[-1].start < error.end:
            error.add_line(f"If `{others[-1].text}` starts a declaration, a full stop is missing before it.")
        if error.code == "undeclared" and text[error.start : error.end] in self._missing:
            self.report.passed_over += 1
        else:
            if error.code == "undeclared":
                self._missing.add(text[error.start : error.end])
            self.complain(error, phase)
            self.report.rejections += 1
        self._abandon(start, end)
        if self.report.rejections >= MAX_REJECTIONS:
            self._stop(
                "too-many-errors", f"stopped here after {MAX_REJECTIONS} rejected statements", start, start
            )

    def _abandon(self, start: int, end: int) -> None:
        self.abandoned.append(Place(self.source, start, end))
        if self._judge is not None:
            self._judge.abandoned(self.abandoned[-1])
        for name in intended_names(self.source.text, start, end):
            self.scope.bind(name.text, Failed())
        # What was not carried out must not look, to a later query, as if it had been.
        self._fingerprinter.history = digest([self._fingerprinter.history, self.source.text[start:end]])

    def _stop(self, code: str, message: str, start: int, end: int) -> None:
        self.leave_undecided("syntax", code, message, start, end)
        self.stopped = True


def _phase(statement: s.Statement) -> str:
    keyword = statement.keyword
    if keyword in _SEARCH:
        return "search"
    return "types" if keyword in _DECLARING or keyword in _NOTATION else "meta"
