"""Exact feasibility of linear inequalities. A row `[c, a1, ..., an]` says c + a1·x1 + ... + an·xn >= 0."""

from __future__ import annotations

from fractions import Fraction
from math import floor, gcd
from typing import Final, final

# How many branches the search for an integer point may take before it calls the question open.
_MAX_BRANCHES: Final = 400

# A row of the tableau says: denominator · its variable = constant + delta·δ + Σ coefficient · column.
_DENOMINATOR: Final = 0
_CONSTANT: Final = 1
_DELTA: Final = 2
_FIRST: Final = 3


@final
class Tableau:
    """Asks whether all rows can be at least δ, for an infinitesimal δ if `strictly` and else for 0.

    Variable i >= 0 is what row i exceeds δ by, and must not be negative; variable -1-j is xj, and is free.
    """

    def __init__(self, rows: list[list[int]], strictly: bool) -> None:
        self._rows = [[1, row[0], -1 if strictly else 0, *row[1:]] for row in rows]
        self._strictly = strictly
        self._width = len(rows[0]) - 1
        self._basic = list(range(len(rows)))
        self._columns = [-1 - column for column in range(self._width)]
        # After a failure: rows that can hold only as equations, or none if they cannot hold at all.
        self.tight: list[int] = []

    def solve(self) -> bool:
        rows, basic = self._rows, self._basic
        for column in range(self._width):
            for row in range(len(rows)):
                if basic[row] >= 0 and rows[row][_FIRST + column]:
                    self._pivot(row, column)
                    break
        while True:  # Choosing the least variable each time is Bland's rule, which cannot cycle.
            leaving = -1
            for row in range(len(rows)):
                if basic[row] >= 0 and (rows[row][_CONSTANT] or rows[row][_DELTA]) < 0:
                    if leaving < 0 or basic[row] < basic[leaving]:
                        leaving = row
            if leaving < 0:
                return True
            entries = rows[leaving]
            entering = -1
            for column in range(self._width):
                if entries[_FIRST + column] > 0:
                    if entering < 0 or self._columns[column] < self._columns[entering]:
                        entering = column
            if entering < 0:
                if entries[_CONSTANT] == 0:  # a sum of variables that cannot be negative is zero
                    used = [self._columns[each] for each in range(self._width) if entries[_FIRST + each]]
                    self.tight = [basic[leaving], *used]
                return False
            self._pivot(leaving, entering)

    def point(self) -> list[Fraction]:
        """A solution, after a success without `strictly`: only then are the rows of the xj kept true."""
        point = [Fraction(0)] * self._width
        for row in range(len(self._rows)):
            if self._basic[row] < 0:
                entries = self._rows[row]
                point[-1 - self._basic[row]] = Fraction(entries[_CONSTANT], entries[_DENOMINATOR])
        return point

    def _pivot(self, row: int, column: int) -> None:
        place = _FIRST + column
        old = self._rows[row]
        sign = 1 if old[place] > 0 else -1
        solved = [-sign * entry for entry in old]
        solved[_DENOMINATOR], solved[place] = sign * old[place], sign * old[_DENOMINATOR]
        scale = solved[_DENOMINATOR]
        for other in range(len(self._rows)):
            entries = self._rows[other]
            factor = entries[place]
            if factor and other != row and (self._basic[other] >= 0 or not self._strictly):
                entries[place] = 0
                entries[_DENOMINATOR] *= scale
                for position in range(_CONSTANT, len(entries)):
                    entries[position] = entries[position] * scale + factor * solved[position]
                if entries[_DENOMINATOR] != 1:
                    divisor = gcd(*entries)
                    self._rows[other] = [entry // divisor for entry in entries]
        self._rows[row] = solved
        self._basic[row], self._columns[column] = self._columns[column], self._basic[row]


def bound_row(width: int, column: int, sign: int, value: int) -> list[int]:
    """The row that says x >= value if `sign` is 1, and x <= value if it is -1."""
    return [-sign * value] + [sign if each == column else 0 for each in range(width)]


@final
class IntegerSearch:
    """Branch and bound. If `point` gives None and `gave_up` is set, there may be a solution after all."""

    def __init__(self) -> None:
        self.gave_up = False

    def point(self, rows: list[list[int]]) -> list[int] | None:
        self.gave_up = False
        waiting = [rows]
        for _ in range(_MAX_BRANCHES):
            if not waiting:
                return None
            branch = waiting.pop(0)
            tableau = Tableau(branch, False)
            if tableau.solve():
                point = tableau.point()
                fractional = [column for column in range(len(point)) if point[column].denominator != 1]
                if not fractional:
                    return [value.numerator for value in point]
                column = fractional[0]
                below = floor(point[column])
                for bound in (
                    bound_row(len(point), column, -1, below),
                    bound_row(len(point), column, 1, below + 1),
                ):
                    waiting.append([row for row in branch if row[1:] != bound[1:]] + [bound])
        self.gave_up = bool(waiting)
        return None
