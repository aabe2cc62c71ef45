"""Throwing out false conjectures with `lf.refute`, before any step goes to their proofs."""

from __future__ import annotations

from enum import Enum
from typing import final

from lf.kernel.checker import IllTyped
from lf.kernel.terms import LimitExceeded
from lf.meta.claims import Blocks
from lf.prove import weights
from lf.prove.budget import Budget
from lf.prove.lemmas.conjectures import Conjecture
from lf.prove.terms.walks import Key
from lf.refute.effort import Effort
from lf.refute.properties import Property
from lf.refute.rules import Rules
from lf.refute.tester import Verdict, try_property


class Standing(Enum):
    FALSE = -1  # or ill formed
    DOUBTFUL = 0  # the search for outputs often ran out
    NEVER_MET = 1
    SELDOM_MET = 2
    PASSED = 3

    @property
    def is_hopeful(self) -> bool:
        return self is not Standing.FALSE and self is not Standing.DOUBTFUL


@final
class Tester:
    def __init__(self, rules: Rules, budget: Budget) -> None:
        self._rules = rules
        self._budget = budget
        self._known: dict[tuple[Key, Blocks, int], Standing] = {}

    def test(self, conjecture: Conjecture, blocks: Blocks, steps: int) -> Standing:
        key = (conjecture.key, blocks, steps)
        standing = self._known.get(key)
        self._budget.spend(1 + len(conjecture.key) // 8)
        if standing is None:
            effort = Effort(steps)
            standing = self._known[key] = self._test(conjecture, blocks, effort)
            self._budget.spend(20 + effort.spent // weights.TEST_STEPS_PER_STEP)
        return standing

    def _test(self, conjecture: Conjecture, blocks: Blocks, effort: Effort) -> Standing:
        inputs = [position < conjecture.inputs for position in range(len(conjecture.names))]
        try:
            self._rules.signature.check(conjecture.kind)
            trial = try_property(
                self._rules, Property(conjecture.kind, inputs, list(blocks)), effort, 0, False
            )
        except (IllTyped, LimitExceeded):
            return Standing.FALSE
        if trial.verdict is Verdict.FALSE:
            return Standing.FALSE
        if 8 * trial.undecided > trial.inputs or not (trial.size or trial.is_exhaustive):
            return Standing.DOUBTFUL
        if trial.verdict is Verdict.VACUOUS:
            return Standing.NEVER_MET
        return (
            Standing.PASSED if trial.inputs >= weights.OFTEN or trial.is_exhaustive else Standing.SELDOM_MET
        )
