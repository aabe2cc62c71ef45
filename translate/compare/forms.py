"""The size and checking time of each judgement in each form that it can take."""

from __future__ import annotations

from collections.abc import Generator
from dataclasses import dataclass, field
from functools import partial
from typing import Final

from lf.api.loaded import Loaded
from lf.kernel.terms import Head
from translate.compare.comparison import Comparison, Row
from translate.compare.judges import JUDGE_NAMES
from translate.compare.kinds import STATEMENT
from translate.compare.timing import (
    Series,
    Timing,
    timings_json,
)
from translate.encode.definitions import Entry
from translate.encode.raw import parameters_of
from translate.encode.sizes import Sizes
from translate.engines.engine import ACCEPT, clock

FORMS: Final = {
    "implicit": "LF, implicit",
    "explicit": "LF, explicit",
    "raw": "raw",
    "typed": "typed",
    "compact": "compact",
    "packed": "packed, with all lemmas",
    "paying": "packed, lemmas that pay",
    "expanded": "packed, lemmas expanded",
    "direct": "all lemmas, direct checker",
    "interpreted": "all lemmas, full interpreter",
}
PACKED_FORMS: Final = ("packed", "paying", "expanded", "direct", "interpreted")
MAX_PACKED_SIZE: Final = 100_000


@dataclass
class Figures:
    """Of one judgement in one form, by judge."""

    size: int
    verdicts: dict[str, str] = field(default_factory=dict)
    timings: dict[str, Timing] = field(default_factory=dict)

    @property
    def accepted(self) -> dict[str, Timing]:
        """Only these times are of the whole check."""
        timed = {judge: each for judge, each in self.timings.items() if each.runs}
        return {judge: each for judge, each in timed.items() if self.verdicts[judge] == ACCEPT}


@dataclass
class Measured:
    """A judgement that is no mutant, with the forms that it has."""

    row: Row
    forms: dict[str, Figures] = field(default_factory=dict)

    def timing(self, form: str, judge: str) -> Timing | None:
        return self.forms[form].accepted.get(judge) if form in self.forms else None

    def to_json(self) -> dict[str, object]:
        row, (file, line, _) = self.row, self.row.place
        forms = {
            form: {"size": each.size, "verdicts": each.verdicts} | timings_json(each.accepted)
            for form in FORMS
            if (each := self.forms.get(form))
        }
        return {"id": row.key, "name": row.name, "file": file, "line": line, "kind": row.kind, "forms": forms}


def columns_of(measured: list[Measured]) -> list[tuple[str, str]]:
    """Each form with each judge that was asked about it."""
    found = {(form, judge) for each in measured for form, its in each.forms.items() for judge in its.verdicts}
    return [(form, judge) for form in FORMS for judge in JUDGE_NAMES if (form, judge) in found]


def forms_of(measured: list[Measured]) -> list[str]:
    return [form for form in FORMS if any(form in each.forms for each in measured)]


def add_level(measured: list[Measured], comparison: Comparison) -> None:
    """Once its rows have been timed. They also have the kernel's time, which is that of explicit LF."""
    explicit = Sizes({})
    rows = [row for row in comparison.rows if not row.change]
    for each, row in zip(measured, rows, strict=True):
        constant, timings = row.entry.constant, row.timings
        verdicts = {judge: ruling.verdict for judge, ruling in row.rulings.items()}
        term = constant.classifier if row.body is None else constant.definition
        assert term is not None
        in_kernel = Figures(explicit.of(term), {"lf": verdicts.pop("lf")}, {"lf": timings.pop("lf")})
        each.forms.setdefault("explicit", in_kernel)
        each.forms[row.level] = Figures(row.size, verdicts, timings)


def add_implicit(measured: list[Measured], entries: list[Entry], loaded: Loaded) -> Series:
    """A statement is read with its definition, so has no time of its own."""
    written: dict[Head, list[bool]] = {}
    for entry in entries:
        if entry.symbol.implicit:
            count = len(parameters_of(entry.classifier))
            written[entry.constant] = [position >= entry.symbol.implicit for position in range(count)]
    sizes = Sizes(written)
    timings: dict[int, Timing] = {}
    for each in measured:
        entry, constant = each.row.entry, each.row.entry.constant
        term = constant.classifier if each.row.body is None else constant.definition
        assert term is not None
        # Nor are the binders of the constant's own implicit parameters written, or their types.
        hidden = parameters_of(term)[: entry.symbol.implicit]
        unwritten = entry.symbol.implicit + sum(sizes.of(product.domain) for product in hidden)
        figures = each.forms["implicit"] = Figures(sizes.of(term) - unwritten)
        if each.row.kind != STATEMENT:
            figures.verdicts["lf"] = ACCEPT
            figures.timings["lf"] = timings[entry.number] = Timing()
    return Series("lf", "loading", list(timings.values()), partial(_loading_times, loaded, list(timings)))


def _loading_times(loaded: Loaded, numbers: list[int]) -> Generator[float | None, None, None]:
    """For each constant, the time to parse, reconstruct and check the statement that declares it."""
    pipeline = loaded.for_types()
    steps, seconds = pipeline.all_steps(loaded.sources), 0.0
    for number in numbers:
        while len(pipeline.scope.by_constant) < number or pipeline.scope.signatures:
            start = clock()
            if next(steps, None) is None:  # a %solve has run out of time, as it did not before
                break
            seconds = clock() - start
        yield (
            seconds if len(pipeline.scope.by_constant) >= number and not pipeline.report.rejections else None
        )
