"""A comparison on the terminal: a progress bar, a table and a summary."""

from __future__ import annotations

import sys
from collections import Counter
from collections.abc import Iterable
from typing import Final

from lf.loading.diagnostics import printable
from translate.compare.comparison import AGREE, DISAGREE, ERASED, Row, Settings
from translate.compare.judges import REJECT, UNDECIDED, Ruling

JUDGE_NAMES: Final = {"lf": "LF kernel", "lprolog": "λProlog", "elpi": "Elpi"}
_NAME_WIDTH: Final = 32
_ROWS_WITHOUT_BAR: Final = 100


def with_progress_bar(judge: str, rulings: Iterable[Ruling], count: int) -> Iterable[Ruling]:
    if count <= _ROWS_WITHOUT_BAR or not sys.stderr.isatty():
        return rulings
    from rich.console import Console
    from rich.progress import track

    return track(rulings, JUDGE_NAMES[judge], count, console=Console(stderr=True), transient=True)


def remark(row: Row) -> str:
    """What a row has to say besides its verdicts."""
    labels = {DISAGREE: "DISAGREEMENT", ERASED: "erased: translated, it is a well-typed term"}
    notes = [f"{JUDGE_NAMES[judge]}: {ruling.note}" for judge, ruling in row.rulings.items() if ruling.note]
    return "; ".join(part for part in (labels.get(row.outcome), row.change, *notes) if part)


def table(rows: list[Row], settings: Settings) -> str:
    """Laid out here, as rich takes a minute over the table of a large development."""
    width = min(max([len(row.name) for row in rows] + [len("constant")]), _NAME_WIDTH)

    def line(name: str, kind: str, size: object, cells: list[tuple[str, str]], last: str) -> str:
        verdicts = "".join(f"  {verdict:<9}{time:>8}" for verdict, time in cells)
        return printable(f"{name:<{width}}  {kind:<10} {size:>7}{verdicts}  {last}".rstrip()) + "\n"

    lines = [
        line("constant", "judgement", "nodes", [(JUDGE_NAMES[each], "ms") for each in settings.judges], "")
    ]
    for row in rows:
        cells = [(ruling.verdict, f"{ruling.seconds * 1000:.2f}") for ruling in row.rulings.values()]
        lines.append(line(row.name, "mutant" if row.change else row.judgement, row.size, cells, remark(row)))
    times = [sum(row.rulings[judge].seconds for row in rows) for judge in settings.judges]
    totals = [("", f"{seconds * 1000:.1f}") for seconds in times]
    return "".join([*lines, line("", "total", sum(row.size for row in rows), totals, "")])


def summary(rows: list[Row], settings: Settings) -> str:
    counts = Counter(row.outcome for row in rows)
    mutants = [row for row in rows if row.change]
    text = f"Level {settings.level}: {len(rows) - len(mutants):,} judgements"
    if settings.mutants:
        text += f" and {len(mutants):,} mutants"
        text += " (no more were found)" if len(mutants) < settings.mutants else ""
    if mutants:
        rejected = sum(row.rulings["lf"].verdict == REJECT for row in mutants)
        text += f", of which the kernel rejects {rejected:,} ({rejected / len(mutants):.0%})"
    text += f".\n{counts[AGREE]:,} agree, {counts[DISAGREE]:,} disagree, {counts[UNDECIDED]:,} undecided"
    return text + (f", {counts[ERASED]:,} erased.\n" if counts[ERASED] else ".\n")
