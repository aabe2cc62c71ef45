"""Goals of constraint domains. Their terms are sampled, so a search that needs one is never complete."""

from __future__ import annotations

from typing import Final

from lf.elaborate.walks import constants_of
from lf.kernel.terms import App, Term
from lf.refute.effort import Dice
from lf.refute.goals import Goal
from lf.refute.rules import Judgement, Rules
from lf.refute.steps import Stepper

_SAMPLES: Final = ("0", "1", "2", "~1", "3", "1/2", "10", "~7", "100", '""', '"a"', '"b"', '"ab"', '"ba"')


def literals_of(rules: Rules, sort: Judgement, dice: Dice | None) -> list[Term]:
    texts = list(_SAMPLES)
    if dice is not None:
        first = dice.below(len(texts))
        number = f"{'' if dice.below(3) else '~'}{1 + dice.below(1 << dice.below(12))}"
        texts = ([number] if dice.below(2) else []) + texts[first:] + texts[:first]
    constants = [rules.env.scope.literal(text) for text in texts]
    constants += [each.constant for each in sort.constructors if isinstance(rules.env.type_of(each), App)]
    return [
        App(each, ())
        for each in constants
        if each is not None and rules.env.scope.family_of(each.classifier) is sort.symbol
    ]


def domain_proof(stepper: Stepper, goal: Goal) -> Term | None:
    """For a goal that has no unknowns."""
    unifier = stepper.unifier
    procedure = stepper.rules.procedures.get(goal.judgement.symbol.constant)
    if procedure is None:
        return None
    waiting = unifier.constraints
    proof = procedure.solve(unifier, goal.context, goal.args, 0, True)
    return proof if unifier.constraints is waiting else None


def is_decided(stepper: Stepper, goal: Goal) -> bool:
    """Whether such a goal is false if `domain_proof` finds none: it is about literals, with no axiom."""
    rules, family = stepper.rules, goal.judgement.symbol
    if family.constant not in rules.procedures or goal.context is not None or stepper.instances:
        return False
    for judgement in goal.judgement.holds:
        if any(each.keyword != "%use" for each in judgement.constructors):
            return False
    constants = constants_of([stepper.unifier.resolve(arg) for arg in goal.args])
    return not any(each in stepper.lookup.opaque for each in constants)
