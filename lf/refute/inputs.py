"""Generates the inputs of a claim, and finds out of each whether it has outputs.

Hypotheses are solved with their other parts left open, and the conclusion is tried with those parts held
fixed. If it holds, it holds of every instance. Otherwise the part that it needed is given each head in turn.
Only an input with no open part, which the kernel has accepted, is ever a counterexample.
"""

from __future__ import annotations

from typing import Final, final

from lf.elaborate.metas import Meta
from lf.kernel.terms import TYPE, Term
from lf.refute.confirming import confirmed
from lf.refute.effort import Dice, Effort
from lf.refute.goals import Goal
from lf.refute.outputs import Answer, Outputs
from lf.refute.properties import Property
from lf.refute.rules import Rule, Rules
from lf.refute.samples import Freezer, Reader, Sample
from lf.refute.solver import UNLIMITED, Sequel, Solver

_MOST_REMEMBERED: Final = 500_000
_MOST_UNDECIDED: Final = 6
_HOLDS: Final = -1  # as what is remembered of a conclusion; otherwise the open part that it needs
_UNDECIDED: Final = -2
_FAILS: Final = -3


@final
class Undecided:
    """An input for which the search for outputs ran out after so many `steps`."""

    def __init__(self, sample: Sample, size: int, steps: int) -> None:
        self.sample = sample
        self.size = size
        self.steps = steps


@final
class Findings:
    """What the generators of one test have found between them."""

    def __init__(self) -> None:
        self.counterexample: Sample | None = None
        self.inputs = 0  # different ones that met the hypotheses; one with open parts stands for many
        self.largest = 0
        self.undecided = 0
        self.smallest_undecided: list[Undecided] = []
        self.used: set[Rule | None] = set()
        self.seen: set[int] = set()
        self.conclusions: dict[int, int] = {}

    def is_refuted(self) -> bool:
        return self.counterexample is not None

    def count(self, key: int, size: int) -> None:
        if key not in self.seen:
            if len(self.seen) < _MOST_REMEMBERED:
                self.seen.add(key)
            self.inputs += 1
            self.largest = max(self.largest, size)


@final
class Inputs(Sequel):
    """`dice` fill the open parts of an input when its conclusion cannot do without them."""

    def __init__(self, rules: Rules, claim: Property, effort: Effort, findings: Findings, dice: Dice) -> None:
        self.solver = Solver(rules, claim.blocks, effort, False)
        self.solutions = 0
        self.interlude = Sequel()
        self.least_length = 0  # of the solutions that are allowed, whatever the bound
        self._rules = rules
        self._claim = claim
        self._effort = effort
        self._findings = findings
        self._dice = dice
        self._outputs = Outputs(rules, claim, effort)
        self._reader = Reader(self.solver.unifier)
        self._values: list[Term] = []
        self._goals: list[Goal | None] = []

    def search(self, bound: int, given: Sample | None = None) -> bool:
        """Test each input with at most so many guesses. The result is whether those were all that there are.

        With a `given` sample, only the inputs that extend its context and have its terms.
        """
        solver = self.solver
        stepper = solver.stepper
        stepper.recover()
        stepper.instances[:] = [] if given is None else given.instances
        self._values, self._goals = [], []
        bound_values: list[Term] = []
        for position, argument in enumerate(self._claim.arguments):
            value: Term = TYPE if given is None else given.values[position]
            goal = None
            if argument.is_input and value is TYPE:
                type_ = solver.unifier.rewriter.substitute(argument.type, bound_values)
                if argument.is_dependent:
                    value = stepper.unknown(None, type_)
                else:
                    goal = stepper.goal(self._rules.judgement(type_), type_, None, 0)
                    goal.root = position
            if argument.is_dependent:
                bound_values.append(value)
            self._values.append(value)
            self._goals.append(goal)
        solver.bound, solver.longest = bound, max(400 + 150 * min(bound, 100), self.least_length)
        cuts = solver.cuts
        is_stopped = solver.run([each for each in self._goals if each is not None], 0, self)
        solver.unifier.undo(0)
        stepper.owed = None
        solver.path.clear()
        return not is_stopped and solver.cuts == cuts

    def pause(self) -> None:
        self.interlude.pause()

    def reached(self, size: int) -> bool:
        findings, solver = self._findings, self.solver
        self.solutions += 1
        findings.used.update(solver.path)
        is_new, needed = self._examine(size)
        if findings.is_refuted() or needed is None:
            return findings.is_refuted() or solver.dice is not None
        if is_new and self._fill_by_chance(size, False) and findings.is_refuted():
            return True
        return solver.dice is not None or solver.refine(needed, size, self)

    def _examine(self, size: int) -> tuple[bool, Meta | None]:
        """Whether the conclusion is new, and the open part that keeps it from being decided."""
        findings, reader = self._findings, self._reader
        self._read(True)
        conclusion, unknowns, nodes = reader.key(), list(reader.unknowns), len(reader.words)
        self._read(False)
        key = reader.key()
        self._effort.spend(1 + len(reader.words) // 16)
        state = findings.conclusions.get(conclusion)
        is_new = state is None
        if state is None:
            steps = 200 + (10 if unknowns else 30) * nodes
            state = self._decide(unknowns, size, steps)
            if len(findings.conclusions) >= _MOST_REMEMBERED:
                findings.conclusions.clear()
            if state != _FAILS:  # no verdict may rest on a hash
                findings.conclusions[conclusion] = state
        if state >= 0:
            return is_new, unknowns[state % len(unknowns)] if unknowns else None
        findings.count(key, size)
        if state == _FAILS:
            self._fill_by_chance(size, True)
            self.solver.cuts += not findings.is_refuted()
        return is_new, None

    def _read(self, decisive: bool) -> None:
        if decisive:
            self._reader.start(self.solver.stepper.instances)
        arguments = self._claim.arguments
        for position in range(len(arguments)):
            argument = arguments[position]
            if argument.is_input and argument.is_dependent and argument.is_decisive == decisive:
                self._reader.read(self._values[position])

    def _decide(self, unknowns: list[Meta], size: int, steps: int) -> int:
        solver, findings = self.solver, self._findings
        arguments = self._claim.arguments
        values = [self._values[at] if arguments[at].is_decisive else TYPE for at in range(len(arguments))]
        sample = Freezer(solver.unifier, solver.stepper.instances).sample(values, unknowns)
        start = self._effort.spent
        answer = self._outputs.answer(sample, steps)
        if solver.give_up_at < UNLIMITED and solver.dice is not None:
            solver.give_up_at += self._effort.spent - start
        if answer is Answer.HOLDS:
            return _HOLDS
        if unknowns:
            return max(self._outputs.needed, 0)
        if answer is Answer.FAILS:
            return _FAILS
        if not self._effort.is_over:
            findings.undecided += 1
            self._keep_undecided(size, steps)
        return _UNDECIDED

    def _keep_undecided(self, size: int, steps: int) -> None:
        kept = self._findings.smallest_undecided
        if len(kept) < _MOST_UNDECIDED or size < kept[-1].size:
            sample = self._whole(size)
            if sample is not None:
                kept.append(Undecided(sample, size, steps))
                kept.sort(key=lambda each: each.size)
                del kept[_MOST_UNDECIDED:]

    def _fill_by_chance(self, size: int, is_refuted: bool) -> bool:
        """Test one instance of the input, or only complete it if it is known to have no outputs."""
        if is_refuted:
            self._findings.counterexample = self._whole(size)
            return True
        return self._complete(size, _Examining(self), self._dice, size + self._dice.below(size // 2 + 2))

    def _whole(self, size: int) -> Sample | None:
        """The input with its derivations, filled in as simply as may be, if the kernel accepts it.

        The context stays as it is: another parameter could give the conclusion a proof.
        """
        stepper = self.solver.stepper
        copying = _Copying(self)
        stepper.may_extend = False
        try:
            self._complete(size, copying, None, 0)
        finally:
            stepper.may_extend = True
        return None if copying.sample is None else confirmed(self._rules, self._claim, copying.sample)

    def _complete(self, size: int, filling: _Filling, dice: Dice | None, target: int) -> bool:
        solver = self.solver
        saved = (solver.bound, solver.longest, solver.target, solver.give_up_at, solver.cuts)
        usual, mark, owed, length = solver.dice, solver.unifier.mark(), solver.stepper.owed, len(solver.path)
        solver.bound, solver.longest = size + 200, length + 400
        solver.dice, solver.target, solver.give_up_at = dice, target, self._effort.spent + 2000
        try:
            return solver.run([], size, filling)
        finally:
            solver.bound, solver.longest, solver.target, solver.give_up_at, solver.cuts = saved
            solver.unifier.undo(mark)
            solver.dice, solver.stepper.owed = usual, owed
            del solver.path[length:]

    def terms(self) -> list[Term]:
        return [
            self._values[position] if goal is None else goal.term()
            for position, goal in enumerate(self._goals)
        ]

    def first_unknown(self, decisive_only: bool) -> Meta | None:
        reader = self._reader
        self._read(True)
        for term in [] if decisive_only else self.terms():
            reader.read(term)
        self._effort.spend(len(reader.words) // 16)
        return reader.unknowns[0] if reader.unknowns else None

    def examine(self, size: int) -> None:
        self._examine(size)


class _Filling(Sequel):
    """Gives a head to one open part after another."""

    def __init__(self, inputs: Inputs, decisive_only: bool) -> None:
        self.inputs = inputs
        self._decisive_only = decisive_only

    def reached(self, size: int) -> bool:
        unknown = self.inputs.first_unknown(self._decisive_only)
        if unknown is not None:
            return self.inputs.solver.refine(unknown, size, self)
        self.filled(size)
        return True

    def filled(self, size: int) -> None:
        raise NotImplementedError


@final
class _Examining(_Filling):
    def __init__(self, inputs: Inputs) -> None:
        super().__init__(inputs, True)

    def filled(self, size: int) -> None:
        self.inputs.examine(size)


@final
class _Copying(_Filling):
    def __init__(self, inputs: Inputs) -> None:
        super().__init__(inputs, False)
        self.sample: Sample | None = None

    def filled(self, size: int) -> None:
        solver = self.inputs.solver
        self.sample = Freezer(solver.unifier, solver.stepper.instances).sample(self.inputs.terms(), [])
