"""The report as one HTML page, which has no script and refers to nothing outside itself."""

from __future__ import annotations

import html
import os
import re
from collections.abc import Callable, Iterable
from typing import Final

from lf.loading.diagnostics import printable
from translate.compare.comparison import Comparison, Row
from translate.compare.experiment import Findings
from translate.compare.forms import FORMS, MAX_PACKED_SIZE, Measured, columns_of, forms_of
from translate.compare.judges import JUDGE_NAMES
from translate.compare.kinds import KINDS
from translate.compare.provenance import Provenance
from translate.compare.query_runs import AskedQuery
from translate.compare.table import (
    QUERY_HEADINGS,
    answer_lines,
    faults,
    queries_by_level,
    query_cells,
    query_summary,
    remark,
    summary,
    total_cells,
    with_spread,
)
from translate.compare.timing import CONFIDENCE, LEAST_RATIO, RUNS_FOR_A_RATIO
from translate.compare.totals import ALL, PACKABLE, Total, groups_of, headline
from translate.compare.trusted import Base
from translate.report import outputs

_MAX_FAULTS_SHOWN: Final = 200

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
h1, p { overflow-wrap: anywhere; }
h2 { margin-top: 2.2rem; border-bottom: 1px solid #d5dbe3; }
h3 { font-size: 15px; margin: 1.5rem 0 0; overflow-wrap: anywhere; }
p, ul { max-width: 48rem; }
pre { font-size: 13px; white-space: pre-wrap; overflow-wrap: anywhere; }
svg { width: 100%; height: auto; }
summary { cursor: pointer; }
.table { max-height: 34rem; overflow: auto; margin: 0.8rem 0; }
table { border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums; }
th, td { padding: 0.2rem 0.7rem; text-align: right; white-space: nowrap; }
th { position: sticky; top: 0; background: #e9eef4; vertical-align: bottom; white-space: normal; }
tr > :first-child, .two tr > :nth-child(2), .words tr > * { text-align: left; }
tr > :first-child, .words td { white-space: normal; overflow-wrap: anywhere; }
tr > :first-child { min-width: 11rem; }
tr:nth-child(even) { background: #f6f8fa; }
</style>
</head>
<body>"""
_MEANINGS: Final = {
    "implicit": "as written; the time is to parse, reconstruct and check it",
    "explicit": "every argument present and definitions folded, as the kernel checks it",
    "raw": "Felty and Miller's encoding, with the definitions that can occur in types unfolded",
    "typed": "the same terms, with a λProlog type and a predicate for each family",
    "compact": "also without the arguments and premises that a conclusion determines",
    "packed": "the file of pack --policy, which unlike the forms above has every lemma that it needs; "
    "the kernel's time includes restoring it, and the engines run the paper's checker",
    "paying": "the same with only the lemmas and definitions that make it smaller",
    "expanded": f"the same with each use of a lemma replaced by its proof, up to {MAX_PACKED_SIZE:,} nodes",
    "direct": "with every lemma, on the checker whose lemmas are real clauses, which Teyjus cannot compile",
    "interpreted": "with every lemma, on the checker of appendix A, whose rules are all interpreted",
}
_GROUPS: Final = {
    **KINDS,
    PACKABLE: "a theorem of the core logic or an extension, which can be packed",
}
_ONE_EACH: Final = "Each constant counts once: by its body if it has one, and else by its type or kind."
_TRUST: Final = """Lines without blanks and comments. The logic is the constants that have no definition,
in the checker's language; for packed proofs it is the hand-optimised checker. The engine's lines include its
parser and type checker, and the kernel's include no parser. A translated lemma's clause is also taken to
state what was checked."""
_SIZES: Final = """A node is a constant, a variable or a binder. The size of a definition is that of its body,
and its time includes the check of its statement. λProlog is lfkit's own engine."""
_SPREAD: Final = """A time is the median of {:,} runs, with the least and the greatest in brackets. In each
run, every checker takes its turn at every form."""
_NOISE: Final = f"""Two levels are compared run by run. A range of speeds holds the median of their ratio with
at least {CONFIDENCE:.0%} confidence, which takes {RUNS_FOR_A_RATIO} runs. The difference is called noise
unless the range misses 1 by a factor of {LEAST_RATIO}, and by half its own width on a logarithmic scale."""


def page(findings: Findings) -> str:
    parts = [_HEAD, f"<h1>LF and λProlog compared: {_text(findings.name)}</h1>"]
    if findings.compared:
        parts += [
            "<h2>Agreement</h2>",
            *(_agreement(each, findings.plan.judges) for each in findings.compared),
        ]
    parts += ["<h2>Queries</h2>"] * findings.plan.queries
    for level, queries in queries_by_level(findings).items():
        parts += [_paragraph(query_summary(level, queries)), *map(_query, queries)]
    if findings.measured:
        parts += [*_totals(findings), *_by_kind(findings), *_each_judgement(findings)]
    if findings.bases:
        parts += ["<h2>Trusted base</h2>", _paragraph(_TRUST), _trusted(findings.bases)]
    return "\n".join([*parts, *_method(findings), *_provenance(findings.provenance), "</body>\n</html>\n"])


def _agreement(comparison: Comparison, judges: list[str]) -> str:
    wrong = faults(comparison.rows)
    cells = [
        [row.name, _place(row), *(row.rulings[judge].verdict for judge in judges), remark(row)]
        for row in wrong[:_MAX_FAULTS_SHOWN]
    ]
    table = _table(["Constant", "Place", *map(JUDGE_NAMES.__getitem__, judges), ""], cells, "words")
    rest = _paragraph(f"The JSON and the CSV have the other {len(wrong) - len(cells):,}.")
    return _paragraph(summary(comparison)) + table * bool(wrong) + rest * (len(wrong) > len(cells))


def _query(asked: AskedQuery) -> str:
    row = asked.row
    heading = f"<h3><code>{_text(row.query.text)}</code></h3>{_paragraph(f'At {row.query.place}.')}"
    if not row.sides:
        return heading + _paragraph(f"Left out: {row.query.left_out}.")
    answers = "\n".join(map(_text, answer_lines(row)))
    return f"{heading}{_table(QUERY_HEADINGS, query_cells(asked))}<pre>{answers}</pre>"


def _totals(findings: Findings) -> list[str]:
    overall = [each for each in findings.totals if each.group == ALL]
    return [
        "<h2>Totals</h2>",
        _paragraph(f"Over {_coverage(overall[0])}. {_ONE_EACH}"),
        f"<p><b>{_text(headline(findings.ratios))}</b></p>",
        _plot(findings, "totals"),
        _group_table(findings, overall),
    ]


def _by_kind(findings: Findings) -> list[str]:
    parts = ["<h2>By kind</h2>"]
    for group in dict.fromkeys(each.group for each in findings.totals if each.group != ALL):
        totals = [each for each in findings.totals if each.group == group]
        parts += [f"<h3>{group.capitalize()}: {_coverage(totals[0])}</h3>"]
        parts += [_paragraph(f"Each is {_GROUPS[group]}."), _group_table(findings, totals)]
    return parts


def _coverage(total: Total) -> str:
    count, whole = total.judgements, total.judgements + total.left_out
    noun = "judgement" if whole == 1 else "judgements"
    return (
        f"the {count:,} of {whole:,} {noun} that have every figure" if total.left_out else f"{count:,} {noun}"
    )


def _group_table(findings: Findings, totals: list[Total]) -> str:
    """Below the forms come the ratios, each in the column of what it compares."""
    if not totals[0].judgements:
        return ""
    judges = findings.plan.judges
    headings, *cells = total_cells(totals, judges)
    for ratio in (each for each in findings.ratios if each.group == totals[0].group):
        speeds = [str(ratio.faster.get(judge, "")) for judge in judges]
        cells.append([f"{ratio.level} against {ratio.against}", f"÷ {ratio.smaller:.2f}", *speeds])
    return _table(headings, cells)


def _each_judgement(findings: Findings) -> list[str]:
    kinds = {kind: members for kind, members in groups_of(findings.measured).items() if kind in KINDS}

    def tables(table: Callable[[list[Measured]], str]) -> list[str]:
        return [
            f"<details><summary>Each {kind} ({len(members):,})</summary>{table(members)}</details>"
            for kind, members in kinds.items()
        ]

    return [
        "<h2>Size of each judgement, in nodes</h2>",
        _plot(findings, "sizes"),
        *tables(_sizes),
        "<h2>Checking time of each judgement, in milliseconds</h2>",
        *(_plot(findings, engine.key) for engine in findings.plan.engines),
        *tables(_times),
    ]


def _sizes(measured: list[Measured]) -> str:
    forms = forms_of(measured)
    cells = [
        [
            each.row.name,
            _place(each.row),
            *(f"{each.forms[form].size:,}" if form in each.forms else "–" for form in forms),
        ]
        for each in measured
    ]
    return _table(["Constant", "Place", *(FORMS[form] for form in forms)], cells, "two")


def _times(measured: list[Measured]) -> str:
    columns = columns_of(measured)
    headings = [
        FORMS[form] + ("" if judge == "lf" else f" ({JUDGE_NAMES[judge]})") for form, judge in columns
    ]
    cells = [
        [each.row.name, _place(each.row), *(_time(each, *column) for column in columns)] for each in measured
    ]
    return _table(["Constant", "Place", *headings], cells, "two")


def _time(measured: Measured, form: str, judge: str) -> str:
    if (timing := measured.timing(form, judge)) is not None:
        return with_spread(timing)
    return measured.forms[form].verdicts.get(judge, "–") if form in measured.forms else "–"


def _place(row: Row) -> str:
    file, line, _ = row.place
    return f"{os.path.basename(file)}:{line}"


def _trusted(bases: list[Base]) -> str:
    cells = [
        [name, checker, *(f"{count:,}" for count in (its_lines, logic_lines, its_lines + logic_lines))]
        for name, checker, its_lines, logic_lines in bases
    ]
    return _table(["Form", "Checker", "Its lines", "Lines of the logic", "Total"], cells, "two")


def _method(findings: Findings) -> list[str]:
    run, forms = findings.provenance, forms_of(findings.measured)
    meanings = "".join(f"<li><b>{FORMS[form]}</b>: {_text(_MEANINGS[form])}</li>" for form in forms)
    times = _SPREAD.format(run.repeat) if run.repeat > 1 else "Each time was taken once."
    times += f" All are by the {run.clock} clock, with the program already loaded."
    return ["<h2>Method</h2>", _paragraph(_SIZES), f"<ul>{meanings}</ul>", *map(_paragraph, (times, _NOISE))]


def _provenance(run: Provenance) -> list[str]:
    return [
        "<h2>This run</h2>",
        f"<pre>{_text(run.command)}</pre>",
        _paragraph(f"With the seed {run.seed}, by {run.software}, on {run.platform}."),
        _table(["Input", "SHA-256"], map(list, run.inputs.items()), "two"),
    ]


def _plot(findings: Findings, which: str) -> str:
    if not outputs.can_plot():
        return _paragraph(f"({outputs.NO_PLOTS}.)")
    from translate.report.plots import inline_svg, judgements_figure, totals_figure

    if which == "totals":
        figure = totals_figure([findings])
    else:
        figure = judgements_figure(findings.measured, None if which == "sizes" else which)
    # HTML knows these namespaces, and the groups' identifiers would repeat from plot to plot.
    return re.sub(r' xmlns(:\w+)?="[^"]*"|(?<=<g) id="[^"]*"', "", inline_svg(figure, which))


def _text(text: str) -> str:
    return html.escape(printable(text))


def _paragraph(text: str) -> str:
    return f"<p>{_text(text)}</p>"


def _table(headings: list[str], rows: Iterable[list[str]], style: str = "") -> str:
    """The first column is of words; so is the second in the style `two`, and so are all in `words`."""

    def row(tag: str, cells: list[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{_text(cell)}</{tag}>" for cell in cells) + "</tr>\n"

    body = "".join(row("td", cells) for cells in rows)
    return f'<div class="table {style}"><table>\n{row("th", headings)}{body}</table></div>'
