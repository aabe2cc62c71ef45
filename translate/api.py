"""Experiments from Python: comparing the checkers, and writing what was found. Import it from `translate`."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeAlias, TypeVar

from lf.api.running import run, run_until_interrupted
from lf.api.signature import Signature, sound
from lf.saving import Kind, Writer
from lf.syntax.config import is_config
from lf.usage import UsageError
from translate.compare.experiment import Findings, Plan, conduct
from translate.compare.judges import AGREE, DISAGREE
from translate.compare.reproduce import reproductions
from translate.compare.table import summaries
from translate.compare.timing import RUNS_FOR_A_RATIO, Progress, no_progress
from translate.encode.definitions import MAX_SIZE
from translate.encode.program import LEVELS
from translate.engines.choice import TITLES, find_engine
from translate.engines.engine import DEFAULT_SECONDS, DEFAULT_STEPS, UNDECIDED, Limits
from translate.report import outputs
from translate.report.records import csv_text, records_of

_Item = TypeVar("_Item")
_Path: TypeAlias = str | os.PathLike[str]


class Experiment:
    """What `compare_checkers` found. `str()` gives the command's summary."""

    def __init__(self, findings: Findings) -> None:
        self._findings = findings

    @property
    def name(self) -> str:
        return self._findings.name

    @property
    def counts(self) -> dict[str, int]:
        """How many judgements and queries had each outcome, over all levels."""
        return self._findings.counts

    @property
    def outcome(self) -> str:
        """The worst: `disagree`, `undecided` or `agree`."""
        counts = self.counts
        return next((each for each in (DISAGREE, UNDECIDED) if counts[each]), AGREE)

    def __bool__(self) -> bool:
        return self.outcome == AGREE

    def records(self) -> list[dict[str, Any]]:
        """The rows of the CSV, with numbers as numbers and names as they are."""
        return records_of([self._findings])

    def to_json(self) -> dict[str, Any]:
        return self._findings.to_json()

    def __str__(self) -> str:
        return summaries(self._findings).rstrip("\n")

    def __repr__(self) -> str:
        return f"<Experiment on {self.name}: {self.counts}>"


def compare_checkers(
    signature: Signature,
    *,
    levels: str | Sequence[str] = "raw",
    engines: str | Sequence[str] = "lprolog",
    only: str | Sequence[str] = (),
    mutants: int = 0,
    seed: int = 0,
    repeat: int | None = None,
    measure: bool = False,
    queries: bool = False,
    proofs: bool = True,
    steps: int = DEFAULT_STEPS,
    timeout: int = DEFAULT_SECONDS,
    max_size: int = MAX_SIZE,
    name: str | None = None,
    progress: Progress = no_progress,
) -> Experiment:
    """As `lfkit compare`. Our own engine is always asked. Raises UsageError or Refusal."""
    loaded = sound(signature)
    repeat = (RUNS_FOR_A_RATIO if measure else 1) if repeat is None else repeat
    _require_counts(0, mutants=mutants, seed=seed, steps=steps, timeout=timeout, max_size=max_size)
    _require_counts(1, repeat=repeat)
    if not proofs and not queries:
        raise UsageError("only the programs for queries can do without proofs; ask for queries too")
    asked = _known("level", levels, [*LEVELS, "all"])
    if not asked:
        raise UsageError("no level is given")
    limits, keys = Limits(steps, timeout), _known("engine", engines, list(TITLES))
    plan = Plan(
        levels=[level for level in LEVELS if level in asked or "all" in asked],
        engines=[find_engine(key, limits) for key in TITLES if key == "lprolog" or key in keys],
        limits=limits,
        mutants=mutants,
        seed=seed,
        repeat=repeat,
        only=_words(only),
        queries=queries,
        proofs=proofs,
        measure=measure,
        max_size=max_size,
    )
    title = _name_of(loaded.paths) if name is None else name
    return Experiment(
        run_until_interrupted(lambda stop: conduct(loaded, title, plan, _until(stop, progress)))
    )


def write_csv(path: _Path, *experiments: Experiment, force: bool = False) -> None:
    """One table, with a row for each judgement or query of each experiment at each level."""
    found = _all_findings(experiments)
    _writer(outputs.TABLE, found, force).write(os.fspath(path), csv_text(records_of(found)))


def write_plot(path: _Path, *experiments: Experiment, force: bool = False) -> None:
    """The totals of each experiment, as SVG, PDF or PNG by the extension."""
    found = _all_findings(experiments)
    _writer(outputs.PLOT, found, force).write(os.fspath(path), outputs.plot_file(os.fspath(path), found))


def write_report(path: _Path, experiment: Experiment, *, force: bool = False) -> None:
    """One HTML page. It has every form of proof only if the experiment was asked to `measure`."""
    from translate.report.page import page

    found = _all_findings([experiment])
    _writer(outputs.PAGE, found, force).write(os.fspath(path), page(found[0]))


def write_disagreements(folder: _Path, experiment: Experiment, *, force: bool = False) -> list[str]:
    """Inputs that reproduce the smallest disagreements, if there are any. The result is their paths."""
    found = _all_findings([experiment])
    texts = run(lambda: reproductions(found[0].compared, found[0].provenance))
    files = {os.path.join(folder, name): text for name, text in texts.items()}
    if files:
        try:
            os.makedirs(folder, exist_ok=True)
        except OSError as error:
            raise UsageError(f"cannot make the folder {os.fspath(folder)}: {error.strerror}") from None
        _writer(outputs.REPRODUCTION, found, force).write_all(files)
    return list(files)


def findings_of(experiment: Experiment) -> Findings:
    """How our own code gets behind an experiment."""
    return experiment._findings


def as_run_by(command: str, experiment: Experiment) -> Experiment:
    """With the command as it was typed, in place of one that does the same."""
    findings = experiment._findings
    return Experiment(replace(findings, provenance=findings.provenance._replace(command=command)))


def _all_findings(experiments: Sequence[Experiment]) -> list[Findings]:
    if not experiments or not all(isinstance(each, Experiment) for each in experiments):
        raise TypeError("expected the path, and then each experiment as an argument of its own")
    return list(map(findings_of, experiments))


def _writer(kind: Kind, found: list[Findings], force: bool) -> Writer:
    return Writer(kind, [path for each in found for path in each.inputs], force)


def _words(given: str | Sequence[str]) -> list[str]:
    return [given] if isinstance(given, str) else list(given)


def _known(what: str, given: str | Sequence[str], choices: list[str]) -> list[str]:
    words = _words(given)
    for word in words:
        if word not in choices:
            raise UsageError(f"no {what} is named {word!r}; choose from {', '.join(choices)}")
    return words


def _require_counts(least: int, **counts: object) -> None:
    for name, count in counts.items():
        if not isinstance(count, int) or not least <= count < 1 << 60:
            raise UsageError(f"`{name}` must be a whole number, {least} or more, not {count!r}")


def _name_of(paths: list[str]) -> str:
    """Of the last path, which is what the others are loaded for; a sources.cfg goes by its folder."""
    if not paths or paths[-1] == "-":
        return "<stdin>" if paths else ""
    path = Path(os.path.abspath(paths[-1]))
    return path.parent.name if is_config(path.name) and path.stem.lower() == "sources" else path.stem


def _until(is_interrupted: Callable[[], bool], progress: Progress) -> Progress:
    def watched(title: str, items: Iterable[_Item], count: int) -> Iterator[_Item]:
        for item in progress(title, items, count):
            if is_interrupted():
                raise KeyboardInterrupt
            yield item

    return watched
