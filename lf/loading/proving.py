"""The check that a `%prove` or an `%establish` stands for."""

# build: interpreted

from __future__ import annotations

from lf.kernel.signature import Signature
from lf.loading.checks import Check, Kind, Outcome
from lf.loading.options import Options
from lf.meta.families import Family
from lf.prove.conjectures import Conjectures
from lf.syntax.scope import Place, UsesFailed

DEFAULT_STEPS = 300_000
DEFAULT_SECONDS = 20.0


def proof_check(
    conjectures: Conjectures,
    signature: Signature,
    theorems: list[Family],
    bound: int,
    options: Options,
    place: Place,
) -> Check:
    def prove(outcome: Outcome) -> None:
        from lf.prove.budget import Budget
        from lf.prove.directives import why_unproved

        if any(each.damaged for each in theorems):
            raise UsesFailed
        budget = Budget(options.time_limit or DEFAULT_SECONDS, options.step_limit or DEFAULT_STEPS)
        reason = why_unproved(conjectures, signature, theorems, bound, budget)
        if reason:
            outcome.leave_undecided("meta", "no-proof", reason, place)

    # Like a query, it can depend on all that came before.
    return Check(Kind.QUERY, [], lambda outcome: outcome.attempt(lambda: prove(outcome), "meta", place))
