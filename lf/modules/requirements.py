"""%require: a theorem that a signature assumes of its parameters, and that each instance must supply.

The assumption ends with the signature's overlay. At an instance a caller is checked against the theorem that
was supplied, like any other, so what is checked here only serves to name the cause early.
"""

from __future__ import annotations

from lf.elaborate.metas import eta_variable
from lf.elaborate.occurrences import occurs
from lf.elaborate.walks import body_of
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import App
from lf.loading.builder import Builder
from lf.loading.steps import Step
from lf.meta import orders
from lf.meta.claims import Kind, Mode
from lf.meta.families import without_recursion
from lf.meta.worlds import is_subsumed
from lf.modules.context import Context
from lf.modules.model import Directive, Instance, eta_long
from lf.modules.renaming import Handles
from lf.modules.replaying import carry_out
from lf.syntax import statements as s
from lf.syntax.scope import Block, Symbol, UsesFailed
from lf.syntax.source import SourceError
from lf.syntax.tree import Name


def require(builder: Builder, step: Step, directive: s.AssertDirective) -> None:
    """The handler of the directive."""
    env = builder.theory.env
    if not builder.scope.signatures:
        message = "%require can only stand in a signature, whose instances supply the theorem"
        raise SourceError("requirement", message, directive.start, directive.end)
    if len(directive.patterns) != 1:
        raise SourceError("requirement", "%require takes one call pattern", directive.start, directive.end)
    [family], name = orders.families_of(env, directive.patterns), directive.patterns[0].family
    if family.damaged:
        raise UsesFailed
    is_own = step.is_induced or family.symbol.constant.rank >= builder.scope.signatures[-1][1]
    if not family.symbol.is_opaque or not is_own:
        message = f"`{name.text}` cannot be required: it must be declared in this signature, with no clause"
        raise name.error("requirement", message)
    if family.mode is None or not family.mode.is_functional:
        raise name.error("no-mode", f"`{name.text}` needs a %mode first, with + or - for each argument")
    if family.worlds is None:
        raise name.error("no-worlds", f"`{name.text}` needs a %worlds first")
    env.record(family, family.facts._replace(total=True, termination=without_recursion(family)))
    step.subjects, step.claims = [family], [family.claim(Kind.TOTAL)]


def discharge(
    context: Context, instance: Instance, directive: Directive, subjects: dict[str, Symbol], step: Step
) -> None:
    """It is met by a theorem, or by clauses that need no induction; or the signature around takes it on."""
    [(word, symbol)] = subjects.items()
    family = context.env.family(symbol)
    if not family.total and symbol in instance.declared and (symbol.clauses or symbol.is_opaque):
        _restate(context, instance, directive, symbol, step)
        return
    if family.damaged:
        raise UsesFailed
    mode, worlds = directive.required[word]
    blocks = [each for block in worlds if isinstance(each := context.meaning_at(instance, block), Block)]
    problem = ""
    if symbol in instance.declared and not family.total:
        problem = (
            f"none is supplied\nAssign it a theorem with `{word} := ...`, or give `{symbol.name}` clauses."
        )
    elif not family.total or family.mode is None:
        problem = f"`{family.name}` has no %total"
    elif not _has_mode(symbol, mode, family.mode):
        problem = f"`{family.name}` has other inputs or outputs"
    else:
        for block in [*blocks, *instance.worlds]:
            if not is_subsumed(context.env, block, family):
                problem = f"`{family.name}` is not declared for the block `{block.name}`"
    if problem:
        message = f"the theorem `{word}` is required, but {problem}"
        raise SourceError("requirement", message, step.place.start, step.place.end)


def _restate(context: Context, instance: Instance, directive: Directive, symbol: Symbol, step: Step) -> None:
    span = step.place.start, step.place.end
    with Handles(context.scope, {"": symbol}) as handles:
        name = handles.names[""]
        count = len(context.env.telescope(symbol).products) - symbol.implicit
        patterns = [s.CallPattern(Name(name, *span), [Name("_", *span)] * count, *span)]
        statement: s.Statement = s.AssertDirective("%require", patterns, *span)
        if symbol.clauses:
            statement = s.OrderDirective(
                "%total", s.Order(s.Form.LEXICOGRAPHIC, [], [], *span), patterns, *span
            )
        carry_out(
            context, Directive(statement, {name: symbol}, directive.origin), step, context.owns(instance)
        )


def _has_mode(supplied: Symbol, wanted: Mode, mode: Mode) -> bool:
    """Whether the call that it stands for takes only inputs, and gives each output just once."""
    call = Rewriter().expose(body_of(eta_long(supplied.constant)))
    if not isinstance(call, App):
        return False
    outputs = [len(wanted.signs) - 1 - position for position in wanted.positions(s.OUTPUT)]
    given = [eta_variable(call.args[position]) for position in mode.positions(s.OUTPUT)]
    inputs = [call.args[position] for position in mode.positions(s.INPUT)]
    return sorted(given) == sorted(outputs) and not any(occurs(it, each) for it in outputs for each in inputs)
