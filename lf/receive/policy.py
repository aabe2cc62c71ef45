"""What belongs to the receiver: the policy's constants, and the goal."""

from __future__ import annotations

from dataclasses import dataclass

from lf.elaborate.elaborator import Elaborator
from lf.elaborate.shapes import ProfileTable
from lf.kernel.checker import IllTyped
from lf.kernel.constants import Constant
from lf.kernel.terms import LimitExceeded, Pi, Term
from lf.loading.diagnostics import Diagnostic
from lf.loading.pipeline import Pipeline
from lf.syntax.parser import Parser
from lf.syntax.printer import Detail, Printer, implicit_names
from lf.syntax.scope import Scope, Symbol
from lf.syntax.source import Source, SourceError
from lf.usage import UsageError


@dataclass(frozen=True)
class Goal:
    """A closed type that the kernel has checked. It starts with a product for each free variable."""

    type: Term
    text: str


class Policy:
    """A signature that has loaded without a fault. A file sees only the names in scope at its end.

    For experiments, the policy may be `only` some of the constants, with all that they mention.
    """

    def __init__(self, pipeline: Pipeline, only: set[Constant] | None = None) -> None:
        self.scope = pipeline.scope
        self.signature = pipeline.signature
        self._profiles = pipeline.profiles
        self.symbols = {
            each.constant: each for each in self.scope.symbols if only is None or each.constant in only
        }
        self._named = {symbol.name: symbol for symbol in self.symbols.values()}
        # Those that %open, %include or an assignment has given to a constant, beside its own.
        self.other_names = {
            name: symbol
            for name, symbol in self.scope.names.items()
            if isinstance(symbol, Symbol) and name != symbol.name and symbol.constant in self.symbols
        }
        self._named |= self.other_names

    def meaning(self, name: str) -> Constant | None:
        symbol = self._named.get(name)
        return self.scope.literal(name) if symbol is None else symbol.constant

    def admit(self, constant: Constant) -> None:
        """For a definition that the kernel has checked. It gets no name, and goes with the open overlay."""
        self.signature.add_checked_elsewhere(constant)
        self.scope.journal.after_admitting(self.signature, constant)

    def goal(self, text: str) -> Goal:
        """Raises UsageError unless the text is a type."""
        source = Source("<goal>", text)
        try:
            elaborator = Elaborator(self.scope, self._profiles, 0, len(source.text))
            type_ = elaborator.open_type(Parser(source.text, self.scope.fixities).term())
            closed = elaborator.close("_", type_, None)
            self.signature.check(closed.constant.classifier)
        except SourceError as error:
            headline = str(Diagnostic.of(error, "types", source)).splitlines()[0].replace(": error", "", 1)
            raise UsageError(f"the goal is not a type of the policy: {headline}") from None
        except (IllTyped, LimitExceeded, RecursionError) as fault:
            raise UsageError(f"the goal is not a type of the policy: {fault}") from None
        type_ = closed.constant.classifier
        return Goal(type_, statement_text(self.scope, type_, closed.implicit))


class Notation:
    """A copy of the policy's names and fixities, for one file to extend. The policy's own never change."""

    def __init__(self, policy: Policy) -> None:
        self.scope = Scope()
        self.scope.literal_readers = policy.scope.literal_readers
        self.profiles = ProfileTable()
        for symbol in policy.symbols.values():
            copy = Symbol(symbol.name, symbol.keyword, symbol.implicit, symbol.place)
            copy.is_built_in, copy.fixity = symbol.is_built_in, symbol.fixity
            copy.free_name, copy.bound_name = symbol.free_name, symbol.bound_name
            self.enter(copy, symbol.constant)
        for name, symbol in policy.other_names.items():
            self.scope.bind(name, self.scope.by_constant[symbol.constant])
            if name in policy.scope.fixities:
                self.scope.read_as_operator(name, policy.scope.fixities[name])

    def enter(self, symbol: Symbol, constant: Constant) -> None:
        self.scope.attach(symbol, constant)
        if symbol.name != "_":
            self.scope.declare(symbol)
        if symbol.fixity is not None:
            self.scope.fixities[symbol.name] = symbol.fixity
        if constant.is_family:
            self.profiles.profile(constant, symbol.implicit, symbol.keyword)


def statement_text(scope: Scope, type_: Term, implicit: int) -> str:
    """For a message: the type with its first `implicit` parameters as free variables."""
    printer = Printer(scope)
    printer.detail = Detail.BINDER_TYPES  # two statements may differ in nothing else
    for name in implicit_names(scope, type_, implicit):
        assert isinstance(type_, Pi)
        printer.bind(name, type_.domain, True)
        type_ = type_.body
    return printer.show(type_)
