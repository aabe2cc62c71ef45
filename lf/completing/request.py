"""What the command, the Python API and the editors ask of the prover, and what they get."""

from __future__ import annotations

import gc
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

from lf.completing.explaining import Explainer, Explanation
from lf.completing.repairing.changes import Repair
from lf.completing.repairing.repairer import Repairer
from lf.completing.session import Result, Selection, Session
from lf.completing.stating import complete_with_standard_lemmas, unknown_families, with_directives
from lf.completing.survey import Survey
from lf.completing.verdicts import Ending, Verdict, verdicts_on
from lf.formatting.formatter import formatted
from lf.incremental.memo import Memo
from lf.loading.diagnostics import Diagnostic
from lf.loading.options import Options
from lf.prove.budget import Budget
from lf.prove.trace import Trace
from lf.syntax.source import Source
from lf.syntax.spelling import did_you_mean
from lf.usage import UsageError

DEFAULT_SECONDS = 10.0


@dataclass(frozen=True)
class Request:
    """The named `theorems` and those to `redo`, or else all; and the standard lemmas of the `families`."""

    theorems: Sequence[str] = ()
    families: Sequence[str] = ()
    redo: Sequence[str] = ()
    repairs: bool = False
    explains: bool = False

    @property
    def names(self) -> list[str]:
        """A repair is of everything, unless `theorems` narrows it."""
        return [] if self.repairs and not self.theorems else [*self.theorems, *self.redo]

    @property
    def is_selective(self) -> bool:
        return bool(self.names or self.families)


@dataclass(frozen=True)
class Response:
    """If it `is_refused`, nothing was tried, because of the `errors`. Otherwise those are the errors in the
    new text that are not in a proof that is still open. `dropped` are standard lemmas that were left out."""

    result: Result
    errors: list[Diagnostic]
    is_refused: bool = False
    verdicts: list[Verdict] = field(default_factory=list)
    dropped: list[Verdict] = field(default_factory=list)
    repairs: list[Repair] = field(default_factory=list)
    explanations: dict[str, Explanation] = field(default_factory=dict)

    @property
    def is_settled(self) -> bool:
        return not self.errors and all(each.is_settled for each in self.verdicts)


def seconds_for(time_limit: float | None, step_limit: int) -> float:
    """A limit in steps alone is kept repeatable."""
    return time_limit or (0.0 if step_limit else DEFAULT_SECONDS)


def respond(
    sources: list[Source],
    options: Options,
    new_budget: Callable[[], Budget],
    request: Request,
    trace: Trace | None = None,
    memo: Memo | None = None,
) -> Response:
    """Use it on a large stack."""

    def collected_budget() -> Budget:
        gc.collect(0)  # the attempts at the last theorem form cycles
        return new_budget()

    explainer = Explainer(trace)
    is_repair = request.repairs or bool(request.redo)
    session = Session(options, collected_budget, memo, explainer if request.explains else trace, is_repair)
    first = session.survey(sources)
    repairer = Repairer(session, first, frozenset(request.names))
    if request.redo:
        _require_known(
            request.redo, first, "a theorem with a %total", repairer.set_aside_all_of(request.redo)
        )
    if request.repairs:
        repairer.mend()
    elif repairer.now.errors:
        return Response(Result(first, first), first.errors or repairer.now.errors, True)
    result, dropped = _complete(session, repairer.now, options, request)
    result = result if is_repair else _kept_formatted(session, sources, result)
    errors, verdicts, repairs = result.after.errors, verdicts_on(result), list[Repair]()
    if is_repair:
        repaired = repairer.finish(result)
        result, verdicts, repairs = repaired.result, repaired.verdicts, repaired.repairs
        result = _kept_formatted(session, sources, result)
        others = set(map(_fault, errors))
        errors = [each for each in result.after.errors if _fault(each) in others]
    open_ = [each.name for each in verdicts if each.ending is Ending.OPEN]
    explanations = {name: each for name, each in explainer.explanations.items() if name in open_}
    return Response(result, errors, False, verdicts, dropped, repairs, explanations)


def _fault(error: Diagnostic) -> tuple[str, str]:
    """The same wherever an edit moves it."""
    return error.code, error.source.text[error.start : error.end]


def _complete(
    session: Session, now: Survey, options: Options, request: Request
) -> tuple[Result, list[Verdict]]:
    sources, names = now.sources, request.names
    for name in unknown_families(sources, options, [*request.families]):
        raise UsageError(f"`{name}` is not a type family of these files")
    stated = with_directives(sources, options, [each for each in names if each not in now.names])
    dropped: list[Verdict] = []
    if request.families:
        result, dropped = complete_with_standard_lemmas(session, stated, options, [*request.families], names)
    else:
        result = session.complete(stated, Selection(frozenset(names)), now if stated is sources else None)
    if not result.after.report.passed_over and not result.before.errors:
        _require_known(names, result.after, "a family with a %mode")
    return result, dropped


def _kept_formatted(session: Session, given: list[Source], result: Result) -> Result:
    """A file that `lfkit fmt` would not change stays one. Any other keeps its author's layout."""
    sources = list(result.after.sources)
    for number, (old, new) in enumerate(zip(given, sources, strict=True)):
        if old.text != new.text and formatted(old.text)[0] == old.text:
            text = formatted(new.text)[0]
            sources[number] = new if text == new.text else Source(new.name, text)
    return result if sources == result.after.sources else replace(result, after=session.survey(sources))


def _require_known(names: Sequence[str], survey: Survey, what: str, others: Sequence[str] = ()) -> None:
    for name in names:
        if name not in survey.names and name not in others:
            advice = did_you_mean(name, sorted(survey.names)).replace("\n", " ")
            raise UsageError(f"`{name}` is neither {what} nor a definition.{advice}")
