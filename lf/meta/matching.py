"""Matching a clause's head against a coverage goal, whose variables stand for any terms.

A pattern lies under the clause's variables, its slots. It is matched in two passes: a cheap one that
compares heads and finds what to split, and, if nothing is left to split, one that finds the slots' values.
"""

from __future__ import annotations

from enum import Enum, auto
from typing import final

from lf.elaborate.frames import UNSET
from lf.elaborate.inversion import Inversion
from lf.elaborate.metas import Meta, eta_expand, eta_variable
from lf.elaborate.occurrences import is_local_pattern, occurs
from lf.elaborate.store import keeps_arguments
from lf.elaborate.unifier import Unifier
from lf.elaborate.walks import constant_head
from lf.kernel.terms import SHARED_SIZE, App, Lam, Pi, Term, Var, variable
from lf.meta.clauses import Entry
from lf.syntax.scope import Symbol


class Outcome(Enum):
    CLASH = auto()  # no instance of the goal matches
    APART = auto()  # the goal does not match, and splitting it is not known to help
    SPLIT = auto()  # the goal may match once a candidate is split
    COVERED = auto()


@final
class Pattern:
    """The arguments to be matched, under `depth` local variables, which are under `binders`."""

    def __init__(self, binders: list[Pi], depth: int, args: list[Term], symbol: Symbol | None) -> None:
        self.binders = binders
        self.depth = depth
        self.args = args
        self.symbol = symbol
        self.entry: Entry | None = None  # of which it is a parameter


@final
class Matcher:
    def __init__(self, unifier: Unifier) -> None:
        self.candidates: list[Meta] = []  # each `match` that gives Outcome.SPLIT adds to these
        self.unequal: tuple[Term, Term] | None = None  # two parts of the goal that a slot must both be
        self._unifier = unifier
        self._slots: list[Term] = []
        self._waiting: list[tuple[Term, Term, int]] = []
        self._lasting = True

    def match(self, pattern: Pattern, goal: list[Term]) -> Outcome:
        """COVERED only if some values of the slots make the pattern equal to the goal as it stands."""
        before = len(self.candidates)
        self._lasting = True
        args = pattern.args
        for position in range(len(args)):
            if not self._heads_agree(args[position], goal[position], pattern.depth):
                del self.candidates[before:]
                return Outcome.CLASH if self._lasting else Outcome.APART
        if len(self.candidates) > before:
            return Outcome.SPLIT
        self._slots = [UNSET for _ in pattern.binders]
        self._waiting = []
        for position in range(len(args)):
            if not self._assign(args[position], goal[position], pattern.depth):
                return Outcome.APART
        return Outcome.COVERED if not self._waiting or self._finish(pattern.binders) else Outcome.APART

    def _heads_agree(self, pattern: Term, term: Term, depth: int) -> bool:
        if isinstance(pattern, Var):
            if pattern.index >= depth:
                return True
        elif not isinstance(pattern, App):
            if isinstance(pattern, Lam) and isinstance(term, Lam):
                return self._heads_agree(pattern.body, term.body, depth + 1)
            return False
        elif not pattern.head.fixed:
            self._unifier.rewriter.step()
            pattern = self._unifier.head_normal(pattern)
            if not isinstance(pattern, App):
                return self._heads_agree(pattern, term, depth)
        term = self._unifier.head_normal(term)
        if isinstance(term, App):
            head = term.head
            if not isinstance(pattern, App) or pattern.head is not head:
                if isinstance(head, Meta) and head.flexible:
                    # An assumption's pattern grows with the variables in it, so splitting never catches up.
                    if not pattern.fixed and self._unifier.may_occur(head, pattern):
                        self._lasting = False
                        return False
                    self.candidates.append(head)
                    return True
                self._lasting = head.fixed and not _is_operation(term) and not _is_operation(pattern)
                return False
            if not keeps_arguments(term):
                return True  # what may vanish gives neither a clash nor a candidate
        elif not isinstance(term, Var) or not isinstance(pattern, Var) or term.index != pattern.index:
            self._lasting = not _is_operation(pattern)
            return False
        patterns, args = pattern.args, term.args
        if pattern.size > 16:
            self._unifier.rewriter.step()
        for position in range(len(patterns)):
            if not self._heads_agree(patterns[position], args[position], depth):
                return False
        return True

    def _assign(self, pattern: Term, term: Term, depth: int) -> bool:
        """Give values to slots so that the pattern becomes the term."""
        if pattern.loose <= depth:
            return self._equal(pattern, term)
        if isinstance(pattern, Var) and pattern.index >= depth:
            return self._assign_slot(pattern, term, depth)
        if isinstance(pattern, Lam):
            return isinstance(term, Lam) and self._assign(pattern.body, term.body, depth + 1)
        pattern = self._unifier.head_normal(pattern)
        term = self._unifier.head_normal(term)
        if isinstance(pattern, App) and isinstance(term, App) and pattern.head is term.head:
            patterns, args = pattern.args, term.args
        elif isinstance(pattern, Var) and pattern.index >= depth:
            return self._assign_slot(pattern, term, depth)
        elif isinstance(pattern, Var) and isinstance(term, Var) and pattern.index == term.index:
            patterns, args = pattern.args, term.args
        else:
            return False
        for position in range(len(patterns)):
            if not self._assign(patterns[position], args[position], depth):
                return False
        return True

    def _assign_slot(self, pattern: Var, term: Term, depth: int) -> bool:
        position = len(self._slots) - 1 - (pattern.index - depth)
        value = self._slots[position]
        args = pattern.args
        if args and not is_local_pattern(args, depth):
            self._waiting.append((pattern, term, depth))
            return True
        if value is not UNSET:
            known = self._unifier.rewriter.apply(value, list(args)) if args else value
            if self._equal(known, term):
                return True
            self.unequal = (known, term)
            return False
        if term.loose:
            renamed = self._renamed(term, [eta_variable(arg) for arg in args], depth)
            if renamed is None:
                return False
            term = renamed
        for _ in args:
            term = Lam("", term)
        self._slots[position] = term
        return True

    def _renamed(self, term: Term, indices: list[int], depth: int) -> Term | None:
        """The term as a body for these variables alone, unless it mentions another."""
        if len(indices) == depth and all(indices[each] == depth - 1 - each for each in range(depth)):
            return term
        term = self._unifier.resolve(term)
        if any(index not in indices and occurs(index, term) for index in range(term.loose)):
            return None
        return Inversion(self._unifier, Meta("", None, term, False), indices).run(term)

    def _finish(self, binders: list[Pi]) -> bool:
        """Match the parts outside the pattern fragment, once the slots at their heads have values."""
        rewriter = self._unifier.rewriter
        count = len(binders)
        while self._waiting:
            waiting, self._waiting = self._waiting, []
            progress = False
            for pattern, term, depth in waiting:
                assert isinstance(pattern, Var)
                if self._slots[count - 1 - (pattern.index - depth)] is UNSET:
                    self._waiting.append((pattern, term, depth))
                    continue
                progress = True
                values = [
                    eta_expand(rewriter, variable(count - 1 - each), binders[each].domain)
                    if value is UNSET
                    else value
                    for each, value in enumerate(self._slots)
                ]
                for _ in range(depth):
                    pattern, term = Lam("", pattern), Lam("", term)
                if not self._assign(rewriter.substitute(pattern, values, count), term, 0):
                    return False
            if not progress:
                return False
        return True

    def _equal(self, left: Term, right: Term) -> bool:
        if left is right:
            return True
        left, right = self._unifier.head_normal(left), self._unifier.head_normal(right)
        if left is right:
            return True
        self._unifier.rewriter.step()
        if isinstance(left, Lam) and isinstance(right, Lam):
            return self._equal(left.body, right.body)
        if _is_operation(left) or _is_operation(right) or left.size >= SHARED_SIZE:
            return self._unifier.already_equal(left, right)
        if isinstance(left, App) and isinstance(right, App) and left.head is right.head:
            lefts, rights = left.args, right.args
        elif isinstance(left, Var) and isinstance(right, Var) and left.index == right.index:
            lefts, rights = left.args, right.args
        else:
            return False
        for position in range(len(lefts)):
            if not self._equal(lefts[position], rights[position]):
                return False
        return True


def _is_operation(term: Term) -> bool:
    head = constant_head(term)
    return head is not None and not head.injective
