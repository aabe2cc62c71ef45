"""Print the reconstructed signature as Twelf text."""

from __future__ import annotations

import sys

from lf.cli import exits
from lf.cli.loading import command_parser, exit_code, load_signature
from lf.export.listing import listing
from lf.kernel.terms import LimitExceeded
from lf.loading.diagnostics import printable


def main(arguments: list[str]) -> int:
    parser = command_parser("print", __doc__)
    parser.add_argument("--explicit", action="store_true", help="write every implicit argument out")
    flags = parser.parse_intermixed_args(arguments)
    loader = load_signature(flags.paths)
    if not loader.report.errors:
        try:
            text = "".join([line + "\n" for line in listing(loader.scope, flags.explicit)])
        except LimitExceeded as limit:
            print(printable(f"lfkit: cannot print: {limit}"), file=sys.stderr)
            return exits.UNDECIDED
        # A file must get the names as they are, whatever bytes they hold.
        shown = printable(text) if sys.stdout.isatty() else text
        sys.stdout.buffer.write(shown.encode("utf-8", "surrogateescape"))
    return exit_code(loader.report)
