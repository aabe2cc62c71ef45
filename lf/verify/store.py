"""What is known of variables in the current case, and terms as they are in the light of it."""

from __future__ import annotations

from typing import final

from lf.kernel.constants import Constant
from lf.kernel.depth import SAFE_DEPTH, depth_limit
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import App, Lam, LimitExceeded, Term, Var
from lf.verify.logic import Instance, Variable
from lf.verify.shapes import indexed


@final
class Store:
    def __init__(self) -> None:
        self.rewriter = Rewriter()
        self.trail: list[Variable] = []
        self.instances: list[Instance] = []  # all that have been settled
        self._work = 0

    def release(self) -> None:
        """When the work is done. An instance and its parameters form a cycle, which nothing would free."""
        for instance in self.instances:
            for parameter in instance.parameters:
                parameter.instance = None
        self.instances = []

    def begin(self) -> None:
        """Start on one split, match or comparison."""
        self._work = 0

    def bind(self, variable: Variable, value: Term) -> None:
        variable.value = value
        self.trail.append(variable)

    def undo(self, mark: int) -> None:
        """Forget what was bound since the trail had this length."""
        while len(self.trail) > mark:
            self.trail.pop().value = None

    def normal(self, term: Term) -> Term:
        """The term with no definition, and no variable that has a value, at its head."""
        self.rewriter.step()
        while True:
            self._work += 1
            # No traversal goes deeper than the steps that it takes, so this keeps the stack within bounds.
            if self._work > SAFE_DEPTH and self._work > depth_limit():
                raise LimitExceeded(f"one step of a certificate visits more than {depth_limit():,} terms")
            if not isinstance(term, App):
                return term
            head = term.head
            value: Term | None = None
            if isinstance(head, Variable):
                value = head.value
            elif isinstance(head, Constant):
                value = head.definition
            if value is None:
                return term
            term = self.rewriter.reduce(value, term.args, 0) if term.args else value

    def equal(self, left: Term, right: Term) -> bool:
        """Whether two objects are the same, whatever their variables stand for."""
        if left is right:
            return True
        left, right = self.normal(left), self.normal(right)
        if left is right:
            return True
        if isinstance(left, Lam):
            return isinstance(right, Lam) and self.equal(left.body, right.body)
        if not same_head(left, right):
            return False
        lefts, rights = arguments(left), arguments(right)
        for at in range(len(lefts)):
            if not self.equal(lefts[at], rights[at]):
                return False
        return True

    def same_shape(self, one: Term, other: Term) -> bool:
        """Whether terms of the two types have the same η-long form."""
        return self.equal(indexed(self.rewriter, 0, one), indexed(self.rewriter, 0, other))

    def as_head(self, term: Term) -> Term | None:
        """If the term is the η-long form of a head, its body. The arguments there count its abstractions."""
        count = 0
        term = self.normal(term)
        while isinstance(term, Lam):
            term = self.normal(term.body)
            count += 1
        args = arguments(term)
        if len(args) != count or (isinstance(term, Var) and term.index < count):
            return None
        for at in range(count):
            if self.as_index(args[at]) != count - 1 - at:
                return None
        return term

    def as_index(self, term: Term) -> int:
        """The index of the bound variable of which the term is the η-long form, or -1."""
        if isinstance(term, Var) and not term.args:
            return term.index
        body = self.as_head(term)
        return body.index - len(body.args) if isinstance(body, Var) else -1

    def as_pattern(self, args: tuple[Term, ...]) -> list[int] | None:
        """The indices of the arguments, if they are distinct bound variables."""
        indices: list[int] = []
        for arg in args:
            index = self.as_index(arg)
            if index < 0 or index in indices:
                return None
            indices.append(index)
        return indices


def arguments(term: Term) -> tuple[Term, ...]:
    return term.args if isinstance(term, App) or isinstance(term, Var) else ()


def same_head(left: Term, right: Term) -> bool:
    if isinstance(left, App):
        return isinstance(right, App) and left.head is right.head
    is_same_variable = isinstance(left, Var) and isinstance(right, Var) and left.index == right.index
    return is_same_variable and len(arguments(left)) == len(arguments(right))


def head_variable(term: Term) -> Variable | None:
    head = term.head if isinstance(term, App) else None
    return head if isinstance(head, Variable) else None


def flexible_head(term: Term) -> Variable | None:
    """The variable at the head of a normal term, unless it is a parameter."""
    head = head_variable(term)
    return head if head is not None and head.instance is None else None
