"""What `translate` and `compare` have in common."""

from __future__ import annotations

import argparse
import sys

from lf.advice.remedies import Remedy, advised
from lf.cli import exits
from lf.loading.diagnostics import Diagnostic
from translate.encode.definitions import MAX_SIZE, Refusal
from translate.encode.program import LEVELS


def natural(text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) < 19):
        raise argparse.ArgumentTypeError("expected a number, 0 or more")
    return int(text)


def add_translation_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--level", choices=LEVELS, default="raw", help="default: %(default)s")
    parser.add_argument(
        "--max-size",
        type=natural,
        default=MAX_SIZE,
        metavar="N",
        help="the nodes that a term may have with definitions unfolded (default: %(default)s)",
    )


def refuse(refusal: Refusal) -> int:
    """Say why a signature is not translated. It is neither right nor wrong."""
    place = refusal.symbol.place
    diagnostic = Diagnostic(
        "error", "types", refusal.code, refusal.summary, place.source, place.start, place.end
    )
    print(advised(diagnostic, {Remedy.MAX_SIZE: "\n--max-size raises the limits on size."}), file=sys.stderr)
    return exits.UNDECIDED
