"""`%terminates` and `%reduces`: what must be compared in each clause.

    %terminates  Each premise's family has an order. A call within the group of one directive is smaller
                 than the conclusion, given the facts that `%reduces` states of the premises before it.
    %reduces     The conclusion satisfies the relation, given the facts of the premises.

A clause can also be added to a family that has been checked: as an assumption, as an entry of a block, or by
`%clause`. It is held to the same rules, under the family's first order too. And if one of its calls lies on a
cycle, all the families on any cycle with it must have got their first order from one directive.
docs/internals/termination.md shows why that is enough.
"""

from __future__ import annotations

from typing import final

from lf.elaborate.explain import OpenPrinter
from lf.elaborate.metas import Meta
from lf.kernel.terms import TYPE, App
from lf.meta.claims import Measure, Reduction
from lf.meta.clauses import WHOLE, Clause, Goal
from lf.meta.environment import Environment
from lf.meta.families import Family, Termination
from lf.meta.subterms import Comparison, Purpose, SubtermOrder, Value, object_value
from lf.syntax.source import SourceError
from lf.syntax.statements import Form, Relation


def check_termination(env: Environment, clause: Clause) -> None:
    """For a clause that the directive is about, or an entry of a block."""
    _Checker(env, clause).terminates()


def check_late_clause(env: Environment, clause: Clause) -> None:
    """For a `%clause` of a family that has an order already."""
    _Checker(env, clause).terminates_late()


def check_reduction(env: Environment, clause: Clause) -> None:
    """The clause keeps its family's last `%reduces`, given that its premises keep theirs."""
    _Checker(env, clause).reduces(clause, clause.family.reductions[-1:], [], True)


@final
class _Call:
    """A premise of a clause, with the premises that give facts and are solved before it."""

    def __init__(self, clause: Clause, goal: Goal, earlier: list[Goal]) -> None:
        self.clause = clause
        self.goal = goal
        self.earlier = earlier


@final
class _Checker:
    """Takes a clause apart into all the calls that it and the clauses that it assumes can make."""

    def __init__(self, env: Environment, clause: Clause) -> None:
        self._env = env
        self._clause = clause
        self._parameters: set[Meta] = set(clause.parameters)
        self._calls: list[_Call] = []
        self._assumed: list[_Call] = []  # each assumed clause, with the premise that assumes it

    def terminates(self) -> None:
        self._gather(self._clause, [])
        for call in self._calls:
            self._check_call(call, call.clause.part != WHOLE)
        # In declared worlds every assumption is an entry of a block, which %reduces has checked.
        if self._assumed and self._clause.family.worlds is None:
            self._check_facts_under_assumptions()

    def terminates_late(self) -> None:
        """Any theorem that was checked earlier may meet the clause."""
        self._gather(self._clause, [])
        for call in self._calls:
            self._check_call(call, True)
        families = self._env.families.values()
        if any(family.reductions for family in families):
            self._check_facts_among([family for family in families if family.termination is not None])

    def reduces(
        self, clause: Clause, reductions: tuple[Reduction, ...], earlier: list[Goal], claimed: bool
    ) -> None:
        """When the %reduces itself is `claimed`, Twelf wants one of every family that is assumed."""
        earlier = earlier + [goal for goal in clause.premises if goal.gives_facts and not goal.assumptions]
        for goal in clause.premises:
            for assumed in self._clauses_assumed(goal):
                family = assumed.family
                if claimed and not family.reductions:
                    message = f"`{family.name}` is assumed here, so it needs a %reduces too"
                    raise self._env.lacks(family, goal.symbol, goal.part, "no-reduction", message)
                self.reduces(assumed, family.reductions, earlier, claimed)
            # Only now: what a premise shows must not justify its own assumptions.
            if goal.gives_facts and goal.assumptions:
                earlier = [*earlier, goal]
        for reduction in reductions:
            claim = self._comparison(reduction, clause.family, clause.head)
            facts = self._facts(earlier)
            if not SubtermOrder(self._env, self._parameters, Purpose.REDUCTION).follows(claim, facts):
                which = "this clause" if clause is self._clause else "a clause that is assumed here"
                headline = f"{which} does not keep the %reduces of `{clause.family.name}`"
                raise self._failure("no-reduction", headline, clause.part, clause.head, claim, facts)

    def _gather(self, clause: Clause, earlier: list[Goal]) -> None:
        for goal in clause.premises:
            for assumed in self._clauses_assumed(goal):
                self._assumed.append(_Call(assumed, goal, earlier))
                self._gather(assumed, earlier)
            self._calls.append(_Call(clause, goal, earlier))
            if goal.gives_facts:
                earlier = [*earlier, goal]

    def _clauses_assumed(self, goal: Goal) -> list[Clause]:
        clauses: list[Clause] = []
        for assumption in goal.assumptions:
            if assumption.parameter is None:
                clauses.append(self._env.open_clause(goal.symbol, goal.part, assumption.type))
            else:
                self._parameters.add(assumption.parameter)
        return clauses

    def _check_call(self, call: _Call, is_added: bool) -> None:
        caller, callee, goal = call.clause.family, call.goal.family, call.goal
        if caller.termination is None or callee.termination is None:
            family = callee if callee.termination is None else caller
            message = (
                f"`{family.name}` is not known to terminate\n"
                "Give it a %total or a %terminates first; mutually recursive families share one."
            )
            raise self._env.lacks(family, goal.symbol, goal.part, "no-order", message)
        if is_added:
            self._check_cycle(call)
        self._check_order(call, caller.termination, callee.termination)
        first, other = caller.first_termination, callee.first_termination
        if (
            is_added
            and first
            and other
            and (first is not caller.termination or other is not callee.termination)
        ):
            try:
                self._check_order(call, first, other)
            except SourceError as error:
                error.add_line(
                    f"That is by the first order of `{caller.name}`. Twelf looks only at the latest, but "
                    "clauses that keep\ndifferent orders can loop together. Give the family one order."
                )
                raise

    def _check_cycle(self, call: _Call) -> None:
        """The cycle may be made of clauses that are assumed far apart, so the whole graph is asked."""
        calls, caller, goal = self._env.subordination.calls, call.clause.family, call.goal
        for other in calls.cycle(caller) if calls.holds(caller, goal.family) else []:
            if _first_group(other) is not _first_group(caller):
                message = (
                    f"the clause that is added here makes `{caller.name}` and `{other.name}` "
                    "call each other\nMutually recursive families must share one %total or %terminates."
                )
                raise self._env.error(goal.symbol, goal.part, "no-order", message)

    def _check_order(self, call: _Call, caller: Termination, callee: Termination) -> None:
        goal, claim = call.goal, self._claim(call, caller, callee)
        if claim is not None and not self._decreases(claim, call.earlier):
            headline = f"this call of `{goal.family.name}` is not on smaller arguments"
            raise self._failure(
                "no-decrease", headline, goal.part, goal.atom, claim, self._facts(call.earlier)
            )

    def _claim(
        self, call: _Call, caller: Termination | None, callee: Termination | None
    ) -> Comparison | None:
        """What must be shown of a recursive call; None for a call to another group."""
        if caller is None or callee is None or caller.group is not callee.group:
            return None
        clause, goal = call.clause, call.goal
        is_earlier = caller.group.index(goal.family) < caller.group.index(clause.family)
        return Comparison(
            self._value(callee.measure, goal.family, goal.atom),
            Relation.AT_MOST if is_earlier else Relation.LESS,
            self._value(caller.measure, clause.family, clause.head),
        )

    def _decreases(self, claim: Comparison, earlier: list[Goal]) -> bool:
        order = SubtermOrder(self._env, self._parameters, Purpose.TERMINATION)
        return order.follows(claim, self._facts(earlier))

    def _check_facts_under_assumptions(self) -> None:
        """An assumed clause may break a %reduces, unless a call that can meet it decreases only by that.

        The two can be far apart. So if this clause holds either, or assumes a new way between them, all
        that its hypothetical premises can call is searched.
        """
        self._calls = [
            call
            for call in self._calls
            if call.clause is not self._clause or any(goal.assumptions for goal in call.earlier)
        ]
        if self._calls or self._broken():
            calls = self._env.subordination.calls
            reached = {family: None for each in self._assumed for family in calls.reached(each.goal.family)}
            # The order in which they are reached depends on what the cache has replayed.
            self._check_facts_among(sorted(reached, key=lambda each: each.name))

    def _check_facts_among(self, families: list[Family]) -> None:
        env = self._env
        company = [self]
        for family in families:
            for symbol in family.symbol.clauses:
                company.append(_Checker(env, env.clause(symbol)))
                company[-1]._gather(company[-1]._clause, [])
        broken = {family: error for checker in company for family, error in checker._broken().items()}
        for checker in company if broken else []:
            for call in checker._calls:
                if checker._rests_on(call, list(broken)):
                    blamed = [each for each in broken if checker._rests_on(call, [each])]
                    error = broken[(blamed or list(broken))[0]]
                    error.add_line(f"The termination of `{call.clause.family.name}` rests on it.")
                    raise error

    def _broken(self) -> dict[Family, SourceError]:
        """The families whose %reduces an assumed clause does not keep."""
        broken: dict[Family, SourceError] = {}
        for each in self._assumed:
            try:
                self.reduces(each.clause, each.clause.family.reductions, each.earlier, False)
            except SourceError as error:
                broken.setdefault(each.clause.family, error)
        return broken

    def _rests_on(self, call: _Call, doubted: list[Family]) -> bool:
        """Whether the call decreases only by the facts of premises that can call a doubted family. The
        first order is the one that all clauses keep."""
        calls = self._env.subordination.calls
        trusted = [
            goal for goal in call.earlier if not any(calls.holds(family, goal.family) for family in doubted)
        ]
        claim = self._claim(call, call.clause.family.first_termination, call.goal.family.first_termination)
        return claim is not None and len(trusted) < len(call.earlier) and not self._decreases(claim, trusted)

    def _facts(self, goals: list[Goal]) -> list[Comparison]:
        return [
            self._comparison(reduction, goal.family, goal.atom)
            for goal in goals
            for reduction in goal.family.reductions
        ]

    def _comparison(self, reduction: Reduction, family: Family, atom: App) -> Comparison:
        smaller, larger = (
            self._value(reduction.smaller, family, atom),
            self._value(reduction.larger, family, atom),
        )
        return Comparison(smaller, reduction.relation, larger)

    def _value(self, measure: Measure, family: Family, atom: App) -> Value:
        if measure.form is not Form.ARGUMENT:
            return Value(
                measure.form, TYPE, TYPE, [self._value(part, family, atom) for part in measure.parts]
            )
        product = self._env.telescope(family.symbol).products[measure.position]
        return object_value(atom.args[measure.position], product.domain)

    def _failure(
        self, code: str, headline: str, part: int, atom: App, claim: Comparison, facts: list[Comparison]
    ) -> SourceError:
        named = [each for each in [*self._parameters, *self._clause.some] if each.name]
        printer = self._env.printer(self._clause.symbol, named)
        lines = [
            headline,
            f"in:          {self._env.show(printer, atom)}",
            f"cannot show: {_show(self._env, printer, claim)}",
        ]
        lines += [f"knowing:     {_show(self._env, printer, fact)}" for fact in facts]
        return self._env.error(self._clause.symbol, part, code, "\n".join(lines))


def _first_group(family: Family) -> tuple[Family, ...] | None:
    first = family.first_termination
    return None if first is None else first.group


def _show(env: Environment, printer: OpenPrinter, comparison: Comparison) -> str:
    left, right = _show_value(env, printer, comparison.left), _show_value(env, printer, comparison.right)
    return f"{left} {comparison.relation.value} {right}"


def _show_value(env: Environment, printer: OpenPrinter, value: Value) -> str:
    if value.form is Form.ARGUMENT:
        text = env.show(printer, value.term)
        return f"({text})" if " " in text else text
    parts = " ".join([_show_value(env, printer, part) for part in value.parts])
    return f"{{{parts}}}" if value.form is Form.LEXICOGRAPHIC else f"[{parts}]"
