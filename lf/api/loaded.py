"""What stands behind a `Signature`. It is for our own code, and is not public."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from lf.advice.remedies import PYTHON, Remedy, without
from lf.advice.reviewer import Advice
from lf.api.running import run
from lf.api.theorems import TheoremLog
from lf.loading.diagnostics import Diagnostic
from lf.loading.options import Options
from lf.loading.pipeline import Pipeline
from lf.syntax.config import input_files
from lf.syntax.scope import Symbol
from lf.syntax.source import Source
from lf.tracing import Tracing


@dataclass(frozen=True)
class SearchHooks:
    """`on_answer` gets the number and the text of each answer to a directive, and `trace` each step.

    `should_stop` is asked many times a second, and a search is left undecided once it says yes.
    With `tracing`, a trace is as the command's, and without `trace` it goes in a failed directive's message.
    """

    on_answer: Callable[[int, str], None] | None = None
    trace: Callable[[str], None] | None = None
    should_stop: Callable[[], bool] | None = None
    tracing: Tracing | None = None


class Loaded:
    """A finished load of the `paths`. `inputs` are the files that it read, which no output may replace."""

    def __init__(
        self,
        sources: list[Source],
        options: Options,
        hooks: SearchHooks | None,
        paths: Sequence[str],
        listener: Callable[[Diagnostic], None] | None,
    ) -> None:
        self.sources = sources
        self.options = options
        self.paths = list(paths) or [source.name for source in sources]
        self.inputs = input_files(list(paths))
        is_traced = hooks is not None and (hooks.trace is not None or hooks.tracing is not None)
        self.remedies = without(PYTHON, Remedy.TRACE) if is_traced else PYTHON
        self.pipeline = Pipeline(options, listener=listener, review=Advice(options).review)
        self.theorems = TheoremLog(self.pipeline)
        if hooks is not None:
            searcher = self.pipeline.searcher
            searcher.on_answer, searcher.trace = hooks.on_answer, hooks.trace
            searcher.should_stop, searcher.tracing = hooks.should_stop, hooks.tracing
        run(self._load)

    def _load(self) -> None:
        for step in self.pipeline.all_steps(self.sources):
            self.theorems.note(step)
        self.pipeline.finish()

    def for_types(self) -> Pipeline:
        """An empty pipeline, in which to load the sources again for their constants alone."""
        options = self.options
        return Pipeline(Options(True, options.unsafe, options.step_limit, options.time_limit))

    def names(self) -> list[str]:
        """Of the constants in scope."""
        return [name for name in self.pipeline.scope.names if self.symbol(name) is not None]

    def symbol(self, name: str) -> Symbol | None:
        meaning = self.pipeline.scope.meaning(name)
        return meaning if isinstance(meaning, Symbol) else None
