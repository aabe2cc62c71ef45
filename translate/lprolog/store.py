"""What unification changes: bindings, the trail that undoes them, and delayed equations."""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i64

from translate.lprolog.limits import MAX_STEP_EFFORT, Undecided
from translate.lprolog.terms import FLEXIBLE, MODULE_LEVEL, MORE, NOTHING, REF, VAR, Term, branch

# A step that has visited this many nodes may be unfolding a shared term, so from then on the
# traversals remember what they have done. Ordinary steps never pay for that.
SHARING_EFFORT: Final = 50_000

# The stamp of a variable that occurs in a delayed equation. It is older than any choice point, so
# binding one always takes the path that trails.
WATCHED: Final = -1


@final
class Equation:
    """A list of equations outside the pattern fragment. Their sides may have loose indices."""

    def __init__(self, left: Term, right: Term, rest: Equation | None) -> None:
        self.left = left
        self.right = right
        self.rest = rest


@final
class Store:
    def __init__(self) -> None:
        self.stamp: i64 = 0  # variables with a lower stamp are older than the latest choice point
        self.level: i64 = MODULE_LEVEL
        self.trail = NOTHING  # linked through each bound variable's `right`
        self.delayed: Equation | None = None
        self.woken = False
        self.is_closing = False  # see `unify.close_scopes`
        self.effort: i64 = 0  # nodes visited since `settle`
        self.unified: set[tuple[Term, Term]] = set()
        self.visited: set[Term] = set()
        self.shifted: dict[tuple[Term, int, int], Term] = {}
        self.substituted: dict[tuple[Term, int, int], tuple[Term, list[Term]]] = {}

    def variable(self, level: i64) -> Term:
        return Term(VAR, self.stamp, 0, FLEXIBLE + level)

    def bind(self, variable: Term, value: Term) -> None:
        variable.tag = REF
        variable.left = value
        if variable.number < self.stamp:
            variable.right = self.trail
            self.trail = variable
            if variable.number == WATCHED:
                self.woken = True

    def rebind(self, variable: Term, value: Term) -> None:
        """Replace a bound variable's value by one that the present bindings make equal to it."""
        if variable.number < self.stamp:
            self.trail = branch(MORE, 2, branch(MORE, 2, variable, variable.left), self.trail)
        variable.left = value

    def undo(self, mark: Term) -> None:
        """Unbind the variables trailed since `trail` was `mark`."""
        variable = self.trail
        while variable is not mark:
            earlier = variable.right
            if variable.tag == REF:
                variable.tag = VAR
                variable.left = NOTHING
                variable.right = NOTHING
            else:  # an entry made by `rebind`
                variable.left.left.left = variable.left.right
            variable = earlier
        self.trail = mark
        self.woken = False

    def tidy(self, mark: Term) -> i64:
        """Drop what was trailed since `mark` for choice points that a cut has removed; count the rest."""
        kept: list[Term] = []
        entry = self.trail
        while entry is not mark:
            earlier = entry.right
            variable = entry if entry.tag == REF else entry.left.left
            if variable.number < self.stamp:
                kept.append(entry)
            else:
                entry.right = NOTHING
            entry = earlier
        self.trail = mark
        for entry in reversed(kept):
            entry.right = self.trail
            self.trail = entry
        return len(kept)

    def check_effort(self) -> None:
        if self.effort > MAX_STEP_EFFORT:
            raise Undecided(f"one step would visit more than the limit of {MAX_STEP_EFFORT:,} subterms")

    def settle(self) -> i64:
        """The effort spent. What was remembered holds only until something fails, so it is dropped."""
        effort = self.effort
        self.effort = 0
        if effort > SHARING_EFFORT:
            self.unified.clear()
            self.visited.clear()
            self.shifted.clear()
            self.substituted.clear()
        return effort
