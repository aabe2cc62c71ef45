"""`%terminates` and `%reduces`: what must be compared in each clause."""

from __future__ import annotations

from typing import final

from lf.elaborate.explain import OpenPrinter
from lf.elaborate.metas import Meta
from lf.kernel.terms import TYPE, App
from lf.meta.clauses import Clause, Goal
from lf.meta.environment import Environment
from lf.meta.families import Family, Measure, Reduction
from lf.meta.groundness import counts_as_clause
from lf.meta.subterms import AT_MOST, LESS, Comparison, SubtermOrder, Value, object_value
from lf.syntax.scope import Symbol
from lf.syntax.source import SourceError


def check_termination(env: Environment, symbol: Symbol, for_totality: bool) -> None:
    """Every premise terminates, and each recursive one is smaller than the conclusion."""
    _Checker(env, symbol, for_totality, None).terminates(env.clause(symbol), [])


def check_reduction(env: Environment, symbol: Symbol) -> None:
    """The clause keeps its family's last `%reduces`, given that its premises keep theirs."""
    clause = env.clause(symbol)
    _Checker(env, symbol, False, None).reduces(clause, clause.family.reductions[-1:], [], True)


@final
class _Checker:
    """Nothing is learnt from a premise that can call the `doubted` family."""

    def __init__(self, env: Environment, symbol: Symbol, for_totality: bool, doubted: Family | None) -> None:
        self._doubted = doubted
        self._env = env
        self._symbol = symbol
        self._for_totality = for_totality
        self._parameters: set[Meta] = set()

    def terminates(self, clause: Clause, facts: list[Comparison]) -> None:
        for goal in clause.premises:
            for assumed in self._assumed(goal):
                self.terminates(assumed, facts)
                if self._doubted is None:
                    self._check_assumed_reductions(assumed, goal, facts)
            self._check_call(clause, goal, facts)
            if goal.family.reductions:
                facts = facts + self._facts(goal)

    def _check_assumed_reductions(self, assumed: Clause, goal: Goal, facts: list[Comparison]) -> None:
        """The facts that justify other calls must hold of assumed clauses too."""
        try:
            self.reduces(assumed, assumed.family.reductions, facts, False)
        except SourceError:
            if self._needs_reductions(assumed.family, goal):
                raise

    def _needs_reductions(self, assumed: Family, goal: Goal) -> bool:
        """Whether the goal, or this clause after it, terminates only by facts that rest on the family."""
        env = self._env
        calls = env.subordination.calls
        symbols = [self._symbol] if self._facts(goal) else []
        for family in calls.reached(goal.family):
            if family.termination is not None and calls.holds(assumed, family):
                symbols += family.symbol.clauses
        try:
            for symbol in symbols:
                _Checker(env, symbol, self._for_totality, assumed).terminates(env.clause(symbol), [])
        except SourceError:
            return True
        return False

    def reduces(
        self, clause: Clause, reductions: list[Reduction], facts: list[Comparison], claimed: bool
    ) -> None:
        """When the %reduces itself is `claimed`, Twelf wants one of every family that is assumed."""
        for goal in clause.premises:
            if not goal.assumptions:
                facts = facts + self._facts(goal)
        for goal in clause.premises:
            for assumed in self._assumed(goal):
                family = assumed.family
                if claimed and not family.reductions:
                    message = f"`{family.name}` is assumed here, so it needs a %reduces too"
                    raise self._env.lacks(family, goal.symbol, goal.part, "no-reduction", message)
                self.reduces(assumed, family.reductions, facts, claimed)
            # Only now: what a premise shows must not justify its own assumptions.
            if goal.assumptions:
                facts = facts + self._facts(goal)
        for reduction in reductions:
            claim = self._comparison(reduction, clause.family, clause.head)
            if not SubtermOrder(self._env, self._parameters, False).follows(claim, facts):
                which = "this clause" if clause.part < 0 else "a clause that is assumed here"
                headline = f"{which} does not keep the %reduces of `{clause.family.name}`"
                raise self._failure("no-reduction", headline, clause.part, clause.head, claim, facts)

    def _assumed(self, goal: Goal) -> list[Clause]:
        clauses: list[Clause] = []
        for assumption in goal.assumptions:
            parameter = assumption.parameter
            if parameter is not None:
                self._parameters.add(parameter)
            if parameter is None or (self._for_totality and counts_as_clause(self._env, assumption, goal)):
                clauses.append(self._env.open_clause(goal.symbol, goal.part, assumption.type))
        return clauses

    def _check_call(self, clause: Clause, goal: Goal, facts: list[Comparison]) -> None:
        caller, callee = clause.family.termination, goal.family.termination
        if caller is None or callee is None:
            family = goal.family if callee is None else clause.family
            message = (
                f"`{family.name}` is not known to terminate\n"
                "Give it a %total or a %terminates first; mutually recursive families share one."
            )
            raise self._env.lacks(family, goal.symbol, goal.part, "no-order", message)
        group = caller.group
        if callee.group is not group:
            if clause.part >= 0 and self._env.subordination.calls.holds(clause.family, goal.family):
                message = (
                    f"the clause that is assumed here makes `{clause.family.name}` and `{goal.family.name}` "
                    "call each other\nMutually recursive families must share one %total or %terminates."
                )
                raise self._env.error(goal.symbol, goal.part, "no-order", message)
            return
        claim = Comparison(
            self._value(callee.measure, goal.family, goal.atom),
            AT_MOST if group.index(goal.family) < group.index(clause.family) else LESS,
            self._value(caller.measure, clause.family, clause.head),
        )
        if not SubtermOrder(self._env, self._parameters, True).follows(claim, facts):
            headline = f"this call of `{goal.family.name}` is not on smaller arguments"
            raise self._failure("no-decrease", headline, goal.part, goal.atom, claim, facts)

    def _facts(self, goal: Goal) -> list[Comparison]:
        """As in Twelf, nothing is learnt from a premise that has parameters."""
        if any(assumption.parameter is not None for assumption in goal.assumptions):
            return []
        if self._doubted is not None and self._env.subordination.calls.holds(self._doubted, goal.family):
            return []
        return [self._comparison(reduction, goal.family, goal.atom) for reduction in goal.family.reductions]

    def _comparison(self, reduction: Reduction, family: Family, atom: App) -> Comparison:
        smaller, larger = (
            self._value(reduction.smaller, family, atom),
            self._value(reduction.larger, family, atom),
        )
        return Comparison(smaller, reduction.relation, larger)

    def _value(self, measure: Measure, family: Family, atom: App) -> Value:
        if measure.form != "argument":
            return Value(
                measure.form, TYPE, TYPE, [self._value(part, family, atom) for part in measure.parts]
            )
        product = self._env.telescope(family.symbol).products[measure.position]
        return object_value(atom.args[measure.position], product.domain)

    def _failure(
        self, code: str, headline: str, part: int, atom: App, claim: Comparison, facts: list[Comparison]
    ) -> SourceError:
        printer = self._env.printer(self._symbol, [each for each in self._parameters if each.name])
        lines = [
            headline,
            f"in:          {self._env.show(printer, atom)}",
            f"cannot show: {_show(self._env, printer, claim)}",
        ]
        lines += [f"knowing:     {_show(self._env, printer, fact)}" for fact in facts]
        return self._env.error(self._symbol, part, code, "\n".join(lines))


def _show(env: Environment, printer: OpenPrinter, comparison: Comparison) -> str:
    left, right = _show_value(env, printer, comparison.left), _show_value(env, printer, comparison.right)
    return f"{left} {comparison.relation} {right}"


def _show_value(env: Environment, printer: OpenPrinter, value: Value) -> str:
    if value.form == "argument":
        text = env.show(printer, value.term)
        return f"({text})" if " " in text else text
    parts = " ".join([_show_value(env, printer, part) for part in value.parts])
    return f"{{{parts}}}" if value.form == "lexicographic" else f"[{parts}]"
