"""LF objects as λProlog terms.

Every function is written η-long, except that a clause's variable stands alone. Its value comes
from a goal, so is η-long too, and no engine has to decide an equation by η.
"""

from __future__ import annotations

from typing import Final, final

from lf.kernel.terms import App, Head, Lam, LimitExceeded, Term, Var
from translate.encode.names import Names
from translate.encode.variables import Variable, Variables

MAX_TEXT: Final = 200_000_000


def eta_index(term: Term) -> int:
    """The index of the variable whose η-expansion this is, or -1."""
    binders = 0
    while isinstance(term, Lam):
        binders += 1
        term = term.body
    if not isinstance(term, Var) or term.index < binders or len(term.args) != binders:
        return -1
    for position, arg in enumerate(term.args):
        if eta_index(arg) != binders - 1 - position:
            return -1
    return term.index - binders


def _is_redex(term: Var, context: list[Variable]) -> bool:
    """Whether a clause's variable is applied to more than bound variables."""
    if not context[-1 - term.index].logical:
        return False
    for arg in term.args:
        index = eta_index(arg)
        if index < 0 or context[-1 - index].logical:
            return True
    return False


@final
class Speller:
    """`kept` says which arguments of some constants are written. A context has the innermost last."""

    def __init__(self, names: Names) -> None:
        self.names = names.of
        self.variables = Variables(names)
        self.kept: dict[Head, list[bool]] = {}
        self.operators: set[Head] = set()  # those that follow their first argument
        self._room = MAX_TEXT
        self._pieces: list[str] = []
        self.equations_made = 0
        self._equations: list[tuple[str, str]] = []
        self._head_context = -1  # its length, between `begin_head` and `end_head`
        self._met: set[Variable] | None = None  # so far in a head that may meet unknowns

    def begin_head(self, context: list[Variable], meets_unknowns: bool) -> None:
        """Until `end_head`, a redex under a λ becomes a new variable, as Elpi needs in a head.

        It misplaces the variables of `F (G x)` there, and then stops or gives a wrong answer. It does the
        same to `F x`, if the head has already bound `F` and the goal has an unknown in that place.
        """
        self._head_context = len(context)
        self._met = set() if meets_unknowns else None

    def end_head(self) -> list[tuple[str, str]]:
        """Each new variable, with the function that it must equal."""
        equations = self._equations
        self._equations = []
        self._head_context, self._met = -1, None
        return equations

    def argument(self, term: Term, context: list[Variable]) -> str:
        """The text, in brackets unless it is one name."""
        self._pieces = []
        self._term(term, context, True)
        return "".join(self._pieces)

    def use(self, variable: Variable) -> str:
        variable.uses += 1
        if self._met is not None and self._head_context >= 0:
            self._met.add(variable)
        self.charge(variable.name)
        return variable.name

    def applied(self, function: str, arguments: list[str], is_operator: bool) -> str:
        if is_operator:
            return f"({' '.join([arguments[0], function, *arguments[1:]])})"
        return f"({function} {' '.join(arguments)})" if arguments else function

    def charge(self, text: str) -> None:
        """Count text against the limit on the whole program."""
        self._room -= len(text) + 2
        if self._room < 0:
            raise LimitExceeded(f"the program has more than {MAX_TEXT:,} characters")

    def _term(self, term: Term, context: list[Variable], bracket: bool) -> None:
        if isinstance(term, App):
            self._constant(term, context, bracket)
        elif isinstance(term, Var):
            if self._head_context >= 0 and (
                _is_redex(term, context) or self._is_applied_again(term, context)
            ):
                self._redex_in_head(term, context, bracket)
            else:
                self._variable(term, context, bracket)
        else:
            assert isinstance(term, Lam)
            self._abstraction(term, context)

    def _constant(self, term: App, context: list[Variable], bracket: bool) -> None:
        pieces = self._pieces
        name = self.names[term.head]
        self.charge(name)
        args = term.args
        kept = self.kept.get(term.head) if args else None
        if kept is not None:
            args = tuple([arg for position, arg in enumerate(args) if kept[position]])
        if not args:
            pieces.append(name)
            return
        if bracket:
            pieces.append("(")
        if term.head in self.operators:
            self._term(args[0], context, True)
            pieces.append(" ")
            args = args[1:]
        pieces.append(name)
        for arg in args:
            pieces.append(" ")
            self._term(arg, context, True)
        if bracket:
            pieces.append(")")

    def _variable(self, term: Var, context: list[Variable], bracket: bool) -> None:
        pieces = self._pieces
        variable = context[-1 - term.index]
        bracket = bracket and len(term.args) > 0
        if bracket:
            pieces.append("(")
        pieces.append(self.use(variable))
        for arg in term.args:
            pieces.append(" ")
            # The value of a clause's variable applies each parameter in full, so a bare name will do.
            index = eta_index(arg) if variable.logical else -1
            if index >= 0:
                pieces.append(self.use(context[-1 - index]))
            else:
                self._term(arg, context, True)
        if bracket:
            pieces.append(")")

    def _is_applied_again(self, term: Var, context: list[Variable]) -> bool:
        variable = context[-1 - term.index]
        return self._met is not None and len(term.args) > 0 and variable.logical and variable in self._met

    def _redex_in_head(self, term: Var, context: list[Variable], bracket: bool) -> None:
        pieces, start = self._pieces, self._head_context
        binders = [self.use(variable) for variable in context[start:]]
        self._head_context = -1  # matching might never reach a new variable inside the redex
        if binders:
            self._pieces = [f"{binder}\\ " for binder in binders]
            self._variable(term, context, False)
            self.equations_made += 1
            name = f"V@{self.equations_made}"  # no other variable's name has a sign
            self._equations.append((name, "".join(self._pieces)))
            pieces.append(self.applied(name, binders, False))
        else:
            self._variable(term, context, bracket)
        self._pieces, self._head_context = pieces, start

    def _abstraction(self, term: Lam, context: list[Variable]) -> None:
        pieces = self._pieces
        binders: list[str] = []
        body: Term = term
        while isinstance(body, Lam):
            binders.append(body.name)
            body = body.body
        if isinstance(body, Var) and body.index >= len(binders):
            head = context[len(binders) - 1 - body.index]
            if head.logical and eta_index(term) >= 0:
                pieces.append(self.use(head))
                return
        depth = self.variables.depth()
        pieces.append("(")
        for wanted in binders:
            variable = self.variables.fresh(wanted, False)
            context.append(variable)
            pieces.append(self.use(variable))
            pieces.append("\\ ")
        self._term(body, context, False)
        pieces.append(")")
        del context[len(context) - len(binders) :]
        self.variables.release(depth)
