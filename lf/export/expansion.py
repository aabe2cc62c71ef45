"""A development with its modules flattened, directives included, as text that Twelf 1.7.1 reads."""

# build: interpreted

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Final

from lf.export.directives import DirectiveWriter, Usage
from lf.export.listing import Entry, Listing
from lf.formatting.formatter import formatted
from lf.loading.diagnostics import Diagnostic
from lf.loading.options import Options
from lf.loading.pipeline import Pipeline
from lf.loading.report import Report
from lf.loading.steps import Fate, Kernel
from lf.modules.model import Directive, Member, Module, Morphism
from lf.modules.renaming import Renamer
from lf.modules.system import ModuleSystem
from lf.syntax import statements as s
from lf.syntax.reads import with_own_reads
from lf.syntax.scope import Block, Symbol
from lf.syntax.source import Source

MARK: Final = "% Expanded by lfkit."


def expansion(
    sources: list[Source], options: Options, listener: Callable[[Diagnostic], None] | None = None
) -> tuple[str | None, Report]:
    """There is no text unless every statement was carried out. Use it on a large stack."""
    pipeline = Pipeline(options, listener=listener)
    system = pipeline.loader.start_modules()
    assert isinstance(system, ModuleSystem)
    transcript = system.context.transcript = []
    pipeline.load_all(sources)
    report = pipeline.finish()
    if report.errors or report.rejections or report.passed_over or pipeline.has_stopped:
        return None, report
    remarks = _Appendix(pipeline, system).write({each.name for each in with_own_reads(sources)})
    writer = _Writer(transcript)
    entries: list[Entry] = []
    for number, item in enumerate([*transcript, None]):
        entries += [Entry(None, partial(_verbatim, each)) for each in remarks.get(number, [])]
        entries += [] if item is None else [writer.entry(item)]
    listing = Listing(pipeline.scope, False, entries)
    listing.is_for_twelf = True
    lines = listing.lines()
    return formatted("".join([f"{line}\n" for line in [MARK, "", *lines]]))[0], report


def _verbatim(text: str, listing: Listing) -> str:
    return text


class _Appendix:
    """So that Twelf checks them too: an instance of each signature that nothing uses, and of each view."""

    def __init__(self, pipeline: Pipeline, system: ModuleSystem) -> None:
        self._loader = pipeline.loader
        self._system = system
        self._instances: dict[Module, str | None] = {}
        self._remarks: dict[int, list[str]] = {}

    def write(self, files: set[str]) -> dict[int, list[str]]:
        """The result is the comments that go before each item of the transcript."""
        for name, module in list(self._system.top.modules.items()):
            if module.place is None or module.place.source.name not in files:
                continue
            if isinstance(module, Morphism):
                self._view(name, module)
            elif not module.is_used:
                self._instance(module)
        return self._remarks

    def _instance(self, module: Module) -> str | None:
        if module not in self._instances:
            name = self._unused(module.name)
            holds = self._attempt(f"%struct {name} : {module.name}.", f"The signature {module.name}", True)
            self._instances[module] = name if holds else None
        return self._instances[module]

    def _view(self, name: str, view: Morphism) -> None:
        top = self._system.top
        if top.sees(view.codomain):
            target: str | None = ""
        else:
            target = (
                self._instance(view.codomain)
                if top.modules.get(view.codomain.name) is view.codomain
                else None
            )
        if target is None:
            self._remark(f"The view {name} is left out, as its codomain has no instance.")
        else:
            self._attempt(f"%struct {self._unused(name)} = {name} {target}.", f"The view {name}", False)

    def _attempt(self, text: str, subject: str, has_theorems: bool) -> bool:
        loader, system = self._loader, self._system
        transcript = system.context.transcript
        assert transcript is not None
        length = len(transcript)
        with loader.scope.overlay() as overlay:
            loader.open(Source("", text))
            faults = self._faults()
            if not has_theorems:
                system.forget_waiting()
            loader.conclude()
            faults += self._faults()
            if faults:
                del transcript[length:]
            else:
                overlay.keep()
        if faults:
            self._remark(f"{subject} is left out: {faults[0]}")
        elif len(transcript) > length:
            self._remarks.setdefault(length, []).append(f"\n% {subject}.")
        return not faults

    def _faults(self) -> list[str]:
        faults: list[str] = []
        while (step := self._loader.advance(Kernel.NOW)) is not None:
            for outcome in [step.outcome, *[each.run() for each in step.checks]]:
                faults += [
                    it.message.splitlines()[0] for it in outcome.diagnostics if it.code != "not-carried"
                ]
            faults += ["it rests on what is left out"] * (step.fate is Fate.PASSED_OVER)
        return faults

    def _remark(self, text: str) -> None:
        transcript = self._system.context.transcript or []
        # Even in a comment, `%.` would end the file.
        self._remarks.setdefault(len(transcript), []).append(f"\n% {text.replace('%.', '% .')}")

    def _unused(self, name: str) -> str:
        while name in self._system.top.structures:
            name += "'"
        return name


class _Writer:
    def __init__(self, transcript: list[Member | Directive]) -> None:
        self._taken = {each.symbol.name.replace(".", "/") for each in transcript if isinstance(each, Member)}
        self._blocks: dict[Block, str] = {}

    def entry(self, item: Member | Directive) -> Entry:
        if isinstance(item, Member):
            theorem = None if item.theorem is None else partial(self._text, item.theorem, item.symbol)
            return Entry(item.symbol, theorem, item.is_trusted)
        if item.block is not None:
            name = item.block.name.replace(".", "/")
            while name in self._taken:
                name += "'"
            self._taken.add(name)
            self._blocks[item.block] = name
        return Entry(None, partial(self._text, item, None))

    def _text(self, directive: Directive, declared: Symbol | None, listing: Listing) -> str:
        shown = {word: listing.shown(it) for word, it in directive.meanings.items() if isinstance(it, Symbol)}
        names: dict[str, str] = {}
        usages: dict[str, Usage] = {}
        modes: dict[str, list[s.Sign]] = {}
        for word, meaning in directive.meanings.items():
            names[word] = self._blocks[meaning] if isinstance(meaning, Block) else word
            if isinstance(meaning, Symbol):
                name = names[word] = shown[word].name
                usages[name] = Usage(shown[word].fixity, meaning.implicit - shown[word].implicit)
                modes[name] = directive.implicit_signs.get(word, [])
        name = "" if declared is None else listing.name_for(declared)
        name = name if directive.block is None else self._blocks[directive.block]
        renamer = Renamer(names.__getitem__, {*usages, *listing.operators()})
        return DirectiveWriter(usages, modes).text(renamer.directive(directive.statement, name))
