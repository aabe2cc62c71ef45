"""What the command and the Python API ask of the prover: named theorems, or all, and standard lemmas."""

from __future__ import annotations

import gc
from collections.abc import Callable, Sequence

from lf.completing.session import Result, Selection, Session
from lf.completing.stating import complete_with_standard_lemmas, unknown_families, with_directives
from lf.completing.verdicts import Verdict
from lf.loading.options import Options
from lf.prove.budget import Budget
from lf.prove.trace import Trace
from lf.syntax.source import Source
from lf.syntax.spelling import did_you_mean
from lf.usage import UsageError

DEFAULT_SECONDS = 10.0


def seconds_for(time_limit: float | None, step_limit: int) -> float:
    """A limit in steps alone is kept repeatable."""
    return time_limit or (0.0 if step_limit else DEFAULT_SECONDS)


def complete_request(
    sources: list[Source],
    options: Options,
    new_budget: Callable[[], Budget],
    theorems: Sequence[str],
    families: Sequence[str],
    trace: Trace | None = None,
) -> tuple[Result, list[Verdict]]:
    """The verdicts are on the standard lemmas of the `families` that were left out."""

    def collected_budget() -> Budget:
        gc.collect(0)  # the attempts at the last theorem form cycles
        return new_budget()

    session = Session(options, collected_budget, trace=trace)
    first = session.survey(sources)
    if first.errors:
        return Result(first, first), []
    for name in unknown_families(sources, options, list(families)):
        raise UsageError(f"`{name}` is not a type family of these files")
    stated = with_directives(sources, options, [each for each in theorems if each not in first.names])
    dropped: list[Verdict] = []
    if families:
        result, dropped = complete_with_standard_lemmas(session, stated, options, [*families], [*theorems])
    else:
        result = session.complete(
            stated, Selection(frozenset(theorems)), first if stated is sources else None
        )
    _require_known(theorems, result)
    return result, dropped


def _require_known(names: Sequence[str], result: Result) -> None:
    known = result.after.names
    for name in names:
        if name not in known and not result.after.report.passed_over and not result.before.errors:
            advice = did_you_mean(name, sorted(known)).replace("\n", " ")
            raise UsageError(f"`{name}` is neither a family with a %mode nor a definition.{advice}")
