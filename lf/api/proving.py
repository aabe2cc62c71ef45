"""Completing the proofs of a signature."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from lf.api.loaded import Loaded
from lf.api.querying import require_limits
from lf.api.running import run_until_interrupted


@dataclass(frozen=True)
class Completed:
    """`texts` has each file's new text, and `verdicts` what `lfkit prove` says of each name that it tried."""

    ok: bool
    verdicts: dict[str, str]
    texts: dict[str, str]


def completed(
    loaded: Loaded, names: Sequence[str], derive: Sequence[str], time_limit: float, step_limit: int
) -> Completed:
    from lf.completing.request import complete_request, seconds_for
    from lf.completing.verdicts import verdicts_on
    from lf.loading.options import Options
    from lf.prove.budget import Budget
    from lf.usage import UsageError

    require_limits(step_limit, time_limit)
    seconds = seconds_for(time_limit, step_limit)
    options = Options(unsafe=loaded.options.unsafe, narrow_thaw=loaded.options.narrow_thaw)

    def work(should_stop: Callable[[], bool]) -> Completed:
        result, _ = complete_request(
            list(loaded.sources), options, lambda: Budget(seconds, step_limit, should_stop), names, derive
        )
        if result.before.errors:
            raise UsageError(f"nothing was tried, as this error comes first:\n{result.before.errors[0]}")
        verdicts = verdicts_on(result)
        return Completed(
            not result.after.errors and all(each.is_settled for each in verdicts),
            {each.name: each.lead for each in verdicts},
            {each.name: each.text for each in result.after.sources},
        )

    return run_until_interrupted(work)
