"""A comparison on the terminal: a progress bar, tables and summaries."""

from __future__ import annotations

import sys
from collections import Counter
from collections.abc import Iterable
from math import floor, log10
from typing import Final, TypeVar

from lf.loading.diagnostics import printable
from translate.compare.comparison import ERASED, Comparison, Row
from translate.compare.experiment import Findings
from translate.compare.forms import FORMS
from translate.compare.judges import AGREE, DISAGREE, JUDGE_NAMES
from translate.compare.queries import BY_DESIGN, LEFT_OUT, QueryRow
from translate.compare.query_runs import AskedQuery
from translate.compare.timing import Timing
from translate.compare.totals import ALL, Total, headline
from translate.engines.engine import REJECT, UNDECIDED

_Item = TypeVar("_Item")

QUERY_HEADINGS: Final = ["search", "answers", "steps", "ms", "against LF"]
_ANSWER_WIDTH: Final = 300
_NAME_WIDTH: Final = 32
_FAULTS_SHOWN: Final = 20
_ROWS_WITHOUT_BAR: Final = 100


def with_progress_bar(title: str, items: Iterable[_Item], count: int) -> Iterable[_Item]:
    if count <= _ROWS_WITHOUT_BAR or not sys.stderr.isatty():
        return items
    from rich.console import Console
    from rich.progress import Progress

    def tracked() -> Iterable[_Item]:
        # It is drawn between items: a thread that drew it would add to their times.
        with Progress(console=Console(stderr=True), transient=True, auto_refresh=False) as bar:
            task = bar.add_task(title, total=count)
            for done, item in enumerate(items):
                if done % (count // _ROWS_WITHOUT_BAR) == 0:
                    bar.update(task, completed=done, refresh=True)
                yield item

    return tracked()


def milliseconds(seconds: float) -> str:
    """To three digits, or to a tenth of a microsecond."""
    places = 2 - floor(log10(seconds * 1000)) if seconds > 0 else 0
    return f"{seconds * 1000:,.{min(max(places, 0), 4)}f}"


def with_spread(timing: Timing) -> str:
    least, most = map(milliseconds, timing.spread)
    return milliseconds(timing.median) + (f" ({least}–{most})" if len(timing.runs) > 1 else "")


def _time_cell(timing: Timing, places: int = 2) -> str:
    return with_spread(timing) if len(timing.runs) > 1 else f"{timing.median * 1000:.{places}f}"


def text_of(findings: Findings, in_full: bool, with_totals: bool) -> str:
    """All that the command prints."""
    parts = []
    for comparison in findings.compared:
        wrong = faults(comparison.rows)
        shown = comparison.rows if in_full else wrong[:_FAULTS_SHOWN]
        if shown or in_full:
            parts.append(_table(shown, findings.plan.judges, in_full) + "\n")
        if len(shown) < len(wrong):
            parts.append(f"--table shows the other {len(wrong) - len(shown):,}.\n\n")
        parts.append(summary(comparison))
    for level, queries in queries_by_level(findings).items():
        parts += [_query_table(queries, in_full) + "\n"] if queries else []
        parts.append(query_summary(level, queries))
    return "".join([*parts, _totals(findings) if with_totals else ""])


def summaries(findings: Findings) -> str:
    queries = queries_by_level(findings).items()
    return "".join([*map(summary, findings.compared), *(query_summary(*each) for each in queries)])


def remark(row: Row) -> str:
    """What a row has to say besides its verdicts."""
    labels = {DISAGREE: "DISAGREEMENT", ERASED: "erased: translated, it is a well-typed term"}
    notes = [f"{JUDGE_NAMES[judge]}: {ruling.note}" for judge, ruling in row.rulings.items() if ruling.note]
    return "; ".join(part for part in (labels.get(row.outcome), row.change, *notes) if part)


def _table(rows: list[Row], judges: list[str], with_totals: bool) -> str:
    """Laid out here, as rich takes a minute over the table of a large development."""
    width = min(max([len(row.name) for row in rows] + [len("constant")]), _NAME_WIDTH)
    timings = [row.timings for row in rows]
    is_repeated = any(len(each["lf"].runs) > 1 for each in timings)

    def line(name: str, kind: str, size: object, cells: list[tuple[str, str]], last: str) -> str:
        verdicts = "".join(f"  {verdict:<9}{time:>{23 if is_repeated else 8}}" for verdict, time in cells)
        return printable(f"{name:<{width}}  {kind:<10} {size:>7}{verdicts}  {last}".rstrip()) + "\n"

    lines = [line("constant", "judgement", "nodes", [(JUDGE_NAMES[each], "ms") for each in judges], "")]
    for row, its in zip(rows, timings, strict=True):
        cells = [(row.rulings[judge].verdict, _time_cell(its[judge])) for judge in judges]
        lines.append(line(row.name, "mutant" if row.change else row.judgement, row.size, cells, remark(row)))
    if with_totals:
        totals = [("", f"{sum(each[judge].median for each in timings) * 1000:.1f}") for judge in judges]
        lines.append(line("", "total", sum(row.size for row in rows), totals, ""))
    return "".join(lines)


def summary(comparison: Comparison) -> str:
    rows, settings = comparison.rows, comparison.settings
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


def total_cells(totals: list[Total], judges: list[str]) -> list[list[str]]:
    """Of one group, with the headings first."""
    lines = [["Form", "Nodes", *(f"{JUDGE_NAMES[judge]}, ms" for judge in judges)]]
    for total in totals:
        times = [with_spread(total.timings[judge]) if judge in total.timings else "–" for judge in judges]
        lines.append([FORMS[total.form], f"{total.size:,}", *times])
    return lines


def _totals(findings: Findings) -> str:
    totals = [each for each in findings.totals if each.group == ALL and each.judgements]
    if not totals:
        return ""
    cells = total_cells(totals, findings.plan.judges)
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    lines = ["  ".join([line[0].ljust(widths[0]), *map(str.rjust, line[1:], widths[1:])]) for line in cells]
    runs = findings.plan.repeat
    title = f"Totals of {totals[0].judgements:,} constants"
    title += f" ({totals[0].left_out:,} more lack some figure)" if totals[0].left_out else ""
    title += f", as the median of {runs:,} runs (least–greatest):" if runs > 1 else ":"
    return "\n".join(["", title, *lines, headline(findings.ratios)]).rstrip() + "\n"


def queries_by_level(findings: Findings) -> dict[str, list[AskedQuery]]:
    levels = findings.plan.levels if findings.plan.queries else []
    return {level: [each for each in findings.queries if each.level == level] for level in levels}


def query_cells(asked: AskedQuery) -> list[list[str]]:
    """A line for each side, under QUERY_HEADINGS."""
    lines = []
    for key, side in asked.row.sides.items():
        title, verdict = ("LF", side.stopped) if key == "lf" else (JUDGE_NAMES[key], _verdict(asked.row, key))
        steps = "–" if side.steps is None else f"{side.steps:,}"
        timing = asked.timings[key]
        time = with_spread(timing) if len(timing.runs) > 1 else f"{timing.median * 1000:,.2f}"
        lines.append([title, f"{len(side.found):,}", steps, time, verdict])
    return lines


def _verdict(row: QueryRow, key: str) -> str:
    outcome, reason = row.against(key)
    label = {AGREE: "the same, in the same order", DISAGREE: "DISAGREEMENT", BY_DESIGN: "differs by design"}
    return ": ".join(part for part in (label.get(outcome, outcome), reason) if part)


def shortened(answer: str) -> str:
    text = " ".join(answer.split())
    return text if len(text) <= _ANSWER_WIDTH else text[:_ANSWER_WIDTH] + " ..."


def answer_lines(row: QueryRow) -> list[str]:
    """LF's answers in order, and then those of each engine that has others."""
    lines = []
    for key, side in row.sides.items():
        if key == "lf" or row.against(key).outcome != AGREE:
            for number, found in enumerate(side.found, 1):
                lines.append(f"{'LF' if key == 'lf' else JUDGE_NAMES[key]} {number}: {shortened(found.text)}")
    return lines


def _query_table(queries: list[AskedQuery], with_answers: bool) -> str:
    """Answers are shown in any case where the sides do not agree."""
    is_repeated = any(len(timing.runs) > 1 for each in queries for timing in each.timings.values())
    width = 25 if is_repeated else 11

    def line(cells: list[str]) -> str:
        return f"  {cells[0]:<8}{cells[1]:>8}{cells[2]:>13}{cells[3]:>{width}}  {cells[4]}".rstrip()

    lines = [line(QUERY_HEADINGS)] if any(each.row.sides for each in queries) else []
    for asked in queries:
        row = asked.row
        lines.append(f"{row.query.place}: {row.query.text}")
        lines += map(line, query_cells(asked)) if row.sides else [f"  left out: {row.query.left_out}"]
        if with_answers or row.outcome != AGREE:
            lines += ["    " + each for each in answer_lines(row)]
    return printable("".join(each + "\n" for each in lines))


def query_summary(level: str, queries: list[AskedQuery]) -> str:
    counts = Counter(each.outcome for each in queries)
    answers = sum(len(each.row.sides["lf"].found) for each in queries if each.row.sides)
    text = f"Level {level}: {len(queries):,} queries, to which LF gives {answers:,} answers.\n"
    text += f"{counts[AGREE]:,} agree, {counts[DISAGREE]:,} disagree, {counts[UNDECIDED]:,} undecided"
    text += f", {counts[BY_DESIGN]:,} differ by design" if counts[BY_DESIGN] else ""
    return text + (f", {counts[LEFT_OUT]:,} left out.\n" if counts[LEFT_OUT] else ".\n")
