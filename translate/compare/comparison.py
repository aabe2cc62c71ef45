"""The judgements of a signature and their mutants at one level, each with the verdict of every checker."""

from __future__ import annotations

from collections import Counter
from collections.abc import Generator, Iterator
from contextlib import ExitStack, closing
from dataclasses import dataclass, field
from functools import partial
from typing import Final

from lf.api.terms import Place, place_of
from lf.kernel.signature import Signature
from lf.kernel.terms import Head, LimitExceeded, Term
from translate.compare.judges import AGREE, DISAGREE, JUDGE_NAMES, ask_kernel
from translate.compare.kinds import Choice, kind_of
from translate.compare.timing import (
    Progress,
    Series,
    Timing,
    engine_times,
    no_progress,
    repeating_clauses,
    timings_json,
)
from translate.encode.definitions import Entry, Unfolded
from translate.encode.listing import Listing, Part
from translate.encode.program import Translation
from translate.encode.restore import Restorer, Unrestorable
from translate.encode.sizes import Sizes
from translate.engines.engine import ACCEPT, REJECT, UNDECIDED, Engine, Judge, Ruling
from translate.mutate.mutants import make_mutants

ERASED: Final = "erased"


@dataclass(frozen=True)
class Settings:
    """Our own engine is the first of `engines`. `proofs` is whether the programs for queries build them."""

    level: str
    engines: list[Engine]
    mutants: int = 0
    seed: int = 0
    proofs: bool = True


@dataclass
class Row:
    """A judgement, which is `checks number` in λProlog. Only a mutant has a `change`.

    Its `key` is the same at every level. It is `erased` if the kernel rejects it, but accepts another with
    the same translation. A judge that was not asked again has no entry in `repeated`.
    """

    entry: Entry
    classifier: Term
    body: Term | None
    change: str = ""
    may_mix_families: bool = False
    number: int = 0
    key: str = ""
    level: str = ""
    size: int = 0
    erased: bool = False
    rulings: dict[str, Ruling] = field(default_factory=dict)
    repeated: dict[str, Timing] = field(default_factory=dict)

    @property
    def id(self) -> str:
        return f"{self.key}-{self.level}"

    @property
    def name(self) -> str:
        return self.entry.symbol.name

    @property
    def place(self) -> Place:
        place = self.entry.symbol.place
        return place_of(place.source, place.start)

    @property
    def judgement(self) -> str:
        return "classifier" if self.body is None else "body"

    @property
    def kind(self) -> str:
        return kind_of(self.entry, self.body is not None)

    @property
    def outcome(self) -> str:
        verdicts = {ruling.verdict for judge, ruling in self.rulings.items() if judge != "lf"}
        verdicts.add(ACCEPT if self.erased else self.rulings["lf"].verdict)
        if ACCEPT in verdicts and REJECT in verdicts:
            return DISAGREE
        return UNDECIDED if UNDECIDED in verdicts else ERASED if self.erased else AGREE

    @property
    def timings(self) -> dict[str, Timing]:
        """Of the runs, where there were any; else of the one check that gave the verdict."""
        again = {judge: timing for judge, timing in self.repeated.items() if timing.runs}
        return {judge: again.get(judge) or Timing([each.seconds]) for judge, each in self.rulings.items()}

    def to_json(self) -> dict[str, object]:
        row: dict[str, object] = {"name": self.name, "mutant": bool(self.change)}
        row |= {judge: ruling.verdict for judge, ruling in self.rulings.items()}
        row |= {"judgement": self.judgement, "erased": self.erased, "size": self.size}
        row |= timings_json(self.timings)
        if self.change:
            row["change"] = self.change
        if notes := {judge: ruling.note for judge, ruling in self.rulings.items() if ruling.note}:
            row["notes"] = notes
        file, line, _ = self.place
        where = {"id": self.id, "file": file, "line": line, "level": self.level, "kind": self.kind}
        return row | where | {"outcome": self.outcome}


class Comparison:
    """Making one, and `run`, may raise Refusal."""

    def __init__(self, signature: Unfolded, settings: Settings, choice: Choice | None = None) -> None:
        self.signature = signature
        self.settings = settings
        self.translations = {
            engine.key: Translation(signature, settings.level, engine.dialect) for engine in settings.engines
        }
        self._kept = self.translations["lprolog"].encoding.speller.kept
        self._classifiers: dict[Head, Term] = {each.constant: each.classifier for each in signature.entries}
        self.rows = self._make_rows(choice or Choice([], []))

    def _make_rows(self, choice: Choice) -> list[Row]:
        """In the order of their entries. Those that `main` asks keep the numbers that they have there."""
        entries, settings = self.signature.entries, self.settings
        rows: list[Row] = []
        for entry in entries:
            if entry.body is not None and choice.has(entry, False):
                rows.append(Row(entry, entry.classifier, None))
            if choice.has(entry, entry.body is not None):
                rows.append(Row(entry, entry.classifier, entry.body, number=entry.number))
        chosen = list(dict.fromkeys(row.entry for row in rows))
        rows += [
            Row(each.entry, each.classifier, each.body, each.change, each.may_mix_families)
            for each in make_mutants(self.signature, chosen, settings.mutants, settings.seed)
        ]
        rows.sort(key=lambda row: row.entry.number)
        for number, row in enumerate([row for row in rows if not row.number], len(entries) + 1):
            row.number = number
        sizes, mutants = Sizes(self._kept), Counter[Entry]()
        for row in rows:
            mutants[row.entry] += bool(row.change)
            row.key = f"c{row.entry.number}-{f'mutant{mutants[row.entry]}' if row.change else row.judgement}"
            row.level = settings.level
            row.size = sizes.of(row.classifier if row.body is None else row.body)
        return rows

    def run(self, progress: Progress = no_progress) -> list[Row]:
        """Give each row its rulings."""
        self._record("lf", self._ask_kernel(), progress)
        for engine in self.settings.engines:
            with ExitStack() as loaded:
                self._ask(engine, loaded, 1, progress)
        return self.rows

    def run_and_keep(self, loaded: ExitStack, checks: dict[str, int], progress: Progress) -> list[Series]:
        """The same, but the programs stay `loaded`. The result times each engine on its number of checks."""
        self._record("lf", self._ask_kernel(), progress)
        series = []
        for engine in self.settings.engines:
            ask, asked = self._ask(engine, loaded, checks[engine.key], progress)
            rows = [row for row in asked if row.rulings[engine.key].verdict != UNDECIDED]
            timings = [row.repeated.setdefault(engine.key, Timing()) for row in rows]
            times = partial(engine_times, ask, [row.number for row in rows], checks[engine.key])
            series.append(Series(engine.key, self._title(engine.key), timings, times))
        return series

    def kernel_series(self, checks: int) -> Series:
        """The kernel's work is the same at every level, so one comparison times it for all."""

        def times() -> Generator[float | None, None, None]:
            for row, question in self._kernel_questions():
                if row.rulings["lf"].verdict == UNDECIDED:
                    yield None
                else:
                    yield sum(ask_kernel(*question).seconds for _ in range(checks)) / checks

        timings = [row.repeated.setdefault("lf", Timing()) for row in self.rows]
        return Series("lf", JUDGE_NAMES["lf"], timings, times)

    def goal(self, judge: str, row: Row) -> str:
        return self.translations[judge].judgement(row.number, row.entry, row.classifier, row.body)

    def _title(self, judge: str) -> str:
        return f"{JUDGE_NAMES[judge]}, {self.settings.level}"

    def _record(self, judge: str, rulings: Iterator[Ruling], progress: Progress) -> None:
        for row, ruling in zip(self.rows, progress(self._title(judge), rulings, len(self.rows)), strict=True):
            row.rulings[judge] = ruling

    def _ask(
        self, engine: Engine, loaded: ExitStack, checks: int, progress: Progress
    ) -> tuple[Judge, list[Row]]:
        """The result is the loaded program, and the rows that it has."""
        program = self.translations[engine.key].listing()
        extra = {
            row.number: self.goal(engine.key, row)
            for row in self.rows
            if row.number > len(self.signature.entries)
        }
        doubted = [row.number for row in self.rows if row.may_mix_families and self.settings.level != "raw"]
        ill_typed = _ill_typed(engine, program, {number: extra[number] for number in doubted})
        parts = [Part("", "", text, "checks _") for number, text in extra.items() if number not in ill_typed]
        asked = [row for row in self.rows if row.number not in ill_typed]
        ask = loaded.enter_context(engine.judging(program.extended(parts + repeating_clauses(checks))))
        with closing(ask([row.number for row in asked])) as rulings:
            in_order = (Ruling(REJECT) if row.number in ill_typed else next(rulings) for row in self.rows)
            self._record(engine.key, in_order, progress)
        return ask, asked

    def _kernel_questions(self) -> Iterator[tuple[Row, tuple[Signature, Term, Term | None]]]:
        """The kernel gets the source's own terms, with definitions folded, and only what precedes them."""
        before = Signature()
        added = 0
        for row in self.rows:
            for entry in self.signature.entries[added : row.entry.number - 1]:
                before.add_checked_elsewhere(entry.constant)
                added += 1
            constant = row.entry.constant
            if row.change:
                yield row, (before, row.classifier, row.body)
            else:
                yield row, (before, constant.classifier, None if row.body is None else constant.definition)

    def _ask_kernel(self) -> Iterator[Ruling]:
        for row, (before, classifier, body) in self._kernel_questions():
            ruling = ask_kernel(before, classifier, body)
            row.erased = bool(row.change) and ruling.verdict == REJECT and self._is_erased(row, before)
            yield ruling

    def _is_erased(self, row: Row, before: Signature) -> bool:
        if not self._kept:
            return False
        restorer = Restorer(self._classifiers, self._kept)
        try:
            classifier = restorer.term(row.classifier)
            body = None if row.body is None else restorer.term(row.body, classifier)
        except (Unrestorable, LimitExceeded):
            return False
        if ask_kernel(before, classifier, body).verdict != ACCEPT:
            return False
        restored = Row(row.entry, classifier, body, number=row.number)
        return self.goal("lprolog", restored) == self.goal("lprolog", row)


def _ill_typed(engine: Engine, program: Listing, goals: dict[int, str]) -> set[int]:
    """The goals that the engine's type checker refuses. In the program, one would keep all from loading."""
    waiting = {number: " ".join(text.split()) for number, text in goals.items()}
    while waiting:
        clauses = "".join(text + "\n" for text in waiting.values())
        trial = Listing(engine.dialect, "", [Part("", program.declarations_for(clauses), clauses)])
        lines = trial.text("program").splitlines()
        refused = {lines[line - 1] for line in engine.ill_typed_lines(trial) if line <= len(lines)}
        if refused.isdisjoint(waiting.values()):
            break
        waiting = {number: text for number, text in waiting.items() if text not in refused}
    return goals.keys() - waiting.keys()
