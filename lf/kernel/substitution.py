"""Hereditary substitution: it reduces the redexes that it makes, so canonical forms stay canonical."""

from __future__ import annotations

from typing import Final, final

from lf.kernel.constants import Constant
from lf.kernel.depth import memory_shortage
from lf.kernel.terms import IS_COMPILED, SHARED_SIZE, App, Lam, LimitExceeded, Pi, Term, Var, variable

MAX_STEPS: Final = 100_000_000
_NOTHING: Final[list[Term]] = []


def check_memory() -> None:
    shortage = memory_shortage()
    if shortage:
        raise LimitExceeded(shortage)


@final
class Rewriter:
    """Substitution under a budget of steps, as a small term can have an enormous normal form."""

    def __init__(self, steps: int = MAX_STEPS) -> None:
        self.budget = steps
        self.steps_left = steps
        self._shared: dict[tuple[Term, int], Term] | None = None

    def step(self) -> None:
        self.steps_left -= 1
        if self.steps_left < 0:
            raise LimitExceeded(f"the work takes more than {self.budget:,} steps")
        if not self.steps_left & 0x3FFF:
            check_memory()

    def substitute(self, term: Term, values: list[Term], lift: int = 0) -> Term:
        """If Γ, x1..xn ⊢ M : A and Γ, Δ ⊢ values : x1..xn with |Δ| = lift, then Γ, Δ ⊢ result : A[values]."""
        if isinstance(term, Var) and not term.args and term.index < len(values):
            return values[len(values) - 1 - term.index]
        if term.size < SHARED_SIZE:
            return self._walk(term, values, lift, 0)
        outer = self._shared
        self._shared = {}
        result = self._walk(term, values, lift, 0)
        self._shared = outer
        return result

    def shift(self, term: Term, amount: int) -> Term:
        return self.substitute(term, _NOTHING, amount) if amount else term

    def apply(self, function: Term, args: list[Term], lift: int = 0) -> Term:
        """The canonical form of `function`, shifted by `lift`, applied to `args`."""
        body = function
        unchanged = lift == len(args) or function.loose == 0
        index = len(args)
        for arg in args:
            if not isinstance(body, Lam):
                raise ValueError("a term that is not η-long was applied")
            body = body.body
            index -= 1
            unchanged = unchanged and isinstance(arg, Var) and arg.index == index and not arg.args
        return body if unchanged else self.substitute(body, args, lift)

    def unfold(self, term: App) -> Term | None:
        """The term with its head replaced by that constant's definition, if it has one."""
        head = term.head
        if not isinstance(head, Constant) or head.definition is None:
            return None
        self.step()
        return self.apply(head.definition, list(term.args))

    def expose(self, term: Term) -> Term:
        """The term with definitions unfolded until none is at its head."""
        while isinstance(term, App):
            unfolded = self.unfold(term)
            if unfolded is None:
                break
            term = unfolded
        return term

    def _walk(self, term: Term, values: list[Term], lift: int, depth: int) -> Term:
        if term.loose <= depth:
            return term
        shared = self._shared
        if term.size < SHARED_SIZE or shared is None:
            return self._rebuild(term, values, lift, depth)
        result = shared.get((term, depth))
        if result is None:
            result = shared[term, depth] = self._rebuild(term, values, lift, depth)
        return result

    def _walk_all(
        self, args: tuple[Term, ...], values: list[Term], lift: int, depth: int
    ) -> tuple[Term, ...]:
        if IS_COMPILED:
            return tuple(self._walk(arg, values, lift, depth) for arg in args)
        return tuple([self._walk(arg, values, lift, depth) for arg in args])

    def _rebuild(self, term: Term, values: list[Term], lift: int, depth: int) -> Term:
        self.step()
        if isinstance(term, App):
            return App(term.head, self._walk_all(term.args, values, lift, depth))
        if isinstance(term, Var):
            index = term.index
            position = len(values) - 1 - (index - depth)
            if index >= depth and position >= 0:
                if not term.args:
                    return self.shift(values[position], depth)
                args = [self._walk(arg, values, lift, depth) for arg in term.args]
                return self.apply(values[position], args, depth)
            if index >= depth:
                index += lift - len(values)
            if not term.args:
                return variable(index)
            return Var(index, self._walk_all(term.args, values, lift, depth))
        if isinstance(term, Lam):
            return Lam(term.name, self._walk(term.body, values, lift, depth + 1))
        domain = self._walk(term.domain, values, lift, depth)
        return Pi(term.name, domain, self._walk(term.body, values, lift, depth + term.binds), term.binds)
