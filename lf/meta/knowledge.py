"""What is known of a clause's variables at one point of its execution."""

from __future__ import annotations

from enum import Enum, auto
from typing import final

from lf.elaborate.metas import Meta, eta_variable
from lf.elaborate.walks import body_of, parts_of
from lf.kernel.constants import Constant
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import SHARED_SIZE, App, Head, Lam, Pi, Term, eta_body


class Status(Enum):
    FREE = auto()
    TOUCHED = auto()  # it may have been instantiated in part
    GROUND = auto()
    DETERMINED = auto()  # ground, and the same in all derivations with the same inputs
    PARAMETER = auto()


@final
class Knowledge:
    """Variables and parameters are rigid metavariables, and each must be introduced before it is met."""

    def __init__(self, rewriter: Rewriter) -> None:
        self.status: dict[Meta, Status] = {}
        self.parameters = 0  # how many have been introduced
        self._rewriter = rewriter
        self._scope_of: dict[Meta, int] = {}  # how many parameters were introduced before each, if any
        self._seen: set[Term] = set()  # the large terms that the current traversal has met

    def introduce(self, meta: Meta, status: Status) -> None:
        self.status[meta] = status
        if self.parameters:
            self._scope_of[meta] = self.parameters
        if status is Status.PARAMETER:
            self.parameters += 1

    def is_unknown(self, variable: Meta) -> bool:
        status = self.status[variable]
        return status is Status.FREE or status is Status.TOUCHED

    def is_parameter_since(self, meta: Meta, parameters: int) -> bool:
        return self.status[meta] is Status.PARAMETER and self._scope_of.get(meta, 0) >= parameters

    def learn(self, term: Term, status: Status) -> None:
        """The term has been unified with a ground one, which grounds its strict variables: those that are
        applied to distinct parameters of their own, and lie under constructors and parameters alone."""
        self._begin()
        self._learn(term, status)

    def unknown_in(self, term: Term) -> Meta | None:
        """A variable that may keep the term from being ground."""
        self._begin()
        return self._unknown_in(term)

    def variables(self, term: Term) -> list[Meta]:
        """Each occurrence of a variable or parameter."""
        found: list[Meta] = []
        self._gather(term, found, set())
        return found

    def is_strict(self, variable: Meta, term: Term) -> bool:
        self._begin()
        return self._is_strict(variable, term)

    def _begin(self) -> None:
        if self._seen:
            self._seen.clear()

    def _is_new(self, term: Term, seen: set[Term]) -> bool:
        """Whether the current traversal must look into the term."""
        if term.fixed:
            return False
        if term.size >= SHARED_SIZE:
            if term in seen:
                return False
            seen.add(term)
        self._rewriter.step()
        return True

    def _learn(self, term: Term, status: Status) -> None:
        term = body_of(term)
        if isinstance(term, Pi) or not self._is_new(term, self._seen):
            return
        if isinstance(term, App):
            head = term.head
            if isinstance(head, Meta) and self.status[head] is not Status.PARAMETER:
                if not term.args or self._is_pattern(head, term.args):
                    self.status[head] = status
                else:
                    self._touch(term)
                return
            if isinstance(head, Constant) and not head.injective:
                self._touch(term)
                return
        for arg in term.args:
            self._learn(arg, status)

    def _touch(self, term: Term) -> None:
        for variable in self.variables(term):
            if self.status[variable] is Status.FREE:
                self.status[variable] = Status.TOUCHED

    def _is_pattern(self, head: Meta, args: tuple[Term, ...]) -> bool:
        """Whether the arguments are distinct bound variables, or parameters that are newer than the head."""
        if len(args) == 1 and eta_variable(args[0]) >= 0:
            return True
        indices: list[int] = []
        parameters: list[Meta] = []
        for arg in args:
            index = eta_variable(arg)
            parameter = None if index >= 0 else eta_parameter(arg)
            if parameter is not None:
                if (
                    not self.is_parameter_since(parameter, self._scope_of.get(head, 0))
                    or parameter in parameters
                ):
                    return False
                parameters.append(parameter)
            elif index < 0 or index in indices:
                return False
            else:
                indices.append(index)
        return True

    def _unknown_in(self, term: Term) -> Meta | None:
        while isinstance(term, Lam):
            term = term.body
        if not self._is_new(term, self._seen):
            return None
        if isinstance(term, Pi):
            return self._unknown_in(term.domain) or self._unknown_in(term.body)
        if isinstance(term, App):
            head = term.head
            if isinstance(head, Meta) and self.is_unknown(head):
                return head
        for arg in term.args:
            unknown = self._unknown_in(arg)
            if unknown is not None:
                return unknown
        return None

    def _gather(self, term: Term, found: list[Meta], seen: set[Term]) -> None:
        if self._is_new(term, seen):
            if isinstance(term, App) and isinstance(term.head, Meta):
                found.append(term.head)
            for part in parts_of(term):
                self._gather(part, found, seen)

    def _is_strict(self, variable: Meta, term: Term) -> bool:
        if not self._is_new(term, self._seen):
            return False
        if isinstance(term, App):
            head = term.head
            if isinstance(head, Meta) and (head is variable or self.status[head] is not Status.PARAMETER):
                return head is variable and self._is_pattern(head, term.args)
            if isinstance(head, Constant) and not head.injective:
                return False
        for arg in parts_of(term):
            if self._is_strict(variable, arg):
                return True
        return False


def eta_parameter(term: Term) -> Meta | None:
    """The metavariable of which the term is the η-long form, if any."""
    head = eta_head(term)
    return head if isinstance(head, Meta) else None


def eta_head(term: Term) -> Head | None:
    body = eta_body(term)
    return body.head if isinstance(body, App) else None
