"""Has the kernel check an input: its context against the blocks, and each term against its type."""

from __future__ import annotations

from typing import final

from lf.elaborate.metas import eta_expand
from lf.elaborate.rebuilding import Rebuilder
from lf.elaborate.walks import constants_of
from lf.kernel.checker import IllTyped
from lf.kernel.constants import Constant
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import App, Head, LimitExceeded, Term
from lf.refute.goals import Instance
from lf.refute.properties import Property
from lf.refute.rules import Rules
from lf.refute.samples import Sample


@final
class Relabelling(Rebuilder):
    def __init__(self) -> None:
        super().__init__()
        self.heads: dict[Head, Head] = {}

    def head(self, head: Head) -> Head:
        return self.heads.get(head, head)


def confirmed(rules: Rules, claim: Property, sample: Sample) -> Sample | None:
    """The sample with just the blocks that it needs, in an order that is well formed; or None."""
    instances: list[Instance] = []
    _add_needed(sample.values, sample.instances, instances, [])
    result = Sample(instances, sample.values, {})
    try:
        _check(rules, claim, result)
    except (IllTyped, LimitExceeded):
        return None
    return result


def _add_needed(
    terms: list[Term], instances: list[Instance], ordered: list[Instance], entered: list[Instance]
) -> None:
    """Leaving out a block takes no output away that was there, so a counterexample stays one."""
    constants: set[Constant] = constants_of(terms) if instances else set()
    for instance in instances:
        if instance not in entered and any(each in constants for each in instance.parameters):
            entered.append(instance)
            _add_needed(instance.some, instances, ordered, entered)
            ordered.append(instance)


def _check(rules: Rules, claim: Property, sample: Sample) -> None:
    checker, rewriter, relabelling = rules.signature.checker(), Rewriter(), Relabelling()
    for instance in sample.instances:
        if instance.block not in claim.blocks:
            raise IllTyped("a block is not of the claim's worlds")
        values = [relabelling.term(each) for each in instance.some]
        for position, (_, type_) in enumerate(instance.block.some):
            checker.check(values[position], rewriter.substitute(type_, values[:position]))
        for parameter, (name, declared) in zip(instance.parameters, instance.block.parameters, strict=True):
            type_ = rewriter.substitute(declared, values)
            head = relabelling.heads[parameter] = Head(name, True)
            checker.variables[head] = type_
            values.append(eta_expand(rewriter, App(head, ()), type_))
    values = []
    for position, argument in enumerate(claim.arguments):
        value = relabelling.term(sample.values[position])
        if argument.is_input:
            checker.check(value, rewriter.substitute(argument.type, values))
        if argument.is_dependent:
            values.append(value)
