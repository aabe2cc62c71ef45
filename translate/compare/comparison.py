"""The judgements of a signature and their mutants, each with the verdict of every checker."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass, field
from typing import Final

from lf.kernel.signature import Signature
from lf.kernel.terms import Head, LimitExceeded, Term
from translate.compare.judges import AGREE, DISAGREE, ask_kernel
from translate.encode.definitions import Entry, Unfolded
from translate.encode.listing import Listing, Part
from translate.encode.program import Translation
from translate.encode.restore import Restorer, Unrestorable
from translate.encode.sizes import Sizes
from translate.engines.engine import ACCEPT, REJECT, UNDECIDED, Engine, Ruling
from translate.mutate.mutants import make_mutants

ERASED: Final = "erased"

# Given a judge's name, its rulings and their number, gives the rulings back as they come.
Progress = Callable[[str, Iterable[Ruling], int], Iterable[Ruling]]


@dataclass(frozen=True)
class Settings:
    """Our own engine is the first of `engines`."""

    level: str
    engines: list[Engine]
    mutants: int = 0
    seed: int = 0

    @property
    def judges(self) -> list[str]:
        return ["lf", *(engine.key for engine in self.engines)]


@dataclass
class Row:
    """A judgement, which is `checks number` in λProlog. Only a mutant has a `change`.

    It is `erased` if the kernel rejects it, but accepts another with the same translation.
    """

    entry: Entry
    classifier: Term
    body: Term | None
    change: str = ""
    may_mix_families: bool = False
    number: int = 0
    size: int = 0
    erased: bool = False
    rulings: dict[str, Ruling] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return self.entry.symbol.name

    @property
    def judgement(self) -> str:
        return "classifier" if self.body is None else "body"

    @property
    def outcome(self) -> str:
        verdicts = {ruling.verdict for judge, ruling in self.rulings.items() if judge != "lf"}
        verdicts.add(ACCEPT if self.erased else self.rulings["lf"].verdict)
        if ACCEPT in verdicts and REJECT in verdicts:
            return DISAGREE
        return UNDECIDED if UNDECIDED in verdicts else ERASED if self.erased else AGREE

    def to_json(self) -> dict[str, object]:
        row: dict[str, object] = {"name": self.name, "mutant": bool(self.change)}
        row |= {judge: ruling.verdict for judge, ruling in self.rulings.items()}
        row |= {"judgement": self.judgement, "erased": self.erased, "size": self.size}
        row["seconds"] = {judge: round(ruling.seconds, 6) for judge, ruling in self.rulings.items()}
        if self.change:
            row["change"] = self.change
        if notes := {judge: ruling.note for judge, ruling in self.rulings.items() if ruling.note}:
            row["notes"] = notes
        return row


class Comparison:
    """Making one, and `run`, may raise Refusal."""

    def __init__(self, signature: Unfolded, settings: Settings) -> None:
        self.signature = signature
        self.settings = settings
        self.translations = {
            engine.key: Translation(signature, settings.level, engine.dialect) for engine in settings.engines
        }
        self._kept = self.translations["lprolog"].encoding.speller.kept
        self._classifiers: dict[Head, Term] = {each.constant: each.classifier for each in signature.entries}
        self.rows = self._make_rows()

    def _make_rows(self) -> list[Row]:
        """In the order of their entries. Those that `main` asks keep the numbers that they have there."""
        entries, settings = self.signature.entries, self.settings
        rows: list[Row] = []
        for entry in entries:
            if entry.body is not None:
                rows.append(Row(entry, entry.classifier, None))
            rows.append(Row(entry, entry.classifier, entry.body, number=entry.number))
        mutants = make_mutants(self.signature, settings.mutants, settings.seed)
        rows += [
            Row(each.entry, each.classifier, each.body, each.change, each.may_mix_families)
            for each in mutants
        ]
        rows.sort(key=lambda row: row.entry.number)
        for number, row in enumerate([row for row in rows if not row.number], len(entries) + 1):
            row.number = number
        sizes = Sizes(self._kept)
        for row in rows:
            row.size = sizes.of(row.classifier if row.body is None else row.body)
        return rows

    def run(self, progress: Progress = lambda judge, rulings, count: rulings) -> list[Row]:
        asked = [("lf", self._ask_kernel()), *((each.key, self._ask(each)) for each in self.settings.engines)]
        for judge, rulings in asked:
            for row, ruling in zip(self.rows, progress(judge, rulings, len(self.rows)), strict=True):
                row.rulings[judge] = ruling
        return self.rows

    def goal(self, judge: str, row: Row) -> str:
        return self.translations[judge].judgement(row.number, row.entry, row.classifier, row.body)

    def _ask(self, engine: Engine) -> Iterator[Ruling]:
        program = self.translations[engine.key].listing()
        extra = {
            row.number: self.goal(engine.key, row)
            for row in self.rows
            if row.number > len(self.signature.entries)
        }
        doubted = [row.number for row in self.rows if row.may_mix_families and self.settings.level != "raw"]
        ill_typed = _ill_typed(engine, program, {number: extra[number] for number in doubted})
        parts = [Part("", "", text, "checks _") for number, text in extra.items() if number not in ill_typed]
        numbers = [row.number for row in self.rows if row.number not in ill_typed]
        with closing(engine.rulings(program.extended(parts), numbers)) as rulings:
            for row in self.rows:
                yield Ruling(REJECT) if row.number in ill_typed else next(rulings)

    def _ask_kernel(self) -> Iterator[Ruling]:
        """The kernel gets the source's own terms, with definitions folded, and only what precedes them."""
        before = Signature()
        added = 0
        for row in self.rows:
            for entry in self.signature.entries[added : row.entry.number - 1]:
                before.add_checked_elsewhere(entry.constant)
                added += 1
            if row.change:
                ruling = ask_kernel(before, row.classifier, row.body)
                row.erased = ruling.verdict == REJECT and self._is_erased(row, before)
                yield ruling
            else:
                constant = row.entry.constant
                yield ask_kernel(
                    before, constant.classifier, None if row.body is None else constant.definition
                )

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
