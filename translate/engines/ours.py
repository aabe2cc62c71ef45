"""Our own engine, in this process."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator
from contextlib import closing, contextmanager
from typing import Final

from lf.syntax.source import SourceError
from lf.version import VERSION
from translate.encode.dialects import TERZO
from translate.encode.listing import Listing
from translate.engines.engine import (
    ACCEPT,
    REJECT,
    UNDECIDED,
    Asker,
    Engine,
    Event,
    Judge,
    Reply,
    Ruling,
    clock,
)
from translate.lprolog.limits import Undecided
from translate.lprolog.program import Program

_VERDICTS: Final = {"success": ACCEPT, "failure": REJECT}
_EVENTS: Final = {"success": Event.ANSWER, "conditional": Event.ANSWER, "failure": Event.EXHAUSTED}


class Ours(Engine):
    key = "lprolog"
    title = "λProlog"
    dialect = TERZO
    counts_steps = True

    def version(self) -> str:
        return VERSION

    @contextmanager
    def judging(self, program: Listing) -> Iterator[Judge]:
        try:
            loaded = _load(program)
        except SourceError as error:
            refused = Ruling(UNDECIDED if error.code == "lp-limit" else REJECT, note=_complaint(error))
            yield lambda numbers: (refused for _ in numbers)
        else:
            yield lambda numbers: self._rulings(loaded, numbers)

    def _rulings(self, loaded: Program, numbers: list[int]) -> Generator[Ruling, None, None]:
        def ask(number: int) -> Ruling:
            start = clock()
            answer = loaded.ask(f"checks {number}", self.limits.steps)
            note = "equations are left unsolved" if answer.status == "conditional" else answer.reason
            return Ruling(_VERDICTS.get(answer.status, UNDECIDED), clock() - start, note)

        # Reading a query and starting its thread are no part of checking.
        overhead = min(ask(0).seconds for _ in range(20))
        for ruling in map(ask, numbers):
            yield ruling._replace(seconds=max(ruling.seconds - overhead, 0.0))

    def ill_typed_lines(self, program: Listing) -> set[int]:
        try:
            _load(program)
        except SourceError as error:
            if error.code == "lp-type" and error.source is not None:
                return {error.source.text.count("\n", 0, error.start) + 1}
        return set()

    @contextmanager
    def searching(self, program: Listing) -> Iterator[Asker]:
        try:
            loaded = _load(program)
        except SourceError as error:
            stopped = Reply(Event.STOPPED, _complaint(error))
            yield lambda number, poll: (reply for reply in [stopped])
        else:
            yield lambda number, poll: self._replies(loaded, number, poll)

    def _replies(
        self, program: Program, number: int, poll: Callable[[], None]
    ) -> Generator[Reply, None, None]:
        def watch() -> None:
            poll()
            if clock() > start + self.limits.seconds:
                raise Undecided(f"no answer in {self.limits.seconds:g} s")

        seconds, start = 0.0, clock()
        with closing(program.answers(f"lfkit@goal {number} Answer", self.limits.steps, watch)) as answers:
            for answer in answers:
                seconds += clock() - start
                text = answer.bindings.get("Answer", answer.reason)
                equations = tuple(" = ".join(sides) for sides in answer.equations)
                yield Reply(_EVENTS.get(answer.status, Event.STOPPED), text, seconds, answer.steps, equations)
                start = clock()


def _load(program: Listing) -> Program:
    loaded = Program()
    loaded.load_text(program.text("program"))
    return loaded


def _complaint(error: SourceError) -> str:
    place = "" if error.source is None else error.source.place(error.start) + ": "
    return f"the program does not load: {place}{error.message}"
