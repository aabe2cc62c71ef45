"""Finding the tree of splits that sends every instance of some terms to a pattern.

It uses the verifier's own splitter, so a tree that is found here passes there. A first search makes the
choices that coverage checking does. If that fails, a thorough one tries the others too.
"""

from __future__ import annotations

from collections.abc import Callable
from enum import Enum
from typing import Final, final

from lf.certify.occurrences import path_to, splittable_in
from lf.kernel.terms import App, Head, Lam, Term
from lf.verify.families import Families
from lf.verify.logic import Block, Label, Leaf, Pattern, Split, Tree, Variable
from lf.verify.matching import matches
from lf.verify.shapes import family_of
from lf.verify.splitting import Splitter
from lf.verify.store import arguments, flexible_head, head_variable, same_head

_MAX_THOROUGH_CASES: Final = 20_000
_MAX_SPARE_SPLITS: Final = 4


@final
class Row:
    """The pattern with this number. It is of a parameter of `block`, if one is given."""

    def __init__(self, pattern: Pattern, block: Block | None, number: int) -> None:
        self.pattern = pattern
        self.block = block
        self.number = number


# Given the terms, and a search to go on with: a tree that first learns some equations, if any can be learnt.
Contraction = Callable[[list[Term], Callable[[list[Term]], "Tree | None"]], "Tree | None"]


class _Effort(Enum):
    USUAL = 0
    THOROUGH = 1


@final
class CaseSearch:
    def __init__(self, splitter: Splitter, families: Families, contraction: Contraction | None) -> None:
        self._splitter = splitter
        self._store = splitter.store
        self._families = families
        self._contraction = contraction
        self._effort = _Effort.USUAL
        self._cases_left = 0
        self._blocks: list[Block] = []  # those whose parameters the splits so far have brought in
        self._inexact = 0  # how many of those splits forgot an equation

    def tree(self, terms: list[Term], rows: list[Row]) -> Tree | None:
        self._effort = _Effort.USUAL
        tree = self._cover(terms, rows, 0)
        self._effort, self._cases_left = _Effort.THOROUGH, _MAX_THOROUGH_CASES
        for spare in range(_MAX_SPARE_SPLITS + 1):
            tree = tree or self._cover(terms, rows, spare)
        return tree

    def _cover(self, terms: list[Term], rows: list[Row], spare: int) -> Tree | None:
        """`spare` is the number of splits that may be made though no pattern asks for them."""
        self._store.begin()
        viable: list[Row] = []
        wanted: list[Variable] = []
        wanted_by_absent: list[Variable] = []
        for row in rows:
            found = wanted if row.block is None or row.block in self._blocks else wanted_by_absent
            before = len(found)
            if not self._all_agree(row.pattern.terms, terms, found):
                del found[before:]
            elif len(found) == before and matches(self._store, row.pattern, terms):
                return Leaf(row.number)
            else:
                viable.append(row)
        if self._effort is _Effort.THOROUGH:
            return self._try_everything(terms, viable, spare, wanted, wanted_by_absent)
        for variable in self._last_first(terms, wanted):
            inexact = self._inexact
            tree = self._split(terms, viable, 0, variable)
            if self._inexact == inexact:
                return tree
            self._inexact = inexact
        finite = self._most_finite(terms)
        return None if finite is None else self._split(terms, viable, 0, finite)

    def _try_everything(
        self,
        terms: list[Term],
        rows: list[Row],
        spare: int,
        wanted: list[Variable],
        by_absent: list[Variable],
    ) -> Tree | None:
        self._cases_left -= 1
        if self._cases_left < 0:
            return None
        tree: Tree | None = None
        if self._contraction is not None and not self._inexact:
            tree = self._contraction(terms, lambda copies: self._cover(copies, rows, spare))
        tried = self._last_first(terms, wanted) + self._last_first(terms, by_absent)
        for variable in tried:
            tree = tree or self._split(terms, rows, spare, variable)
        finite = None if tree else self._most_finite(terms)
        if finite is not None and finite not in tried:
            tree = self._split(terms, rows, spare, finite)
        if tree is None and spare:
            for variable in reversed(splittable_in(self._store, terms)):
                if variable not in tried and variable is not finite:
                    tree = tree or self._split(terms, rows, spare - 1, variable)
        return tree

    def _split(self, terms: list[Term], rows: list[Row], spare: int, variable: Variable) -> Tree | None:
        """The usual search gives up a split that forgets an equation, and says so by `_inexact`."""
        splitter, store = self._splitter, self._store
        path = path_to(store, terms, variable)
        if path is None:
            return None
        cases: dict[Label, Tree] = {}
        mark, blocks = len(store.trail), len(self._blocks)
        for label in splitter.labels(variable):
            if splitter.choose(variable, label):
                forgot = 1 if splitter.unifier.unsolved else 0
                self._inexact += forgot
                case: Tree | None = None
                if self._effort is _Effort.THOROUGH or not forgot:
                    if isinstance(label, tuple):
                        self._blocks.append(label[0])
                    case = self._cover(terms, rows, spare)
                    del self._blocks[blocks:]
                    self._inexact -= forgot
                if case is None:
                    store.undo(mark)
                    return None
                cases[label] = case
            store.undo(mark)
        return Split(path, cases)

    def _all_agree(self, patterns: list[Term], terms: list[Term], wanted: list[Variable]) -> bool:
        for at in range(len(patterns)):
            if not self._agrees(patterns[at], terms[at], wanted):
                return False
        return True

    def _agrees(self, pattern: Term, term: Term, wanted: list[Variable]) -> bool:
        """False if no instance of the term can match. The variables that stand in the way are `wanted`."""
        while isinstance(pattern, Lam) and isinstance(term, Lam):
            pattern, term = pattern.body, term.body
        parameter = head_variable(pattern)
        if parameter is not None and parameter.instance is None:
            return True
        term = self._store.normal(term)
        flexible = flexible_head(term)
        if flexible is not None:
            wanted.append(flexible)
            return True
        if parameter is not None:
            other = head_variable(term)
            if other is None or not _same_entry(parameter, other):
                return False
        elif not same_head(pattern, term):
            return False
        patterns, args = arguments(pattern), arguments(term)
        for at in range(len(patterns)):
            if not self._agrees(patterns[at], args[at], wanted):
                return False
        return True

    def _last_first(self, terms: list[Term], wanted: list[Variable]) -> list[Variable]:
        distinct = set(wanted)
        if len(distinct) <= 1:
            return wanted[:1]
        return [each for each in reversed(splittable_in(self._store, terms)) if each in distinct]

    def _most_finite(self, terms: list[Term]) -> Variable | None:
        """The variable with the fewest cases, among those whose cases cannot hold their like again."""
        best: Variable | None = None
        fewest = _MAX_THOROUGH_CASES
        for variable in splittable_in(self._store, terms):
            count = self._count_cases(variable, fewest)
            if count < fewest and path_to(self._store, terms, variable) is not None:
                best, fewest = variable, count
                if count == 0:
                    break
        return best

    def _count_cases(self, variable: Variable, enough: int) -> int:
        splitter, store = self._splitter, self._store
        family = family_of(store.rewriter, variable.type)
        mark = len(store.trail)
        count = 0
        for label in splitter.labels(variable):
            if splitter.choose(variable, label):
                count += 1
                if splitter.unifier.unsolved or self._can_hold(family, variable.value or App(variable, ())):
                    count = enough
            store.undo(mark)
            if count >= enough:
                break
        return count

    def _can_hold(self, family: Head, value: Term) -> bool:
        rewriter = self._store.rewriter
        inner = splittable_in(self._store, [value])
        return any(family in self._families.below(family_of(rewriter, each.type)) for each in inner)


def _same_entry(one: Variable, other: Variable) -> bool:
    left, right = one.instance, other.instance
    return (
        left is not None
        and right is not None
        and left.block is right.block
        and one.position == other.position
    )
