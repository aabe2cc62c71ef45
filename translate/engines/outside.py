"""What Elpi and Teyjus have in common: each runs in a scratch folder, driven by clauses that print."""

from __future__ import annotations

import re
import tempfile
from abc import abstractmethod
from collections.abc import Callable, Generator, Iterator
from contextlib import closing, contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import Final

from translate.encode.listing import Listing, Part
from translate.engines.engine import (
    REJECT,
    UNDECIDED,
    Asker,
    Engine,
    Event,
    Judge,
    Limits,
    Reply,
    Ruling,
    clock,
)
from translate.engines.process import Child, Silence

_NUMBERS_PER_LIST: Final = 200
_LOADING_FACTOR: Final = 30
_MAX_RUNS: Final = 20
# An engine with no clock says `ready` after any work that is no part of the next ruling.
_RULING: Final = r"ready|ruling (\w+) ?(-?\d+)?"
_VERSION: Final = re.compile(r"\d+\.\d\S*")

SAY: Final = Part("", "type lfkit@say string -> o.\n", "lfkit@say S :- output std_out S, flush std_out.\n")
# It waits for a line before each answer is sought. Printing one can take many lines, and is not timed.
_SEARCH: Final = Part(
    "",
    "type lfkit@search int -> o.\n",
    r"""lfkit@search N :-
  lfkit@say "loaded\n", input_line std_in First_, lfkit@goal N Answer,
  lfkit@say "\nfound\n", term_to_string Answer Text, lfkit@say Text, lfkit@say "\n.\n",
  input_line std_in Next_, fail.
lfkit@search N_ :- lfkit@say "\nexhausted\n".
""",
)


class Outside(Engine):
    # Matches what the engine says of a program that is ill typed or cannot be parsed.
    refusal: re.Pattern[str]

    def __init__(self, command: str, limits: Limits) -> None:
        super().__init__(limits)
        self.command = command
        self.loading_seconds = limits.seconds * _LOADING_FACTOR

    @abstractmethod
    def install(self, program: Listing, folder: Path) -> None:
        """Write the program, and compile it. May raise Silence."""

    @abstractmethod
    def judging_clauses(self) -> list[Part]:
        """Clauses that print `loaded`, and then `ruling VERDICT`, with microseconds if known, for each."""

    @abstractmethod
    def judging_command(self, folder: Path, numbers: list[int], run: int) -> list[str]:
        """`run` counts the earlier processes for this program."""

    @abstractmethod
    def searching_command(self, folder: Path, number: int) -> list[str]:
        """One that solves `lfkit@search` for the number."""

    @abstractmethod
    def version_command(self) -> list[str]:
        """One that prints the version."""

    def version(self) -> str:
        with self.scratch() as folder, suppress(Silence):
            if found := _VERSION.search(self.output(self.version_command(), folder)[1]):
                return found[0]
        return "unknown"

    def grow(self, last_words: str) -> bool:
        """If a process stopped for lack of memory, give later ones more, and say whether that was done."""
        return False

    @contextmanager
    def scratch(self) -> Iterator[Path]:
        with tempfile.TemporaryDirectory(prefix="lfkit-") as folder:
            yield Path(folder)

    def output(self, command: list[str], folder: Path) -> tuple[int, str]:
        """The exit status of a command, and all that it says. May raise Silence."""
        with Child(self.title, command, folder) as child:
            said = "\n".join(child.lines(self.loading_seconds))
            return child.status(), said

    @contextmanager
    def judging(self, program: Listing) -> Iterator[Judge]:
        """One process answers all the questions of a call; if it stops, another goes on with the next."""
        started = count()
        unloadable: Ruling | None = None  # later processes may skip the type checker, so this is kept

        def ask(numbers: list[int]) -> Generator[Ruling, None, None]:
            nonlocal unloadable
            done = 0
            try:
                for _ in range(_MAX_RUNS):
                    if done < len(numbers) and unloadable is None:
                        command = self.judging_command(folder, numbers[done:], next(started))
                        for ruling in self._run(command, folder, len(numbers) - done):
                            done += 1
                            yield ruling
            except Silence as silence:
                unloadable = self._failure_to_load(silence)
            unasked = Ruling(UNDECIDED, note=f"not asked, after {self.title} had stopped {_MAX_RUNS} times")
            yield from (unloadable or unasked for _ in numbers[done:])

        with self.scratch() as folder:
            try:
                self.install(program.extended(self.judging_clauses()), folder)
            except Silence as silence:
                unloadable = self._failure_to_load(silence)
            yield ask

    def _failure_to_load(self, silence: Silence) -> Ruling:
        if self.refusal.search(str(silence)):
            return Ruling(REJECT, note=f"the program does not load: {silence}")
        return Ruling(UNDECIDED, note=str(silence))

    def _run(self, command: list[str], folder: Path, wanted: int) -> Iterator[Ruling]:
        """Raises Silence only if the program does not load."""
        with Child(self.title, command, folder) as child:
            child.expect("loaded", self.loading_seconds)
            for _ in range(wanted):
                start = child.heard_at
                try:
                    while (said := child.expect(_RULING, self.limits.seconds))[0] == "ready":
                        start = child.heard_at
                except Silence as silence:
                    if not self.grow(str(silence)):
                        yield Ruling(UNDECIDED, clock() - start, str(silence))
                    return
                verdict, micros = said.groups()
                yield Ruling(verdict, child.heard_at - start if micros is None else max(int(micros), 0) / 1e6)

    @contextmanager
    def searching(self, program: Listing) -> Iterator[Asker]:
        with self.scratch() as folder:
            try:
                self.install(program.extended([SAY, _SEARCH]), folder)
            except Silence as silence:
                stopped = Reply(Event.STOPPED, str(silence))
                yield lambda number, poll: (reply for reply in [stopped])
            else:
                yield lambda number, poll: self._replies(folder, number, poll)

    def _replies(self, folder: Path, number: int, poll: Callable[[], None]) -> Generator[Reply, None, None]:
        """A search that runs out of memory starts again with more, and repeats no answer."""
        given, is_over = 0, False
        while not is_over:
            with closing(self._search(folder, number, poll)) as replies:
                for position, reply in enumerate(replies):
                    if reply.event is Event.STOPPED and self.grow(reply.text):
                        break
                    is_over = reply.event is not Event.ANSWER
                    if is_over or position == given:
                        given += 1
                        yield reply

    def _search(self, folder: Path, number: int, poll: Callable[[], None]) -> Generator[Reply, None, None]:
        seconds = 0.0
        with Child(self.title, self.searching_command(folder, number), folder) as child:
            try:
                child.expect("loaded", self.loading_seconds, poll)
                while True:
                    start = clock()
                    child.send_line()
                    event = child.expect("found|exhausted", self.limits.seconds, poll)[0]
                    seconds += child.heard_at - start
                    if event == "exhausted":
                        yield Reply(Event.EXHAUSTED, "", seconds, has_delayed=child.has_delayed)
                        return
                    yield Reply(
                        Event.ANSWER, self._printed(child, poll), seconds, has_delayed=child.has_delayed
                    )
            except Silence as silence:
                yield Reply(Event.STOPPED, str(silence), seconds, has_delayed=child.has_delayed)

    def _printed(self, child: Child, poll: Callable[[], None]) -> str:
        lines: list[str] = []
        for line in child.lines(self.limits.seconds, poll):
            if line == ".":
                return " ".join(lines)
            lines.append(line)
        raise Silence(f"{self.title} stopped while printing an answer: exit status {child.status()}")


def in_lists(numbers: list[int]) -> list[list[int]]:
    return [numbers[at : at + _NUMBERS_PER_LIST] for at in range(0, len(numbers), _NUMBERS_PER_LIST)]
