"""Give a packed proof back as Twelf text."""

from __future__ import annotations

import re

from lf.cli import exits
from lf.cli.loading import exit_code, load_signature
from lf.cli.output import Output, add_force_flag
from lf.cli.terminal import print_diagnostic
from lf.receive.unpacking import HEADING
from lf.receive.verdicts import diagnostic_of, is_undecided, unpack
from lf.saving import Kind
from lf.syntax.config import input_files
from lf.syntax.source import SourceError
from translate.commands.receiving import limits_of, policy_paths, receiver_parser

_KIND = Kind("an unpacked proof", re.escape(HEADING))


def main(arguments: list[str]) -> int:
    parser = receiver_parser("unpack", __doc__)
    parser.add_argument("-o", "--output", metavar="OUT", help="default: standard output")
    add_force_flag(parser)
    flags = parser.parse_args(arguments)
    limits, paths = limits_of(flags), policy_paths(flags)
    output = Output(_KIND, [*input_files(paths), flags.file], flags.force)
    output.check(flags.output)
    policy = load_signature(paths)
    if (status := exit_code(policy.report)) != exits.OK:
        return status
    try:
        output.write(flags.output, unpack(policy, flags.file, limits))
    except SourceError as error:
        print_diagnostic(diagnostic_of(error))
        return exits.UNDECIDED if is_undecided(error) else exits.REJECTED
    return exits.OK
