"""Loading, and what can be asked of the result. Each method hands its job to a module beside this one."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property

from lf.advice.remedies import advised
from lf.api.judging import Judgement, judge
from lf.api.loaded import Loaded, SearchHooks
from lf.api.proving import Completed, completed
from lf.api.querying import Answer, answers, require_limits
from lf.api.running import run
from lf.api.terms import Constant, constant_of
from lf.api.testing import tested
from lf.api.theorems import Theorem
from lf.finding.catalogue import Catalogue
from lf.finding.finder import find
from lf.finding.results import Found
from lf.folders import with_configs
from lf.kernel.constants import Constant as KernelConstant
from lf.loading.diagnostics import Diagnostic
from lf.loading.options import Certify, Options
from lf.publish.publication import Publication, publish
from lf.receive import verdicts
from lf.receive.limits import Limits
from lf.receive.verdicts import ProofFile, Verdict
from lf.syntax.config import read_sources
from lf.syntax.scope import Symbol
from lf.syntax.source import Source, SourceError, UnreadableFile
from lf.testing.results import Tested
from lf.usage import UsageError


class Signature(Mapping[str, Constant]):
    """What `load` or `loads` read: a mapping from each name in scope to its constant."""

    def __init__(
        self,
        sources: list[Source],
        options: Options,
        hooks: SearchHooks | None = None,
        *,
        paths: Sequence[str] = (),
        listener: Callable[[Diagnostic], None] | None = None,
    ) -> None:
        self._loaded = Loaded(sources, options, hooks, paths, listener)
        self._pipeline = self._loaded.pipeline

    @property
    def status(self) -> str:
        """`ok`, `error` or `incomplete`, as in `lfkit check --json`."""
        return self._pipeline.report.status

    @property
    def ok(self) -> bool:
        return self.status == "ok"

    @property
    def diagnostics(self) -> list[Diagnostic]:
        return list(self._diagnostics)

    @cached_property
    def _diagnostics(self) -> list[Diagnostic]:
        return [advised(each, self._loaded.remedies) for each in self._pipeline.report.diagnostics]

    @cached_property
    def constants(self) -> tuple[Constant, ...]:
        """All of them in order, those that are shadowed and the anonymous definitions included."""
        scope = self._pipeline.scope
        return run(lambda: tuple(constant_of(symbol, scope) for symbol in scope.by_constant.values()))

    @cached_property
    def theorems(self) -> tuple[Theorem, ...]:
        """One for each family of each %total, in order."""
        return tuple(run(self._loaded.theorems.theorems))

    def __bool__(self) -> bool:
        return self.ok

    def __iter__(self) -> Iterator[str]:
        return iter(self._loaded.names())

    def __len__(self) -> int:
        return len(self._loaded.names())

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and self._loaded.symbol(name) is not None

    def __getitem__(self, name: str) -> Constant:
        symbol = self._symbol(name)
        return run(lambda: constant_of(symbol, self._pipeline.scope))

    def __repr__(self) -> str:
        return f"<Signature {self._pipeline.report.summary().splitlines()[0]}>"

    def find(self, *, shape: str | None = None, uses: str | None = None) -> Found:
        """The statements that have the shape, or that mention the name, even if they were rejected."""
        if shape is None and uses is None:
            raise UsageError("say what to find, with `shape` or `uses`")
        return run(lambda: find(self._catalogue, shape, uses))

    @cached_property
    def _catalogue(self) -> Catalogue:
        return Catalogue(self._loaded.sources)

    def require(self, *names: str) -> list[Diagnostic]:
        """Why any of the names is not that of a certified theorem, as `lfkit check --require` says."""
        from lf.loading.requiring import unmet

        if self._loaded.options.certify is Certify.NO:
            raise UsageError("`require` needs a signature that was loaded with `certify=True`")
        return unmet(list(names), self._pipeline.report, self._loaded.sources)

    def kernel_constant(self, name: str) -> KernelConstant:
        """The constant as the kernel holds it, for `translate.Packer`. Its fields are not public."""
        return self._symbol(name).constant

    def check(self, term: str, type_: str) -> Judgement:
        """Whether the term has the type, for all values of the type's free variables.

        A hole or a free variable in the term that the type does not determine is an error: it would
        stand for a proof that was not given.
        """
        return run(lambda: judge(self._pipeline, term, type_))

    def infer(self, term: str) -> Judgement:
        """As `check`, with the most general type of the term, which is then the judgement's `type`."""
        return run(lambda: judge(self._pipeline, term, None))

    def query(
        self,
        goal: str,
        *,
        tabled: bool = False,
        by_size: bool = False,
        via: str | None = None,
        step_limit: int = 0,
        time_limit: float = 0,
    ) -> Iterator[Answer]:
        """The answers to a goal, each sought when it is asked for. `D : goal` also gives the proof, as `D`.

        Raises SourceError: at once for a fault in the goal, and with the code `limit` in place of an answer.
        """
        return answers(self._pipeline.searcher, goal, tabled, by_size, via, step_limit, time_limit)

    def test(
        self, *names: str, certified: bool = False, time_limit: float = 0, step_limit: int = 0, seed: int = 0
    ) -> list[Tested]:
        """Look for counterexamples to the named families, or to all that `lfkit test` would take.

        `certified` adds the certified theorems to those. The limits are for each theorem.
        """
        return tested(self._loaded, names, certified, time_limit, step_limit, seed)

    def prove(
        self,
        *names: str,
        derive: Sequence[str] = (),
        repair: bool = False,
        redo: Sequence[str] = (),
        explain: bool = False,
        time_limit: float = 0,
        step_limit: int = 0,
    ) -> Completed:
        """Complete the named theorems, or all, as `lfkit prove` does. No file is changed."""
        return completed(self._loaded, names, derive, redo, repair, explain, time_limit, step_limit)

    def expand(self) -> str:
        """The text that `lfkit expand` writes, with the modules flattened."""
        from lf.export.expansion import expansion

        it = sound(self)
        options = Options(False, it.options.unsafe, it.options.step_limit, it.options.time_limit)
        text, report = run(lambda: expansion(it.sources, options))
        if text is None:
            raise UsageError(f"the signature does not load: {str(report.diagnostics[0]).splitlines()[0]}")
        return text

    def doc(self, format: str = "html", *, title: str | None = None) -> Publication:
        """The files that `lfkit doc` writes, in `html` or `latex`. It checks again, with certificates."""
        it = self._loaded
        publication, _ = run(lambda: publish(it.sources, it.options, format, title, it.inputs))
        return replace(
            publication, diagnostics=tuple(advised(each, it.remedies) for each in publication.diagnostics)
        )

    def accept(self, goal: str, file: ProofFile, *, limits: Limits | None = None) -> Verdict:
        """With this as the policy: whether a stranger's file, by its path or its bytes, proves the goal."""
        pipeline = sound(self).pipeline
        return run(lambda: verdicts.accept(pipeline, goal, file, limits or Limits()))

    def unpack(self, file: ProofFile, *, limits: Limits | None = None) -> str:
        """A packed proof under this policy, as Twelf text. Raises SourceError if it is refused."""
        pipeline = sound(self).pipeline
        return run(lambda: verdicts.unpack(pipeline, file, limits or Limits()))

    def converse(self, read: Callable[[str], str | None], write: Callable[[str], None]) -> None:
        """Answer goals as `lfkit query` does. `read` shows a prompt and gives a line, or None at the end."""
        from lf.search.toplevel import TopLevel

        def complain(error: SourceError, source: Source) -> None:
            write(str(advised(Diagnostic.of(error, "search", source), self._loaded.remedies)))

        run(TopLevel(self._pipeline.searcher, read, write, complain).loop)

    def _symbol(self, name: str) -> Symbol:
        symbol = self._loaded.symbol(name)
        if symbol is None:
            raise KeyError(name)
        return symbol


def load(
    *paths: str | os.PathLike[str],
    only_types: bool = False,
    unsafe: bool = False,
    narrow_thaw: bool = False,
    certify: bool = False,
    step_limit: int = 0,
    time_limit: float = 0,
    hooks: SearchHooks | None = None,
) -> Signature:
    """Load source files, configurations and folders, in order.

    Raises UnreadableFile; other faults are diagnostics.
    """
    try:
        named = with_configs([os.fspath(path) for path in paths]) if paths else []
    except UsageError as no_configuration:
        raise UnreadableFile(str(no_configuration)) from None
    options = _options(only_types, unsafe, narrow_thaw, certify, step_limit, time_limit)
    return Signature(read_sources(named), options, hooks, paths=named)


def loads(
    text: str,
    name: str = "<text>",
    *,
    only_types: bool = False,
    unsafe: bool = False,
    narrow_thaw: bool = False,
    certify: bool = False,
    step_limit: int = 0,
    time_limit: float = 0,
    hooks: SearchHooks | None = None,
) -> Signature:
    """Load the text of one source file."""
    options = _options(only_types, unsafe, narrow_thaw, certify, step_limit, time_limit)
    return Signature([Source(name, text.removeprefix("\ufeff"))], options, hooks)


def _options(
    only_types: bool, unsafe: bool, narrow_thaw: bool, certify: bool, step_limit: int, time_limit: float
) -> Options:
    require_limits(step_limit, time_limit)
    if certify and only_types:
        raise UsageError("`certify` cannot go with `only_types`, which checks no theorem")
    certifying = Certify.YES if certify else Certify.NO
    return Options(only_types, unsafe, step_limit, float(time_limit), certifying, narrow_thaw)


def loaded(signature: Signature) -> Loaded:
    """How our own code gets behind a signature."""
    return signature._loaded


def sound(signature: Signature) -> Loaded:
    """The same, for work that makes no sense unless every statement was accepted."""
    if not isinstance(signature, Signature):
        raise TypeError(f"expected a Signature, as `lf.load` gives, not {type(signature).__name__}")
    if not signature.ok:
        faults = sorted(signature.diagnostics, key=lambda each: each.severity != "error")
        cause = f": {str(faults[0]).splitlines()[0]}" if faults else ""
        raise UsageError(f"the signature does not load{cause}")
    return signature._loaded
