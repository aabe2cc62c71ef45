"""The outcome of a load."""

from __future__ import annotations

from typing import Final, final

from lf.project.diagnostics import Diagnostic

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
        self.reused = 0  # statements that the cache vouched for
        self.passed_over = 0  # statements that rest on a rejected one
        self.not_asked = 0  # directives that `--only types` left out

    @property
    def status(self) -> str:
        return ERROR if self.errors else INCOMPLETE if self.undecided else OK

    def add(self, diagnostic: Diagnostic) -> None:
        self.diagnostics.append(diagnostic)
        self.errors += diagnostic.severity == "error"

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
            parts.append(f"{self.reused:,} of {_counted(self.statements, 'statement')} reused from the cache")
        return "\n".join(["; ".join(parts), *[f"trusted without proof: {each}" for each in self.trusted]])


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
