"""The kernel and our engine as judges. A λProlog judge loads a program once, and asks `checks N`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from time import process_time
from typing import Final, NamedTuple

from lf.kernel.checker import IllTyped
from lf.kernel.signature import Signature
from lf.kernel.terms import LimitExceeded, Term
from lf.syntax.source import SourceError
from translate.lprolog.program import Program

ACCEPT: Final = "accept"
REJECT: Final = "reject"
UNDECIDED: Final = "undecided"

DEFAULT_STEPS: Final = 100_000_000


class Ruling(NamedTuple):
    """`note` says why there is no verdict, or why the judge never saw the judgement.

    `seconds` is processor time, except from Elpi, which can only read the clock.
    """

    verdict: str
    seconds: float = 0.0
    note: str = ""


def ask_kernel(signature: Signature, classifier: Term, body: Term | None) -> Ruling:
    start = process_time()
    try:
        signature.check(classifier, body)
    except IllTyped:
        return Ruling(REJECT, process_time() - start)
    except LimitExceeded as limit:
        return Ruling(UNDECIDED, process_time() - start, str(limit))
    return Ruling(ACCEPT, process_time() - start)


def ask_engine(text: str, numbers: Iterable[int], steps: int = DEFAULT_STEPS) -> Iterator[Ruling]:
    program = Program()
    try:
        program.load_text(text)
    except SourceError as error:
        place = "" if error.source is None else error.source.place(error.start) + ": "
        verdict = UNDECIDED if error.code == "lp-limit" else REJECT
        refused = Ruling(verdict, note=f"the program does not load: {place}{error.message}")
        yield from (refused for _ in numbers)
        return

    def timed(query: str) -> tuple[float, str, str]:
        start = process_time()
        answer = program.ask(query, steps)
        return process_time() - start, answer.status, answer.reason

    # Reading a query and starting its thread are no part of checking.
    overhead = min(timed("checks 0")[0] for _ in range(20))
    for number in numbers:
        seconds, status, reason = timed(f"checks {number}")
        verdict = {"success": ACCEPT, "failure": REJECT}.get(status, UNDECIDED)
        note = "equations are left unsolved" if status == "conditional" else reason
        yield Ruling(verdict, max(seconds - overhead, 0.0), note)
