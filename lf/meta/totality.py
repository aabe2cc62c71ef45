"""`%covers` and `%total`: the clauses cover all inputs, and each premise's patterns all of its outputs."""

from __future__ import annotations

from lf.elaborate.abstraction import Abstraction
from lf.elaborate.frames import Frame
from lf.elaborate.metas import Context, Meta, depth_of
from lf.elaborate.store import Store
from lf.kernel.terms import App, Pi, Term
from lf.meta.clauses import Clause, Goal
from lf.meta.coverage import Coverage
from lf.meta.environment import Environment
from lf.meta.families import Family, Mode
from lf.meta.groundness import counts_as_clause, eta_parameter
from lf.meta.matching import Pattern
from lf.meta.splitting import Splitter
from lf.meta.worlds import check_subsumption
from lf.syntax.scope import Block, Symbol
from lf.syntax.source import SourceError
from lf.syntax.statements import INPUT, OUTPUT


def check_inputs(
    env: Environment, family: Family, mode: Mode, worlds: list[Block], start: int, end: int
) -> None:
    positions = [position for position in range(len(mode.modes)) if mode.modes[position] == INPUT]
    patterns: list[Pattern] = []
    for symbol in family.symbol.clauses:
        telescope = env.telescope(symbol)
        patterns.append(
            Pattern(telescope.binders, 0, [telescope.target.args[each] for each in positions], symbol)
        )
    splitter = Splitter(env, worlds)
    atom = _with_fresh(env, splitter, None, family, mode, [None for _ in mode.modes])
    coverage = Coverage(env, splitter, worlds, None, atom, positions, True)
    missing = coverage.missing_cases(patterns, lambda case: _describe(case, patterns, True))
    if missing:
        headline = f"`{family.name}` does not cover all of its inputs; {_these(coverage, missing)}:"
        raise SourceError("missing-cases", "\n".join([headline, *missing]), start, end)


def check_outputs(env: Environment, symbol: Symbol) -> None:
    """Each premise is total, and succeeds whatever it returns."""
    _check_clause(env, env.clause(symbol), [], [])


def _check_clause(env: Environment, clause: Clause, outer: list[Meta], parameters: list[Meta]) -> None:
    """An assumed clause lies under `outer` variables and `parameters`."""
    variables = outer + clause.variables
    for goal in clause.premises:
        in_scope = parameters
        for assumption in goal.assumptions:
            if isinstance(assumption.type, Pi) and counts_as_clause(env, assumption, goal):
                _check_clause(
                    env, env.open_clause(goal.symbol, goal.part, assumption.type), variables, in_scope
                )
            if assumption.parameter is not None:
                in_scope = [*in_scope, assumption.parameter]
        family = goal.family
        if not family.total or family.mode is None or family.worlds is None:
            message = f"`{family.name}` is a subgoal here, but is not declared to be total"
            raise env.lacks(family, goal.symbol, goal.part, "not-total", message)
        if clause.part >= 0:
            # An assumed clause stays in the context, so it is used in any world of its own family.
            check_subsumption(env, goal, clause.family.worlds or [])
        positions = [each for each in range(len(family.mode.modes)) if family.mode.modes[each] == OUTPUT]
        if not _plainly_covers(env, goal, positions):
            _cover_outputs(env, goal, variables + parameters, family.mode, family.worlds, positions)


def _plainly_covers(env: Environment, goal: Goal, positions: list[int]) -> bool:
    """Whether the outputs are distinct variables, each applied to every parameter that it could hold."""
    seen: list[Meta] = []
    products = env.telescope(goal.family.symbol).products
    for position in positions:
        term = goal.atom.args[position]
        head = eta_parameter(term)
        given: list[Meta | None] = []
        if head is None and isinstance(term, App) and isinstance(term.head, Meta):
            head = term.head
            given = [eta_parameter(arg) for arg in term.args]
        if head is None or head in seen:
            return False
        seen.append(head)
        family = env.family_of(products[position].domain)
        needed = [each for each in goal.assumptions if env.is_below(each.family, family)]
        if len(needed) != len(given) or any(each.parameter is head for each in goal.assumptions):
            return False
        for assumption in needed:
            if assumption.parameter is None or assumption.parameter not in given:
                return False
    return True


def _cover_outputs(
    env: Environment, goal: Goal, variables: list[Meta], mode: Mode, worlds: list[Block], positions: list[int]
) -> None:
    binders, type_ = _generalised(env, variables, goal.type)
    splitter = Splitter(env, worlds)
    frame = Frame(splitter, None, binders)
    context: Context | None = None
    call = frame.instantiate(type_, len(binders))
    while isinstance(call, Pi) and isinstance(type_, Pi):
        context = Context(context, call.name, call.domain)
        call = env.rewriter.shift(call.body, 1 - call.binds)
        type_ = env.rewriter.shift(type_.body, 1 - type_.binds)
    assert isinstance(call, App) and isinstance(type_, App)
    given = [None if position in positions else call.args[position] for position in range(len(call.args))]
    atom = _with_fresh(env, splitter, context, goal.family, mode, given)
    pattern = Pattern(binders, depth_of(context), [type_.args[position] for position in positions], None)
    coverage = Coverage(env, splitter, worlds, context, atom, positions, False)
    missing = coverage.missing_cases([pattern], lambda case: _describe(case, [], False))
    if missing:
        lines = [
            f"this premise excludes some outputs of `{goal.family.name}`; {_these(coverage, missing)}:",
            *missing,
        ]
        lines.append("Take the output in a fresh variable, and analyse it in a separate lemma.")
        raise env.error(goal.symbol, goal.part, "missing-outputs", "\n".join(lines))


def _generalised(env: Environment, variables: list[Meta], type_: Term) -> tuple[list[Pi], Term]:
    """The type with binders in place of the clause's variables that it mentions."""
    abstraction = Abstraction(Store(env.rewriter))
    for each in variables:
        each.stamp = 0
    abstraction.collect(type_)
    closed = abstraction.quantified(type_)
    binders: list[Pi] = []
    for _ in abstraction.variables:
        assert isinstance(closed, Pi)
        binders.append(closed)
        closed = closed.body
    return binders, closed


def _with_fresh(
    env: Environment,
    splitter: Splitter,
    context: Context | None,
    family: Family,
    mode: Mode,
    given: list[Term | None],
) -> App:
    """The family applied to the given arguments, with a fresh variable for each that is None."""
    args: list[Term] = []
    values: list[Term] = []
    for position, product in enumerate(env.telescope(family.symbol).products):
        arg = given[position]
        if arg is None:
            arg = splitter.fresh(
                context, env.rewriter.substitute(product.domain, values), mode.names[position]
            )
        args.append(arg)
        if product.binds:
            values.append(arg)
    return App(family.symbol.constant, tuple(args))


def _describe(case: Coverage, patterns: list[Pattern], as_clause: bool) -> str:
    from lf.meta.missing import describe_case

    return describe_case(case, patterns, as_clause)


def _these(coverage: Coverage, missing: list[str]) -> str:
    if coverage.is_cut_short:
        return "among the missing cases are"
    return "this case is missing" if len(missing) == 1 else f"these {len(missing)} cases are missing"
