"""A comparison on the terminal: a progress bar, tables and summaries."""

from __future__ import annotations

import sys
from collections import Counter
from collections.abc import Iterable
from typing import Final, NamedTuple

from lf.loading.diagnostics import printable
from translate.compare.comparison import ERASED, Row, Settings
from translate.compare.judges import AGREE, DISAGREE, JUDGE_NAMES
from translate.compare.queries import BY_DESIGN, LEFT_OUT, QueryRow
from translate.engines.engine import REJECT, UNDECIDED, Ruling

QUERY_HEADINGS: Final = ["search", "answers", "steps", "ms", "against LF"]
_ANSWER_WIDTH: Final = 300
_NAME_WIDTH: Final = 32
_ROWS_WITHOUT_BAR: Final = 100


class Findings(NamedTuple):
    """What was not to be compared is None."""

    settings: Settings
    rows: list[Row] | None
    queries: list[QueryRow] | None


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


def table(rows: list[Row], settings: Settings, with_totals: bool) -> str:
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
    if not with_totals:
        return "".join(lines)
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


def faults(rows: list[Row]) -> list[Row]:
    return [row for row in rows if row.outcome not in (AGREE, ERASED)]


def query_cells(row: QueryRow) -> list[list[str]]:
    """A line for each side, under QUERY_HEADINGS."""
    lines = []
    for key, side in row.sides.items():
        title, verdict = ("LF", side.stopped) if key == "lf" else (JUDGE_NAMES[key], _verdict(row, key))
        steps = "–" if side.steps is None else f"{side.steps:,}"
        lines.append([title, f"{len(side.found):,}", steps, f"{side.seconds * 1000:,.2f}", verdict])
    return lines


def _verdict(row: QueryRow, key: str) -> str:
    outcome, reason = row.against(key)
    label = {AGREE: "the same, in the same order", DISAGREE: "DISAGREEMENT", BY_DESIGN: "differs by design"}
    return ": ".join(part for part in (label.get(outcome, outcome), reason) if part)


def answer_lines(row: QueryRow) -> list[str]:
    """LF's answers in order, and then those of each engine that has others."""
    lines = []
    for key, side in row.sides.items():
        if key == "lf" or row.against(key).outcome != AGREE:
            for number, found in enumerate(side.found, 1):
                text = " ".join(found.text.split())
                text = text if len(text) <= _ANSWER_WIDTH else text[:_ANSWER_WIDTH] + " ..."
                lines.append(f"{'LF' if key == 'lf' else JUDGE_NAMES[key]} {number}: {text}")
    return lines


def query_table(rows: list[QueryRow], with_answers: bool) -> str:
    """Answers are shown in any case where the sides do not agree."""

    def line(cells: list[str]) -> str:
        return f"  {cells[0]:<8}{cells[1]:>8}{cells[2]:>13}{cells[3]:>11}  {cells[4]}".rstrip()

    lines = [line(QUERY_HEADINGS)] if any(row.sides for row in rows) else []
    for row in rows:
        lines.append(f"{row.query.place}: {row.query.text}")
        lines += map(line, query_cells(row)) if row.sides else [f"  left out: {row.query.left_out}"]
        if with_answers or row.outcome != AGREE:
            lines += ["    " + each for each in answer_lines(row)]
    return printable("".join(each + "\n" for each in lines))


def query_summary(rows: list[QueryRow], settings: Settings) -> str:
    counts = Counter(row.outcome for row in rows)
    answers = sum(len(row.sides["lf"].found) for row in rows if row.sides)
    text = f"Level {settings.level}: {len(rows):,} queries, to which LF gives {answers:,} answers.\n"
    text += f"{counts[AGREE]:,} agree, {counts[DISAGREE]:,} disagree, {counts[UNDECIDED]:,} undecided"
    text += f", {counts[BY_DESIGN]:,} differ by design" if counts[BY_DESIGN] else ""
    return text + (f", {counts[LEFT_OUT]:,} left out.\n" if counts[LEFT_OUT] else ".\n")
