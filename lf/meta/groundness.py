"""The mode check: follows a clause in the order of search, tracking which variables are ground.

    The conclusion's inputs are ground.  Each premise's inputs must be, and then its outputs are.
    In the end the conclusion's outputs must be.  An assumed clause is checked in the same way.

`%unique` and `%total` ask more of the same walk.
"""

from __future__ import annotations

from enum import Enum, auto
from typing import final

from lf.elaborate.explain import OpenPrinter
from lf.elaborate.metas import Meta
from lf.kernel.terms import App, Term
from lf.meta.claims import Mode
from lf.meta.clauses import WHOLE, Clause, Goal
from lf.meta.environment import Environment
from lf.meta.inhabitants import inhabitant
from lf.meta.knowledge import Knowledge, Status
from lf.meta.modes import built_in_modes
from lf.meta.worlds import can_do_without
from lf.syntax.printer import implicit_names
from lf.syntax.source import SourceError
from lf.syntax.statements import INPUT, OUTPUT, UNIQUE_OUTPUT


class Question(Enum):
    GROUND = auto()  # given ground inputs, are the outputs ground?
    UNIQUE = auto()  # and are the -1 outputs determined, going by the %unique declarations?
    TOTAL = auto()  # and does no premise's output have to match anything that is known already?


def check_modes(env: Environment, clause: Clause, question: Question) -> None:
    _Analysis(env, clause, question).clause(clause)


def check_total_modes(env: Environment, clause: Clause) -> SourceError | None:
    """Raises what Twelf objects to. Returns why the clause may still give no derivation, if it may not.

    Search can leave a variable open, but a derivation needs a term for each: for those in a premise's
    assumptions before its totality is used, and for all in the end.
    """
    analysis = _Analysis(env, clause, Question.TOTAL)
    analysis.clause(clause)
    if analysis.leaves_variables_open:
        try:
            _Analysis(env, clause, Question.TOTAL).derivation(clause)
        except SourceError as flaw:
            return flaw
    return None


@final
class _Analysis:
    def __init__(self, env: Environment, clause: Clause, question: Question) -> None:
        self.leaves_variables_open = False
        self._env = env
        self._question = question
        self._whole = clause
        self._known = Knowledge(env.rewriter)
        for variable in clause.some:
            self._known.introduce(variable, Status.DETERMINED)
        for parameter in clause.parameters:
            self._known.introduce(parameter, Status.PARAMETER)

    def clause(self, clause: Clause) -> None:
        known = self._known
        mode = self._begin(clause)
        outer = known.parameters
        for goal in clause.premises:
            self._assume(goal)
            if goal.assumptions and self._question is Question.TOTAL and clause is self._whole:
                self.leaves_variables_open |= self._open_in_assumptions(goal) is not None
            self._solve(clause, goal, outer)
        args = clause.head.args
        for position in range(len(args)):
            wanted = mode.signs[position]
            if wanted == OUTPUT or wanted == UNIQUE_OUTPUT:
                loose = known.unknown_in(args[position])
                if loose is not None:
                    raise self._ungrounded(clause, None, loose, mode, position)
                loose = self._undetermined([args[position]]) if wanted == UNIQUE_OUTPUT else None
                if loose is not None:
                    problem = "may have several values, but is in the unique output"
                    raise self._error(clause, None, "not-unique", loose, problem, mode, position, "")
        if self._question is Question.TOTAL and clause is self._whole:
            for variable in clause.variables:
                self.leaves_variables_open |= known.is_unknown(variable)

    def derivation(self, clause: Clause) -> None:
        """Give every variable a term. A premise that cannot do without its open assumptions waits for
        those after it; if none is ready, any term of the right type will do."""
        known = self._known
        self._begin(clause)
        outer = known.parameters
        waiting = list(clause.premises)
        for goal in waiting:
            for assumption in goal.assumptions:
                if assumption.parameter is not None:
                    known.introduce(assumption.parameter, Status.PARAMETER)
        while waiting:
            ready = self._first_ready(clause, waiting)
            goal = ready or waiting[0]
            while ready is None and (variable := self._open_in_assumptions(goal)) is not None:
                self._choose(clause, variable, goal.part)
            try:
                self._solve(clause, goal, outer)
            except SourceError as error:
                error.add_line(
                    "It is in an assumption, which needs a term for it before this premise is solved.\n"
                    "Twelf leaves it open until then. Get it first, from a lemma that outputs it."
                )
                raise
            waiting.remove(goal)
        for variable in clause.variables:
            if known.is_unknown(variable):
                self._choose(clause, variable, clause.part)

    def _first_ready(self, clause: Clause, waiting: list[Goal]) -> Goal | None:
        known = self._known
        for goal in waiting:
            inputs = [goal.atom.args[at] for at in self._mode(clause, goal.atom, goal.part).positions(INPUT)]
            if all(known.unknown_in(each) is None for each in inputs):
                unwanted = [each for each in goal.assumptions if known.unknown_in(each.type) is not None]
                if not unwanted or can_do_without(self._env, goal, unwanted, inputs):
                    return goal
            if goal.gives_facts:  # the calls after it may decrease only by what it shows
                break
        return None

    def _choose(self, clause: Clause, variable: Meta, part: int) -> None:
        known = self._known
        while (earlier := known.unknown_in(variable.type)) is not None:
            self._choose(clause, earlier, part)
        at_hand = [each for each in clause.variables if not known.is_unknown(each)] + clause.parameters
        if inhabitant(self._env, variable.type, at_hand) is None:
            printer = self._printer()
            name, type_ = printer.name_of(variable), self._env.show(printer, variable.type)
            message = (
                f"nothing determines `{name}`, and no term of its type `{type_}` was found\n"
                "Twelf leaves such a variable open, but without a term for it the clause gives no "
                f"derivation.\nWrite a term for `{name}`, or get one first from a lemma that outputs it."
            )
            raise self._env.error(clause.symbol, part, "not-ground", message)
        known.status[variable] = Status.GROUND

    def _begin(self, clause: Clause) -> Mode:
        mode = self._mode(clause, clause.head, clause.part)
        for variable in clause.variables:
            self._known.introduce(variable, Status.FREE)
        args = clause.head.args
        for position in range(len(args)):
            if mode.signs[position] == INPUT:
                self._known.learn(args[position], Status.DETERMINED)
        return mode

    def _assume(self, goal: Goal) -> None:
        known = self._known
        for assumption in goal.assumptions:
            if assumption.parameter is not None:
                known.introduce(assumption.parameter, Status.PARAMETER)
                continue
            # Search may have instantiated any outer variable by the time it uses the assumption.
            before = known.status
            known.status = {
                each: Status.TOUCHED if was is Status.FREE else was for each, was in before.items()
            }
            self.clause(self._env.open_clause(goal.symbol, goal.part, assumption.type))
            known.status = before

    def _solve(self, clause: Clause, goal: Goal, outer: int) -> None:
        """The clause lies under the first `outer` parameters."""
        known = self._known
        mode = self._mode(clause, goal.atom, goal.part)
        args = goal.atom.args
        for position in range(len(args)):
            if mode.signs[position] == INPUT:
                loose = known.unknown_in(args[position])
                if loose is not None:
                    raise self._ungrounded(clause, goal, loose, mode, position)
        unique = Status.GROUND
        if self._question is Question.TOTAL:
            self._require_free_outputs(clause, goal, mode, outer)
        elif self._question is Question.UNIQUE:
            # Two derivations of the premise agree only if they have the same inputs in the same context.
            given = [args[position] for position in mode.positions(INPUT)] + [
                each.type for each in goal.assumptions
            ]
            unique = Status.DETERMINED if self._undetermined(given) is None else Status.GROUND
        for position in range(len(args)):
            if mode.signs[position] == OUTPUT:
                known.learn(args[position], Status.GROUND)
            elif mode.signs[position] == UNIQUE_OUTPUT:
                known.learn(args[position], unique)

    def _open_in_assumptions(self, goal: Goal) -> Meta | None:
        for assumption in goal.assumptions:
            variable = self._known.unknown_in(assumption.type)
            if variable is not None:
                return variable
        return None

    def _undetermined(self, terms: list[Term]) -> Meta | None:
        for term in terms:
            for variable in self._known.variables(term):
                if self._known.status[variable] not in (Status.DETERMINED, Status.PARAMETER):
                    return variable
        return None

    def _mode(self, clause: Clause, atom: App, part: int) -> Mode:
        family = self._env.predicate_of(atom)
        is_unique = self._question is Question.UNIQUE
        if family.symbol.is_built_in and not is_unique:
            modes = built_in_modes(family.name, len(atom.args))
            for each in modes:
                if all(self._known.unknown_in(atom.args[at]) is None for at in each.positions(INPUT)):
                    return each
            return modes[0]
        mode = family.unique if is_unique else family.mode
        if mode is None:
            directive = "%unique" if is_unique else "%mode"
            message = (
                f"`{family.name}` needs a {directive}, as a clause of `{clause.symbol.family.name}` uses it"
            )
            products = self._env.telescope(clause.symbol).products
            if 0 <= part < len(products) and clause.part == WHOLE and products[part].name:
                name = products[part].name
                message += (
                    f"\n`{name}` is not used in the rest of the type, so `{{{name}:...}}` is a subgoal."
                )
            raise self._env.lacks(family, clause.symbol, part, "no-mode", message)
        return mode

    def _require_free_outputs(self, clause: Clause, goal: Goal, mode: Mode, outer: int) -> None:
        """Each variable of an output is fresh, or is strict in the output's type. One of the second sort
        comes from the premise's inputs, and output coverage checks that it keeps its value."""
        known = self._known
        args = goal.atom.args
        products = self._env.telescope(goal.family.symbol).products
        for position in range(len(args)):
            if mode.signs[position] != OUTPUT:
                continue
            type_: Term | None = None
            for variable in known.variables(args[position]):
                if known.status[variable] is Status.FREE or known.is_parameter_since(variable, outer):
                    continue
                if type_ is None:
                    values = [args[each] for each in range(position) if products[each].binds]
                    type_ = self._env.rewriter.substitute(products[position].domain, values)
                if not known.is_strict(variable, type_):
                    advice = "\nThe premise could return another term. Use a fresh variable for it."
                    problem = "is known already, but is in the output"
                    raise self._error(
                        clause, goal, "output-not-free", variable, problem, mode, position, advice
                    )

    def _ungrounded(
        self, clause: Clause, goal: Goal | None, variable: Meta, mode: Mode, position: int
    ) -> SourceError:
        if goal is None:
            problem = "may not be ground, but is in the output"
            advice = "\nNeither the clause's inputs nor the outputs of its premises determine it."
        else:
            problem = "may not be ground yet, but is in the input"
            advice = "\nPremises are solved starting from the conclusion: first to last with `<-`."
        if self._known.status[variable] is Status.TOUCHED:
            advice += (
                "\nAn occurrence that is applied to, or an argument of, another variable does not count."
            )
        if not variable.name and goal is not None:
            advice += "\nIt stands for a `_` or an implicit argument."
        error = self._error(clause, goal, "not-ground", variable, problem, mode, position, advice)
        if goal is None and clause is self._whole and clause.entry is None:
            from lf.meta.goals import describe_goal

            description = describe_goal(self._env, self._printer(), clause, mode, self._known)
            error.add_line(description)
            error.details = error.details._replace(goal=description)
        return error

    def _printer(self) -> OpenPrinter:
        """The clause's implicit variables are named as `lfkit print` names them."""
        symbol = self._whole.symbol
        printer = self._env.printer(symbol, [each for each in self._known.status if each.name])
        if self._whole.entry is None:
            names = implicit_names(self._env.scope, symbol.constant.classifier, symbol.implicit)
            for variable, name in zip(self._whole.variables, names, strict=False):
                printer.call(variable, name)
        return printer

    def _error(
        self,
        clause: Clause,
        goal: Goal | None,
        code: str,
        variable: Meta,
        problem: str,
        mode: Mode,
        position: int,
        advice: str,
    ) -> SourceError:
        printer = self._printer()
        atom = clause.head if goal is None else goal.atom
        family = self._env.predicate_of(atom)
        hidden = "implicit " if position < family.symbol.implicit else ""
        message = (
            f"`{printer.name_of(variable)}` {problem} of `{family.name}`\n"
            f"in the {hidden}argument {mode.signs[position].value}{mode.names[position] or '_'}: "
            f"{self._env.show(printer, atom.args[position])}{advice}"
        )
        return self._env.error(clause.symbol, clause.part if goal is None else goal.part, code, message)
