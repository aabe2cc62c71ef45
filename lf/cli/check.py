"""Check Twelf files and configurations."""

from __future__ import annotations

from lf.cli.loading import command_parser, exit_code, print_diagnostics
from lf.project.diagnostics import printable
from lf.project.loader import Loader
from lf.project.options import Options
from lf.syntax.config import read_sources


def main(arguments: list[str]) -> int:
    parser = command_parser("check", __doc__)
    parser.add_argument("--only", choices=["types"], help="skip the directives that declare no constant")
    parser.add_argument("--unsafe", action="store_true", help="allow %%trustme, %%thaw and %%assert")
    parser.add_argument("--json", action="store_true", help="print the result as one JSON object")
    flags = parser.parse_intermixed_args(arguments)
    loader = Loader(Options(only_types=flags.only == "types", unsafe=flags.unsafe))
    for source in read_sources(flags.paths):
        loader.load(source)
    report = loader.report
    if flags.json:
        import json

        print(json.dumps(report.to_json()))
    else:
        print_diagnostics(report)
        print(printable(report.summary()))
    return exit_code(report)
