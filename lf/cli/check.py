"""Check Twelf files and configurations."""

from __future__ import annotations

import os
import sys
from typing import TYPE_CHECKING

from lf.checking import Watcher, check_sources, default_jobs
from lf.cli import exits
from lf.cli.failures import FAILURES, Failure, JsonOutput
from lf.cli.loading import command_parser, exit_code, with_configs
from lf.cli.progress import Bar
from lf.cli.terminal import print_diagnostic, print_summary
from lf.loading.diagnostics import Diagnostic, printable
from lf.loading.options import Certify, Options
from lf.loading.report import Report
from lf.syntax.config import read_sources
from lf.syntax.source import Source

if TYPE_CHECKING:
    from lf.loading.pipeline import Pipeline
    from lf.tracing import Tracing


class _Flags:
    paths: list[str]
    only = ""
    format = "text"
    unsafe = narrow_thaw = no_cache = watch = json = certified = no_certify = False
    jobs = step_limit = 0
    time_limit = 0.0
    tracing: Tracing | None = None

    def __init__(self) -> None:
        self.require: list[str] = []


def _read_flags(arguments: list[str]) -> _Flags:
    flags = _Flags()
    if not any(argument.startswith("-") for argument in arguments):
        # argparse would take a tenth of the time that a small file needs.
        flags.paths = with_configs(arguments)
        return flags
    from argparse import Namespace

    from lf.cli.flags import add_checking_flags, add_limit_flags, add_trace_flags, positive_count, tracing_of

    parser = command_parser("check", __doc__)
    add_checking_flags(parser)
    parser.add_argument("--certified", action="store_true", help="exit 3 unless each theorem is certified")
    parser.add_argument(
        "--require", action="append", metavar="NAME", help="fail unless this is a theorem, and is certified"
    )
    parser.add_argument("--no-certify", action="store_true", help="make and verify no certificates")
    parser.add_argument(
        "--jobs", type=positive_count, metavar="N", help="use N processes (default: one a core)"
    )
    parser.add_argument("--no-cache", action="store_true", help="check everything, and keep no results")
    parser.add_argument("--watch", action="store_true", help="check again whenever a file changes")
    parser.add_argument("--json", action="store_true", help="print the result as one JSON object")
    parser.add_argument("--format", choices=["text", "github"], help="github: annotations for GitHub Actions")
    add_trace_flags(parser, "show the search of each %%query or %%solve that fails")
    add_limit_flags(parser)
    parser.parse_intermixed_args(arguments, flags)
    flags.tracing = tracing_of(Namespace(**vars(flags)))
    _refuse_conflicts(flags)
    return flags


def _refuse_conflicts(flags: _Flags) -> None:
    if (flags.certified or flags.require) and (flags.no_certify or flags.only):
        demand = "--certified" if flags.certified else "--require"
        raise exits.UsageError(f"{demand} cannot go with {'--only' if flags.only else '--no-certify'}")
    if flags.json and flags.format == "github":
        raise exits.UsageError("--json cannot go with --format github")
    if flags.watch and "-" in flags.paths:
        raise exits.UsageError("--watch cannot watch standard input")


def main(arguments: list[str]) -> int:
    with JsonOutput(arguments, _nothing_checked):
        flags = _read_flags(arguments)
    if not flags.watch:
        return _run(flags, arguments)
    from lf.cli.watching import watch

    watch(flags.paths, lambda: _run(flags, arguments))


def _nothing_checked(failure: Failure) -> dict[str, object]:
    return Report().to_json() | failure.to_json()


def _run(flags: _Flags, arguments: list[str]) -> int:
    if flags.format == "github":
        return _annotate(flags)
    with JsonOutput(arguments, _nothing_checked) as output:
        report = _check(flags)
        note = _point_to_config(report, flags)
        if flags.json:
            report.diagnostics = [_advised(each, flags) for each in report.diagnostics]
            output.print(report.to_json())
        else:
            if note:
                print(f"note: {printable(note)}", file=sys.stderr)
            print_summary(report)
    return exit_code(report)


def _annotate(flags: _Flags) -> int:
    from lf.cli import github

    try:
        report = _check(flags)
    except FAILURES as error:
        failure = Failure(error)
        print(github.command("error", failure.message, {"title": "lfkit"}))
        return failure.exit_code
    if note := _point_to_config(report, flags):
        print(github.command("notice", note, {"title": "lfkit"}))
    print(*github.summary(report), sep="\n")
    return exit_code(report)


def _check(flags: _Flags) -> Report:
    certify = Certify.NO if flags.no_certify else Certify.YES
    options = Options(
        flags.only == "types", flags.unsafe, flags.step_limit, flags.time_limit, certify, flags.narrow_thaw
    )
    sources = read_sources(flags.paths)
    cache = None
    # A stored report has no traces, and must get none.
    if not flags.no_cache and flags.tracing is None and os.environ.get("LFKIT_CACHE") != "off":
        from lf.incremental.cache import Cache, cache_directory

        directory = cache_directory()
        cache = None if directory is None else Cache(directory, flags.paths, options)
    with Bar(sum([len(source.text) for source in sources])) as bar:
        watcher = _Watcher(flags, bar)
        report = check_sources(sources, options, flags.jobs or default_jobs(), cache, watcher)
        for demand in _unmet_demands(report, flags, sources):
            watcher.found(demand)
    return report


def _unmet_demands(report: Report, flags: _Flags, sources: list[Source]) -> list[Diagnostic]:
    demands = report.require_certified() if flags.certified else []
    if flags.require:
        from lf.loading.requiring import unmet

        demands += report.add_unmet(unmet(flags.require, report, sources))
    return demands


class _Watcher(Watcher):
    """Shows each diagnostic as it is found."""

    def __init__(self, flags: _Flags, bar: Bar) -> None:
        self._flags = flags
        self._bar = bar

    def started(self, pipeline: Pipeline) -> None:
        if self._flags.tracing is not None:
            pipeline.searcher.tracing = self._flags.tracing

    def found(self, diagnostic: Diagnostic) -> None:
        if self._flags.json:
            return
        self._bar.hide()
        diagnostic = _advised(diagnostic, self._flags)
        if self._flags.format == "github":
            from lf.cli.github import annotation

            print(annotation(diagnostic), flush=True)
        else:
            print_diagnostic(diagnostic)

    def advanced(self, characters: int) -> None:
        self._bar.show("checking", characters)


def _advised(diagnostic: Diagnostic, flags: _Flags) -> Diagnostic:
    from lf.advice.remedies import CHECKING, Remedy, advised, without

    return advised(diagnostic, CHECKING if flags.tracing is None else without(CHECKING, Remedy.TRACE))


def _point_to_config(report: Report, flags: _Flags) -> str:
    """It depends on files that were not loaded, so it is said only after the cache has been written."""
    error = next((each for each in report.diagnostics if each.code == "undeclared"), None)
    if error is None:
        return ""
    from lf.cli.configs import missing_context

    note = missing_context(error, flags.paths)
    if note and flags.json:
        error.message += f"\n{note}"
    return note
