"""Pack an LF theorem and its lemmas into one proof for the hand-optimised λProlog checker."""

from __future__ import annotations

import sys

from lf.cli import exits
from lf.cli.loading import command_parser, exit_code, load_signature
from lf.cli.naming import named_symbol
from lf.kernel.terms import LimitExceeded
from lf.loading.diagnostics import Diagnostic, Severity
from lf.syntax.config import input_files
from lf.syntax.scope import Symbol
from translate.commands.writing import add_output_options, write_bundle
from translate.pack.core_logic import NotPackable
from translate.pack.packing import MAX_SIZE, MODULE, Packer


def _report(severity: Severity, code: str, theorem: Symbol, reason: str) -> None:
    place = theorem.place
    message = f"cannot pack `{theorem.name}`: {reason}"
    print(Diagnostic(severity, "types", code, message, place.source, place.start, place.end), file=sys.stderr)


def main(arguments: list[str]) -> int:
    parser = command_parser("pack", __doc__)
    parser.add_argument("--theorem", required=True, metavar="NAME", help="a definition whose type ends in pf")
    add_output_options(parser, "teyjus")
    parser.add_argument("--expand", action="store_true", help="replace each use of a lemma by its proof")
    parser.add_argument(
        "--max-size", type=int, default=MAX_SIZE, metavar="N", help="in nodes (default: %(default)s)"
    )
    flags = parser.parse_intermixed_args(arguments)
    if flags.max_size < 1:
        parser.error("--max-size must be positive")

    loader = load_signature(flags.paths)
    status = exit_code(loader.report)
    if status != exits.OK:
        return status
    theorem = named_symbol(loader.scope, flags.theorem)
    try:
        packed = Packer().pack(theorem.constant, expand=flags.expand, max_size=flags.max_size)
    except NotPackable as refusal:
        culprit = None if refusal.culprit is None else loader.scope.by_constant.get(refusal.culprit)
        where = "" if culprit is None else f"\n`{culprit.name}` is declared at {culprit.place}."
        _report("error", refusal.code, theorem, f"{refusal}{where}")
        return exits.REJECTED
    except LimitExceeded as limit:
        _report("warning", "limit", theorem, f"{limit}\n--max-size raises the limit.")
        return exits.UNDECIDED
    write_bundle(packed.bundle(), flags, MODULE, input_files(flags.paths))
    return exits.OK
