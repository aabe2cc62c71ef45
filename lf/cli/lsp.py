"""Serve the Language Server Protocol on standard input and output."""

from __future__ import annotations

import argparse
import gc
import sys
from importlib.util import find_spec

from lf.cli import exits
from lf.cli.flags import add_checking_flags, add_limit_flags
from lf.loading.options import Certify, Options


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="lfkit lsp", description=__doc__, allow_abbrev=False)
    add_checking_flags(parser)
    parser.add_argument("--no-certify", action="store_true", help="make and verify no certificates")
    parser.add_argument("--stdio", action="store_true", help="has no effect; some clients always pass it")
    add_limit_flags(parser)
    flags = parser.parse_args(arguments)
    if not sys.stdin:
        raise exits.UsageError("cannot read standard input: it is closed")
    if find_spec("pygls") is None:
        raise exits.UsageError("the language server needs pygls; install lfkit with its `lsp` extra")
    from lf.editor.lsp.server import serve

    gc.freeze()
    gc.enable()
    limits = flags.step_limit, flags.time_limit
    certify = Certify.NO if flags.no_certify else Certify.YES
    was_shut_down = serve(Options(flags.only == "types", flags.unsafe, *limits, certify, flags.narrow_thaw))
    return exits.OK if was_shut_down else 1  # the protocol's code for an exit without a shutdown
