"""Have LF and λProlog judge the same declarations and mutants of them, or answer the same queries."""

from __future__ import annotations

import argparse
import os
import shlex
import sys

from lf.api.signature import loaded
from lf.cli import exits
from lf.cli.failures import JsonOutput
from lf.cli.flags import positive_count
from lf.cli.loading import command_parser, exit_code, open_signature
from lf.cli.output import Output, add_force_flag
from lf.loading.diagnostics import printable
from lf.loading.options import Options
from lf.syntax.config import input_files
from translate.api import Experiment, as_run_by, compare_checkers, findings_of, write_disagreements
from translate.commands.options import natural, refuse
from translate.compare.experiment import counts_of
from translate.compare.judges import AGREE, DISAGREE
from translate.compare.table import text_of, with_progress_bar
from translate.compare.timing import RUNS_FOR_A_RATIO
from translate.encode.definitions import MAX_SIZE, Refusal
from translate.encode.program import LEVELS
from translate.engines.choice import find_engine
from translate.engines.engine import DEFAULT_SECONDS, DEFAULT_STEPS, UNDECIDED, Limits
from translate.report import outputs
from translate.report.records import csv_text

_EXITS = {AGREE: exits.OK, DISAGREE: exits.REJECTED, UNDECIDED: exits.UNDECIDED}


def _flags(arguments: list[str]) -> argparse.Namespace:
    parser = command_parser("compare", __doc__)
    parser.add_argument(
        "--level", action="append", choices=[*LEVELS, "all"], help="may be repeated (default: raw)"
    )
    parser.add_argument(
        "--only",
        action="append",
        default=[],
        metavar="NAME",
        help="keep to a constant, a family with its constants, or a kind such as `lemma`; may be repeated",
    )
    for option, purpose in (
        ("--elpi", "also ask Elpi: `elpi`, or the command in ELPI"),
        ("--teyjus", "also ask Teyjus: `tjsim` and its fellows, on the path or in the folder TEYJUS"),
        ("--queries", "compare the answers to each %%query and %%solve; judgements too only with --mutants"),
        ("--no-proofs", "with --queries, use the programs that build no proof terms"),
        ("--table", "print every judgement, and every answer"),
        ("--measure", "measure each form of proof, as --report and --plot do"),
    ):
        parser.add_argument(option, action="store_true", help=purpose)
    parser.add_argument(
        "--repeat",
        type=positive_count,
        metavar="N",
        help=f"give the median and the spread of N runs (default: 1; {RUNS_FOR_A_RATIO} to measure)",
    )
    for option, default, purpose in (
        ("--mutants", 0, "also judge this many changed terms"),
        ("--seed", 0, "which mutants"),
        ("--steps", DEFAULT_STEPS, "our own limit for each judgement or query"),
        ("--timeout", DEFAULT_SECONDS, "in seconds, for each answer, and each judgement of Elpi or Teyjus"),
        ("--max-size", MAX_SIZE, "the nodes that a term may have with definitions unfolded"),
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
    for option, file, purpose in (
        ("--report", "OUT.html", "write a page on the size and checking time of each form of proof"),
        ("--plot", "OUT", "write the report's plot of totals, as .svg, .pdf or .png"),
        ("--csv", "OUT", "write a row for each judgement or query at each level; - is standard output"),
    ):
        parser.add_argument(option, metavar=file, help=purpose)
    parser.add_argument("--json", action="store_true", help="print one JSON object instead of text")
    add_force_flag(parser)
    return parser.parse_intermixed_args(arguments)


class _Outputs:
    """Making one refuses what would otherwise be refused after all the work."""

    def __init__(self, flags: argparse.Namespace) -> None:
        self._flags = flags
        inputs = input_files(flags.paths)
        kinds = outputs.PAGE, outputs.PLOT, outputs.TABLE
        self._page, self._plot, self._table = (Output(kind, inputs, flags.force) for kind in kinds)
        if "-" in (flags.report, flags.plot):
            raise exits.UsageError("--report and --plot need a file: standard output has the verdicts")
        if flags.csv == "-" and flags.json:
            raise exits.UsageError("--csv and --json cannot both have standard output")
        if flags.plot is not None:
            outputs.plot_format(flags.plot)
        self._page.check(flags.report)
        self._plot.check(flags.plot)
        self._table.check(flags.csv)
        paths = [os.path.realpath(each) for each in (flags.report, flags.plot, flags.csv) if each is not None]
        if any(paths.count(each) > 1 and each != os.devnull for each in paths):
            raise exits.UsageError("--report, --plot and --csv each need a file of their own")

    def write(self, experiment: Experiment) -> None:
        flags, findings = self._flags, findings_of(experiment)
        if flags.csv is not None:
            self._table.write(flags.csv, csv_text(experiment.records()))
        if flags.report is not None:
            from translate.report.page import page

            self._page.write(flags.report, page(findings))
            if not outputs.can_plot():
                print(f"lfkit: warning: the report has only tables, as {outputs.NO_PLOTS}", file=sys.stderr)
        if flags.plot is not None:
            self._plot.write(flags.plot, outputs.plot_file(flags.plot, [findings]))


def _nothing_compared(has_queries: bool, reason: str) -> dict[str, object]:
    nothing: dict[str, object] = {"queries": []} if has_queries else {}
    return {**counts_of([], has_queries), **nothing, "rows": [], "refused": reason}


def main(arguments: list[str]) -> int:
    has_queries = "--queries" in arguments
    with JsonOutput(arguments, lambda failure: _nothing_compared(has_queries, failure.message)) as output:
        return _compare(arguments, output)


def _compare(arguments: list[str], output: JsonOutput) -> int:
    flags = _flags(arguments)
    if flags.no_proofs and not flags.queries:
        raise exits.UsageError("--no-proofs is for --queries: a judgement is the check of a proof")
    engines = ["elpi"] * flags.elpi + ["teyjus"] * flags.teyjus
    for key in engines:
        find_engine(key, Limits())  # a missing one is reported before the load
    files = _Outputs(flags)
    signature = open_signature(
        flags.paths, Options(True, False, flags.steps, flags.timeout) if flags.queries else None
    )
    if not signature.ok:
        output.print(_nothing_compared(flags.queries, "the signature does not load"))
        return exit_code(loaded(signature).pipeline.report)
    try:
        experiment = compare_checkers(
            signature,
            levels=flags.level or "raw",
            engines=engines,
            only=flags.only,
            mutants=flags.mutants,
            seed=flags.seed,
            repeat=flags.repeat,
            measure=flags.measure or flags.report is not None or flags.plot is not None,
            queries=flags.queries,
            proofs=not flags.no_proofs,
            steps=flags.steps,
            timeout=flags.timeout,
            max_size=flags.max_size,
            progress=with_progress_bar,
        )
    except Refusal as refusal:
        output.print(_nothing_compared(flags.queries, f"{refusal.symbol.name}: {refusal}".splitlines()[0]))
        return refuse(refusal)
    experiment = as_run_by(shlex.join(["lfkit", "compare", *arguments]), experiment)
    files.write(experiment)
    if flags.json:
        output.print(experiment.to_json())
    elif flags.csv != "-":
        print(
            text_of(findings_of(experiment), flags.table, flags.measure or flags.repeat is not None), end=""
        )
    if paths := write_disagreements(flags.keep, experiment, force=flags.force):
        sys.stdout.flush()
        print(printable("The smallest disagreements are in:\n  " + "\n  ".join(paths)), file=sys.stderr)
    return _EXITS[experiment.outcome]
