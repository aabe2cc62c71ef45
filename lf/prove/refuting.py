"""The prover's use of lf.refute: briefly before it seeks a proof, and at more length if it finds none."""

# build: interpreted

from __future__ import annotations

from lf.kernel.terms import LimitExceeded
from lf.meta.families import Family
from lf.prove.budget import Budget, Exhausted
from lf.prove.terms.walks import replenish
from lf.refute.effort import Effort
from lf.refute.properties import totality_of
from lf.refute.rules import Rules
from lf.refute.tester import Verdict, try_property
from lf.refute.wording import worded

# Of a budget. The rest is for a counterexample.
PROOF_SHARE = 0.9
# Of the budget of a false theorem, for those of its cases that can be proved.
FALSE_SHARE = 0.1
_FIRST_STEPS = 100
_STEPS_PER_LOOK = 32  # of the prover's, which cost about four of a test's


class Refuter:
    """For the theorem as it is stated now. Each search gives a counterexample as text, or nothing."""

    def __init__(self, rules: Rules, theorem: Family) -> None:
        self._rules = rules
        self._claim = totality_of(rules.env, theorem)
        # A test's values for the parameters need not meet what a signature assumes of them.
        env = rules.env
        families = list(env.families.values()) if env.scope.signatures else []
        self._is_blind = any(each.facts.is_assumed for each in families) and any(
            each.symbol.is_opaque and each is not theorem and env.is_below(each, theorem) for each in families
        )

    def first(self) -> str:
        return self._search(Effort(_FIRST_STEPS))

    def last(self, budget: Budget) -> str:
        rest = budget.share(1 - PROOF_SHARE)

        def is_spent() -> bool:
            try:
                rest.spend(_STEPS_PER_LOOK)
            except Exhausted:
                return True
            return False

        return self._search(Effort(should_stop=is_spent))

    def _search(self, effort: Effort) -> str:
        if self._is_blind:
            return ""
        replenish(self._rules.env.rewriter)
        try:
            trial = try_property(self._rules, self._claim, effort)
            if trial.verdict is not Verdict.FALSE or trial.sample is None:
                return ""
            return str(worded(self._rules, self._claim, trial.sample, shows_implicit=False))
        except LimitExceeded:
            return ""
