"""What to say of a directive whose search went wrong. It is run again, so one that holds pays nothing."""

# build: interpreted

from __future__ import annotations

from contextlib import suppress
from typing import NamedTuple

from lf.exhaustion import BEYOND_LIMITS
from lf.search.limits import Interrupted
from lf.search.searcher import Search, Searcher
from lf.syntax.source import SourceError
from lf.syntax.tree import Ascription, Node

_SHOWN_SOLUTIONS = 5
_SHOWN_LENGTH = 300
_SECONDS = 10.0
_REPEATED_STEPS = 2_000_000
_TRACED_STEPS = 200_000
_TRACED_LINES = 5000
# The start of a search that does not end is enough to show what repeats.
_ENDLESS_STEPS = 2000
_ENDLESS_LINES = 100


class Attempt(NamedTuple):
    """A search as it was run. It gave so many `answers`, and with `stages` it used tables."""

    searcher: Searcher
    goal: Node
    answers: int
    stages: int | None = None

    def solutions(self, one_too_many: str | None = None) -> list[str]:
        """The first few, and the values of any that is one too many.

        A derivation is shown if the goal names it, or if the values do not tell a solution from the others.
        """
        found: list[tuple[str, str]] = []
        with suppress(*BEYOND_LIMITS, Interrupted, SourceError), self._again(_REPEATED_STEPS, "_") as search:
            while len(found) < min(self.answers, _SHOWN_SOLUTIONS) and search.next():
                found.append((search.sketch(), search.proof_sketch()))
        values = [] if isinstance(self.goal, Ascription) else [each for each, _ in found]
        texts = [
            value if value and values.count(value) == 1 else f"{value} by {proof}".lstrip()
            for value, proof in found
        ]
        last = []
        if one_too_many is not None:
            text = texts.pop() if len(texts) == self.answers else one_too_many or "another derivation"
            last = [f"One too many: {shortened(text)}"]
        lines = [f"Solution {number}: {shortened(text)}" for number, text in enumerate(texts, 1)]
        left_out = self.answers - len(lines) - len(last)
        return lines + ([f"... and {left_out:,} more"] if lines and left_out else []) + last

    def trace(self, seeks_more: bool, is_endless: bool = False) -> list[str]:
        """Nothing unless it was asked for, and no one has watched the search itself."""
        tracing = self.searcher.tracing
        if tracing is None or self.searcher.trace is not None:
            return []
        lines: list[str] = []
        steps, room = (_ENDLESS_STEPS, _ENDLESS_LINES) if is_endless else (_TRACED_STEPS, _TRACED_LINES)
        is_whole = False
        with suppress(SourceError), self._again(steps, "") as search:
            tracer = search.watch(lines.append, tracing, room)
            with suppress(*BEYOND_LIMITS, Interrupted):
                while search.answers < self.answers + seeks_more and search.next():
                    pass
                is_whole = True
            tracer.release(seeks_more, is_whole)
            if not is_whole:
                lines.append(f"The trace ends after {search.steps:,} steps, before the search does.")
        return lines or [f"The search has no goal of {' or '.join(tracing.families)}."]

    def _again(self, steps: int, proof_name: str) -> Search:
        searcher = self.searcher.aside(steps, _SECONDS)
        elaborator, node, type_, _ = searcher.read(self.goal)
        search = Search(searcher, elaborator, node, type_, proof_name, False)
        if self.stages is not None:
            search.use_tables(self.stages)
        return search


def shortened(text: str) -> str:
    text = text.replace("\n", " ")
    return text if len(text) <= _SHOWN_LENGTH else text[:_SHOWN_LENGTH] + " ..."
