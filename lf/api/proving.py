"""Completing and repairing the proofs of a signature."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from lf.api.loaded import Loaded
from lf.api.querying import require_limits
from lf.api.running import run_until_interrupted

if TYPE_CHECKING:
    from lf.completing.explaining import Explanation
    from lf.completing.repairing.changes import Repair


@dataclass(frozen=True)
class Completed:
    """`texts` has each file's new text, and `verdicts` what `lfkit prove` says of each name that it tried.

    `repairs` and `explanations` print as in the command, and have the fields of its JSON.
    """

    ok: bool
    verdicts: dict[str, str]
    texts: dict[str, str]
    repairs: list[Repair] = field(default_factory=list)
    explanations: dict[str, Explanation] = field(default_factory=dict)


def completed(
    loaded: Loaded,
    names: Sequence[str],
    derive: Sequence[str],
    redo: Sequence[str],
    repair: bool,
    explain: bool,
    time_limit: float,
    step_limit: int,
) -> Completed:
    from lf.completing.request import Request, respond, seconds_for
    from lf.loading.options import Options
    from lf.prove.budget import Budget
    from lf.syntax.reads import with_own_reads
    from lf.usage import UsageError

    require_limits(step_limit, time_limit)
    seconds = seconds_for(time_limit, step_limit)
    options = Options(unsafe=loaded.options.unsafe, narrow_thaw=loaded.options.narrow_thaw)
    request = Request(names, derive, [redo] if isinstance(redo, str) else redo, repair, explain)

    def work(should_stop: Callable[[], bool]) -> Completed:
        response = respond(
            with_own_reads(loaded.sources), options, lambda: Budget(seconds, step_limit, should_stop), request
        )
        if response.is_refused:
            raise UsageError(f"nothing was tried, as this error comes first:\n{response.errors[0]}")
        return Completed(
            response.is_settled,
            {each.name: each.lead for each in response.verdicts},
            {each.name: each.text for each in response.result.after.sources},
            response.repairs,
            response.explanations,
        )

    return run_until_interrupted(work)
