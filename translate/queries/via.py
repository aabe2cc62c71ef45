"""`lfkit query --via`: goals that a user types are run on the translation, by some engine."""

from __future__ import annotations

import sys
from collections.abc import Callable
from contextlib import ExitStack, closing
from typing import Final

from lf.kernel.substitution import Rewriter
from lf.kernel.terms import LimitExceeded
from lf.loading.diagnostics import printable
from lf.search.limits import DEFAULT_SECONDS, Interrupted
from lf.search.searcher import Searcher, Solution
from lf.syntax.tree import Node
from translate.encode.definitions import Refusal, Unfolded
from translate.encode.search import SearchTranslation
from translate.engines.choice import find_engine
from translate.engines.engine import DEFAULT_STEPS, Engine, Event, Limits
from translate.queries.answers import Answer, AnswerReader, Refused, restored_text
from translate.queries.goals import Goal, caveat_for, close_goal

_LEVEL: Final = "compact"
_SHOWN_LENGTH: Final = 2_000


class Via:
    """Starts the search for each goal. The searcher gives the signature and the limits."""

    def __init__(self, searcher: Searcher, engine: str) -> None:
        steps, seconds = searcher.step_limit, searcher.time_limit
        limits = Limits(steps or sys.maxsize, seconds or float("inf"))
        self.searcher = searcher
        self.engine: Engine = find_engine(
            engine, limits if steps or seconds else Limits(DEFAULT_STEPS, DEFAULT_SECONDS)
        )
        if steps and not seconds and not self.engine.counts_steps:
            _warn(f"{self.engine.title} counts no steps, so it has no limit; give it a time limit")
        self._translated: tuple[Unfolded, SearchTranslation] | None = None

    def __call__(self, node: Node) -> EngineSearch:
        goal = close_goal(self.searcher, node, len(self.searcher.scope.by_constant) + 1)
        if self._translated is None:
            try:
                signature = Unfolded(self.searcher.scope)
                self._translated = signature, SearchTranslation(signature, _LEVEL, self.engine.dialect, [])
            except Refusal as refusal:
                raise LimitExceeded(f"{refusal.summary}\nIt is at {refusal.symbol.place}.") from None
        if caveat := caveat_for(self.searcher, goal):
            _warn(f"the answers may not be LF's: {caveat}")
        return EngineSearch(self, *self._translated, goal)


def _warn(message: str) -> None:
    print(printable(f"lfkit: warning: {message}"), file=sys.stderr, flush=True)


class EngineSearch:
    """One goal, as the top level wants it. An answer that the kernel does not accept is conditional."""

    def __init__(self, via: Via, signature: Unfolded, translation: SearchTranslation, goal: Goal) -> None:
        self.answers = 0
        self.is_conditional = False
        self._via = via
        self._goal = goal
        self._text = ""
        self._solution = Solution([], [])
        self._reader = AnswerReader(signature, translation.encoding)
        self._open = ExitStack()
        program = translation.for_engine([goal.question(signature)])
        ask = self._open.enter_context(via.engine.searching(program))
        self._replies = self._open.enter_context(closing(ask(0, _poll(via.searcher.should_stop))))

    def __enter__(self) -> EngineSearch:
        return self

    def __exit__(self, *_: object) -> None:
        self._open.close()

    def next(self) -> bool:
        reply = next(self._replies)
        if reply.event is Event.STOPPED:
            raise LimitExceeded(reply.text)
        if reply.event is Event.EXHAUSTED:
            return False
        self.answers += 1
        try:
            answer = self._reader.answer(self._goal, reply.text)
            self._text, self.is_conditional = (
                restored_text(self._via.searcher.scope, self._goal, answer),
                False,
            )
            self._solution = _solution(self._goal, answer)
        except Refused as refusal:
            title = self._via.engine.title
            equations = (
                ";\n".join(reply.equations) or f"those that {title} may have left, which it does not show"
            )
            lines = [
                f"{title} answers `{reply.text[:_SHOWN_LENGTH]}`, but {refusal}",
                "Remaining constraints:",
            ]
            self._text, self.is_conditional = "\n".join([*lines, equations + "."]), True
            self._solution = Solution([], list(reply.equations) or [equations])
        return True

    def answer(self) -> str:
        return self._text

    def solution(self) -> Solution:
        return self._solution

    def restart_limits(self) -> None:
        """An engine's time is counted for each answer in any case."""

    def running_goal(self) -> str:
        return f"one inside {self._via.engine.title}"


def _solution(goal: Goal, answer: Answer) -> Solution:
    rewriter = Rewriter()
    values = [(name, rewriter.substitute(value, answer.values)) for name, value, _ in reversed(goal.shown)]
    if goal.proof_name and answer.proof is not None:
        values.append((goal.proof_name, answer.proof))
    return Solution(values, [])


def _poll(should_stop: Callable[[], bool] | None) -> Callable[[], None]:
    def poll() -> None:
        if should_stop is not None and should_stop():
            raise Interrupted

    return poll
