"""What the commands that load LF files have in common."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Any

from lf.cli import exits
from lf.cli.terminal import print_diagnostic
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

    class Paths(argparse.Action):
        def __call__(self, _: object, flags: argparse.Namespace, values: Any, option: object = None) -> None:
            flags.paths = with_configs(values)

    about = "a source file, a .cfg, a folder with a sources.cfg (default: this one), or - for standard input"
    parser.add_argument("paths", nargs="*", action=Paths, metavar="PATH", help=about)
    return parser


def with_configs(paths: list[str]) -> list[str]:
    """Each folder is replaced by its configuration. No path at all means the current folder."""
    if paths and not any(_is_folder(path) for path in paths):
        return paths
    from lf.cli.configs import config_of_folder

    return [config_of_folder(path) if _is_folder(path) else path for path in paths or [os.curdir]]


def _is_folder(path: str) -> bool:
    return path != "-" and os.path.isdir(path)


def exit_code(report: Report) -> int:
    return {ERROR: exits.REJECTED, INCOMPLETE: exits.UNDECIDED}.get(report.status, exits.OK)


def load_signature(paths: list[str], options: Options | None = None) -> Pipeline:
    """Load the paths, by default as `--only types` does, and print what is wrong with them."""
    return load_sources(read_sources(paths), options)


def load_sources(sources: list[Source], options: Options | None = None) -> Pipeline:
    from lf.loading.pipeline import Pipeline

    pipeline = Pipeline(options or Options(only_types=True), listener=print_diagnostic)
    pipeline.load_all(sources)
    return pipeline
