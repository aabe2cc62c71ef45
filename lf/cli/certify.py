"""Write a signature and the certificates of its theorems to a file, for `lfkit verify`."""

from __future__ import annotations

import sys

from lf.cli import exits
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
    add_force_flag(parser)
    flags = parser.parse_intermixed_args(arguments)
    output = Output(CERTIFICATE, input_files(flags.paths), flags.force)
    output.check(flags.output)
    pipeline = load_signature(flags.paths, Options(unsafe=flags.unsafe, certify=Certify.AND_KEEP))
    report = pipeline.finish()
    if report.errors:
        return exits.REJECTED
    certifier = pipeline.loader.certifier
    if certifier.has_domain:
        print("lfkit: nothing was written: a signature with a %use cannot be certified", file=sys.stderr)
        return exits.UNDECIDED
    from lf.certify.writer import certificate_file

    for warning in report.require_certified():
        print_diagnostic(warning)
    proofs = [proof for claim in pipeline.theorems.certified() for proof in certifier.kept[claim].proofs]
    data = certificate_file([symbol.constant for symbol in pipeline.scope.symbols], proofs)
    output.write(flags.output, data)
    if flags.output != "-":
        print(printable(report.summary()))
    return exit_code(report)
