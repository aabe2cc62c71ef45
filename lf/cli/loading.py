"""What the commands that load LF files have in common."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NoReturn

from lf.cli import exits
from lf.cli.terminal import print_diagnostic
from lf.folders import with_configs as with_configs
from lf.loading.options import Options
from lf.loading.report import ERROR, INCOMPLETE, Report
from lf.syntax.config import read_sources
from lf.syntax.source import Source

if TYPE_CHECKING:
    import argparse

    from lf.advice.remedies import Remedies
    from lf.api import Signature
    from lf.loading.diagnostics import Diagnostic
    from lf.loading.pipeline import Pipeline


def command_parser(name: str, description: str | None) -> argparse.ArgumentParser:
    """A parser that takes the paths to load."""
    import argparse

    class Parser(argparse.ArgumentParser):
        def error(self, message: str) -> NoReturn:
            try:
                super().error(message)
            except SystemExit as stop:  # it has been printed, but `--json` must tell of it too
                raise stop from exits.UsageError(message)

    parser = Parser(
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


def exit_code(report: Report) -> int:
    return {ERROR: exits.REJECTED, INCOMPLETE: exits.UNDECIDED}.get(report.status, exits.OK)


def complainer(flags: Remedies | None = None) -> Callable[[Diagnostic], None]:
    """It prints a diagnostic, with advice on other commands, and on those `flags` that this one has."""

    def complain(diagnostic: Diagnostic) -> None:
        from lf.advice.remedies import SHELL, advised

        print_diagnostic(advised(diagnostic, {**SHELL, **(flags or {})}))

    return complain


def open_signature(paths: list[str], options: Options | None = None) -> Signature:
    """For a command that calls the API. By default it is as `--only types` does. It prints each fault."""
    from lf.api import Signature

    options = options or Options(only_types=True)
    return Signature(read_sources(paths), options, paths=paths, listener=complainer())


def load_signature(
    paths: list[str], options: Options | None = None, flags: Remedies | None = None
) -> Pipeline:
    """Load the paths, by default as `--only types` does, and print what is wrong with them."""
    return load_sources(read_sources(paths), options, flags)


def load_sources(
    sources: list[Source], options: Options | None = None, flags: Remedies | None = None
) -> Pipeline:
    from lf.loading.pipeline import Pipeline

    pipeline = Pipeline(options or Options(only_types=True), listener=complainer(flags))
    pipeline.load_all(sources)
    return pipeline
