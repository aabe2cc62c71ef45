"""The public Python API. Import it from `lf`."""

from __future__ import annotations

import gc
import os
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import TypeVar

from lf.elaborate.elaborator import Elaborator
from lf.elaborate.occurrences import occurs
from lf.kernel.checker import IllTyped
from lf.kernel.terms import Lam, LimitExceeded, Pi
from lf.loading.diagnostics import Diagnostic, Phase
from lf.loading.options import Options
from lf.loading.pipeline import Pipeline
from lf.loading.stack import on_large_stack
from lf.syntax.config import read_sources
from lf.syntax.parser import Parser
from lf.syntax.printer import BINDER_TYPES, Printer
from lf.syntax.scope import Symbol, UsesFailed
from lf.syntax.source import Source, SourceError

_Result = TypeVar("_Result")
_MAX_TEXT = 1 << 20


@dataclass(frozen=True)
class Constant:
    """A declared constant. Its terms are Twelf text with every argument written out."""

    name: str
    implicit: int
    classifier: str
    definition: str | None


@dataclass(frozen=True)
class Judgement:
    """The answer of `Signature.check`. It is true only if the kernel accepted the term."""

    holds: bool
    diagnostics: tuple[Diagnostic, ...] = ()

    def __bool__(self) -> bool:
        return self.holds


class Signature(Mapping[str, Constant]):
    """What `load` or `loads` read: a mapping from each name in scope to its constant."""

    def __init__(self, sources: list[Source], options: Options) -> None:
        self._loader = Pipeline(options)
        _run(lambda: self._load(sources))

    @property
    def status(self) -> str:
        """`ok`, `error` or `incomplete`, as in `lfkit check --json`."""
        return self._loader.report.status

    @property
    def ok(self) -> bool:
        return self.status == "ok"

    @property
    def diagnostics(self) -> list[Diagnostic]:
        return list(self._loader.report.diagnostics)

    def __bool__(self) -> bool:
        return self.ok

    def __iter__(self) -> Iterator[str]:
        return (name for name in self._loader.scope.names if name in self)

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and isinstance(self._loader.scope.names.get(name), Symbol)

    def __getitem__(self, name: str) -> Constant:
        symbol = self._loader.scope.names.get(name)
        if not isinstance(symbol, Symbol):
            raise KeyError(name)
        return _run(lambda: self._describe(symbol))

    def check(self, term: str, type_: str) -> Judgement:
        """Whether the term has the type, for all values of the type's free variables.

        A hole or a free variable in the term that the type does not determine is an error: it would
        stand for a proof that was not given.
        """
        source = Source("<term>", f"{term}\n{type_}")
        return _run(lambda: self._judge(source, len(Source("", term).text)))

    def _load(self, sources: list[Source]) -> None:
        for source in sources:
            self._loader.load(source)

    def _describe(self, symbol: Symbol) -> Constant:
        constant = symbol.constant
        printer = Printer(self._loader.scope, True, False, _MAX_TEXT)
        printer.detail = BINDER_TYPES
        body = None if constant.definition is None else printer.show(constant.definition, constant.classifier)
        return Constant(symbol.name, symbol.implicit, printer.show(constant.classifier), body)

    def _judge(self, source: Source, boundary: int) -> Judgement:
        loader = self._loader
        phase: Phase = "syntax"
        try:
            term = Parser(source.text[:boundary], loader.scope.fixities).term()
            type_ = Parser(source.text, loader.scope.fixities, boundary).term()
            phase = "types"
            elaborator = Elaborator(loader.scope, loader.profiles, 0, len(source.text))
            body, classifier = elaborator.open_definition(type_, term)
            closed = elaborator.close("_", classifier, body)
            classifier, definition = closed.constant.classifier, closed.constant.definition
            try:
                loader.signature.check(classifier, definition)
            except IllTyped as refusal:
                raise elaborator.explain_refusal(refusal) from None
            for _ in range(closed.implicit):
                assert isinstance(classifier, Pi) and isinstance(definition, Lam)
                if not occurs(0, classifier.body):
                    what = f"`{classifier.name}`" if classifier.name else "a hole or an implicit argument"
                    raise SourceError("free-variable", f"{what} is left undetermined", term.start, term.end)
                classifier, definition = classifier.body, definition.body
            return Judgement(True)
        except SourceError as error:
            fault = error
        except UsesFailed:
            fault = SourceError("undeclared", "this uses a name whose declaration was rejected", 0, boundary)
        except (LimitExceeded, RecursionError) as limit:
            fault = SourceError("limit", str(limit), 0, boundary)
        except IllTyped as refusal:
            fault = SourceError("kernel", str(refusal), 0, boundary)
        diagnostic = Diagnostic("error", phase, fault.code, fault.message, source, fault.start, fault.end)
        return Judgement(False, (diagnostic,))


def load(*paths: str | os.PathLike[str], only_types: bool = False, unsafe: bool = False) -> Signature:
    """Load source files and configurations, in order. Raises UnreadableFile; other faults are diagnostics."""
    return Signature(read_sources([os.fspath(path) for path in paths]), Options(only_types, unsafe))


def loads(text: str, name: str = "<text>", *, only_types: bool = False, unsafe: bool = False) -> Signature:
    """Load the text of one source file."""
    return Signature([Source(name, text.removeprefix("\ufeff"))], Options(only_types, unsafe))


def _run(work: Callable[[], _Result]) -> _Result:
    """Terms form no cycles, so looking for some while many are made only costs time."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        return on_large_stack(work)
    finally:
        if collecting:
            gc.enable()
