"""What is asked of every engine, and what it can reply."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Generator
from contextlib import AbstractContextManager
from enum import Enum
from time import perf_counter
from typing import Final, NamedTuple, TypeAlias

from translate.encode.dialects import Dialect
from translate.encode.listing import Listing

ACCEPT: Final = "accept"
REJECT: Final = "reject"
UNDECIDED: Final = "undecided"

DEFAULT_STEPS: Final = 100_000_000
DEFAULT_SECONDS: Final = 60

# Every time is read from this clock. Elpi and Teyjus cannot tell their processor time.
CLOCK: Final = "wall"
clock: Final = perf_counter


class Ruling(NamedTuple):
    """`note` says why there is no verdict, or why the judge never saw the judgement."""

    verdict: str
    seconds: float = 0.0
    note: str = ""


class Event(Enum):
    ANSWER = "answer"
    EXHAUSTED = "exhausted"
    STOPPED = "stopped"


class Reply(NamedTuple):
    """`text` is the answer, or why the search stopped. `seconds` and `steps` count from its start.

    Only our engine tells its steps, and the `equations` that an answer leaves unsolved. Only Elpi tells
    whether it `has_delayed` one on the way.
    """

    event: Event
    text: str = ""
    seconds: float = 0.0
    steps: int | None = None
    equations: tuple[str, ...] = ()
    has_delayed: bool = False


class Limits(NamedTuple):
    """For one judgement, or one answer. Only our engine counts steps."""

    steps: int = DEFAULT_STEPS
    seconds: float = DEFAULT_SECONDS


# Gives a ruling on `checks N` for each number. Once it is closed, nothing is left running.
Judge: TypeAlias = Callable[[list[int]], Generator[Ruling, None, None]]

# Given the number of a goal and a function to call many times a second, which may raise, gives the
# replies. It searches only while one is asked for, and the last is not an answer.
Asker: TypeAlias = Callable[[int, Callable[[], None]], Generator[Reply, None, None]]


class Engine(ABC):
    """`key` names it in options and in JSON, and `title` in text."""

    key: str
    title: str
    dialect: Dialect
    counts_steps = False

    def __init__(self, limits: Limits) -> None:
        self.limits = limits

    @classmethod
    def find(cls, limits: Limits) -> Engine:
        """Raises UsageError if the engine is not installed."""
        return cls(limits)

    @abstractmethod
    def version(self) -> str:
        """Such as `2.1.1`, or `unknown`."""

    @abstractmethod
    def judging(self, program: Listing) -> AbstractContextManager[Judge]:
        """For a program that defines `checks`. It is prepared once, however often it is then asked."""

    def rulings(self, program: Listing, numbers: list[int]) -> Generator[Ruling, None, None]:
        with self.judging(program) as ask:
            yield from ask(numbers)

    @abstractmethod
    def ill_typed_lines(self, program: Listing) -> set[int]:
        """Some lines of `program.text` that the type checker refuses, and at least one if there is any."""

    @abstractmethod
    def searching(self, program: Listing) -> AbstractContextManager[Asker]:
        """For a program that defines `lfkit@goal Number Answer`."""
