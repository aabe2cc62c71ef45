"""Measures each theorem in each form that its proof can take."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from time import process_time
from typing import Final

from lf.kernel.signature import Signature
from lf.kernel.terms import Head, LimitExceeded, Term
from lf.loading.options import Options
from lf.loading.pipeline import Pipeline
from lf.syntax.source import Source
from translate.compare.comparison import Progress, Settings
from translate.compare.judges import JUDGE_NAMES, ask_kernel
from translate.encode.definitions import Entry, Unfolded
from translate.encode.listing import Listing, Part
from translate.encode.program import LEVELS, Translation
from translate.encode.raw import parameters_of
from translate.encode.sizes import Sizes
from translate.engines.engine import ACCEPT, Engine, Ruling
from translate.pack.bundle import Bundle
from translate.pack.core_logic import NotPackable
from translate.pack.packing import Packer
from translate.report.trusted import Base, checker_base, kernel_base, translated_base

FORMS: Final = {
    "implicit": "LF, implicit",
    "explicit": "LF, explicit",
    "raw": "raw",
    "typed": "typed",
    "compact": "compact",
    "packed": "packed, with lemmas",
    "expanded": "packed, lemmas expanded",
}
ROUNDS: Final = 3
MAX_PACKED_SIZE: Final = 100_000
_MAX_REPEATS: Final = 20
_NODES_PER_ROUND: Final = 400_000
_REPEATED: Final = 100_000_000  # above the number of any constant


@dataclass
class Theorem:
    """`sizes` by form, and `rulings` by form and judge. A form that the proof lacks has neither."""

    entry: Entry
    sizes: dict[str, int] = field(default_factory=dict)
    rulings: dict[tuple[str, str], Ruling] = field(default_factory=dict)

    def seconds(self, form: str, judge: str) -> float | None:
        ruling = self.rulings.get((form, judge))
        return ruling.seconds if ruling is not None and ruling.verdict == ACCEPT else None


@dataclass
class Measures:
    """`subject` says what the theorems are: lemmas, else definitions, else declarations."""

    subject: str
    theorems: list[Theorem]
    bases: list[Base]

    @property
    def forms(self) -> list[str]:
        return [form for form in FORMS if any(form in theorem.sizes for theorem in self.theorems)]

    @property
    def columns(self) -> list[tuple[str, str]]:
        """Each form with each judge that timed it."""
        found = {column for theorem in self.theorems for column in theorem.rulings}
        return [(form, judge) for form in FORMS for judge in JUDGE_NAMES if (form, judge) in found]

    @property
    def complete(self) -> list[Theorem]:
        """The theorems that have every figure, so that their totals can be compared."""
        columns = self.columns
        return [each for each in self.theorems if all(each.seconds(*at) is not None for at in columns)]


def measure(signature: Unfolded, sources: list[Source], settings: Settings, progress: Progress) -> Measures:
    """May raise Refusal."""
    entries = signature.entries
    lemmas = [entry for entry in entries if entry.is_lemma]
    definitions = [entry for entry in entries if entry.body is not None]
    subject = "lemmas" if lemmas else "definitions" if definitions else "declarations"
    theorems = [Theorem(entry) for entry in lemmas or definitions or entries]
    _measure_lf(entries, sources, theorems)
    bases = [kernel_base(entries)]
    for level in LEVELS:
        translation = Translation(signature, level, "terzo")
        bases.append(translated_base(translation))
        sizes = Sizes(translation.encoding.speller.kept)
        for theorem in theorems:
            theorem.sizes[level] = sizes.of(theorem.entry.body or theorem.entry.classifier)
        for engine in settings.engines:
            _time(
                level,
                engine,
                Translation(signature, level, engine.dialect).listing(),
                theorems,
                progress,
            )
    if _measure_packed(theorems, settings, progress):
        bases.append(checker_base())
    return Measures(subject, theorems, bases)


def _measure_lf(entries: list[Entry], sources: list[Source], theorems: list[Theorem]) -> None:
    written: dict[Head, list[bool]] = {}
    for entry in entries:
        if entry.symbol.implicit:
            count = len(parameters_of(entry.classifier))
            written[entry.constant] = [position >= entry.symbol.implicit for position in range(count)]
    implicit, explicit = Sizes(written), Sizes({})
    loads = [_loading_times(sources) for _ in range(ROUNDS)]
    checked = Signature()
    for entry in entries:
        checked.add_checked_elsewhere(entry.constant)
    for theorem in theorems:
        entry, constant = theorem.entry, theorem.entry.constant
        term: Term = constant.definition or constant.classifier
        theorem.sizes["explicit"] = explicit.of(term)
        # Nor are the binders of the theorem's own implicit parameters written, or their types.
        hidden = parameters_of(term)[: entry.symbol.implicit]
        unwritten = entry.symbol.implicit + sum(implicit.of(product.domain) for product in hidden)
        theorem.sizes["implicit"] = implicit.of(term) - unwritten
        theorem.rulings["implicit", "lf"] = Ruling(ACCEPT, min(load[entry.number - 1] for load in loads))
        rulings = (ask_kernel(checked, constant.classifier, constant.definition) for _ in range(ROUNDS))
        theorem.rulings["explicit", "lf"] = _best(rulings)


def _loading_times(sources: list[Source]) -> list[float]:
    """For each constant, the time to parse, reconstruct and check the statement that declares it."""
    loader = Pipeline(Options(only_types=True))
    times: list[float] = []
    start = process_time()
    for source in sources:
        for _ in loader.steps(source):
            times.extend([process_time() - start] * (len(loader.scope.by_constant) - len(times)))
            start = process_time()
    return times


def _measure_packed(theorems: list[Theorem], settings: Settings, progress: Progress) -> bool:
    packer = Packer()
    for form in ("packed", "expanded"):
        clauses: list[str] = []
        for theorem in theorems:
            try:
                proof = packer.pack(
                    theorem.entry.constant, expand=form == "expanded", max_size=MAX_PACKED_SIZE
                )
            except (NotPackable, LimitExceeded):
                continue
            theorem.sizes[form] = proof.size
            clauses.append(f"checks {theorem.entry.number} :-\n{proof.goal}.\n")
        if not clauses:
            return form != "packed"
        bundle = Bundle(Source("<packed>", "accumulate checker.\ntype checks int -> o.\n" + "".join(clauses)))
        packed = [each for each in theorems if form in each.sizes]
        # Teyjus would take hours to compile all the proofs as one module.
        for engine in (each for each in settings.engines if not each.dialect.is_teyjus):
            program = Listing(engine.dialect, "", [Part("", "", bundle.body(engine.dialect.name))])
            _time(form, engine, program, packed, progress)
    return True


def _time(form: str, engine: Engine, program: Listing, theorems: list[Theorem], progress: Progress) -> None:
    # A small proof is checked in less time than it takes to ask, so a question repeats its check.
    affordable = _NODES_PER_ROUND // max(1, sum(theorem.sizes[form] for theorem in theorems))
    repeats = max(1, min(_MAX_REPEATS, affordable)) if form in LEVELS else 1
    numbers = [_REPEATED + theorem.entry.number for theorem in theorems]
    goals = [", ".join([f"not (not (checks {theorem.entry.number}))"] * repeats) for theorem in theorems]
    questions = [
        Part("", "", f"checks {number} :- {goal}.\n", "checks _")
        for number, goal in zip(numbers, goals, strict=True)
    ]
    answers = engine.rulings(program.extended(questions), numbers * ROUNDS)
    rulings = list(progress(engine.key, answers, len(numbers) * ROUNDS))
    for position, theorem in enumerate(theorems):
        best = _best(rulings[position :: len(theorems)])
        theorem.rulings[form, engine.key] = best._replace(seconds=best.seconds / repeats)


def _best(rulings: Iterable[Ruling]) -> Ruling:
    """The quickest, unless one does not accept."""
    return min(rulings, key=lambda ruling: (ruling.verdict == ACCEPT, ruling.seconds))
