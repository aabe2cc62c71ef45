"""The packed forms, which test the paper's two claims: that lemmas pay, and that its interpreter does."""

from __future__ import annotations

from collections.abc import Generator
from contextlib import ExitStack, closing, suppress
from functools import partial
from typing import Final, NamedTuple

from lf.api.loaded import Loaded
from lf.kernel.terms import LimitExceeded
from lf.receive.limits import Limits
from lf.receive.policy import Policy
from lf.receive.receiving import development_in
from lf.syntax.source import Source
from translate.compare.forms import FORMS, MAX_PACKED_SIZE, Figures, Measured
from translate.compare.timing import Progress, Series, Timing, engine_times
from translate.confirm.extension import core_of
from translate.confirm.paper_program import PaperProgram, paper_program
from translate.confirm.programs import for_checker
from translate.engines.engine import ACCEPT, UNDECIDED, Engine, clock
from translate.pack.core_logic import NotPackable
from translate.pack.pieces import TooManyRegisters
from translate.pack.rebasing import reached_from
from translate.pack.small_proofs import pack

# For each choice of lemmas, its forms and their checkers.
_CHECKERS: Final = {
    "kept": {"packed": "checker", "direct": "terzo", "interpreted": "interpreter"},
    "paying": {"paying": "checker"},
    "expanded": {"expanded": "checker"},
}


class _Case(NamedTuple):
    figures: Figures
    text: str
    program: PaperProgram


def add_packed(
    measured: list[Measured], signature: Loaded, engines: list[Engine], loaded: ExitStack, progress: Progress
) -> list[Series]:
    """For the theorems of the core logic and its extensions. Their programs stay `loaded`.

    The policy is what the signature declares, so a proof carries each lemma and definition that it needs.
    """
    scope = signature.pipeline.scope
    declared = {symbol.constant for symbol in scope.symbols if not symbol.is_defined}
    policy = Policy(signature.pipeline, set(reached_from(declared)))
    try:
        core_of(policy)
    except NotPackable:
        return []
    cases: dict[str, list[_Case]] = {}
    candidates = [each for each in measured if each.row.body is not None and each.row.entry.is_lemma]
    for each in progress("Packing", candidates, len(candidates)):
        for lemmas, checkers in _CHECKERS.items():
            with suppress(NotPackable, LimitExceeded):
                packed, proof = pack(policy, scope, each.row.entry.constant, lemmas, MAX_PACKED_SIZE)
                for form, checker in checkers.items():
                    program = paper_program(proof, checker, MAX_PACKED_SIZE)
                    figures = each.forms[form] = Figures(packed.size)
                    cases.setdefault(form, []).append(_Case(figures, packed.text, program))
    series: list[Series] = []
    for form, its in cases.items():
        if its[0].program.checker == "checker":
            series.append(_kernel_series(form, policy, its))
        for engine in engines:
            if not (engine.dialect.is_teyjus and form == "direct"):  # it allows no implication in a term
                series += [_engine_series(form, engine, group, loaded, progress) for group in _grouped(its)]
    return series


def _grouped(cases: list[_Case]) -> list[list[_Case]]:
    """Those that assume the same of the policy can share a program."""
    groups: dict[tuple[str, ...], list[_Case]] = {}
    for case in cases:
        groups.setdefault((case.program.declarations, *case.program.assumptions), []).append(case)
    return list(groups.values())


def _kernel_series(form: str, policy: Policy, cases: list[_Case]) -> Series:
    """The time is the receiver's: to read the file, restore what it leaves out, and check it."""

    def times() -> Generator[float | None, None, None]:
        for case in cases:
            with policy.scope.overlay():
                start = clock()
                development_in(Source("<packed>", case.text), policy, Limits())
                seconds = clock() - start
            yield seconds

    for case in cases:
        case.figures.verdicts["lf"] = ACCEPT  # or it would not have packed
    return Series(
        "lf", FORMS[form], [case.figures.timings.setdefault("lf", Timing()) for case in cases], times
    )


def _engine_series(
    form: str, engine: Engine, cases: list[_Case], loaded: ExitStack, progress: Progress
) -> Series:
    """A packed proof is never checked in less time than it takes to ask, so is checked once in each run."""
    title = f"{engine.title}, {FORMS[form]}"
    try:
        listing, numbers = for_checker([case.program for case in cases], engine.dialect)
    except TooManyRegisters:
        for case in cases:
            case.figures.verdicts[engine.key] = UNDECIDED
        return Series(engine.key, title, [], lambda: (seconds for seconds in list[float]()))
    ask = loaded.enter_context(engine.judging(listing))
    accepted: dict[int, Timing] = {}
    with closing(ask(numbers)) as rulings:
        for number, case, ruling in zip(numbers, cases, progress(title, rulings, len(cases)), strict=True):
            case.figures.verdicts[engine.key] = ruling.verdict
            if ruling.verdict == ACCEPT:
                accepted[number] = case.figures.timings.setdefault(engine.key, Timing())
    return Series(engine.key, title, list(accepted.values()), partial(engine_times, ask, list(accepted), 1))
