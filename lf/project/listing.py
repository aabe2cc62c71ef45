"""A signature as Twelf text that loads again and declares the same constants."""

from __future__ import annotations

from typing import Final, final

from lf.elaborate.elaborator import Elaborator
from lf.elaborate.shapes import ProfileTable
from lf.kernel.constants import Constant
from lf.kernel.conversion import Conversion
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import App, Lam, LimitExceeded, Pi, Term
from lf.syntax import printer
from lf.syntax.parser import Parser
from lf.syntax.printer import Printer
from lf.syntax.scope import Scope, Symbol
from lf.syntax.source import SourceError
from lf.syntax.statements import Declaration

MAX_DECLARATION_LENGTH: Final = 64 << 20


def listing(scope: Scope, explicit: bool) -> list[str]:
    """A line for each declaration, `%use`, fixity and name preference."""
    return _Listing(scope, explicit).lines()


def declaration_text(symbol: Symbol, show: Printer, implicit: int) -> str:
    """One declaration, with its first `implicit` binders left out."""
    constant = symbol.constant
    classifier, definition = constant.classifier, constant.definition
    for _ in range(implicit):
        assert isinstance(classifier, Pi)
        show.bind(classifier.name, classifier.domain, True)
        classifier = classifier.body
        if isinstance(definition, Lam):
            definition = definition.body
    text = f"{symbol.name} : {show.show(classifier)}"
    if definition is None:
        return text + "."
    keyword = (
        symbol.keyword
        if symbol.keyword in ("%abbrev", "%clause")
        else ""
        if constant.injective
        else "%abbrev"
    )
    return f"{keyword} {text} = {show.show(definition, classifier)}.".lstrip()


@final
class _Listing:
    """Keeps the scope that a reader of the listing would have, over the original constants."""

    def __init__(self, original: Scope, explicit: bool) -> None:
        self._original = original
        self._explicit = explicit
        self._scope = Scope()
        self._scope.literal_readers = original.literal_readers
        self._profiles = ProfileTable()

    def lines(self) -> list[str]:
        renamed = _needed_while_shadowed(self._original)
        taken = set(self._original.names)
        lines: list[str] = []
        for symbol in self._original.symbols:
            name = symbol.name
            if symbol.constant in renamed:
                name = _unused(name, taken)
            shown = Symbol(name, symbol.keyword, symbol.implicit, symbol.place)
            self._scope.attach(shown, symbol.constant)
            if symbol.keyword == "%use":
                directive = " ".join(symbol.place.source.text[symbol.place.start : symbol.place.end].split())
                lines += [directive] * (lines[-1:] != [directive])
                self._declare_built_in(symbol, shown)
            else:
                lines.append(self._declaration(shown))
                self._scope.declare(shown)
                lines += self._notation(symbol, shown)
        return lines

    def _declare_built_in(self, symbol: Symbol, shown: Symbol) -> None:
        if shown.name != symbol.name:
            raise LimitExceeded(f"`{symbol.name}` of {symbol.place} is needed where another name hides it")
        self._scope.declare(shown)
        shown.fixity = symbol.fixity
        if symbol.fixity is not None:
            self._scope.fixities[shown.name] = symbol.fixity

    def _declaration(self, shown: Symbol) -> str:
        """The least annotated text that reconstructs to the same constant."""
        if self._explicit:
            shown.implicit = 0
            return self._text(shown, printer.BINDER_TYPES)
        for implicit in (shown.implicit, 0):
            shown.implicit = implicit
            for detail in (printer.BARE, printer.BINDER_TYPES, printer.VARIABLE_TYPES, printer.ALL_TYPES):
                text = self._text(shown, detail)
                if self._reads_back(text, shown):
                    return text
        raise LimitExceeded(f"the implicit arguments in `{shown.name}` cannot be left out; use --explicit")

    def _text(self, shown: Symbol, detail: int) -> str:
        show = Printer(self._scope, False, True, MAX_DECLARATION_LENGTH)
        show.detail = detail
        return declaration_text(shown, show, shown.implicit)

    def _reads_back(self, text: str, shown: Symbol) -> bool:
        try:
            declaration = Parser(text, self._scope.fixities).statement()
            assert isinstance(declaration, Declaration)
            again = Elaborator(self._scope, self._profiles, 0, len(text)).declaration(declaration)
        except SourceError:
            return False
        conversion = Conversion(Rewriter())
        before, after = shown.constant, again.constant
        if again.implicit != shown.implicit or not _same(conversion, before.classifier, after.classifier):
            return False
        if before.definition is None or after.definition is None:
            return True
        return _same(conversion, before.definition, after.definition)

    def _notation(self, symbol: Symbol, shown: Symbol) -> list[str]:
        lines: list[str] = []
        if symbol.fixity is not None and shown.implicit == symbol.implicit:
            shown.fixity = self._scope.fixities[shown.name] = symbol.fixity
            lines.append(f"{symbol.fixity} {shown.name}.")
        if symbol.free_name:
            shown.free_name, shown.bound_name = symbol.free_name, symbol.bound_name
            if symbol.bound_name != "type":
                lines.append(f"%name {shown.name} {symbol.free_name} {symbol.bound_name}.")
        return lines


def _same(conversion: Conversion, left: Term, right: Term) -> bool:
    """Conversion, extended to the products that the kernel never has to compare."""
    if conversion.equal(left, right):
        return True
    rewriter = Rewriter()
    left, right = rewriter.expose(left), rewriter.expose(right)
    if isinstance(left, Lam) and isinstance(right, Lam):
        return _same(conversion, left.body, right.body)
    if isinstance(left, Pi) and isinstance(right, Pi):
        binds = max(left.binds, right.binds)
        return _same(conversion, left.domain, right.domain) and _same(
            conversion,
            rewriter.shift(left.body, binds - left.binds),
            rewriter.shift(right.body, binds - right.binds),
        )
    return False


def _unused(name: str, taken: set[str]) -> str:
    number = 1
    while f"{name}#{number}" in taken:
        number += 1
    taken.add(f"{name}#{number}")
    return f"{name}#{number}"


def _needed_while_shadowed(scope: Scope) -> set[Constant]:
    """The shadowed constants that a later declaration may have to name, if only in an annotation."""
    used: set[Constant] = set()
    seen: set[Term] = set()
    for symbol in scope.symbols:
        constant = symbol.constant
        for term in (constant.classifier, constant.definition):
            if term is not None:
                collect_constants(term, used, seen)
    last = {symbol.name: symbol.constant for symbol in scope.symbols}
    return {constant for constant in used if last.get(constant.name, constant) is not constant}


def collect_constants(term: Term, found: set[Constant], seen: set[Term]) -> None:
    """Add the constants of a term to `found`, passing over the subterms in `seen`."""
    pending = [term]
    while pending:
        term = pending.pop()
        if term in seen:
            continue
        seen.add(term)
        if isinstance(term, Lam):
            pending.append(term.body)
        elif isinstance(term, Pi):
            pending += (term.domain, term.body)
        else:
            if isinstance(term, App) and isinstance(term.head, Constant):
                found.add(term.head)
            pending += term.args
