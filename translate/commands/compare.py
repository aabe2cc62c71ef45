"""Have the LF kernel and λProlog judge the same declarations, and mutants of them."""

from __future__ import annotations

import argparse
import json
import sys

from lf.cli import exits
from lf.cli.loading import command_parser, exit_code, load_sources
from lf.cli.output import write_output
from lf.loading.diagnostics import printable
from lf.syntax.config import input_files, read_sources
from lf.syntax.source import Source
from translate.commands.options import add_translation_options, natural, refuse
from translate.commands.writing import check_output
from translate.compare.comparison import DISAGREE, Comparison, Settings, results_json
from translate.compare.elpi import DEFAULT_SECONDS, find_elpi
from translate.compare.judges import DEFAULT_STEPS, UNDECIDED
from translate.compare.reproduce import write_reproductions
from translate.compare.table import summary, table, with_progress_bar
from translate.encode.definitions import Refusal, Unfolded


def _flags(arguments: list[str]) -> argparse.Namespace:
    parser = command_parser("compare", __doc__)
    add_translation_options(parser)
    parser.add_argument("--elpi", action="store_true", help="also ask Elpi: `elpi`, or the command in ELPI")
    for option, default, purpose in (
        ("--mutants", 0, "also judge this many changed terms"),
        ("--seed", 0, "which mutants"),
        ("--steps", DEFAULT_STEPS, "our engine's limit for each judgement"),
        ("--timeout", DEFAULT_SECONDS, "Elpi's limit for each judgement, in seconds"),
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
    parser.add_argument("--json", action="store_true", help="print one JSON object instead of the table")
    return parser.parse_intermixed_args(arguments)


def _not_compared(flags: argparse.Namespace, reason: str, status: int) -> int:
    if flags.json:
        print(json.dumps(results_json([]) | {"refused": reason}))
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
    flags: argparse.Namespace, comparison: Comparison, sources: list[Source], inputs: list[str]
) -> None:
    from translate.report.measures import measure
    from translate.report.page import NO_PLOTS, can_plot, page

    measures = measure(comparison.signature, sources, comparison.settings, with_progress_bar)
    if flags.report is not None:
        write_output(flags.report, page(flags.paths, comparison.rows, comparison.settings, measures), inputs)
        if not can_plot():
            print(f"lfkit: warning: the report has only tables, as {NO_PLOTS}", file=sys.stderr)
    if flags.plot is not None:
        from translate.report.plots import totals_plot

        write_output(flags.plot, totals_plot(measures), inputs)


def main(arguments: list[str]) -> int:
    flags = _flags(arguments)
    elpi = find_elpi() if flags.elpi else None
    settings = Settings(flags.level, elpi, flags.mutants, flags.seed, flags.steps, flags.timeout)
    inputs = input_files(flags.paths)
    _check_outputs(flags, inputs)
    sources = read_sources(flags.paths)  # kept for the report, as standard input can be read only once
    loader = load_sources(sources)
    status = exit_code(loader.report)
    if status != exits.OK:
        return _not_compared(flags, "the signature does not load", status)
    try:
        comparison = Comparison(Unfolded(loader.scope, flags.max_size), settings)
        rows = comparison.run(with_progress_bar)
        if flags.report is not None or flags.plot is not None:
            _write_report(flags, comparison, sources, inputs)
    except Refusal as refusal:
        return _not_compared(flags, f"{refusal.symbol.name}: {refusal}".splitlines()[0], refuse(refusal))

    if flags.json:
        print(json.dumps(results_json(rows)))
    else:
        print(table(rows, settings), summary(rows, settings), sep="\n", end="")
    outcomes = {row.outcome for row in rows}
    if DISAGREE in outcomes:
        paths = write_reproductions(comparison, flags.keep, inputs)
        sys.stdout.flush()
        print(printable("The smallest disagreements are in:\n  " + "\n  ".join(paths)), file=sys.stderr)
        return exits.REJECTED
    return exits.UNDECIDED if UNDECIDED in outcomes else exits.OK
