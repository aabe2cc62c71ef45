"""What the commands that load LF files have in common."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING

from lf.cli import exits
from lf.project.options import Options
from lf.project.report import ERROR, INCOMPLETE, Report
from lf.syntax.config import read_sources

if TYPE_CHECKING:
    import argparse

    from lf.project.loader import Loader


def command_parser(name: str, description: str | None) -> argparse.ArgumentParser:
    """A parser that takes the paths to load."""
    import argparse

    parser = argparse.ArgumentParser(
        prog=f"lfkit {name}",
        description=description,
        allow_abbrev=False,
        # A fixed width spares every run the import of shutil.
        formatter_class=lambda prog: argparse.HelpFormatter(prog, width=100),
    )
    parser.add_argument(
        "paths", nargs="+", metavar="PATH", help="a source file, a .cfg, or - for standard input"
    )
    return parser


def exit_code(report: Report) -> int:
    return {ERROR: exits.REJECTED, INCOMPLETE: exits.UNDECIDED}.get(report.status, exits.OK)


def print_diagnostics(report: Report) -> None:
    for diagnostic in report.diagnostics:
        print(diagnostic, file=sys.stderr)


def load_signature(paths: list[str], options: Options | None = None) -> Loader:
    """Load the paths, by default as `--only types` does, and print what is wrong with them."""
    from lf.project.loader import Loader

    loader = Loader(options or Options(only_types=True))
    for source in read_sources(paths):
        loader.load(source)
    print_diagnostics(loader.report)
    return loader
