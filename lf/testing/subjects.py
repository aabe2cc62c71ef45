"""Which statements of a load are tested."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from lf.loading.diagnostics import Diagnostic
from lf.loading.pipeline import Pipeline
from lf.loading.standing import Status
from lf.meta.claims import Kind
from lf.meta.families import Family
from lf.syntax.scope import Symbol
from lf.syntax.spelling import did_you_mean
from lf.usage import UsageError


@dataclass(frozen=True)
class Subject:
    """A family's %unique, or else that its inputs have outputs."""

    family: Family
    is_unique: bool

    @property
    def name(self) -> str:
        return self.family.name


def subjects_of(pipeline: Pipeline, names: Sequence[str] = (), everything: bool = False) -> list[Subject]:
    """Of a finished load: all about the named families, or else what is not certified, or `everything`."""
    if names:
        return [each for name in dict.fromkeys(names) for each in _named(pipeline, name)]
    env = pipeline.loader.theory.env
    certified = _certified(pipeline)
    claimed = {each.name for each in pipeline.report.theorems if each.status is Status.FAILED}
    subjects: list[Subject] = []
    for symbol in pipeline.scope.symbols:
        family = env.families.get(symbol)
        if family is not None and not symbol.is_built_in:
            if family.mode is not None and (family.total or symbol.name in claimed or not symbol.clauses):
                subjects.append(Subject(family, False))
            if family.unique is not None:
                subjects.append(Subject(family, True))
    if pipeline.scope.signatures:  # of the sample instances, only what their signatures state
        samples = set(pipeline.scope.symbols[pipeline.scope.signatures[0][1] :])
        stated = {
            each.name for each in pipeline.report.in_signatures if everything or each.status is Status.FAILED
        }
        subjects = [each for each in subjects if each.family.symbol not in samples or each.name in stated]
    return [each for each in subjects if everything or (each.family.symbol, each.is_unique) not in certified]


def _certified(pipeline: Pipeline) -> set[tuple[Symbol, bool]]:
    return {
        (claim.subject, claim.kind is Kind.UNIQUE)
        for entry in pipeline.theorems.certified()
        for claim in entry.claims
        if claim.kind is not Kind.REDUCES
    }


def _named(pipeline: Pipeline, name: str) -> list[Subject]:
    env, symbols = pipeline.loader.theory.env, pipeline.scope.symbols
    families = [env.family(each) for each in symbols if each.is_family and not each.is_defined]
    moded = [each for each in families if each.mode is not None or each.unique is not None]
    family = next((each for each in reversed(moded) if each.name == name), None)
    if family is None:
        if any(each.name == name for each in families):
            raise UsageError(f"`{name}` has no %mode, so its inputs are not known")
        advice = did_you_mean(name, sorted({each.name for each in moded})).replace("\n", " ")
        raise UsageError(f"`{name}` is not a type family with a mode.{advice}")
    modes = {False: family.mode, True: family.unique}
    return [Subject(family, is_unique) for is_unique, mode in modes.items() if mode is not None]


def other_errors(pipeline: Pipeline) -> list[Diagnostic]:
    """Those that do not just say that a proof is unfinished."""
    return [
        each
        for each in pipeline.report.diagnostics
        if each.severity == "error"
        and each.code != "missing-cases"
        and not (each.code == "not-ground" and each.details.goal)
    ]
