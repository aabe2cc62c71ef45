"""Makes a counterexample smaller.

A derivation cannot be cut down by itself, since the other inputs have to follow. So only terms are edited,
and the rest is found again by search: the derivations, and the terms that follow from the edited ones.
"""

from __future__ import annotations

from typing import Final, final

from lf.elaborate.occurrences import occurs
from lf.elaborate.walks import body_of, constant_head, parts_of, target_of
from lf.kernel.constants import Constant
from lf.kernel.terms import TYPE, App, Lam, Term
from lf.refute.effort import Dice, Effort
from lf.refute.inputs import Findings, Inputs
from lf.refute.properties import Property, products_of
from lf.refute.rules import Rules
from lf.refute.samples import Sample

_STEPS_PER_TRY: Final = 800
_GUESSES: Final = 12


def shrunk(rules: Rules, claim: Property, sample: Sample, effort: Effort) -> Sample:
    return _Shrinker(rules, claim, sample, effort).run()


@final
class _Shrinker:
    """`_kept` are the positions of the terms that search is given; it finds the others."""

    def __init__(self, rules: Rules, claim: Property, sample: Sample, effort: Effort) -> None:
        self._rules = rules
        self._claim = claim
        self._effort = effort
        self._best = sample
        self._terms = [at for at, each in enumerate(claim.arguments) if each.is_input and each.is_dependent]
        self._kept = list(self._terms)
        self._findings = Findings()
        self._inputs = Inputs(rules, claim, effort, self._findings, Dice(0))

    def run(self) -> Sample:
        self._improves(self._kept, -1, TYPE, True)
        is_changed = True
        while is_changed and not self._effort.is_over:
            self._kept = list(self._terms)
            for position in reversed(self._terms):
                fewer = [each for each in self._kept if each != position]
                if self._improves(fewer, -1, TYPE, True):
                    self._kept = fewer
            is_changed = False
            for position in self._kept + [each for each in self._terms if each not in self._kept]:
                while self._shrinks(position):
                    is_changed = True
        return self._best

    def _shrinks(self, position: int) -> bool:
        """The terms that are kept with it may have to change too, so it is also tried alone."""
        smaller = sorted(self._smaller(self._best.values[position]), key=_size)
        others = [each for each in self._kept if each != position]
        for kept in [others, []] if others else [others]:
            if any(self._improves(kept, position, each, False) for each in smaller):
                return True
        return False

    def _improves(self, kept: list[int], position: int, term: Term, takes_equal: bool) -> bool:
        best, findings, solver = self._best, self._findings, self._inputs.solver
        values = [
            term if at == position else best.values[at] if at in kept else TYPE
            for at in range(len(best.values))
        ]
        findings.counterexample = None
        length = self._inputs.least_length = 2 * length_of(self._rules, best)
        solver.give_up_at = self._effort.spent + _STEPS_PER_TRY + 2 * length
        for bound in range(_GUESSES):
            is_whole = solver.is_spent() or self._inputs.search(bound, Sample(best.instances, values, {}))
            found = self._found()
            if found is not None:
                if self._weight(found) >= self._weight(best) + takes_equal:
                    return False
                self._best = found
                return True
            if is_whole:
                break
        return False

    def _found(self) -> Sample | None:
        return self._findings.counterexample

    def _weight(self, sample: Sample) -> int:
        """The terms count far more than the derivations."""
        terms = [sample.values[each] for each in self._terms]
        terms += [term for each in sample.instances for term in each.some]
        weight = len(sample.instances) + sum([_size(each) for each in terms])
        return 100_000 * weight + sum([_size(each) for each in sample.values])

    def _smaller(self, term: Term) -> list[Term]:
        """The term with one part replaced by a constant or a part of itself. Only shapes are kept right."""
        if isinstance(term, Lam):
            return [Lam(term.name, each) for each in self._smaller(term.body)]
        found: list[Term] = []
        if isinstance(term, App) and term.args and isinstance(term.head, Constant):
            family = target_of(self._inputs.solver.unifier.classifier_of(term.head))
            judgement = self._rules.judgement(family)
            if not judgement.arity:
                types = [(each, self._rules.env.type_of(each)) for each in judgement.constructors]
                found += [App(each.constant, ()) for each, type_ in types if isinstance(type_, App)]
                found += self._within(term, family, 2)
            for position, arg in enumerate(term.args):
                before, after = term.args[:position], term.args[position + 1 :]
                found += [App(term.head, (*before, each, *after)) for each in self._smaller(arg)]
        return found

    def _within(self, whole: App, family: App, depth: int) -> list[Term]:
        """The nearest parts of the same family, but for those that need a binder between."""
        found: list[Term] = []
        head = whole.head
        assert isinstance(head, Constant)
        unifier = self._inputs.solver.unifier
        for product, arg in zip(products_of(unifier.classifier_of(head)), whole.args, strict=True):
            while isinstance(arg, Lam) and not occurs(0, arg.body):
                arg = unifier.rewriter.substitute(arg.body, [TYPE])
            if not isinstance(arg, Lam) and target_of(product.domain).head is family.head:
                found.append(arg)
            if depth > 1 and isinstance(arg, App):
                found += self._within(arg, family, depth - 1)
        return found


def length_of(rules: Rules, sample: Sample) -> int:
    """How many rules its derivations have, which is about the steps that it takes to find them again."""
    pending, count = list(sample.values), 0
    while pending:
        term = body_of(pending.pop())
        head = constant_head(term)
        if head is not None and target_of(head.classifier).args:
            count += 1
            pending.extend(parts_of(term))
    return count


def _size(term: Term) -> int:
    return (not isinstance(term, Lam)) + sum([_size(each) for each in parts_of(term)])
