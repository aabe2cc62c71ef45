"""Hereditary substitution: it reduces the redexes that it makes, so canonical forms stay canonical."""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i32, i64

from lf.kernel import terms
from lf.kernel.constants import Constant
from lf.kernel.depth import memory_shortage
from lf.kernel.terms import IS_COMPILED, SHARED_SIZE, App, Lam, LimitExceeded, Measures, Pi, Term, Var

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
        self.budget = min(steps, 1 << 62)
        self.steps_left: i64 = self.budget
        self._shared: dict[tuple[Term, int], Term] | None = None

    def step(self) -> None:
        self.steps_left -= 1
        if self.steps_left <= 0 or not self.steps_left & 0x3FFF:
            self._check_limits()

    def _check_limits(self) -> None:
        if self.steps_left < 0:
            raise LimitExceeded(f"the work takes more than {self.budget:,} steps")
        check_memory()

    def substitute(self, term: Term, values: list[Term], lift: int = 0) -> Term:
        """If Γ, x1..xn ⊢ M : A and Γ, Δ ⊢ values : x1..xn with |Δ| = lift, then Γ, Δ ⊢ result : A[values]."""
        measures: Measures = term
        if not measures.loose:
            return term
        if isinstance(term, Var) and not term.args and term.index < len(values):
            return values[len(values) - 1 - term.index]
        if measures.size < SHARED_SIZE:
            return self._rebuild(term, values, lift, 0)
        outer = self._shared
        self._shared = {}
        result = self._walk(term, values, lift, 0)
        self._shared = outer
        return result

    def shift(self, term: Term, amount: int) -> Term:
        measures: Measures = term
        return self.substitute(term, _NOTHING, amount) if amount and measures.loose else term

    def apply(self, function: Term, args: list[Term], lift: int = 0) -> Term:
        return self.reduce(function, tuple(args), lift)

    def reduce(self, function: Term, args: tuple[Term, ...], lift: int) -> Term:
        """The canonical form of `function`, shifted by `lift`, applied to `args`."""
        body = function
        unchanged = lift == len(args) or function.loose == 0
        index: i32 = len(args)
        for arg in args:
            if not isinstance(body, Lam):
                raise ValueError("a term that is not η-long was applied")
            body = body.body
            index -= 1
            unchanged = unchanged and isinstance(arg, Var) and arg.index == index and not arg.args
        return body if unchanged else self.substitute(body, list(args), lift)

    def unfold(self, term: App) -> Term | None:
        """The term with its head replaced by that constant's definition, if it has one."""
        head = term.head
        if not isinstance(head, Constant) or head.definition is None:
            return None
        self.step()
        return self.reduce(head.definition, term.args, 0)

    def expose(self, term: Term) -> Term:
        """The term with definitions unfolded until none is at its head."""
        while isinstance(term, App) and term.head.is_defined:
            term = self.unfold(term) or term
        return term

    def _walk(self, term: Term, values: list[Term], lift: i32, depth: i32) -> Term:
        measures: Measures = term
        if measures.loose <= depth:
            return term
        if measures.size < SHARED_SIZE or (shared := self._shared) is None:
            return self._rebuild(term, values, lift, depth)
        result = shared.get((term, depth))
        if result is None:
            result = shared[term, depth] = self._rebuild(term, values, lift, depth)
        return result

    def _walk_all(
        self, args: tuple[Term, ...], values: list[Term], lift: i32, depth: i32
    ) -> tuple[Term, ...]:
        if IS_COMPILED:
            return tuple(self._walk(arg, values, lift, depth) for arg in args)
        return tuple([self._walk(arg, values, lift, depth) for arg in args])

    def _rebuild(self, term: Term, values: list[Term], lift: i32, depth: i32) -> Term:
        self.step()
        count: i32 = len(values)
        if isinstance(term, Var):
            args = term.args
            for arg in term.args:
                if arg.loose > depth:
                    args = self._walk_all(term.args, values, lift, depth)
                    break
            index: i32 = term.index
            if depth <= index < depth + count:
                value = values[count - 1 - (index - depth)]
                return self.reduce(value, args, depth) if args else self.shift(value, depth)
            if index >= depth:
                index += lift - count
            return Var(index, args) if args else terms.variable(index)
        if isinstance(term, App):
            return App(term.head, self._walk_all(term.args, values, lift, depth))
        if isinstance(term, Lam):
            # The η-long form of a variable becomes its value, which is η-long too.
            body = terms.eta_body(term) if count and term.size < SHARED_SIZE else None
            if isinstance(body, Var) and term.loose <= depth + count:
                return self.shift(values[count - (term.loose - depth)], depth)
            return Lam(term.name, self._walk(term.body, values, lift, depth + 1))
        domain = self._walk(term.domain, values, lift, depth)
        return Pi(term.name, domain, self._walk(term.body, values, lift, depth + term.binds), term.binds)
