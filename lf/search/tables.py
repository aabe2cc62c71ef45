"""What a table holds: goals and answers, told apart up to the names of their metavariables."""

from __future__ import annotations

from typing import Final, final

from lf.elaborate.metas import Meta
from lf.elaborate.unifier import Constraint, Equation, Unifier
from lf.kernel.depth import SAFE_DEPTH
from lf.kernel.terms import App, Head, Lam, Pi, Term, Var, check_depth
from lf.search.clauses import DelayedGoals

# In a list of conditions, `EQUALS left right` is an equation; any other atom is a goal of a domain.
EQUALS: Final = Head("=", True)

_LAMBDA: Final = "lambda"
_META: Final = "meta"


def conditions_of(constraint: Constraint) -> list[App]:
    if isinstance(constraint, Equation):
        return [App(EQUALS, (constraint.left, constraint.right))]
    assert isinstance(constraint, DelayedGoals)
    return constraint.goals()


@final
class Variants:
    """Numbers terms so that equal numbers mean equal terms, metavariables being counted as they come."""

    def __init__(self, unifier: Unifier, numbers: dict[tuple[object, ...], int]) -> None:
        self.metas: list[Meta] = []
        self._unifier = unifier
        self._numbers = numbers
        self._positions: dict[Meta, int] = {}
        self._fixed: dict[Term, int] = {}
        self._open: dict[Term, int] = {}

    def restart(self) -> None:
        self.metas = []
        self._positions.clear()
        self._open.clear()

    def conditions(self) -> list[App]:
        """The postponed constraints that bear on the metavariables met so far, or on none at all."""
        found: list[App] = []
        waiting = self._unifier.constraints
        while waiting:
            rest: list[Constraint] = []
            for constraint in waiting:
                blockers = constraint.blockers
                if not blockers or any(meta in self._positions for meta in blockers):
                    for condition in conditions_of(constraint):
                        self.number(condition, 0)
                        found.append(condition)
                else:
                    rest.append(constraint)
            if len(rest) == len(waiting):
                break
            waiting = rest
        return found

    def number(self, term: Term, nesting: int) -> int:
        term = self._unifier.head_normal(term)
        known = self._fixed if term.fixed else self._open
        number = known.get(term)
        if number is not None:
            return number
        if nesting > SAFE_DEPTH:
            check_depth(nesting)
        nesting += 1
        parts: list[object]
        if isinstance(term, Lam):
            parts = [_LAMBDA, self.number(term.body, nesting)]
        elif isinstance(term, Pi):
            parts = [None, term.binds, self.number(term.domain, nesting), self.number(term.body, nesting)]
        else:
            head = None if isinstance(term, Var) else term.head
            if isinstance(head, Meta):
                if head not in self._positions:
                    self._positions[head] = len(self.metas)
                    self.metas.append(head)
                parts = [_META, self._positions[head]]
            else:
                parts = [term.index if isinstance(term, Var) else head]
            for arg in term.args:
                parts.append(self.number(arg, nesting))
        number = known[term] = self._numbers.setdefault(tuple(parts), len(self._numbers))
        return number


@final
class Answer:
    """A value for each metavariable of the goal. The metavariables in it are its own, and never solved."""

    def __init__(self, values: list[Term], conditions: list[Term], proof: Term) -> None:
        self.values = values
        self.conditions = conditions
        self.proof = proof


@final
class Entry:
    """A goal's answers. A repeated call sees only the first `released`, which earlier stages found."""

    def __init__(self, is_kept: bool) -> None:
        self.answers: list[Answer] = []
        self.known: set[tuple[int, ...]] = set()
        self.released = 0
        self.is_kept = is_kept
        self.is_complete = False


@final
class Table:
    def __init__(self) -> None:
        self.numbers: dict[tuple[object, ...], int] = {}
        self.entries: dict[tuple[int, ...], Entry] = {}
