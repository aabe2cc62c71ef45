"""Answering goals that a user types, through whatever reads and writes the text."""

# build: interpreted

from __future__ import annotations

from collections.abc import Callable
from typing import Protocol, Self

from lf.exhaustion import BEYOND_LIMITS, limit_message
from lf.search.limits import Interrupted
from lf.search.searcher import Searcher, Solution
from lf.syntax import scanner
from lf.syntax.outline import statement_tokens
from lf.syntax.parser import Parser
from lf.syntax.scope import UsesFailed
from lf.syntax.source import Source, SourceError
from lf.syntax.tree import Node

GOAL_PROMPT = "?- "
MORE_PROMPT = "More? "
CONDITIONAL = "This answer is conditional: it holds only if those constraints do."


class Answers(Protocol):
    """What the top level needs of a search. See `Search`."""

    answers: int

    @property
    def is_conditional(self) -> bool: ...
    def __enter__(self) -> Self: ...
    def __exit__(self, *_: object) -> None: ...
    def next(self) -> bool: ...
    def answer(self) -> str: ...
    def solution(self) -> Solution: ...
    def restart_limits(self) -> None: ...
    def running_goal(self) -> str: ...


class TopLevel:
    """`read` shows a prompt and gives a line, or None at the end; `write` takes a line or several.

    `complain` is told what is wrong with a goal. To stop a search, set the searcher's `should_stop`.
    """

    def __init__(
        self,
        searcher: Searcher,
        read: Callable[[str], str | None],
        write: Callable[[str], None],
        complain: Callable[[SourceError, Source], None],
    ) -> None:
        self.is_tabled = False
        self.is_by_size = False
        self.solutions: int | None = None  # how many to show without asking; 0 for all
        self.marks_conditional = True
        self.via: Callable[[Node], Answers] | None = None  # searches in the searcher's place
        self._searcher = searcher
        self._read = read
        self._write = write
        self._complain = complain
        self._has_quit = False

    def loop(self) -> None:
        """Answer goals until the input ends, or the user quits."""
        while not self._has_quit:
            text = self._read_goal()
            if text is None:
                return
            source = Source("<query>", text)
            try:
                with self.start(text) as search:
                    self._write("Solving...")
                    self.answer(search)
            except SourceError as error:
                self._complain(error, source)
            except BEYOND_LIMITS as limit:
                self._complain(SourceError("limit", limit_message(limit), 0, len(text)), source)

    def start(self, text: str) -> Answers:
        goal = Parser(text, self._searcher.scope.fixities).term()
        try:
            if self.via is not None:
                return self.via(goal)
            search = self._searcher.query(goal)
        except UsesFailed:
            message = "this goal mentions a name whose declaration was rejected"
            raise SourceError("undeclared", message, goal.start, goal.end) from None
        if self.is_tabled:
            search.use_tables(0)
        elif self.is_by_size:
            search.order_by_size()
        return search

    def answer(self, search: Answers) -> bool:
        """Show answers for as long as they are wanted. True if one of them was unconditional."""
        holds = False
        try:
            while search.next():
                holds = holds or not search.is_conditional
                if self.solutions not in (None, 1):
                    self._write(f"---------- Solution {search.answers} ----------")
                self._write(search.answer())
                if search.is_conditional and self.marks_conditional:
                    self._write(CONDITIONAL)
                if not self._wants_more(search):
                    return holds
            self._write("No more solutions" if search.answers else "No solution")
        except Interrupted:
            self._write(f"Interrupted. The goal that was running: {search.running_goal()}")
        return holds

    def _wants_more(self, search: Answers) -> bool:
        if self.solutions is not None:
            return search.answers != self.solutions
        reply = self._read(MORE_PROMPT)
        letter = "q" if reply is None else reply.strip()[:1].lower()
        self._has_quit = letter == "q"
        search.restart_limits()
        return letter in ("y", ";")

    def _read_goal(self) -> str | None:
        """The lines up to one with a full stop. At the end of the input, the full stop may be missing."""
        text = ""
        while True:
            line = self._read("   " if text else GOAL_PROMPT)
            if line is None:
                self._has_quit = True
                return text or None
            text += line + "\n"
            tokens = statement_tokens(text, 0)
            if tokens and tokens[-1].kind == scanner.DOT:
                return text
            if not tokens and "%{" not in text:
                text = ""
