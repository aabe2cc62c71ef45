"""The report as one HTML page, which has no script and refers to nothing outside itself."""

from __future__ import annotations

import html
import re
from collections.abc import Iterable
from importlib.util import find_spec
from typing import Final

from lf.loading.diagnostics import printable
from translate.compare.comparison import Row, Settings
from translate.compare.judges import JUDGE_NAMES
from translate.compare.queries import QueryRow
from translate.compare.table import (
    QUERY_HEADINGS,
    Findings,
    answer_lines,
    faults,
    query_cells,
    query_summary,
    remark,
    summary,
)
from translate.report.measures import FORMS, MAX_PACKED_SIZE, ROUNDS, Measures, Theorem

NO_PLOTS: Final = "plots need matplotlib: install lfkit[report]"
_MAX_ROWS_SHOWN: Final = 200

_HEAD: Final = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>LF and λProlog compared</title>
<style>
body { font: 15px/1.5 system-ui, sans-serif; color: #1c2430; background: white; max-width: 68rem;
       margin: 2rem auto; padding: 0 1rem; }
h2 { margin-top: 2.2rem; border-bottom: 1px solid #d5dbe3; }
p { max-width: 48rem; }
pre, h3 { font-size: 13px; white-space: pre-wrap; overflow-wrap: anywhere; }
svg { width: 100%; height: auto; }
.table { max-height: 34rem; overflow: auto; margin: 1rem 0; }
table { border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums; }
th, td { padding: 0.2rem 0.7rem; text-align: right; }
th:first-child, td:first-child { text-align: left; overflow-wrap: anywhere; min-width: 11rem; }
th { position: sticky; top: 0; background: #e9eef4; vertical-align: bottom; }
tr:nth-child(even) { background: #f6f8fa; }
</style>
</head>
<body>
<h1>LF and λProlog compared</h1>
"""
_MEANINGS: Final = {
    "implicit": "as written; the time is to parse, reconstruct and check it",
    "explicit": "every argument present and definitions folded, as the kernel checks it",
    "raw": "Felty and Miller's encoding, with the definitions that can occur in types unfolded",
    "typed": "the same terms, with a λProlog type and a predicate for each family",
    "compact": "also without the arguments and premises that a conclusion determines",
    "packed": "for the hand-optimised checker; unlike the forms above, it includes every lemma that it needs",
    "expanded": f"the same with each use of a lemma replaced by its proof, up to {MAX_PACKED_SIZE:,} nodes",
}


def can_plot() -> bool:
    return find_spec("matplotlib") is not None


def page(paths: list[str], findings: Findings, measures: Measures) -> str:
    settings, rows, queries = findings
    parts = [_HEAD, _paragraph("Of " + ", ".join(paths) + ".")]
    if rows is not None:
        parts += ["<h2>Agreement</h2>", _paragraph(summary(rows, settings)), _faults(rows, settings)]
    if queries is not None:
        parts += ["<h2>Queries</h2>", _paragraph(query_summary(queries, settings)), *map(_query, queries)]
    if measures.theorems:
        parts += _totals(measures) + _each_theorem(measures)
    parts += ["<h2>Trusted base</h2>", _TRUST]
    bases = [
        [base.name, base.checker, *map(_count, (*base[2:], base.checker_lines + base.logic_lines))]
        for base in measures.bases
    ]
    parts.append(_table(["Form", "Checker", "Its lines", "Lines of the logic", "Total"], bases))
    return "\n".join([*parts, "</body>\n</html>\n"])


_TRUST: Final = """<p>Lines without blanks and comments. The logic is the constants that have no definition,
in the checker's language; for packed proofs it is the hand-optimised checker. The engine's lines include its
parser and type checker, and the kernel's include no parser. A translated lemma's clause is also taken to
state what was checked.</p>"""


def _faults(rows: list[Row], settings: Settings) -> str:
    shown = faults(rows)[:_MAX_ROWS_SHOWN]
    cells = [[row.name, *(each.verdict for each in row.rulings.values()), remark(row)] for row in shown]
    return _table(["Constant", *map(JUDGE_NAMES.__getitem__, settings.judges), ""], cells) if cells else ""


def _query(row: QueryRow) -> str:
    heading = f"<h3><code>{_text(row.query.text)}</code></h3>{_paragraph(f'At {row.query.place}.')}"
    if not row.sides:
        return heading + _paragraph(f"Left out: {row.query.left_out}.")
    answers = "\n".join(map(_text, answer_lines(row)))
    return f"{heading}{_table(QUERY_HEADINGS, query_cells(row))}<pre>{answers}</pre>"


def _totals(measures: Measures) -> list[str]:
    theorems, columns = measures.complete, measures.columns
    judges = [judge for judge in JUDGE_NAMES if any(judge == column[1] for column in columns)]
    sizes = {form: sum(theorem.sizes[form] for theorem in theorems) for form in measures.forms}
    times = {column: sum(theorem.seconds(*column) or 0 for theorem in theorems) for column in columns}
    cells = [
        [FORMS[form], _count(size), *(_milliseconds(times.get((form, judge))) for judge in judges)]
        for form, size in sizes.items()
    ]
    gains = [f"{sizes['raw'] / sizes['compact']:.1f} times smaller"] if sizes["compact"] else []
    for judge in judges[1:]:
        if times.get(("compact", judge)):
            gains.append(
                f"{times['raw', judge] / times['compact', judge]:.1f} times faster on {JUDGE_NAMES[judge]}"
            )
    method = (
        f"Over the {len(theorems):,} of {len(measures.theorems):,} {measures.subject} that have every "
        f"figure. A node is a constant, a variable or a binder. A time is the least of {ROUNDS} runs, with "
        "the program loaded, and covers the statement as well as the proof. λProlog is our engine. The times "
        "of Elpi and Teyjus are by the clock, and the others are processor time."
    )
    meanings = "".join(f"<li><b>{FORMS[form]}</b>: {_text(_MEANINGS[form])}</li>" for form in sizes)
    return [
        "<h2>Totals</h2>",
        _paragraph("Against raw, compact is " + ", ".join(gains) + ".") if gains else "",
        _plot(measures, "totals"),
        _table(["Form", "Nodes", *(f"{JUDGE_NAMES[judge]}, ms" for judge in judges)], cells),
        _paragraph(method),
        f"<ul>{meanings}</ul>",
    ]


def _each_theorem(measures: Measures) -> list[str]:
    forms, columns = measures.forms, measures.columns
    sizes = [
        [theorem.entry.symbol.name, *(_count(theorem.sizes.get(form)) for form in forms)]
        for theorem in measures.theorems
    ]
    times = [
        [theorem.entry.symbol.name, *(_time_cell(theorem, column) for column in columns)]
        for theorem in measures.theorems
    ]
    headings = [
        FORMS[form] + ("" if judge == "lf" else f" ({JUDGE_NAMES[judge]})") for form, judge in columns
    ]
    return [
        "<h2>Proof size, in nodes</h2>",
        _plot(measures, "sizes"),
        _table(["Constant", *(FORMS[form] for form in forms)], sizes),
        "<h2>Checking time, in milliseconds</h2>",
        *(_plot(measures, judge) for form, judge in columns if form == "raw"),
        _table(["Constant", *headings], times),
    ]


def _plot(measures: Measures, which: str) -> str:
    if not can_plot():
        return _paragraph(f"({NO_PLOTS}.)")
    from translate.report.plots import theorem_plot, totals_plot

    if which == "totals":
        svg = totals_plot(measures)
    else:
        svg = theorem_plot(measures, None if which == "sizes" else which)
    # HTML knows these namespaces, and the groups' identifiers would repeat from plot to plot.
    return re.sub(r' xmlns(:\w+)?="[^"]*"|(?<=<g) id="[^"]*"', "", svg)


def _time_cell(theorem: Theorem, column: tuple[str, str]) -> str:
    seconds = theorem.seconds(*column)
    if seconds is None and column in theorem.rulings:
        return theorem.rulings[column].verdict
    return _milliseconds(seconds)


def _count(number: int | None) -> str:
    return "–" if number is None else f"{number:,}"


def _milliseconds(seconds: float | None) -> str:
    return "–" if seconds is None else f"{seconds * 1000:,.2f}"


def _text(text: str) -> str:
    return html.escape(printable(text))


def _paragraph(text: str) -> str:
    return f"<p>{_text(text)}</p>"


def _table(headings: list[str], rows: Iterable[list[str]]) -> str:
    def row(tag: str, cells: list[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{_text(cell)}</{tag}>" for cell in cells) + "</tr>\n"

    body = "".join(row("td", cells) for cells in rows)
    return f'<div class="table"><table>\n{row("th", headings)}{body}</table></div>'
