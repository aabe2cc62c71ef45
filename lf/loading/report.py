"""The outcome of a load."""

from __future__ import annotations

from typing import Any, Final, final

from lf.loading.diagnostics import Diagnostic
from lf.syntax.source import Source

OK: Final = "ok"
ERROR: Final = "error"
INCOMPLETE: Final = "incomplete"


@final
class Report:
    def __init__(self) -> None:
        self.diagnostics: list[Diagnostic] = []
        self.constants: list[tuple[str, int]] = []  # names, with their numbers of implicit arguments
        self.trusted: list[str] = []  # each directive that was taken on trust, with its place
        self.errors = 0
        self.undecided = False
        self.files = 0
        self.statements = 0
        self.rejections = 0  # statements that could not be carried out
        self.checks = 0
        self.reused = 0  # checks that the cache vouched for
        self.passed_over = 0  # statements that rest on a rejected one
        self.not_asked = 0  # directives that `--only types` left out
        self._blamed: set[tuple[Source, int, str]] = set()

    @property
    def status(self) -> str:
        return ERROR if self.errors else INCOMPLETE if self.undecided or self.passed_over else OK

    def add(self, diagnostic: Diagnostic) -> bool:
        """False for a fault that an earlier check has reported, which is not repeated."""
        fault = (diagnostic.source, diagnostic.start, diagnostic.message)
        if fault in self._blamed:
            return False
        self._blamed.add(fault)
        self.diagnostics.append(diagnostic)
        self.errors += diagnostic.severity == "error"
        return True

    def stored(self, sources: list[Source]) -> Any:
        """As plain data that `restore` reads, given the same sources."""
        counts = (self.files, self.statements, self.checks, self.passed_over, self.not_asked)
        return [each.stored(sources) for each in self.diagnostics], self.constants, self.trusted, counts

    @staticmethod
    def restore(stored: Any, sources: list[Source]) -> Report:
        report = Report()
        diagnostics, report.constants, report.trusted, counts = stored
        for each in diagnostics:
            report.add(Diagnostic.restore(each, sources))
        report.files, report.statements, report.checks, report.passed_over, report.not_asked = counts
        return report

    def to_json(self) -> dict[str, object]:
        return {
            "status": self.status,
            "constants": [{"name": name, "implicit": implicit} for name, implicit in self.constants],
            "diagnostics": [diagnostic.to_json() for diagnostic in self.diagnostics],
            "trusted": self.trusted,
        }

    def summary(self) -> str:
        verdict = _counted(self.errors, "error") if self.errors else self.status
        parts = [f"{verdict}: {_counted(len(self.constants), 'constant')} in {_counted(self.files, 'file')}"]
        if self.passed_over:
            parts.append(
                f"{_counted(self.passed_over, 'statement')} not checked, for resting on one that failed"
            )
        if self.not_asked:
            parts.append(f"{_counted(self.not_asked, 'directive')} skipped as asked")
        if self.reused:
            parts.append(f"{self.reused:,} of {_counted(self.checks, 'check')} reused from the cache")
        return "\n".join(["; ".join(parts), *[f"trusted without proof: {each}" for each in self.trusted]])


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
