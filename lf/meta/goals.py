"""The goal at an unfinished output: what is given there, and what is to be found."""

# build: interpreted

from __future__ import annotations

from lf.elaborate.explain import OpenPrinter
from lf.elaborate.metas import Meta
from lf.elaborate.walks import target_of
from lf.kernel.terms import Pi
from lf.meta.claims import Mode
from lf.meta.clauses import Clause
from lf.meta.environment import Environment
from lf.meta.knowledge import Knowledge
from lf.syntax.statements import INPUT


def describe_goal(
    env: Environment, printer: OpenPrinter, clause: Clause, mode: Mode, known: Knowledge
) -> str:
    """Call it when all the premises have been solved."""
    args = clause.head.args
    terms = (
        [args[each] for each in mode.positions(INPUT)] + [goal.atom for goal in clause.premises] + list(args)
    )
    met = dict.fromkeys(variable for term in terms for variable in known.variables(term))
    variables = [each for each in met if each in clause.variables]
    lines = [
        f"given {printer.name_of(each)} : {env.show(printer, each.type)}"
        for each in variables
        if not known.is_unknown(each) and (each.name or target_of(each.type).args)
    ]
    for variable in variables:
        if known.is_unknown(variable):
            lines += _wanted(env, printer, variable)
    return "\n".join(lines)


def _wanted(env: Environment, printer: OpenPrinter, variable: Meta) -> list[str]:
    """A `_` is a function of the parameters around it, whose names its type has kept."""
    lines: list[str] = []
    names = [printer.name_of(variable)]
    type_ = variable.type
    while isinstance(type_, Pi) and not variable.name:
        domain = env.show(printer, type_.domain)
        names.append(printer.printer.bind(type_.name, type_.domain))
        lines.append(f"given {names[-1]} : {domain}")
        type_ = env.rewriter.shift(type_.body, 1 - type_.binds)
    lines.append(f"find  {' '.join(names)} : {env.show(printer, type_)}")
    for _ in names[1:]:
        printer.printer.unbind()
    return lines
