"""What the commands that load LF files have in common."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING

from lf.cli import exits
from lf.loading.diagnostics import Diagnostic
from lf.loading.options import Options
from lf.loading.report import ERROR, INCOMPLETE, Report
from lf.syntax.config import read_sources
from lf.syntax.source import Source

if TYPE_CHECKING:
    import argparse

    from lf.loading.pipeline import Pipeline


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


def print_diagnostic(diagnostic: Diagnostic) -> None:
    print(diagnostic, file=sys.stderr, flush=True)


def load_signature(paths: list[str], options: Options | None = None) -> Pipeline:
    """Load the paths, by default as `--only types` does, and print what is wrong with them."""
    return load_sources(read_sources(paths), options)


def load_sources(sources: list[Source], options: Options | None = None) -> Pipeline:
    from lf.loading.pipeline import Pipeline

    pipeline = Pipeline(options or Options(only_types=True), listener=print_diagnostic)
    for source in sources:
        pipeline.load(source)
    return pipeline
