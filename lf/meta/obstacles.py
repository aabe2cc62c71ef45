"""Why coverage could not close a case, where that is more than a clause that nobody wrote."""

# build: interpreted

from __future__ import annotations

from collections.abc import Callable

from lf.elaborate.explain import OpenPrinter
from lf.elaborate.metas import Meta
from lf.elaborate.unifier import Equation
from lf.meta.clauses import Entry
from lf.meta.coverage import Blocked, Coverage
from lf.meta.splitting import Constructor, Reach
from lf.meta.uniqueness import Twins


def obstacles(coverage: Coverage, names: dict[Meta, str]) -> list[str]:
    """Sentences about the case at hand, whose variables are shown with these names."""

    def name(variable: Meta) -> str:
        return f"`{names.get(variable) or variable.name or '_'}`"

    given = coverage.given()
    lines = [_blocked(coverage, each, names, name(each.variable)) for each in coverage.blocked[:2]]
    twins = coverage.unique_outputs.unequal(coverage.variables())
    if twins is not None:
        lines += _unused_uniqueness(coverage, twins, given, name)
    for variable in coverage.splitter.variables(coverage.matched, Reach.TERM):
        if variable not in given and coverage.count_cases(variable, 1) == 0:
            lines.append(f"Twelf drops this case as the type of {name(variable)} is empty. But a block can")
            lines.append("be instantiated without any term for a `some` variable that its entries lose.")
            lines.append("Give the block an entry whose type shows that variable.")
    return lines


def _blocked(coverage: Coverage, blocked: Blocked, names: dict[Meta, str], name: str) -> str:
    env, splitter, option = coverage.env, coverage.splitter, blocked.option
    head = str(option) if isinstance(option, Entry) else "a bound variable"
    if isinstance(option, Constructor):
        head = f"`{option.constant.name}`"
    printer = OpenPrinter(env.scope, splitter, [])
    for variable, label in names.items():
        printer.call(variable, label)
    mark = splitter.mark()
    splitter.choose(blocked.variable, option)
    equations = [each for each in splitter.constraints if isinstance(each, Equation)]
    reason = "gives a variable that occurs in its own type"
    if coverage.is_stuck() and equations:
        left, right = env.show(printer, equations[-1].left), env.show(printer, equations[-1].right)
        reason = f"leaves the equation `{left} = {right}` open"
    splitter.undo(mark)
    return f"{name} could not be split: the case of {head} {reason}."


def _unused_uniqueness(
    coverage: Coverage, twins: Twins, given: list[Meta], name: Callable[[Meta], str]
) -> list[str]:
    family = twins.family.name
    for supposed, other in ((twins.first, twins.second), (twins.second, twins.first)):
        if supposed not in given:
            return [
                f"Twelf applies the %unique of `{family}` to {name(supposed)} and {name(other)} here. But",
                f"{name(supposed)} is an output or is only supposed, so it need not exist, and that step is",
                f"unsound. Prove a lemma, by induction, that derives the type of {name(supposed)} from what",
                "is given, and call it.",
            ]
    fault = coverage.unique_outputs.fault(twins.family)
    if fault is None:
        return []
    return [
        f"Twelf applies the %unique of `{family}` to {name(twins.first)} and {name(twins.second)} here.",
        "But it was shown for other worlds, and in these its check fails:",
        fault.message.partition("\n")[0] + ".",
        f"Prove a lemma in these worlds that the outputs of `{family}` are equal, and call it.",
    ]
