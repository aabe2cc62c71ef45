"""An input as text, in the user's names."""

# build: interpreted

from __future__ import annotations

from dataclasses import dataclass

from lf.elaborate.metas import eta_expand
from lf.elaborate.walks import constants_of
from lf.kernel.conversion import Conversion
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import App, Head, Term
from lf.meta.eta_short import eta_short
from lf.refute.confirming import Relabelling
from lf.refute.properties import Property
from lf.refute.rules import Rules
from lf.refute.samples import Sample
from lf.syntax.printer import Printer


@dataclass(frozen=True)
class Binding:
    """`name : type = value`. A parameter and an output have no value."""

    name: str
    type: str
    value: str = ""

    def __str__(self) -> str:
        return f"{self.name} : {self.type}" + (f" = {self.value}" if self.value else "")


@dataclass(frozen=True)
class Counterexample:
    """Inputs in a context. Either the `outputs` have no values, or the terms named in `differing` differ."""

    context: tuple[Binding, ...]
    terms: tuple[Binding, ...]
    derivations: tuple[Binding, ...]
    outputs: tuple[Binding, ...]
    differing: tuple[tuple[str, str], ...]

    def lines(self, is_certain: bool = True) -> list[str]:
        context = " ".join(f"{{{each.name}:{each.type}}}" for each in self.context)
        lines = [f"in the context {context}"] if context else []
        lines += [f"given {each}" for each in (*self.terms, *self.derivations)]
        lines += [f"{one} and {other} differ" for one, other in self.differing]
        if self.outputs:
            lead = "there is no" if is_certain else "the search ran out before it found"
            lines.append(f"{lead} {' with '.join(map(str, self.outputs))}")
        return lines

    def __str__(self) -> str:
        return "\n".join(self.lines())


def worded(rules: Rules, claim: Property, sample: Sample, shows_implicit: bool = True) -> Counterexample:
    printer, rewriter, relabelling = Printer(rules.env.scope), Rewriter(), Relabelling()

    def show(term: Term) -> str:
        return printer.show(eta_short(rewriter, relabelling.term(term)))

    def name_for(name: str, type_: Term, is_free: bool) -> str:
        return printer.choose("" if name in taken_by_constants else name, type_, is_free)

    parameters = [each for instance in sample.instances for each in instance.parameters]
    taken_by_constants = {each.name for each in constants_of([*sample.values])} - {
        each.name for each in parameters
    }
    arguments = claim.arguments
    names = [""] * len(arguments)
    for position in sorted(
        range(len(arguments)), key=lambda at: (arguments[at].is_implicit, not arguments[at].name)
    ):
        names[position] = name_for(
            arguments[position].name, arguments[position].type, not arguments[position].name
        )
    for parameter in parameters:
        relabelling.heads[parameter] = Head(name_for(parameter.name, parameter.classifier, False), True)
    context = [Binding(relabelling.heads[each].name, show(each.classifier)) for each in parameters]
    terms: list[Binding] = []
    derivations: list[Binding] = []
    outputs: list[Binding] = []
    values: list[Term] = []
    for argument, name, value in zip(arguments, names, sample.values, strict=True):
        type_ = rewriter.substitute(argument.type, values)
        if not argument.is_input:
            value = eta_expand(rewriter, App(Head(name, True), ()), type_)
            if not argument.is_implicit:
                outputs.append(Binding(name, show(type_)))
        elif shows_implicit or not argument.is_implicit:
            is_term = argument.is_dependent or not rules.judgement(type_).arity
            (terms if is_term else derivations).append(Binding(name, show(type_), show(value)))
        if argument.is_dependent:
            values.append(value)
    checker = Conversion(rewriter)
    differing = [
        (names[one], names[other])
        for one, other in claim.pairs
        if not checker.equal(sample.values[one], sample.values[other])
    ]
    return Counterexample(tuple(context), tuple(terms), tuple(derivations), tuple(outputs), tuple(differing))
