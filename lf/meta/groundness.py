"""The mode check: follows a clause in the order of search, tracking which variables are ground."""

from __future__ import annotations

from typing import Final, final

from lf.elaborate.metas import Meta, eta_variable
from lf.kernel.constants import Constant
from lf.kernel.terms import SHARED_SIZE, App, Head, Lam, Pi, Term
from lf.meta.clauses import Assumption, Clause, Goal
from lf.meta.environment import Environment
from lf.meta.families import Mode
from lf.meta.modes import built_in_modes
from lf.syntax.source import SourceError
from lf.syntax.statements import INPUT, OUTPUT, UNIQUE_OUTPUT

# Which question is asked.
GROUND: Final = 0  # given ground inputs, are the outputs ground?
UNIQUE: Final = 1  # and are the -1 outputs determined, going by the %unique declarations?
TOTAL: Final = 2  # and does no premise's output have to match anything that is known already?

# What is known of a variable.
_FREE: Final = 0
_TOUCHED: Final = 1  # it may have been instantiated in part
_GROUND: Final = 2
_DETERMINED: Final = 3
_PARAMETER: Final = 4


def check_modes(env: Environment, clause: Clause, question: int) -> None:
    _Analysis(env, question).clause(clause)


def check_block_entry(env: Environment, clause: Clause, known: list[Meta]) -> None:
    """An entry of a block determines its -1 outputs, given the block's variables before it."""
    analysis = _Analysis(env, UNIQUE)
    for variable in known:
        analysis.enter(variable)
    analysis.clause(clause)


def counts_as_clause(env: Environment, assumption: Assumption, goal: Goal) -> bool:
    """Whether the totality of the goal can rest on the assumption. Search uses only those that nothing
    depends on, but coverage counts every parameter of a block as a case."""
    family = assumption.family
    return family.total and env.subordination.calls.holds(family, goal.family)


@final
class _Analysis:
    def __init__(self, env: Environment, question: int) -> None:
        self._env = env
        self._question = question
        self._status: dict[Meta, int] = {}
        self._scope_of: dict[Meta, int] = {}  # how many parameters were in scope when each was introduced
        self._parameters = 0
        self._undetermined: list[Meta] = []  # met since it was cleared: ground, but not unique
        self._seen: set[Term] = set()  # the large terms that the current traversal has met

    def enter(self, parameter: Meta) -> None:
        self._status[parameter] = _PARAMETER
        self._scope_of[parameter] = self._parameters
        self._parameters += 1

    def clause(self, clause: Clause) -> None:
        mode = self._mode(clause, clause.head, clause.part)
        for variable in clause.variables:
            self._status[variable] = _FREE
            self._scope_of[variable] = self._parameters
        args = clause.head.args
        for position in range(len(args)):
            if mode.modes[position] == INPUT:
                self._learn(args[position], _DETERMINED)
        outer = self._parameters
        for goal in clause.premises:
            self._goal(clause, goal, outer)
        for position in range(len(args)):
            wanted = mode.modes[position]
            if wanted == OUTPUT or wanted == UNIQUE_OUTPUT:
                self._undetermined.clear()
                loose = self._not_ground(args[position])
                if loose is not None:
                    raise self._ungrounded(clause, None, loose, mode, position)
                if wanted == UNIQUE_OUTPUT and self._undetermined:
                    problem = "may have several values, but is in the unique output"
                    raise self._error(
                        clause, None, "not-unique", self._undetermined[0], problem, mode, position, ""
                    )

    def _goal(self, clause: Clause, goal: Goal, outer: int) -> None:
        """The clause lies under the first `outer` parameters."""
        for assumption in goal.assumptions:
            parameter = assumption.parameter
            if parameter is None or self._rests_on(goal, assumption):
                # Search may have instantiated any outer variable by the time it uses the assumption.
                before = self._status
                self._status = {each: max(status, _TOUCHED) for each, status in before.items()}
                self.clause(self._env.open_clause(goal.symbol, goal.part, assumption.type))
                self._status = before
            if parameter is not None:
                self.enter(parameter)
        mode = self._mode(clause, goal.atom, goal.part)
        args = goal.atom.args
        self._undetermined.clear()
        for position in range(len(args)):
            if mode.modes[position] == INPUT:
                loose = self._not_ground(args[position])
                if loose is not None:
                    raise self._ungrounded(clause, goal, loose, mode, position)
        if self._question == TOTAL:
            self._require_free_outputs(clause, goal, mode, outer)
        unique = _GROUND if self._undetermined else _DETERMINED
        for position in range(len(args)):
            if mode.modes[position] == OUTPUT:
                self._learn(args[position], _GROUND)
            elif mode.modes[position] == UNIQUE_OUTPUT:
                self._learn(args[position], unique)

    def _rests_on(self, goal: Goal, assumption: Assumption) -> bool:
        if self._question == UNIQUE:
            family = assumption.family
            return family.unique is not None and self._env.subordination.calls.holds(family, goal.family)
        return self._question == TOTAL and counts_as_clause(self._env, assumption, goal)

    def _mode(self, clause: Clause, atom: App, part: int) -> Mode:
        family = self._env.predicate_of(atom)
        if family.symbol.is_built_in and self._question != UNIQUE:
            modes = built_in_modes(family.name, len(atom.args))
            for each in modes:
                inputs = [arg for arg, sign in zip(atom.args, each.modes, strict=True) if sign == INPUT]
                if all(self._not_ground(arg) is None for arg in inputs):
                    return each
            return modes[0]
        mode = family.unique if self._question == UNIQUE else family.mode
        if mode is None:
            directive = "%unique" if self._question == UNIQUE else "%mode"
            message = (
                f"`{family.name}` needs a {directive}, as a clause of `{clause.symbol.family.name}` uses it"
            )
            products = self._env.telescope(clause.symbol).products
            if 0 <= part < len(products) and clause.part < 0 and products[part].name:
                name = products[part].name
                message += (
                    f"\n`{name}` is not used in the rest of the type, so `{{{name}:...}}` is a subgoal."
                )
            raise self._env.lacks(family, clause.symbol, part, "no-mode", message)
        return mode

    def _learn(self, term: Term, status: int) -> None:
        """The term has been unified with a ground one, which grounds its strict variables."""
        self._seen.clear()
        self._learn_in(term, status)

    def _is_new(self, term: Term) -> bool:
        """Whether the current traversal must look into the term."""
        if term.fixed:
            return False
        if term.size >= SHARED_SIZE:
            if term in self._seen:
                return False
            self._seen.add(term)
        self._env.rewriter.step()
        return True

    def _learn_in(self, term: Term, status: int) -> None:
        while isinstance(term, Lam):
            term = term.body
        if isinstance(term, Pi) or not self._is_new(term):
            return
        if isinstance(term, App):
            head = term.head
            if isinstance(head, Meta) and self._status[head] != _PARAMETER:
                if not term.args or self._is_pattern(head, term.args):
                    self._status[head] = status
                else:
                    self._touch(term)
                return
            if isinstance(head, Constant) and not head.injective:
                self._touch(term)
                return
        for arg in term.args:
            self._learn_in(arg, status)

    def _touch(self, term: Term) -> None:
        for variable in self._variables(term):
            if self._status[variable] == _FREE:
                self._status[variable] = _TOUCHED

    def _is_pattern(self, head: Meta, args: tuple[Term, ...]) -> bool:
        """Whether the arguments are distinct bound variables, or parameters that are newer than the head."""
        indices: list[int] = []
        parameters: list[Meta] = []
        for arg in args:
            index = eta_variable(arg)
            parameter = None if index >= 0 else eta_parameter(arg)
            if parameter is not None:
                is_newer = (
                    self._status[parameter] == _PARAMETER
                    and self._scope_of[parameter] >= self._scope_of[head]
                )
                if not is_newer or parameter in parameters:
                    return False
                parameters.append(parameter)
            elif index < 0 or index in indices:
                return False
            else:
                indices.append(index)
        return True

    def _not_ground(self, term: Term) -> Meta | None:
        self._seen.clear()
        return self._not_ground_in(term)

    def _not_ground_in(self, term: Term) -> Meta | None:
        while isinstance(term, Lam):
            term = term.body
        if isinstance(term, Pi) or not self._is_new(term):
            return None
        if isinstance(term, App):
            head = term.head
            if isinstance(head, Meta):
                status = self._status[head]
                if status < _GROUND:
                    return head
                if status == _GROUND and self._question == UNIQUE:
                    self._undetermined.append(head)
        for arg in term.args:
            loose = self._not_ground_in(arg)
            if loose is not None:
                return loose
        return None

    def _variables(self, term: Term) -> list[Meta]:
        found: list[Meta] = []
        outer, self._seen = self._seen, set()
        self._gather(term, found)
        self._seen = outer
        return found

    def _gather(self, term: Term, found: list[Meta]) -> None:
        while isinstance(term, Lam):
            term = term.body
        if not isinstance(term, Pi) and self._is_new(term):
            if isinstance(term, App) and isinstance(term.head, Meta):
                found.append(term.head)
            for arg in term.args:
                self._gather(arg, found)

    def _require_free_outputs(self, clause: Clause, goal: Goal, mode: Mode, outer: int) -> None:
        """Output coverage takes the variables of an output to be fresh. One that the output's type
        fixes need not be."""
        args = goal.atom.args
        products = self._env.telescope(goal.family.symbol).products
        for position in range(len(args)):
            if mode.modes[position] != OUTPUT:
                continue
            type_: Term | None = None
            for variable in self._variables(args[position]):
                status = self._status[variable]
                if status == _FREE or (status == _PARAMETER and self._scope_of[variable] >= outer):
                    continue
                if type_ is None:
                    values = [args[each] for each in range(position) if products[each].binds]
                    type_ = self._env.rewriter.substitute(products[position].domain, values)
                self._seen.clear()
                if not self._is_strict(variable, type_):
                    advice = "\nThe premise could return another term. Use a fresh variable for it."
                    problem = "is known already, but is in the output"
                    raise self._error(
                        clause, goal, "output-not-free", variable, problem, mode, position, advice
                    )

    def _is_strict(self, variable: Meta, term: Term) -> bool:
        if not self._is_new(term):
            return False
        if isinstance(term, Lam):
            return self._is_strict(variable, term.body)
        if isinstance(term, Pi):
            return self._is_strict(variable, term.domain) or self._is_strict(variable, term.body)
        if isinstance(term, App):
            head = term.head
            if isinstance(head, Meta) and (head is variable or self._status[head] != _PARAMETER):
                return head is variable and self._is_pattern(head, term.args)
            if isinstance(head, Constant) and not head.injective:
                return False
        for arg in term.args:
            if self._is_strict(variable, arg):
                return True
        return False

    def _ungrounded(
        self, clause: Clause, goal: Goal | None, variable: Meta, mode: Mode, position: int
    ) -> SourceError:
        if goal is None:
            problem = "may not be ground, but is in the output"
            advice = "\nNeither the clause's inputs nor the outputs of its premises determine it."
        else:
            problem = "may not be ground yet, but is in the input"
            advice = "\nPremises are solved starting from the conclusion: first to last with `<-`."
        if self._status[variable] == _TOUCHED:
            advice += (
                "\nAn occurrence that is applied to, or an argument of, another variable does not count."
            )
        if not variable.name:
            advice += "\nIt stands for a `_` or an implicit argument; `lfkit print --explicit` shows where."
        return self._error(clause, goal, "not-ground", variable, problem, mode, position, advice)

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
        printer = self._env.printer(clause.symbol, [each for each in self._status if each.name])
        atom = clause.head if goal is None else goal.atom
        family = self._env.predicate_of(atom)
        hidden = "implicit " if position < family.symbol.implicit else ""
        message = (
            f"`{printer.name_of(variable)}` {problem} of `{family.name}`\n"
            f"in the {hidden}argument {mode.modes[position]}{mode.names[position] or '_'}: "
            f"{self._env.show(printer, atom.args[position])}{advice}"
        )
        return self._env.error(clause.symbol, clause.part if goal is None else goal.part, code, message)


def eta_parameter(term: Term) -> Meta | None:
    """The metavariable of which the term is the η-long form, if any."""
    head = eta_head(term)
    return head if isinstance(head, Meta) else None


def eta_head(term: Term) -> Head | None:
    binders = 0
    while isinstance(term, Lam):
        term = term.body
        binders += 1
    if not isinstance(term, App) or len(term.args) != binders:
        return None
    for position in range(binders):
        if eta_variable(term.args[position]) != binders - 1 - position:
            return None
    return term.head
