"""Tests one claim: enumerates its inputs by size, draws larger ones, and returns to the undecided."""

from __future__ import annotations

from enum import Enum
from typing import Final, final

from lf.refute.effort import Dice, Effort
from lf.refute.inputs import Findings, Inputs, Undecided
from lf.refute.outputs import Answer, Outputs
from lf.refute.properties import Property
from lf.refute.rules import Judgement, Rules
from lf.refute.samples import Sample
from lf.refute.shrinking import length_of, shrunk
from lf.refute.solver import CLASSES, UNLIMITED, Sequel
from lf.syntax.scope import Symbol

_SLICE: Final = 1000  # steps of enumeration between turns of the others
_LARGEST_DRAWN: Final = 60
_LARGEST_ENUMERATED: Final = 400
_LAST_PART: Final = 0.8  # of the effort; the rest is for the undecided, if there are any
_SHRINKING_STEPS: Final = 100_000


class Verdict(Enum):
    FALSE = "false"
    SUSPECT = "suspect"  # the search for one input's outputs ran out, though it was given much
    PASSED = "passed"
    VACUOUS = "vacuous"  # no input met the hypotheses


@final
class Trial:
    """What a test found. A size counts the rules and constructors that had to be guessed."""

    def __init__(self) -> None:
        self.verdict = Verdict.VACUOUS
        self.sample: Sample | None = None  # the counterexample or the suspect
        self.inputs = 0  # different ones that met the hypotheses
        self.undecided = 0  # of those
        self.size = 0  # up to which every input was tried
        self.largest = 0
        self.is_exhaustive = False  # there are no other inputs
        self.draws = 0  # attempts at a random input
        self.draws_met = 0
        self.unused: list[Symbol] = []  # the rules of the hypotheses that no input used
        self.steps = 0


def try_property(rules: Rules, claim: Property, effort: Effort, seed: int = 0, shrinks: bool = True) -> Trial:
    """Use it on a large stack. It raises LimitExceeded only if the definitions are too large to unfold."""
    rules.admit(claim)
    trial = _Tester(rules, claim, effort, seed).run()
    if shrinks and trial.verdict is Verdict.FALSE and trial.sample is not None:
        steps = min(_SHRINKING_STEPS, 8000 + 4 * effort.spent + 50 * length_of(rules, trial.sample))
        trial.sample = shrunk(rules, claim, trial.sample, effort.afterwards(steps))
    return trial


@final
class _Tester(Sequel):
    def __init__(self, rules: Rules, claim: Property, effort: Effort, seed: int) -> None:
        self._rules = rules
        self._claim = claim
        self._effort = effort
        self._trial = Trial()
        self._findings = Findings()
        self._dice = Dice(seed)
        self._listing = Inputs(rules, claim, effort, self._findings, self._dice)
        self._drawing: Inputs | None = None
        self._start = effort.spent
        self._drawn = 0  # steps
        self._retried = 0
        self._hardest = 0  # the most steps that settling an undecided input took
        self._ceiling = 6

    def run(self) -> Trial:
        self._listing.interlude = self
        try:
            self._enumerate()
        finally:
            self._listing.interlude = Sequel()
        while not self._is_settled() and not self._trial.is_exhaustive and not self._is_late():
            self._draw()
        while not self._is_settled() and self._findings.smallest_undecided and self._retry():
            pass
        return self._conclude()

    def _is_settled(self) -> bool:
        return self._findings.counterexample is not None or self._effort.is_over

    def _is_late(self) -> bool:
        return self._effort.used >= _LAST_PART and bool(self._findings.smallest_undecided)

    def _enumerate(self) -> None:
        """Where few inputs are new at each size, the sizes go up in strides."""
        trial, effort, solver = self._trial, self._effort, self._listing.solver
        solver.pause_at = effort.spent + _SLICE
        bound, stride, last = 1, 1, 0
        while bound <= _LARGEST_ENUMERATED:
            start = self._enumerated()
            trial.is_exhaustive = self._listing.search(bound)
            effort.spend(1)
            if trial.is_exhaustive or self._is_settled() or solver.is_spent():
                return
            trial.size, work = bound, self._enumerated() - start
            stride = stride + 1 if bound > 8 and 2 * work < 3 * last else 1
            bound, last = bound + stride, work

    def _enumerated(self) -> int:
        return self._effort.spent - self._start - self._drawn - self._retried

    def pause(self) -> None:
        """Drawing gets about as many steps as enumeration, and the undecided a quarter of that."""
        share = self._enumerated()
        while self._drawn < share - _SLICE // 2 and not self._is_settled():
            self._draw()
        undecided = self._findings.smallest_undecided
        if undecided and not self._is_settled() and 4 * (self._retried + 4 * undecided[0].steps) < share:
            self._retry()
        solver = self._listing.solver
        solver.pause_at = self._effort.spent + _SLICE
        solver.give_up_at = 0 if self._is_settled() or self._is_late() else UNLIMITED

    def _draw(self) -> None:
        """The sizes rise for as long as most draws meet the hypotheses.

        Most draws shun some of the rules, so that the others meet each other far more often.
        """
        trial, effort = self._trial, self._effort
        if self._drawing is None:
            self._drawing = Inputs(self._rules, self._claim, effort, self._findings, self._dice)
        inputs, start = self._drawing, effort.spent
        solver, solutions = inputs.solver, inputs.solutions
        dice = self._dice
        target = 2 + dice.below(4 + dice.below(self._ceiling))
        solver.shunned = dice.below(1 << CLASSES) if trial.draws % 4 else 0
        if trial.draws % 4 == 1:
            solver.shunned &= dice.below(1 << CLASSES)
        solver.dice, solver.target, solver.give_up_at = dice, target, start + _waste_allowed(dice, target)
        solver.deepest = 2 + dice.below(3 + target // 8) if dice.below(2) else UNLIMITED
        inputs.search(2 * target + 20)
        effort.spend(1)
        is_met = inputs.solutions > solutions
        trial.draws += 1
        trial.draws_met += is_met
        self._ceiling = max(6, min(self._ceiling + (1 if is_met else -1), _LARGEST_DRAWN))
        self._drawn += effort.spent - start

    def _retry(self) -> bool:
        """Give the smallest undecided input four times the steps. False if more would not help."""
        findings, effort = self._findings, self._effort
        first = findings.smallest_undecided[0]
        start = effort.spent
        outputs = Outputs(self._rules, self._claim, effort)
        holds = outputs.holds_by_facts(first.sample, first.steps // 2)
        answer = Answer.HOLDS if holds else outputs.answer(first.sample, 4 * first.steps)
        spent = effort.spent - start
        self._retried += spent
        if answer is Answer.UNKNOWN:
            is_stuck = spent < first.steps
            first.steps = max(first.steps, min(spent, 4 * first.steps))
            return not is_stuck
        findings.smallest_undecided.pop(0)
        findings.undecided -= 1
        self._hardest = max(self._hardest, spent)
        if answer is Answer.FAILS:
            findings.counterexample = first.sample
        return True

    def _conclude(self) -> Trial:
        trial, findings = self._trial, self._findings
        trial.inputs, trial.undecided, trial.largest = findings.inputs, findings.undecided, findings.largest
        trial.size = min(trial.size, trial.largest) if trial.inputs else trial.size
        trial.steps = self._effort.spent - self._start
        suspect = self._suspect()
        if findings.counterexample is not None:
            trial.verdict, trial.sample, trial.is_exhaustive = Verdict.FALSE, findings.counterexample, False
        elif suspect is not None:
            trial.verdict, trial.sample = Verdict.SUSPECT, suspect.sample
        elif findings.inputs:
            trial.verdict, trial.unused = Verdict.PASSED, self._unused()
        return trial

    def _suspect(self) -> Undecided | None:
        """Not one that was given little, or little more than others needed: it may just be the next."""
        for first in self._findings.smallest_undecided[:1]:
            if 40 * first.steps >= self._trial.steps and first.steps >= 10 * self._hardest:
                return first
        return None

    def _unused(self) -> list[Symbol]:
        rules, used = self._rules, self._findings.used
        premises = [each for each in self._claim.arguments if each.is_input and not each.is_dependent]
        reached: list[Judgement] = []
        pending = [rules.judgement(each.type) for each in premises]
        for judgement in pending:
            if judgement not in reached and judgement.arity and not judgement.is_built_in:
                reached.append(judgement)
                if not judgement.is_compiled:
                    rules.compile(judgement)
                pending += [
                    part.judgement for each in judgement.rules if each in used for part in each.premises
                ]
        symbols = {each.symbol for each in used if each is not None}
        return [each for judgement in reached for each in judgement.constructors if each not in symbols]


def _waste_allowed(dice: Dice, target: int) -> int:
    """The steps that a draw may lose by backtracking. One that is lost tends to stay so, and a new start
    is cheaper; but some hypotheses take long to meet, so each scale gets about the same time."""
    steps = 20 + target
    while steps < 4000 and not dice.below(3):
        steps *= 3
    return steps
