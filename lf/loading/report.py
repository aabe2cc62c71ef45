"""The outcome of a load."""

from __future__ import annotations

from typing import Any, Final, final

from lf.loading.diagnostics import Diagnostic
from lf.loading.standing import Standing, Status
from lf.syntax.source import Source

OK: Final = "ok"
ERROR: Final = "error"
INCOMPLETE: Final = "incomplete"
_MOST_NAMED: Final = 8


@final
class Report:
    def __init__(self) -> None:
        self.diagnostics: list[Diagnostic] = []
        self.constants: list[tuple[str, int]] = []  # names, with their numbers of implicit arguments
        self.trusted: list[str] = []  # each directive that was taken on trust, with its place
        self.theorems: list[Standing] = []
        self.in_signatures: list[Standing] = []  # none is certified, and none is counted among `theorems`
        self.without_total: list[str] = []  # the families that have %worlds but no %total
        self.errors = 0
        self.undecided = False
        self.files = 0
        self.modules = 0  # signatures and views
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

    def is_new(self, diagnostic: Diagnostic) -> bool:
        """True the first time that it is asked of a fault. Two checks may find the same one."""
        fault = (diagnostic.source, diagnostic.start, diagnostic.message)
        if fault in self._blamed:
            return False
        self._blamed.add(fault)
        return True

    def is_known_of_signature(self, fault: Diagnostic) -> bool:
        """Whether a fault at an instance has been reported as an error of the signature itself."""
        origin = fault.details.origin
        errors = [each for each in self.diagnostics if each.severity == "error"] if origin else []
        return any(each.code == fault.code and f"{each.file}:{each.line}" == origin for each in errors)

    def add(self, diagnostic: Diagnostic) -> None:
        self.diagnostics.append(diagnostic)
        self.errors += diagnostic.severity == "error"

    def require_certified(self) -> list[Diagnostic]:
        """Leave undecided each theorem that is accepted but not certified. The result is the new warnings."""
        accepted = [each for each in self.theorems if each.status in (Status.CHECKED, Status.TRUSTED)]
        return self.add_unmet([not_certified(each) for each in accepted])

    def add_unmet(self, demands: list[Diagnostic]) -> list[Diagnostic]:
        """What was demanded of the whole load, and does not hold. The result leaves out any repeat."""
        news = [each for each in demands if self.is_new(each)]
        for each in news:
            self.add(each)
            self.undecided = True
        return news

    def stored(self, sources: list[Source]) -> Any:
        """As plain data that `restore` reads, given the same sources."""
        counts = (self.files, self.statements, self.checks, self.passed_over, self.not_asked, self.modules)
        diagnostics = [each.stored(sources) for each in self.diagnostics]
        theorems = [[each.stored(sources) for each in it] for it in (self.theorems, self.in_signatures)]
        return diagnostics, theorems, self.constants, self.trusted, self.without_total, counts

    @staticmethod
    def restore(stored: Any, sources: list[Source]) -> Report:
        report = Report()
        diagnostics, theorems, report.constants, report.trusted, report.without_total, counts = stored
        report.theorems, report.in_signatures = [
            [Standing.restore(each, sources) for each in it] for it in theorems
        ]
        for each in diagnostics:
            report.add(Diagnostic.restore(each, sources))
        (
            report.files,
            report.statements,
            report.checks,
            report.passed_over,
            report.not_asked,
            report.modules,
        ) = counts
        return report

    def to_json(self) -> dict[str, object]:
        in_signatures = [each.to_json() | {"assumes": each.assumes} for each in self.in_signatures]
        return {
            "status": self.status,
            "constants": [{"name": name, "implicit": implicit} for name, implicit in self.constants],
            "diagnostics": [diagnostic.to_json() for diagnostic in self.diagnostics],
            "trusted": self.trusted,
            "theorems": [each.to_json() for each in self.theorems],
            "without_total": self.without_total,
        } | ({"in_signatures": in_signatures} if self.modules else {})

    @property
    def verdict(self) -> str:
        """The words with which the summary starts."""
        return _counted(self.errors, "error") if self.errors else self.status

    def summary(self) -> str:
        parts = [
            f"{self.verdict}: {_counted(len(self.constants), 'constant')} in {_counted(self.files, 'file')}"
        ]
        if self.modules:
            parts.append(f"{_counted(self.modules, 'module')} checked")
        if self.passed_over:
            parts.append(
                f"{_counted(self.passed_over, 'statement')} not checked, for resting on one that failed"
            )
        if self.not_asked:
            parts.append(f"{_counted(self.not_asked, 'directive')} skipped as asked")
        if self.reused:
            parts.append(f"{self.reused:,} of {_counted(self.checks, 'check')} reused from the cache")
        trusted = [f"trusted without proof: {each}" for each in self.trusted]
        return "\n".join(["; ".join(parts), *self._proved(), *trusted])

    def _proved(self) -> list[str]:
        lines: list[str] = []
        if self.theorems:
            statuses = [each.status for each in self.theorems]
            certified, checked, trusted, failed = [f"{statuses.count(each):,}" for each in Status]
            line = f"{certified} certified, {checked} only checked, {trusted} resting on trust"
            line += "" if failed == "0" else f", {failed} failed"
            lines.append(f"{_counted(len(statuses), 'theorem')}: {line}")
        if self.in_signatures:
            holding = [each for each in self.in_signatures if each.status is not Status.FAILED]
            assuming, wrong = (
                sum([bool(each.assumes) for each in holding]),
                len(self.in_signatures) - len(holding),
            )
            line = f"{len(holding) - assuming:,} checked, {assuming:,} only under assumptions"
            line += f", {wrong:,} failed" if wrong else ""
            lines.append(f"{_counted(len(self.in_signatures), 'theorem')} in signatures: {line}")
        if self.without_total:
            more = len(self.without_total) - _MOST_NAMED
            names = ", ".join(self.without_total[:_MOST_NAMED])
            lead = "" if self.theorems else "no theorem is proved; "
            lines.append(
                f"{lead}with %worlds but no %total: {names}{f' and {more:,} more' if more > 0 else ''}"
            )
        return lines


def not_certified(theorem: Standing) -> Diagnostic:
    message = f"`{theorem.name}` is not certified: {theorem.reason}"
    return Diagnostic("warning", "meta", "not-certified", message, theorem.source, theorem.start, theorem.end)


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
