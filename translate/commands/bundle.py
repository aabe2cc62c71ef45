"""Join a λProlog module and all that it accumulates into one file, for our engine, Teyjus or Elpi."""

from __future__ import annotations

import argparse
import os
import sys

from lf.cli import exits
from lf.cli.output import Output, add_force_flag
from lf.loading.diagnostics import Diagnostic
from lf.saving import Kind
from lf.syntax.source import SourceError, read_source
from translate.commands.path import add_path_option
from translate.commands.writing import (
    add_output_options,
    is_file_name,
    module_name,
    write_single,
    write_teyjus,
)
from translate.encode.dialects import TEYJUS
from translate.pack.bundle import Bundle

_HEADING = "% Written by lfkit from several modules.\n"
# Release 0.1 wrote no heading. No one source has both of these declarations of the checker's.
_KIND = Kind("a bundle", rf"{_HEADING}|(?s:.*?)\btype check\s+pf -> tm -> o\.(?s:.*)\bprinted_before\b")


def write_bundle(bundle: Bundle, flags: argparse.Namespace, name: str, inputs: list[str]) -> None:
    """`name` is the module's, unless the output gives one."""
    output, writer = flags.output, Output(_KIND, inputs, flags.force)

    def files(module: str) -> dict[str, str]:
        return {file: _HEADING + text for file, text in bundle.teyjus_files(module).items()}

    if not is_file_name(output):
        writer.write(output, _HEADING + bundle.text(flags.dialect, name))
    elif flags.dialect == TEYJUS.name and output.endswith(".mod"):
        write_teyjus(output.removesuffix(".mod"), files, name, writer)
    else:
        write_single(output, _HEADING + bundle.text(flags.dialect, module_name(output, name)), writer)


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="lfkit bundle", description=__doc__)
    parser.add_argument("file", metavar="FILE", help="a module, or - for standard input")
    add_path_option(parser)
    add_output_options(parser, "teyjus")
    add_force_flag(parser)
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
