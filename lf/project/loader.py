"""Loads sources in order into one signature, a statement at a time, and goes on after an error."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, final

from lf.elaborate.elaborator import Elaborated, Elaborator
from lf.elaborate.occurrences import product
from lf.elaborate.shapes import ProfileTable
from lf.kernel.checker import IllTyped
from lf.kernel.constants import Constant
from lf.kernel.signature import Signature
from lf.kernel.terms import TYPE, LimitExceeded, Pi, Term
from lf.project.diagnostics import Diagnostic
from lf.project.options import Options
from lf.project.recovery import intended_names
from lf.project.report import Report
from lf.syntax import statements as s
from lf.syntax.parser import Parser
from lf.syntax.scope import Failed, Place, Scope, Symbol, UsesFailed
from lf.syntax.source import Source, SourceError
from lf.syntax.tree import part_spans

MAX_ERRORS: Final = 100

_SEARCH: Final = frozenset(
    ["%use", "%solve", "%query", "%querytabled", "%deterministic", "%tabled", "%keepTable"]
)
_DECLARING: Final = frozenset(["", "%abbrev", "%clause", "%theorem", "%use", "%solve"])
_NOTATION: Final = frozenset(["%infix", "%prefix", "%postfix", "%name"])
_MODULES: Final = frozenset(["%sig", "%struct", "%include", "%open", "%where"])


@final
class Loader:
    """Call `load` on a large stack: see lf.project.stack."""

    def __init__(self, options: Options) -> None:
        self.options = options
        self.scope = Scope()
        self.signature = Signature()
        self.profiles = ProfileTable()
        self.report = Report()
        self.source = Source("", "")
        self.stopped = False
        # Called after each statement that was read without a syntax error.
        self.observer: Callable[[s.Statement], None] | None = None
        self.searcher: object = None  # see lf.project.searching.searcher_of
        self._missing: set[str] = set()

    def load(self, source: Source) -> None:
        if self.stopped:
            return
        self.source = source
        self.report.files += 1
        parser = Parser(source.text, self.scope.fixities)
        while not self.stopped:
            try:
                statement = parser.statement()
            except SourceError as error:
                parser.recover()
                self._reject(error, "syntax", parser.statement_start, parser.scanner.end)
                continue
            if statement is None:
                break
            self.run(statement)
        stop = parser.scanner.ended_in_comment
        if stop >= 0:
            message = "`%.` ends the file even within a comment, so nothing after it was read"
            self.warn("syntax", "ends-in-comment", message, stop, stop + 2)

    def run(self, statement: s.Statement) -> None:
        """Carry out one statement of the current source, and report whatever is wrong with it."""
        self.report.statements += 1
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
        if self.observer is not None:
            self.observer(statement)

    def elaborator(self, statement: s.Statement) -> Elaborator:
        return Elaborator(self.scope, self.profiles, statement.start, statement.end)

    def admit(self, elaborated: Elaborated, keyword: str, start: int, end: int) -> Symbol:
        """Have the kernel check a constant, and declare it unless it is anonymous."""
        constant = elaborated.constant
        self.signature.add(constant)
        symbol = Symbol(constant.name, keyword, elaborated.implicit, Place(self.source, start, end))
        self.scope.attach(symbol, constant)
        if constant.name != "_":
            self.scope.declare(symbol)
            self.report.constants.append((symbol.name, symbol.implicit))
        return symbol

    def warn(self, phase: str, code: str, message: str, start: int, end: int) -> None:
        self.report.add(Diagnostic("warning", phase, code, message, self.source, start, end))

    def leave_undecided(self, phase: str, code: str, message: str, start: int, end: int) -> None:
        self.warn(phase, code, message, start, end)
        self.report.undecided = True

    def _execute(self, statement: s.Statement) -> None:
        keyword = statement.keyword
        if isinstance(statement, s.Declaration):
            elaborated = self.elaborator(statement).declaration(statement)
            symbol = self.admit(elaborated, keyword, statement.start, statement.end)
            if statement.classifier is not None:
                symbol.spans = part_spans(statement.classifier)
        elif isinstance(statement, s.FixityDirective):
            self._set_fixity(statement)
        elif isinstance(statement, s.NamePreference):
            family = self.scope.family(statement.family)
            family.free_name, family.bound_name = statement.free, statement.bound
        elif isinstance(statement, s.Theorem):
            self._declare_theorem(statement)
        elif keyword in _MODULES:
            message = f"{keyword} belongs to Twelf's experimental modules, which are not supported"
            self._stop(
                "unsupported", message + "\nNothing after it was read.", statement.start, statement.end
            )
        elif isinstance(statement, s.TrustMe) and statement.subject.keyword in _DECLARING:
            self._execute(statement.subject)
        elif self.options.only_types and keyword not in _DECLARING:
            self.report.not_asked += 1
        elif keyword in _SEARCH:
            from lf.project import searching

            searching.execute(self, statement)
        else:
            message = f"{keyword} is not supported, and was not checked"
            self.leave_undecided("meta", "unsupported", message, statement.start, statement.end)

    def _set_fixity(self, directive: s.FixityDirective) -> None:
        # Even if the directive is wrong, later text is written in this notation.
        self.scope.fixities[directive.name.text] = directive.fixity
        symbol = self.scope.symbol(directive.name)
        operands = 2 if directive.fixity.form == "infix" else 1
        classifier = symbol.constant.classifier
        for _ in range(symbol.implicit + operands):
            if not isinstance(classifier, Pi):
                needed = "two explicit arguments" if operands == 2 else "an explicit argument"
                message = f"`{symbol.name}` cannot be {directive.fixity.form}: that needs {needed}"
                raise directive.name.error("operator", message)
            classifier = classifier.body
        symbol.fixity = directive.fixity

    def _declare_theorem(self, theorem: s.Theorem) -> None:
        for some, parameters in theorem.worlds:
            self.elaborator(theorem).context(some + parameters, None)
        elaborator = self.elaborator(theorem)
        entries, _ = elaborator.context(theorem.binders, None)
        kind: Term = TYPE
        for position in range(len(entries) - 1, -1, -1):
            name, domain = entries[position]
            if position < theorem.implicit:
                kind = Pi(name, domain, kind, 1)
            else:
                kind = product(elaborator.unifier.rewriter, name, domain, kind)
        elaborated = Elaborated(Constant(theorem.name.text, kind), theorem.implicit)
        self.admit(elaborated, "%theorem", theorem.start, theorem.end)

    def _reject(self, error: SourceError, phase: str, start: int, end: int) -> None:
        """Report the fault of the statement between two offsets."""
        text = self.source.text
        message = error.message
        others = [
            name for name in intended_names(text, start, end) if text[name.start - 1 : name.start] == "\n"
        ]
        if others and others[-1].start > start and error.end > others[-1].start:
            message += f"\nIf `{others[-1].text}` starts a declaration, a full stop is missing before it."
        if error.code == "limit":
            self.leave_undecided(phase, "limit", f"left undecided: {message}", error.start, error.end)
        elif error.code == "undeclared" and text[error.start : error.end] in self._missing:
            self.report.passed_over += 1
        else:
            if error.code == "undeclared":
                self._missing.add(text[error.start : error.end])
            source = error.source or self.source
            self.report.add(Diagnostic("error", phase, error.code, message, source, error.start, error.end))
        self._abandon(start, end)
        if self.report.errors >= MAX_ERRORS:
            self._stop("too-many-errors", f"stopped here after {MAX_ERRORS} errors", start, start)

    def _abandon(self, start: int, end: int) -> None:
        for name in intended_names(self.source.text, start, end):
            self.scope.bind(name.text, Failed())

    def _stop(self, code: str, message: str, start: int, end: int) -> None:
        self.leave_undecided("syntax", code, message, start, end)
        self.stopped = True


def _phase(statement: s.Statement) -> str:
    keyword = statement.keyword
    if keyword in _SEARCH:
        return "search"
    return "types" if keyword in _DECLARING or keyword in _NOTATION else "meta"
