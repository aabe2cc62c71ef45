"""Equations between strings. One is solved if it has one most general solution that is easy to see."""

# build: interpreted

from __future__ import annotations

from collections.abc import Callable
from itertools import groupby
from os.path import commonprefix

from lf.elaborate.metas import Meta
from lf.elaborate.store import flexible_head
from lf.elaborate.unifier import Solver, Unifier
from lf.kernel.terms import App, Term
from lf.search.domains.solving import OpenTerms, assign, postpone
from lf.search.domains.trusted.strings import Part, Strings


class StringSolver(Solver):
    def __init__(self, strings: Strings) -> None:
        self._strings = strings

    def equal(self, left: Term, right: Term, equal: Callable[[Term, Term], bool]) -> bool:
        return self._strings.equal(left, right, equal)

    def simplify(self, unifier: Unifier, term: App) -> Term:
        return self._joined(self._parts(unifier, term))

    def unify(self, unifier: Unifier, left: Term, right: Term) -> bool:
        lefts, rights = self._parts(unifier, left), self._parts(unifier, right)
        equal = OpenTerms(unifier).equal
        for end in (0, -1):
            while lefts and rights and _cancel(lefts, rights, end, equal):
                pass
            if lefts and rights and _is_rigid(lefts[end]) and _is_rigid(rights[end]):
                one, other = lefts.pop(end), rights.pop(end)
                if isinstance(one, str) or isinstance(other, str) or not unifier.equate(one, other, 0):
                    return False
                return unifier.equate(self._joined(lefts), self._joined(rights), 0)
        for one_side, other_side in ((lefts, rights), (rights, lefts)):
            if len(one_side) == 1 and not isinstance(one_side[0], str):
                if assign(unifier, one_side[0], self._joined(other_side)):
                    return True
            if not one_side:
                empty = self._strings.literal("")
                return all(
                    not isinstance(part, str) and unifier.equate(part, empty, 0) for part in other_side
                )
            if len(one_side) == 1 and isinstance(one_side[0], str) and len(other_side) > 1:
                return self._match(unifier, other_side, one_side[0])
        if len(lefts) == len(rights) == 1:
            return unifier.equate(self._joined(lefts), self._joined(rights), 0)
        return self._wait(unifier, lefts, rights)

    def guess(self, unifier: Unifier, left: Term, right: Term) -> None:
        """`?X ++ ?Y = A ++ B`, for free variables A and B, has other solutions, but they are not meant."""
        lefts, rights = self._parts(unifier, left), self._parts(unifier, right)
        if len(lefts) != len(rights):
            return
        mark = unifier.mark()
        for one, other in zip(lefts, rights, strict=True):
            if isinstance(one, str) or isinstance(other, str):
                agrees = one == other
            else:
                agrees = (_is_free(one) or _is_free(other)) and unifier.equate(one, other, 0)
            if not agrees:
                unifier.undo(mark)
                return

    def _match(self, unifier: Unifier, pattern: list[Part], text: str) -> bool:
        """The pattern starts and ends with an unknown. Its texts may fit in just one way."""
        if any(not isinstance(part, str) and _is_rigid(part) for part in pattern):
            return False
        texts = [part for part in pattern if isinstance(part, str)]
        gaps = _leftmost_gaps(texts, text)
        if gaps is None:
            return False
        mirrored = _leftmost_gaps([each[::-1] for each in reversed(texts)], text[::-1]) or []
        if not texts or [len(gap) for gap in gaps] != [len(gap) for gap in reversed(mirrored)]:
            return self._wait(unifier, pattern, [text])
        runs = [list(run) for is_text, run in groupby(pattern, _is_text) if not is_text]
        return all(
            unifier.equate(self._joined(run), self._strings.literal(gap), 0)
            for run, gap in zip(runs, gaps, strict=True)
        )

    def _wait(self, unifier: Unifier, lefts: list[Part], rights: list[Part]) -> bool:
        if len(lefts) == 1:  # an operation must head the left side, for the equation to come back here
            lefts, rights = rights, lefts
        return postpone(unifier, self._joined(lefts), self._joined(rights))

    def _parts(self, unifier: Unifier, term: Term) -> list[Part]:
        return self._strings.parts(term, OpenTerms(unifier).expose)

    def _joined(self, parts: list[Part]) -> Term:
        terms = [self._strings.literal(part) if isinstance(part, str) else part for part in parts or [""]]
        result = terms.pop()
        for term in reversed(terms):
            result = App(self._strings.concatenation, (term, result))
        return result


def _is_text(part: Part) -> bool:
    return isinstance(part, str)


def _is_rigid(part: Part) -> bool:
    return isinstance(part, str) or flexible_head(part) is None


def _is_free(term: Term) -> bool:
    return isinstance(term, App) and isinstance(term.head, Meta) and not term.head.flexible


def _cancel(lefts: list[Part], rights: list[Part], end: int, equal: Callable[[Term, Term], bool]) -> bool:
    """Drop what both sides begin with, if `end` is 0, or end with, if it is -1. False if that is nothing."""
    one, other = lefts[end], rights[end]
    if isinstance(one, str) and isinstance(other, str):
        shared = len(commonprefix([one[::-1], other[::-1]] if end else [one, other]))
        for parts, text in ((lefts, one), (rights, other)):
            parts[end] = text[: len(text) - shared] if end else text[shared:]
            if not parts[end]:
                del parts[end]
        return shared > 0
    if isinstance(one, str) or isinstance(other, str) or not equal(one, other):
        return False
    del lefts[end], rights[end]
    return True


def _leftmost_gaps(texts: list[str], whole: str) -> list[str] | None:
    """What is left before, between and after the texts, when each is placed as early as it can be."""
    gaps: list[str] = []
    for text in texts:
        gap, found, whole = whole.partition(text)
        if not found:
            return None
        gaps.append(gap)
    return [*gaps, whole]
