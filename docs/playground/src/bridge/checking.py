"""A check that tells of each finding at once, so that Stop or a crash loses none."""

from collections.abc import Callable

from bridge.text import FILE, Json, reworded
from lf.advice.reviewer import Advice
from lf.completing.verdicts import Ending, Verdict
from lf.export.listing import declaration_text
from lf.loading.diagnostics import Diagnostic
from lf.loading.options import Certify, Options
from lf.loading.pipeline import Pipeline
from lf.loading.stack import on_large_stack
from lf.loading.standing import Standing, Status
from lf.loading.steps import Fate, Step
from lf.syntax import statements as s
from lf.syntax.config import read_sources
from lf.syntax.outline import on_one_line, statement_tokens
from lf.syntax.printer import Printer
from lf.syntax.scanner import Scanner
from lf.syntax.source import Source, UnreadableFile

_MOST_ANSWERS = 20  # of one query
_ANSWER_LENGTH = 2000
_TITLE_LENGTH = 60


def check(tell: Callable[[Json], None]) -> Json:
    """Tells of each `statement` as it is begun, and of each `diagnostic` and `answer`."""
    try:
        [source] = read_sources([str(FILE)])
    except UnreadableFile as refusal:
        return {"status": "error", "summary": reworded(str(refusal)), "theorems": []}
    return on_large_stack(_Check(source, tell).run)


class _Check:
    def __init__(self, source: Source, tell: Callable[[Json], None]) -> None:
        options = Options(certify=Certify.YES)
        self._source = source
        self._tell = tell
        self._pipeline = Pipeline(options, listener=self._complain, review=Advice(options).review)
        self._place: Json = {}  # of the current statement's first token
        self._start = 0
        self._title = ""  # of that statement, once it has an answer
        self._earlier_faults = 0
        self._proofs: set[int] = set()  # where each %prove and %establish starts
        self._reading: dict[Source, Json] = {}  # for each file that is read, the place of the %read

    def run(self) -> Json:
        self._begin(0)
        for step in self._pipeline.steps(self._source):
            if step.place.source is not self._source:
                self._reading.setdefault(step.place.source, self._place)
                continue
            self._conclude(step)
            # A file that is read, and an instance's copies, belong to the statement that asks for them.
            if not self._pipeline.has_stopped and self._pipeline.loader.source is self._source:
                self._begin(self._pipeline.loader.position)
        stopped_at = self._place["line"] if self._pipeline.has_stopped else None
        report = self._pipeline.finish()
        for standing in report.theorems:
            if standing.source is self._source and standing.start in self._proofs:
                self._announce_proof(standing)
        in_signatures = [each for each in report.in_signatures if each.source is self._source]
        return {
            "status": report.status,
            "summary": reworded(report.summary().replace(" in 1 file", "", 1)),
            "theorems": [self._standing(each) for each in report.theorems + in_signatures],
            "stopped_at": stopped_at,
        }

    def _begin(self, position: int) -> None:
        token = Scanner(self._source.text, position)
        token.advance_past_errors()
        places = self._source.position(token.start) + self._source.position(token.end)
        self._place = dict(zip(("line", "column", "end_line", "end_column"), places, strict=True))
        self._start, self._title = token.start, ""
        self._earlier_faults = self._faults()
        self._pipeline.searcher.on_answer = self._solution
        self._tell({"statement": self._place})

    def _faults(self) -> int:
        report = self._pipeline.report
        return len(report.diagnostics) + report.passed_over

    def _complain(self, diagnostic: Diagnostic) -> None:
        source, message = diagnostic.source, diagnostic.message
        place: Json = {}
        if source is not self._source:
            message = f"in {source.place(diagnostic.start)}: {message}"
            place = self._reading.get(source, self._place)
        self._tell({"diagnostic": diagnostic.to_json() | place | {"message": reworded(message)}})

    def _standing(self, standing: Standing) -> Json:
        place = self._reading.get(standing.source, {})
        return standing.to_json() | place | {"reason": reworded(standing.reason)}

    def _solution(self, number: int, text: str) -> None:
        if number > _MOST_ANSWERS:
            self._pipeline.searcher.on_answer = None  # the search goes on, without the cost of printing
            text = f"Only the first {_MOST_ANSWERS} solutions are shown."
        self._answer(text)

    def _conclude(self, step: Step) -> None:
        """Say what a directive has achieved, if no solution has said so."""
        statement = step.statement
        if step.fate is not Fate.DONE or step.is_induced or self._title:
            return
        if isinstance(statement, s.Solve):
            for each in step.declared:
                printer = Printer(self._pipeline.scope, length=_ANSWER_LENGTH)
                self._answer(declaration_text(each.symbol, printer, each.symbol.implicit))
        elif isinstance(statement, s.Query) and self._faults() == self._earlier_faults:
            self._answer("Skipped, as its bound is 0." if statement.bound == 0 else "No solutions.")
        elif isinstance(statement, s.OrderDirective) and statement.bound is not None:
            self._proofs.add(step.place.start)

    def _announce_proof(self, standing: Standing) -> None:
        """In the words of `lfkit prove`. A search that found nothing has a diagnostic instead."""
        if standing.status is Status.CERTIFIED:
            verdict = Verdict(standing.name, Ending.PROVED)
        elif standing.status is Status.CHECKED:
            verdict = Verdict(standing.name, Ending.UNCERTIFIED, detail=reworded(standing.reason))
        elif standing.assumes and standing.name not in standing.assumes:
            verdict = Verdict(standing.name, Ending.ASSUMING, tuple(standing.assumes))
        else:
            return
        self._begin(standing.start)
        self._answer(str(verdict))

    def _answer(self, text: str) -> None:
        if not self._title:
            self._title = _cut(on_one_line(statement_tokens(self._source.text, self._start)), _TITLE_LENGTH)
        self._tell({"answer": self._place | {"title": self._title, "message": _cut(text, _ANSWER_LENGTH)}})


def _cut(text: str, length: int) -> str:
    return text if len(text) <= length else text[:length] + " …"
