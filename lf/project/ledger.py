"""Shares the checks of a load among processes.

Every process reads and reconstructs the whole input, so all hold the same signature at each statement
and meet the same checks in the same order. Whichever reaches a check first does it.
"""

from __future__ import annotations

from typing import final

from lf.project.report import Report


@final
class Ledger:
    """`claims` is memory that the processes share, with a byte for each check; or None for one process.

    It has no lock: a race makes two processes do the same check, never none.
    """

    def __init__(self, claims: memoryview | None = None) -> None:
        self.claims = claims
        self.count = 0
        self.done: list[int] = []
        # For each check of this process with something to say: how many diagnostics precede it, and that.
        self.findings: dict[int, tuple[int, Report]] = {}

    def claim(self) -> bool:
        """Whether this process is to do the next check."""
        claims = self.claims
        if claims is None:
            return True
        number = self.count
        self.count += 1
        if number < len(claims):
            if claims[number]:
                return False
            claims[number] = 1
        self.done.append(number)
        return True

    def record(self, report: Report, finding: Report) -> None:
        """Keep what the check that was claimed last has found."""
        if self.claims is None:
            report.absorb(finding, len(report.diagnostics))
        else:
            self.findings[self.count - 1] = (len(report.diagnostics), finding)
