# build: interpreted
"""Writes the theorem's one clause, which hands its derivations to the lemmas that prove its goals."""

from __future__ import annotations

from collections.abc import Callable

from lf.prove.functions.deriving import Deriver
from lf.prove.functions.equality import Equal
from lf.prove.functions.page import Page, applied
from lf.prove.functions.proofs import Law
from lf.prove.functions.reading import Argument, Problem


def write(problem: Problem, laws: list[Law], fresh: Callable[[str], str]) -> tuple[list[str], str]:
    """The `laws` are the problem's goals, renumbered."""
    page = Page(problem.theory, fresh)
    body = Deriver(page)
    head = _inputs(problem, body)
    proved = {
        argument: body.by_lemma(
            law, dict(zip(law.statement.variables, goal.variables, strict=True)), body.premises
        )
        for (argument, goal), law in zip(problem.goals.items(), laws, strict=True)
    }
    for argument in problem.arguments:
        if argument.variable is not None:
            if not argument.is_input:
                value = body.value(problem.named[argument.variable])
                body.links[argument.variable] = Equal(value, value)
            head[argument] = body.show(body.lifted(argument.variable).left)
    for argument in problem.arguments:
        if argument not in head:
            head[argument] = _output(problem, body, argument, proved.get(argument))
    symbol = problem.symbol
    args = [head[each] for each in problem.arguments[symbol.implicit :]]
    clause = body.clause([applied(symbol, args)] if symbol.fixity else [symbol.name, *args])
    return page.used_by(clause), clause


def _inputs(problem: Problem, body: Deriver) -> dict[Argument, str]:
    head: dict[Argument, str] = {}
    premises: dict[Argument, Equal] = {}
    facts = {each: each.fact for each in problem.arguments if each.is_input and each.fact is not None}
    # A call that names a variable comes before those that use it.
    for argument in sorted(
        facts, key=lambda each: (each in problem.premises, problem.nested(facts[each])[0].size)
    ):
        left, right = facts[argument]
        term = problem.nested((left, right))[0]
        if not left.op.is_function:
            premises[argument], head[argument] = body.take_equation(left, right)
        elif argument in problem.premises:
            output = body.lifted(right)
            equal, head[argument] = body.take(term, left, output.left)
            premises[argument] = body.chain(body.symmetric(equal), output)
        else:
            body.links[right], head[argument] = body.take(term, left, right)
    body.premises = [premises[each] for each in problem.premises]
    return head


def _output(problem: Problem, body: Deriver, argument: Argument, proved: Equal | None) -> str:
    if argument.fact is None:
        assert proved is not None
        empty = argument.family.name
        return body.call(body.refutation(proved, empty), [proved.proof], empty, "V")
    left, right = argument.fact
    if not left.op.is_function:
        assert proved is not None
        equal = body.lowered(proved, left, right)
        return f"({body.proof(equal)} : {body.equation(equal.left, equal.right)})"
    derivation = body.derivation(problem.nested(argument.fact)[0])
    output = None if proved is None else body.chain(proved, body.symmetric(body.lifted(right)))
    derivation = body.moved(derivation, [body.symmetric(body.lifted(arg)) for arg in left.args], output)
    return f"({derivation.proof} : {body.judgement(derivation.call, derivation.output)})"
