"""Write a signature and the certificates of its theorems to a file, for `lfkit verify`."""

from __future__ import annotations

import sys

from lf.advice.remedies import CHECKING
from lf.cli import exits
from lf.cli.flags import add_limit_flags
from lf.cli.loading import command_parser, exit_code, load_signature
from lf.cli.output import Output, add_force_flag
from lf.cli.terminal import print_diagnostic
from lf.loading.diagnostics import printable
from lf.loading.options import Certify, Options
from lf.saving import Kind
from lf.syntax.config import input_files

CERTIFICATE = Kind("a certificate", r"lfkit certificate \d", (".cert",))


def main(arguments: list[str]) -> int:
    parser = command_parser("certify", __doc__)
    parser.add_argument("-o", "--output", metavar="FILE", required=True, help="- for standard output")
    parser.add_argument("--unsafe", action="store_true", help="allow trust, and leave out what rests on it")
    parser.add_argument(
        "--narrow-thaw", action="store_true", help="have %%thaw reopen only the families named"
    )
    add_limit_flags(parser)
    add_force_flag(parser)
    flags = parser.parse_intermixed_args(arguments)
    output = Output(CERTIFICATE, input_files(flags.paths), flags.force)
    output.check(flags.output)
    options = Options(
        False, flags.unsafe, flags.step_limit, flags.time_limit, Certify.AND_KEEP, flags.narrow_thaw
    )
    pipeline = load_signature(flags.paths, options, CHECKING)
    report = pipeline.finish()
    for warning in report.require_certified():
        print_diagnostic(warning)
    data = pipeline.loader.certifier.file([entry.place for entry in pipeline.theorems.certified()])
    if refusal := _refusal(data):
        print(printable(f"lfkit: nothing was written: {refusal}"), file=sys.stderr)
        return exits.REJECTED
    output.write(flags.output, data)
    if flags.output != "-":
        print(printable(report.summary()))
    return exit_code(report)


def _refusal(data: bytes) -> str:
    """Each proof was verified where it stood. `verify` will see them all in the whole signature."""
    from lf.verify.logic import Refused
    from lf.verify.reader import read

    try:
        read(data)
    except Refused as refusal:
        return f"the verifier refuses the file, which is a fault in lfkit: line {refusal}"
    return ""
