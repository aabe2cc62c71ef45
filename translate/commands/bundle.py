"""Join a λProlog module and all that it accumulates into one file, for our engine, Teyjus or Elpi."""

from __future__ import annotations

import argparse
import os
import sys

from lf.cli import exits
from lf.loading.diagnostics import Diagnostic
from lf.syntax.source import SourceError, read_source
from translate.commands.path import add_path_option
from translate.commands.writing import add_output_options, module_name, write_bundle
from translate.pack.bundle import Bundle


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="lfkit bundle", description=__doc__)
    parser.add_argument("file", metavar="FILE", help="a module, or - for standard input")
    add_path_option(parser)
    add_output_options(parser, "teyjus")
    options = parser.parse_args(arguments)
    try:
        bundle = Bundle(read_source(options.file), os.path.dirname(options.file), options.path)
        bundle.check()
        write_bundle(bundle, options, module_name(options.file, "bundled"), bundle.paths())
    except SourceError as error:
        assert error.source is not None
        diagnostic = Diagnostic(
            "error", "syntax", error.code, error.message, error.source, error.start, error.end
        )
        print(diagnostic, file=sys.stderr)
        return exits.REJECTED
    return exits.OK
