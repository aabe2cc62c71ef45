"""Have the LF kernel and λProlog judge the same declarations, and mutants of them."""

from __future__ import annotations

import argparse
import json
import sys

from lf.cli import exits
from lf.cli.loading import command_parser, exit_code, load_signature
from lf.project.diagnostics import printable
from lf.syntax.config import listed_files
from translate.commands.options import add_translation_options, natural, refuse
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
    parser.add_argument("--json", action="store_true", help="print one JSON object instead of the table")
    return parser.parse_intermixed_args(arguments)


def _not_compared(flags: argparse.Namespace, reason: str, status: int) -> int:
    if flags.json:
        print(json.dumps(results_json([]) | {"refused": reason}))
    return status


def main(arguments: list[str]) -> int:
    flags = _flags(arguments)
    elpi = find_elpi() if flags.elpi else None
    settings = Settings(flags.level, elpi, flags.mutants, flags.seed, flags.steps, flags.timeout)
    loader = load_signature(flags.paths)
    status = exit_code(loader.report)
    if status != exits.OK:
        return _not_compared(flags, "the signature does not load", status)
    try:
        comparison = Comparison(Unfolded(loader.scope, flags.max_size), settings)
        rows = comparison.run(with_progress_bar)
    except Refusal as refusal:
        return _not_compared(flags, f"{refusal.symbol.name}: {refusal}".splitlines()[0], refuse(refusal))

    if flags.json:
        print(json.dumps(results_json(rows)))
    else:
        print(table(rows, settings), summary(rows, settings), sep="\n", end="")
    inputs = [file for path in flags.paths for file in listed_files(path)]
    outcomes = {row.outcome for row in rows}
    if DISAGREE in outcomes:
        paths = write_reproductions(comparison, flags.keep, inputs)
        sys.stdout.flush()
        print(printable("The smallest disagreements are in:\n  " + "\n  ".join(paths)), file=sys.stderr)
        return exits.REJECTED
    return exits.UNDECIDED if UNDECIDED in outcomes else exits.OK
