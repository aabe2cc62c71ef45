"""Whether one input has outputs."""

from __future__ import annotations

from enum import Enum, auto
from typing import Final, final

from lf.kernel.constants import Constant
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import App, LimitExceeded, Term
from lf.refute.effort import Effort
from lf.refute.goals import Goal, assumed
from lf.refute.properties import Property, products_of
from lf.refute.rules import Rules
from lf.refute.samples import Sample
from lf.refute.solver import Sequel, Solver
from lf.refute.tables import Tables

_LONGEST: Final = 20_000
_MOST_FACTS: Final = 40
_FIRST: Final = Sequel()


class Answer(Enum):
    HOLDS = auto()
    FAILS = auto()  # the search came to an end, or a table shows that it cannot succeed
    UNKNOWN = auto()


@final
class Outputs:
    """If a sample with open parts holds, all its instances do. If it fails, they may still hold."""

    def __init__(self, rules: Rules, claim: Property, effort: Effort) -> None:
        self.needed = -1  # the number of an open part of the last sample that the search looked at
        self._rules = rules
        self._claim = claim
        self._effort = effort
        self._solver = Solver(rules, [], effort, True)
        self._has_domains = any(
            each.is_built_in for argument in claim.arguments for each in rules.judgement(argument.type).holds
        )

    def answer(self, sample: Sample, steps: int) -> Answer:
        """It takes about so many steps at most, and as many again for tables."""
        stepper = self._solver.stepper
        stepper.instances = sample.instances
        stepper.lookup.opaque, stepper.lookup.needed = sample.opaque, -1
        stepper.recover()
        try:
            answer = self._compare(sample) if self._claim.pairs else self._search(sample, steps)
        except LimitExceeded:
            stepper.recover()
            answer = Answer.UNKNOWN
        self.needed = stepper.lookup.needed
        stepper.unifier.undo(0)
        stepper.owed = None
        self._solver.path.clear()
        return answer

    def holds_by_facts(self, sample: Sample, steps: int) -> bool:
        """For a whole sample: whether outputs can be built from its derivations and their parts."""
        unifier = self._solver.unifier
        facts: list[tuple[Term, Term]] = []
        values: list[Term] = []
        try:
            for position, argument in enumerate(self._claim.arguments):
                if argument.is_dependent:
                    values.append(sample.values[position])
                elif argument.is_input:
                    facts.append((sample.values[position], Rewriter().substitute(argument.type, values)))
            for term, _ in facts:
                if isinstance(term, App) and isinstance(term.head, Constant) and len(facts) < _MOST_FACTS:
                    facts.extend(_premises(term, unifier.classifier_of(term.head)))
        except LimitExceeded:
            return False
        known = assumed([Constant("", type_) for _, type_ in facts])
        return self.answer(Sample([known, *sample.instances], sample.values, {}), steps) is Answer.HOLDS

    def _compare(self, sample: Sample) -> Answer:
        unifier, values = self._solver.unifier, sample.values
        are_equal = all(unifier.already_equal(values[one], values[other]) for one, other in self._claim.pairs)
        return Answer.HOLDS if are_equal else Answer.FAILS

    def _search(self, sample: Sample, steps: int) -> Answer:
        solver, effort = self._solver, self._effort
        goals = self._goals(sample)
        solver.give_up_at = effort.spent + steps
        solver.bound, stride, last = 2, 1, 0
        while not solver.is_spent():
            cuts, start = solver.cuts, effort.spent
            solver.longest = min(steps // 2, _LONGEST)
            if solver.run(goals, 0, _FIRST):
                return Answer.HOLDS
            if solver.cuts == cuts:
                return Answer.UNKNOWN if self._strains_domain(sample) else Answer.FAILS
            effort.spend(1)
            stride = 2 * stride if effort.spent - start < 2 * last else 1
            solver.bound, last = min(solver.bound + stride, _LONGEST), effort.spent - start
        if sample.opaque or self._has_domains:
            return Answer.UNKNOWN
        holds = Tables(solver.stepper, effort, effort.spent + steps).decide(goals)
        return Answer.UNKNOWN if holds is None else Answer.HOLDS if holds else Answer.FAILS

    def _strains_domain(self, sample: Sample) -> bool:
        """A domain's solver is complete for literals, but may not be for parameters of its sorts."""
        return self._has_domains and any(
            self._rules.judgement(each.classifier).is_built_in
            for instance in sample.instances
            for each in instance.parameters
        )

    def _goals(self, sample: Sample) -> list[Goal]:
        stepper = self._solver.stepper
        goals: list[Goal] = []
        values: list[Term] = []
        for position, argument in enumerate(self._claim.arguments):
            if argument.is_input:
                if argument.is_dependent:
                    values.append(sample.values[position])
                continue
            type_ = stepper.unifier.rewriter.substitute(argument.type, values)
            if argument.is_dependent:
                values.append(stepper.unknown(None, type_))
            else:
                goals.append(stepper.goal(self._rules.judgement(type_), type_, None, 0))
                goals[-1].root = position
        return goals


def _premises(term: App, classifier: Term) -> list[tuple[Term, Term]]:
    """Each with its type."""
    premises: list[tuple[Term, Term]] = []
    values: list[Term] = []
    for product, arg in zip(products_of(classifier), term.args, strict=True):
        if product.binds:
            values.append(arg)
        else:
            premises.append((arg, Rewriter().substitute(product.domain, values)))
    return premises
