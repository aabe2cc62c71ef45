"""`%terminates` and `%reduces`: what must be compared in each clause."""

from __future__ import annotations

from typing import final

from lf.elaborate.explain import OpenPrinter
from lf.elaborate.metas import Meta
from lf.kernel.terms import TYPE, App
from lf.meta.families import Family, Measure, Reduction
from lf.meta.groundness import counts_as_clause
from lf.meta.subterms import AT_MOST, LESS, Comparison, SubtermOrder, Value, object_value
from lf.meta.workspace import Clause, Goal, Workspace
from lf.syntax.scope import Symbol
from lf.syntax.source import SourceError


def check_termination(space: Workspace, symbol: Symbol, for_totality: bool) -> None:
    """Every premise terminates, and each recursive one is smaller than the conclusion."""
    _Checker(space, symbol, for_totality).terminates(space.clause(symbol), [])


def check_reduction(space: Workspace, symbol: Symbol) -> None:
    """The clause keeps its family's last `%reduces`, given that its premises keep theirs."""
    clause = space.clause(symbol)
    _Checker(space, symbol, False).reduces(clause, clause.family.reductions[-1:], [])


@final
class _Checker:
    def __init__(self, space: Workspace, symbol: Symbol, for_totality: bool) -> None:
        self._space = space
        self._symbol = symbol
        self._for_totality = for_totality
        self._parameters: set[Meta] = set()

    def terminates(self, clause: Clause, facts: list[Comparison]) -> None:
        for goal in clause.premises:
            for assumed in self._assumed(goal):
                self.terminates(assumed, facts)
                # The facts that justify other calls must hold of assumed clauses too.
                self.reduces(assumed, assumed.family.reductions, facts)
            self._check_call(clause, goal, facts)
            if goal.family.reductions:
                facts = facts + self._facts(goal)

    def reduces(self, clause: Clause, reductions: list[Reduction], facts: list[Comparison]) -> None:
        for goal in clause.premises:
            facts = facts + self._facts(goal)
        for goal in clause.premises:
            for assumed in self._assumed(goal):
                self.reduces(assumed, assumed.family.reductions, facts)
        for reduction in reductions:
            claim = self._comparison(reduction, clause.family, clause.head)
            if not SubtermOrder(self._space, self._parameters).follows(claim, facts):
                which = "this clause" if clause.part < 0 else "a clause that is assumed here"
                headline = f"{which} does not keep the %reduces of `{clause.family.name}`"
                raise self._failure("no-reduction", headline, clause.part, clause.head, claim, facts)

    def _assumed(self, goal: Goal) -> list[Clause]:
        clauses: list[Clause] = []
        for assumption in goal.assumptions:
            parameter = assumption.parameter
            if parameter is not None:
                self._parameters.add(parameter)
            if parameter is None or (self._for_totality and counts_as_clause(self._space, assumption, goal)):
                clauses.append(self._space.open_clause(goal.symbol, goal.part, assumption.type))
        return clauses

    def _check_call(self, clause: Clause, goal: Goal, facts: list[Comparison]) -> None:
        caller, callee = clause.family.termination, goal.family.termination
        if caller is None or callee is None:
            family = goal.family if callee is None else clause.family
            message = (
                f"`{family.name}` is not known to terminate\n"
                "Give it a %total or a %terminates first; mutually recursive families share one."
            )
            raise self._space.lacks(family, goal.symbol, goal.part, "no-order", message)
        group = caller.group
        if callee.group is not group:
            return
        claim = Comparison(
            self._value(callee.measure, goal.family, goal.atom),
            AT_MOST if group.index(goal.family) < group.index(clause.family) else LESS,
            self._value(caller.measure, clause.family, clause.head),
        )
        if not SubtermOrder(self._space, self._parameters).follows(claim, facts):
            headline = f"this call of `{goal.family.name}` is not on smaller arguments"
            raise self._failure("no-decrease", headline, goal.part, goal.atom, claim, facts)

    def _facts(self, goal: Goal) -> list[Comparison]:
        """As in Twelf, nothing is learnt from a premise that has parameters."""
        if any(assumption.parameter is not None for assumption in goal.assumptions):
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
        product = self._space.telescope(family.symbol).products[measure.position]
        return object_value(atom.args[measure.position], product.domain)

    def _failure(
        self, code: str, headline: str, part: int, atom: App, claim: Comparison, facts: list[Comparison]
    ) -> SourceError:
        printer = self._space.printer(self._symbol)
        lines = [headline, f"in:          {printer.show(atom)}", f"cannot show: {_show(printer, claim)}"]
        lines += [f"knowing:     {_show(printer, fact)}" for fact in facts]
        return self._space.error(self._symbol, part, code, "\n".join(lines))


def _show(printer: OpenPrinter, comparison: Comparison) -> str:
    left, right = _show_value(printer, comparison.left), _show_value(printer, comparison.right)
    return f"{left} {comparison.relation} {right}"


def _show_value(printer: OpenPrinter, value: Value) -> str:
    if value.form == "argument":
        text = printer.show(value.term)
        return f"({text})" if " " in text else text
    parts = " ".join([_show_value(printer, part) for part in value.parts])
    return f"{{{parts}}}" if value.form == "lexicographic" else f"[{parts}]"
