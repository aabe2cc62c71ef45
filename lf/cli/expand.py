"""Write the development with its modules flattened, as text that Twelf 1.7.1 accepts."""

from __future__ import annotations

import sys

from lf.advice.remedies import UNSAFE_FLAG
from lf.cli import exits
from lf.cli.loading import command_parser, complainer, exit_code
from lf.cli.output import Output, add_force_flag
from lf.kernel.terms import LimitExceeded
from lf.loading.diagnostics import printable
from lf.loading.options import Options
from lf.saving import Kind
from lf.syntax.config import input_files, read_sources

EXPANSION = Kind("an expansion", r"% Expanded by lfkit\.")


def main(arguments: list[str]) -> int:
    parser = command_parser("expand", __doc__)
    parser.add_argument("-o", "--output", metavar="OUT", help="default: standard output")
    add_force_flag(parser)
    parser.add_argument("--unsafe", action="store_true", help="allow %%trustme, %%thaw and %%assert")
    flags = parser.parse_intermixed_args(arguments)
    output = Output(EXPANSION, input_files(flags.paths), flags.force)
    output.check(flags.output)
    from lf.export.expansion import expansion  # --help loads this module

    try:
        text, report = expansion(
            read_sources(flags.paths), Options(unsafe=flags.unsafe), complainer(UNSAFE_FLAG)
        )
    except LimitExceeded as limit:
        print(printable(f"lfkit: cannot expand: {limit}"), file=sys.stderr)
        return exits.UNDECIDED
    if text is not None:
        is_shown = flags.output is None and sys.stdout.isatty()
        output.write(flags.output, printable(text) if is_shown else text)
    return exit_code(report)
