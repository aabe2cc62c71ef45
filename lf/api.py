"""The public Python API. Import it from `lf`."""

from __future__ import annotations

import gc
import os
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import TypeVar

from lf.advice.reviewer import Advice
from lf.elaborate.elaborator import Elaborator
from lf.elaborate.occurrences import occurs
from lf.kernel import constants
from lf.kernel.checker import IllTyped
from lf.kernel.terms import Lam, LimitExceeded, Pi
from lf.loading.diagnostics import Diagnostic, Phase
from lf.loading.options import Options
from lf.loading.pipeline import Pipeline
from lf.loading.stack import on_large_stack
from lf.syntax.config import read_sources
from lf.syntax.parser import Parser
from lf.syntax.printer import Detail, Implicits, Printer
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


@dataclass(frozen=True)
class SearchHooks:
    """`on_answer` gets the number and the text of each answer to a directive, and `trace` each step.

    `should_stop` is asked many times a second, and a search is left undecided once it says yes.
    """

    on_answer: Callable[[int, str], None] | None = None
    trace: Callable[[str], None] | None = None
    should_stop: Callable[[], bool] | None = None


class Signature(Mapping[str, Constant]):
    """What `load` or `loads` read: a mapping from each name in scope to its constant."""

    def __init__(self, sources: list[Source], options: Options, hooks: SearchHooks | None = None) -> None:
        self._pipeline = Pipeline(options, review=Advice(options).review)
        if hooks is not None:
            searcher = self._pipeline.searcher
            searcher.on_answer, searcher.trace = hooks.on_answer, hooks.trace
            searcher.should_stop = hooks.should_stop
        _run(lambda: self._pipeline.load_all(sources))

    @property
    def status(self) -> str:
        """`ok`, `error` or `incomplete`, as in `lfkit check --json`."""
        return self._pipeline.report.status

    @property
    def ok(self) -> bool:
        return self.status == "ok"

    @property
    def diagnostics(self) -> list[Diagnostic]:
        return list(self._pipeline.report.diagnostics)

    def __bool__(self) -> bool:
        return self.ok

    def __iter__(self) -> Iterator[str]:
        return (name for name in self._pipeline.scope.names if name in self)

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and isinstance(self._pipeline.scope.names.get(name), Symbol)

    def __getitem__(self, name: str) -> Constant:
        symbol = self._symbol(name)
        return _run(lambda: self._describe(symbol))

    def kernel_constant(self, name: str) -> constants.Constant:
        """The constant as the kernel holds it, for `translate.Packer`. Its fields are not public."""
        return self._symbol(name).constant

    def converse(self, read: Callable[[str], str | None], write: Callable[[str], None]) -> None:
        """Answer goals as `lfkit query` does. `read` shows a prompt and gives a line, or None at the end."""
        from lf.search.toplevel import TopLevel

        def complain(error: SourceError, source: Source) -> None:
            write(str(Diagnostic.of(error, "search", source)))

        _run(TopLevel(self._pipeline.searcher, read, write, complain).loop)

    def check(self, term: str, type_: str) -> Judgement:
        """Whether the term has the type, for all values of the type's free variables.

        A hole or a free variable in the term that the type does not determine is an error: it would
        stand for a proof that was not given.
        """
        source = Source("<term>", f"{term}\n{type_}")
        return _run(lambda: self._judge(source, len(Source("", term).text)))

    def _symbol(self, name: str) -> Symbol:
        symbol = self._pipeline.scope.names.get(name)
        if not isinstance(symbol, Symbol):
            raise KeyError(name)
        return symbol

    def _describe(self, symbol: Symbol) -> Constant:
        constant = symbol.constant
        printer = Printer(self._pipeline.scope, Implicits.SHOWN, length=_MAX_TEXT)
        printer.detail = Detail.BINDER_TYPES
        body = None if constant.definition is None else printer.show(constant.definition, constant.classifier)
        return Constant(symbol.name, symbol.implicit, printer.show(constant.classifier), body)

    def _judge(self, source: Source, boundary: int) -> Judgement:
        pipeline = self._pipeline
        phase: Phase = "syntax"
        try:
            term = Parser(source.text[:boundary], pipeline.scope.fixities).term()
            type_ = Parser(source.text, pipeline.scope.fixities, boundary).term()
            phase = "types"
            elaborator = Elaborator(pipeline.scope, pipeline.profiles, 0, len(source.text))
            body, classifier = elaborator.open_definition(type_, term)
            closed = elaborator.close("_", classifier, body)
            classifier, definition = closed.constant.classifier, closed.constant.definition
            try:
                pipeline.signature.check(classifier, definition)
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


def load(
    *paths: str | os.PathLike[str],
    only_types: bool = False,
    unsafe: bool = False,
    hooks: SearchHooks | None = None,
) -> Signature:
    """Load source files and configurations, in order. Raises UnreadableFile; other faults are diagnostics."""
    return Signature(read_sources([os.fspath(path) for path in paths]), Options(only_types, unsafe), hooks)


def loads(
    text: str,
    name: str = "<text>",
    *,
    only_types: bool = False,
    unsafe: bool = False,
    hooks: SearchHooks | None = None,
) -> Signature:
    """Load the text of one source file."""
    return Signature([Source(name, text.removeprefix("\ufeff"))], Options(only_types, unsafe), hooks)


def _run(work: Callable[[], _Result]) -> _Result:
    """Terms form no cycles, so looking for some while many are made only costs time."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        return on_large_stack(work)
    finally:
        if collecting:
            gc.enable()
