"""A fault in what an instance has copied is reported at the instance, with the line of the signature."""

from __future__ import annotations

from typing import Final

from lf.loading.checks import Check, Outcome
from lf.loading.diagnostics import Diagnostic
from lf.loading.steps import Step
from lf.syntax.scope import Place
from lf.syntax.source import NO_DETAILS

_LONGEST_QUOTE: Final = 100


class Blame:
    def __init__(self) -> None:
        self.signatures: list[Place] = []  # the text of each that has been closed

    def apply(self, step: Step) -> None:
        """To what the step has found, and to what its checks will."""
        self._move(step.outcome, step.place, step.origin)
        step.checks = [self._moving(each, step.place, step.origin) for each in step.checks]

    def _moving(self, check: Check, place: Place, origin: Place | None) -> Check:
        def work(outcome: Outcome) -> None:
            check.run_into(outcome)
            self._move(outcome, place, origin)

        return Check(check.kind, check.subjects, work)

    def _move(self, outcome: Outcome, place: Place, origin: Place | None) -> None:
        """A fault in a clause that the user has added stays where it is."""
        for fault in outcome.diagnostics:
            if _holds(place, fault):
                line = origin
            elif any(_holds(each, fault) for each in self.signatures):
                line = Place(fault.source, fault.start, fault.end)
            else:
                line = None
            if line is not None:
                _reword(fault, place, line, "in an instance" if origin is None else "in this instance")


def _holds(place: Place, fault: Diagnostic) -> bool:
    return fault.source is place.source and place.start <= fault.start < place.end


def _reword(fault: Diagnostic, place: Place, line: Place, lead: str) -> None:
    number = line.source.position(line.start)[0]
    quoted = line.source.line(number).strip()
    quoted = quoted if len(quoted) <= _LONGEST_QUOTE else f"{quoted[: _LONGEST_QUOTE - 4]} ..."
    headline, newline, rest = fault.message.partition("\n")
    fault.message = f"{lead}, {headline}{newline}{rest}\nThe signature has, at {line}: {quoted}"
    fault.source, fault.start, fault.end = place.source, place.start, place.end
    fault.details = NO_DETAILS._replace(origin=f"{line.source.name}:{number}")
