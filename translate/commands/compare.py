"""Have LF and λProlog judge the same declarations and mutants of them, or answer the same queries."""

from __future__ import annotations

import argparse
import json
import sys
from collections import Counter
from typing import Final

from lf.cli import exits
from lf.cli.loading import command_parser, exit_code
from lf.cli.output import write_output
from lf.cli.terminal import print_diagnostic
from lf.loading.diagnostics import printable
from lf.loading.options import Options
from lf.loading.pipeline import Pipeline
from lf.syntax.config import input_files, read_sources
from lf.syntax.source import Source
from translate.commands.options import add_translation_options, natural, refuse
from translate.commands.writing import check_output
from translate.compare.comparison import ERASED, Comparison, Row, Settings
from translate.compare.judges import AGREE, DISAGREE
from translate.compare.queries import BY_DESIGN, LEFT_OUT, QueryRow, ask_engines, search_in_lf
from translate.compare.reproduce import write_reproductions
from translate.compare.table import (
    Findings,
    faults,
    query_summary,
    query_table,
    summary,
    table,
    with_progress_bar,
)
from translate.encode.definitions import Refusal, Unfolded
from translate.engines.choice import find_engine
from translate.engines.engine import DEFAULT_SECONDS, DEFAULT_STEPS, UNDECIDED, Limits
from translate.queries.goals import query_of, searching_steps

_FAULTS_SHOWN: Final = 20


def _flags(arguments: list[str]) -> argparse.Namespace:
    parser = command_parser("compare", __doc__)
    add_translation_options(parser)
    for option, purpose in (
        ("--elpi", "also ask Elpi: `elpi`, or the command in ELPI"),
        ("--teyjus", "also ask Teyjus: `tjsim` and its fellows, on the path or in the folder TEYJUS"),
        ("--queries", "compare the answers to each %%query and %%solve; judgements too only with --mutants"),
        ("--table", "print every judgement, and every answer"),
    ):
        parser.add_argument(option, action="store_true", help=purpose)
    for option, default, purpose in (
        ("--mutants", 0, "also judge this many changed terms"),
        ("--seed", 0, "which mutants"),
        ("--steps", DEFAULT_STEPS, "our own limit for each judgement or query"),
        ("--timeout", DEFAULT_SECONDS, "in seconds, for each answer, and each judgement of Elpi or Teyjus"),
    ):
        parser.add_argument(
            option, type=natural, default=default, metavar="N", help=f"{purpose} (default: {default})"
        )
    parser.add_argument(
        "--keep",
        default="lfkit-disagreements",
        metavar="FOLDER",
        help="where to write inputs that reproduce disagreements (default: %(default)s)",
    )
    parser.add_argument(
        "--report",
        metavar="OUT.html",
        help="write a page on the size and checking time of each form of proof",
    )
    parser.add_argument("--plot", metavar="OUT.svg", help="write the report's plot of totals")
    parser.add_argument("--json", action="store_true", help="print one JSON object instead of text")
    return parser.parse_intermixed_args(arguments)


def _results(rows: list[Row], queries: list[QueryRow] | None) -> dict[str, object]:
    counts = Counter([*(row.outcome for row in rows), *(row.outcome for row in queries or [])])
    results: dict[str, object] = {key: counts[key] for key in (AGREE, DISAGREE, UNDECIDED, ERASED)}
    if queries is not None:
        results |= {"by_design": counts[BY_DESIGN], "left_out": counts[LEFT_OUT]}
        results["queries"] = [row.to_json() for row in queries]
    return results | {"rows": [row.to_json() for row in rows]}


def _not_compared(flags: argparse.Namespace, reason: str, status: int) -> int:
    if flags.json:
        print(json.dumps(_results([], [] if flags.queries else None) | {"refused": reason}))
    return status


def _check_outputs(flags: argparse.Namespace, inputs: list[str]) -> None:
    """Refuse now what would otherwise be refused after all the work."""
    if flags.plot is not None:
        from translate.report.page import NO_PLOTS, can_plot

        if not can_plot():
            raise exits.UsageError(NO_PLOTS)
    for output in (flags.report, flags.plot):
        if output == "-":
            raise exits.UsageError("--report and --plot need a file: standard output has the verdicts")
        if output is not None:
            check_output(output, inputs)


def _write_report(
    flags: argparse.Namespace,
    findings: Findings,
    signature: Unfolded,
    sources: list[Source],
    inputs: list[str],
) -> None:
    from translate.report.measures import measure
    from translate.report.page import NO_PLOTS, can_plot, page

    measures = measure(signature, sources, findings.settings, with_progress_bar)
    if flags.report is not None:
        write_output(flags.report, page(flags.paths, findings, measures), inputs)
        if not can_plot():
            print(f"lfkit: warning: the report has only tables, as {NO_PLOTS}", file=sys.stderr)
    if flags.plot is not None:
        from translate.report.plots import totals_plot

        write_output(flags.plot, totals_plot(measures), inputs)


def _print(findings: Findings, flags: argparse.Namespace) -> None:
    settings, rows, queries = findings
    if rows is not None:
        shown = rows if flags.table else faults(rows)[:_FAULTS_SHOWN]
        if shown or flags.table:
            print(table(shown, settings, with_totals=flags.table))
        if len(shown) < len(faults(rows)):
            print(f"--table shows the other {len(faults(rows)) - len(shown):,}.\n")
        print(summary(rows, settings), end="")
    if queries is not None:
        if queries:
            print(query_table(queries, flags.table))
        print(query_summary(queries, settings), end="")


def main(arguments: list[str]) -> int:
    flags = _flags(arguments)
    keys = ["lprolog"] + ["elpi"] * flags.elpi + ["teyjus"] * flags.teyjus
    engines = [find_engine(key, Limits(flags.steps, flags.timeout)) for key in keys]
    settings = Settings(flags.level, engines, flags.mutants, flags.seed)
    inputs = input_files(flags.paths)
    _check_outputs(flags, inputs)
    sources = read_sources(flags.paths)  # kept for the report, as standard input can be read only once
    options = Options(True, False, flags.steps, flags.timeout) if flags.queries else Options(only_types=True)
    pipeline = Pipeline(options, listener=print_diagnostic)
    queries = [
        search_in_lf(pipeline.searcher, query_of(pipeline, step))
        for step in searching_steps(pipeline, sources)
        if flags.queries and not pipeline.report.errors and not pipeline.scope.literal_readers
    ]
    status = exit_code(pipeline.report)
    if status != exits.OK:
        return _not_compared(flags, "the signature does not load", status)
    try:
        signature = Unfolded(pipeline.scope, flags.max_size)
        comparison = Comparison(signature, settings) if flags.mutants or not flags.queries else None
        rows = None if comparison is None else comparison.run(with_progress_bar)
        ask_engines(queries, pipeline.scope, signature, settings)
        findings = Findings(settings, rows, queries if flags.queries else None)
        if flags.report is not None or flags.plot is not None:
            _write_report(flags, findings, signature, sources, inputs)
    except Refusal as refusal:
        return _not_compared(flags, f"{refusal.symbol.name}: {refusal}".splitlines()[0], refuse(refusal))

    if flags.json:
        print(json.dumps(_results(rows or [], findings.queries)))
    else:
        _print(findings, flags)
    if comparison is not None and (paths := write_reproductions(comparison, flags.keep, inputs)):
        sys.stdout.flush()
        print(printable("The smallest disagreements are in:\n  " + "\n  ".join(paths)), file=sys.stderr)
    outcomes = {row.outcome for row in rows or []} | {row.outcome for row in queries}
    return exits.REJECTED if DISAGREE in outcomes else exits.UNDECIDED if UNDECIDED in outcomes else exits.OK
