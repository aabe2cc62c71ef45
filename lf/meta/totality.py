"""`%covers` and `%total`: the clauses cover all inputs, and each premise's patterns all of its outputs.

%total  Each ground input, in each context of the worlds, matches a clause or an entry of a block that
        is sure to give a derivation: it is well moded and terminates, its premises are total in the
        worlds where it calls them and accept whatever they return, and each variable gets a term.
"""

from __future__ import annotations

from typing import final

from lf.elaborate.abstraction import Abstraction
from lf.elaborate.frames import Frame
from lf.elaborate.metas import Context, Meta, depth_of, eta_expand, meta_of
from lf.elaborate.occurrences import occurs
from lf.elaborate.store import Store
from lf.kernel.terms import App, LimitExceeded, Pi, Term, variable
from lf.meta.claims import Blocks, Measure, Mode
from lf.meta.clauses import Clause, Entry, Goal
from lf.meta.coverage import Coverage, Problem
from lf.meta.environment import Environment, blame_entry
from lf.meta.families import Family
from lf.meta.groundness import check_total_modes
from lf.meta.knowledge import eta_parameter
from lf.meta.matching import Pattern
from lf.meta.plans import Plan, Plans
from lf.meta.splitting import Splitter
from lf.syntax.scope import Symbol
from lf.syntax.source import SourceError
from lf.syntax.statements import INPUT, OUTPUT, Form


@final
class InputCoverage:
    """One family's inputs in its worlds. Errors are placed between `start` and `end`.

    A clause or an entry that may give no derivation is no error in itself, unless some input needs it.
    """

    def __init__(
        self, env: Environment, family: Family, mode: Mode, worlds: Blocks, start: int, end: int
    ) -> None:
        self._plan: Plan | None = None  # by which the inputs were covered
        self._lists_by_demand = False  # or else missing cases are those that Twelf would list
        self._flaws: dict[Symbol | Entry, SourceError] = {}
        self._env = env
        self._family = family
        self._mode = mode
        self._worlds = worlds
        self._start = start
        self._end = end

    def coverage(self, excluded: list[Symbol | Entry]) -> Coverage:
        splitter = Splitter(self._env, self._worlds)
        atom = _with_fresh(splitter, None, self._family, self._mode, [None for _ in self._mode.signs])
        problem = Problem(None, atom, self._mode.positions(INPUT), None)
        problem.excluded = [each for each in excluded if isinstance(each, Entry)]
        return Coverage(splitter, problem)

    def patterns(self, excluded: list[Symbol | Entry]) -> list[Pattern]:
        positions = self._mode.positions(INPUT)
        patterns: list[Pattern] = []
        for symbol in self._family.symbol.clauses:
            if symbol not in excluded:
                telescope = self._env.telescope(symbol)
                args = [telescope.target.args[position] for position in positions]
                patterns.append(Pattern(telescope.binders, 0, args, symbol))
        return patterns

    def check_covered(self, induction: Measure | None) -> None:
        if not self._covers([]):
            from lf.meta.missing import missing_inputs

            coverage, patterns = self.coverage([]), self.patterns([])
            coverage.by_demand = self._lists_by_demand
            first = None if patterns or induction is None else first_variable(coverage, induction)
            raise missing_inputs(coverage, patterns, first, self._start, self._end)

    def examine(self, clause: Clause) -> None:
        """Twelf's demands on a declared clause are errors at once. It makes none on an entry."""
        entry = clause.entry
        try:
            flaw = check_clause(self._env, clause)
        except SourceError as error:
            if entry is None:
                raise
            flaw = error
        if flaw is not None and entry is not None:
            self._flaws[entry] = blame_entry(flaw, entry, self._start, self._end)
        elif flaw is not None:
            self._flaws[clause.symbol] = flaw

    def check_total(self, plans: Plans) -> None:
        """Call it once each clause and entry has been examined. It adds the splits to `plans`."""
        termination = self._family.termination
        self.check_covered(None if termination is None else termination.measure)
        if self._plan is not None:
            plans[self._family] = self._plan
        flawed = list(self._flaws)
        for count in range(len(flawed)):
            if not self._covers(flawed[: count + 1]):
                raise self._flaws[flawed[count]]

    def _covers(self, excluded: list[Symbol | Entry]) -> bool:
        """By demand, and if that proves nothing, in Twelf's order."""
        patterns, coverage = self.patterns(excluded), self.coverage(excluded)
        coverage.by_demand = True
        try:
            if coverage.covers(patterns):
                self._plan = coverage.plan
                return True
            if coverage.has_counterexample or not coverage.has_left_twelfs_order:
                self._lists_by_demand = coverage.has_left_twelfs_order
                return False
        except LimitExceeded:
            if not coverage.has_left_twelfs_order:
                raise
            self._env.begin()
        return self.coverage(excluded).covers(patterns)


def first_variable(coverage: Coverage, measure: Measure) -> Meta | None:
    """The induction argument, by whose constructors the cases are listed while there is no clause."""
    if measure.form is Form.ARGUMENT:
        return meta_of(coverage.atom.args[measure.position])
    return first_variable(coverage, measure.parts[0]) if measure.parts else None


def check_clause(env: Environment, clause: Clause) -> SourceError | None:
    """Each premise is total, and succeeds whatever it returns. The result is that of `check_total_modes`."""
    flaw = check_total_modes(env, clause)
    for goal in clause.premises:
        family = goal.family
        if not family.total or family.mode is None or family.worlds is None:
            message = f"`{family.name}` is a subgoal here, but is not declared to be total"
            raise env.lacks(family, goal.symbol, goal.part, "not-total", message)
        if not _plainly_covers(env, goal, family.mode.positions(OUTPUT)):
            _cover_outputs(env, clause, goal, family.mode, family.worlds)
    return flaw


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


def _cover_outputs(env: Environment, clause: Clause, goal: Goal, mode: Mode, worlds: Blocks) -> None:
    """The premise's outputs, as a pattern, cover all terms of their types, in the callee's worlds."""
    rewriter = env.rewriter
    positions = mode.positions(OUTPUT)
    binders, type_ = _generalised(env, clause.some + clause.parameters + clause.variables, goal.type)
    splitter = Splitter(env, worlds)
    frame = Frame(splitter, None, binders)
    context: Context | None = None
    call = frame.instantiate(type_, len(binders))
    while isinstance(call, Pi) and isinstance(type_, Pi):
        context = Context(context, call.name, call.domain)
        call = rewriter.shift(call.body, 1 - call.binds)
        type_ = rewriter.shift(type_.body, 1 - type_.binds)
    assert isinstance(call, App) and isinstance(type_, App)
    depth = depth_of(context)
    inputs = [type_.args[position] for position in mode.positions(INPUT)]
    columns = [type_.args[position] for position in positions]
    # A variable of the inputs has its value already, so matching may not give it another.
    fixed: list[Term] = []
    for slot in range(len(binders)):
        index = depth + len(binders) - 1 - slot
        if any(occurs(index, each) for each in columns) and any(occurs(index, each) for each in inputs):
            columns.append(eta_expand(rewriter, variable(index), binders[slot].domain))
            fixed.append(frame.value(slot))
    given = [None if position in positions else call.args[position] for position in range(len(call.args))]
    problem = Problem(context, _with_fresh(splitter, context, goal.family, mode, given), positions, fixed)
    pattern = Pattern(binders, depth, columns, None)
    mark = splitter.mark()
    if not Coverage(splitter, problem).covers([pattern]):
        from lf.meta.missing import missing_outputs

        splitter.undo(mark)
        raise missing_outputs(Coverage(splitter, problem), pattern, goal)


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
    splitter: Splitter, context: Context | None, family: Family, mode: Mode, given: list[Term | None]
) -> App:
    """The family applied to the given arguments, with a fresh variable for each that is None."""
    env = splitter.env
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
