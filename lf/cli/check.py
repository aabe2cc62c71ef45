"""Check Twelf files and configurations."""

from __future__ import annotations

import os
import sys

from lf.checking import check_sources, default_jobs
from lf.cli import exits
from lf.cli.loading import command_parser, exit_code, with_configs
from lf.cli.progress import Progress
from lf.cli.terminal import print_diagnostic, print_summary
from lf.loading.diagnostics import printable
from lf.loading.options import Certify, Options
from lf.loading.report import Report
from lf.syntax.config import read_sources


class _Flags:
    paths: list[str]
    only = ""
    unsafe = narrow_thaw = no_cache = watch = json = certified = no_certify = False
    jobs = step_limit = 0
    time_limit = 0.0


def _read_flags(arguments: list[str]) -> _Flags:
    flags = _Flags()
    if not any(argument.startswith("-") for argument in arguments):
        # argparse would take a tenth of the time that a small file needs.
        flags.paths = with_configs(arguments)
        return flags
    from lf.cli.flags import add_checking_flags, add_limit_flags, positive_count

    parser = command_parser("check", __doc__)
    add_checking_flags(parser)
    parser.add_argument("--certified", action="store_true", help="exit 3 unless each theorem is certified")
    parser.add_argument("--no-certify", action="store_true", help="make and verify no certificates")
    parser.add_argument(
        "--jobs", type=positive_count, metavar="N", help="use N processes (default: one a core)"
    )
    parser.add_argument("--no-cache", action="store_true", help="check everything, and keep no results")
    parser.add_argument("--watch", action="store_true", help="check again whenever a file changes")
    parser.add_argument("--json", action="store_true", help="print the result as one JSON object")
    add_limit_flags(parser)
    return parser.parse_intermixed_args(arguments, flags)


def main(arguments: list[str]) -> int:
    flags = _read_flags(arguments)
    if flags.certified and (flags.no_certify or flags.only):
        raise exits.UsageError(f"--certified cannot go with {'--only' if flags.only else '--no-certify'}")
    if not flags.watch:
        return _check(flags)
    if "-" in flags.paths:
        raise exits.UsageError("--watch cannot watch standard input")
    from lf.cli.watching import watch

    watch(flags.paths, lambda: _check(flags))


def _check(flags: _Flags) -> int:
    certify = Certify.NO if flags.no_certify else Certify.YES
    options = Options(
        flags.only == "types", flags.unsafe, flags.step_limit, flags.time_limit, certify, flags.narrow_thaw
    )
    sources = read_sources(flags.paths)
    cache = None
    if not flags.no_cache and os.environ.get("LFKIT_CACHE") != "off":
        from lf.incremental.cache import Cache, cache_directory

        directory = cache_directory()
        cache = None if directory is None else Cache(directory, flags.paths, options)
    with Progress(sum([len(source.text) for source in sources]), not flags.json) as progress:
        report = check_sources(sources, options, flags.jobs or default_jobs(), cache, progress)
    for warning in report.require_certified() if flags.certified else []:
        if not flags.json:
            print_diagnostic(warning)
    _point_to_config(report, flags)
    if flags.json:
        import json

        print(json.dumps(report.to_json()))
    else:
        print_summary(report)
    return exit_code(report)


def _point_to_config(report: Report, flags: _Flags) -> None:
    """It depends on files that were not loaded, so it is said only after the cache has been written."""
    error = next((each for each in report.diagnostics if each.code == "undeclared"), None)
    if error is not None:
        from lf.cli.configs import missing_context

        note = missing_context(error, flags.paths)
        if note and flags.json:
            error.message += f"\n{note}"
        elif note:
            print(f"note: {printable(note)}", file=sys.stderr)
