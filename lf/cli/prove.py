"""Write the missing cases and unfinished parts of proofs."""

from __future__ import annotations

import sys
from time import monotonic

from lf.cli import exits
from lf.cli.flags import positive_count, positive_seconds
from lf.cli.loading import command_parser, exit_code
from lf.cli.patches import print_patch
from lf.cli.terminal import print_diagnostic
from lf.completing.request import DEFAULT_SECONDS, complete_request, seconds_for
from lf.completing.session import Result
from lf.completing.verdicts import verdicts_on
from lf.loading.diagnostics import printable
from lf.loading.options import Options
from lf.prove.budget import Budget
from lf.prove.trace import Trace
from lf.rewriting import patch_for, rewrite_files
from lf.syntax.config import read_sources

_QUIET_SECONDS = 2.0


class _Progress(Trace):
    """Once a run has been quiet for a while, it says what it is working on."""

    def __init__(self) -> None:
        self._name = ""
        self._lemmas = 0
        self._next = monotonic() + _QUIET_SECONDS

    def note(self, event: str, subject: object, figure: float) -> None:
        if event == "theorem":
            self._name, self._lemmas = str(subject), 0
        self._lemmas += event == "proved"
        if monotonic() >= self._next:
            self._next = monotonic() + _QUIET_SECONDS
            _say(f"working on {self._name}; lemmas found so far: {self._lemmas}")


def main(arguments: list[str]) -> int:
    parser = command_parser("prove", __doc__)
    parser.add_argument(
        "--theorem",
        action="append",
        default=[],
        metavar="NAME",
        help="complete only this theorem or definition",
    )
    parser.add_argument(
        "--derive",
        action="append",
        default=[],
        metavar="FAMILY",
        help="state and prove the standard lemmas about this family",
    )
    parser.add_argument(
        "--time-limit",
        type=positive_seconds,
        metavar="SECONDS",
        help=f"for each theorem (default: {DEFAULT_SECONDS:g}, unless there is a step limit)",
    )
    parser.add_argument(
        "--step-limit",
        type=positive_count,
        default=0,
        metavar="N",
        help="for each theorem; this is repeatable",
    )
    parser.add_argument("--write", action="store_true", help="change the files, besides printing the diff")
    parser.add_argument("--unsafe", action="store_true", help="allow %%trustme, %%thaw and %%assert")
    flags = parser.parse_intermixed_args(arguments)
    if flags.write and "-" in flags.paths:
        raise exits.UsageError("--write cannot change standard input")
    seconds, sources = seconds_for(flags.time_limit, flags.step_limit), read_sources(flags.paths)
    result, dropped = complete_request(
        sources,
        Options(unsafe=flags.unsafe),
        lambda: Budget(seconds, flags.step_limit),
        flags.theorem,
        flags.derive,
        _Progress() if sys.stderr.isatty() else None,
    )
    if result.before.errors:
        for diagnostic in result.before.errors:
            print_diagnostic(diagnostic)
        _say("nothing was tried, as these errors come first")
        return exits.REJECTED
    for verdict in dropped:
        _say(f"left out, {verdict}")
    versions = list(zip(sources, result.after.sources, strict=True))
    patch = patch_for(versions)
    try:
        if flags.write:
            rewrite_files(versions, flags.paths)
    finally:  # the proofs are not lost if they cannot be written
        print_patch(patch)
    return _report(result, bool(flags.theorem or flags.derive))


def _report(result: Result, is_selective: bool) -> int:
    """What is left is shown as the checker sees it in the new text."""
    left = [rest for task in result.tried if (rest := result.left_of(task)) is not None]
    for task in left:
        for diagnostic in task.diagnostics:
            print_diagnostic(diagnostic)
    verdicts = verdicts_on(result)
    for verdict in verdicts:
        _say(str(verdict))
    for diagnostic in result.after.errors:
        print_diagnostic(diagnostic)
    if result.after.errors:
        return exits.REJECTED
    if not all(each.is_settled for each in verdicts):
        return exits.UNDECIDED
    if is_selective:
        if not result.tried:
            _say("nothing to prove")
        return exits.UNDECIDED if result.after.report.passed_over and not result.tried else exits.OK
    for diagnostic in result.after.report.diagnostics:
        print_diagnostic(diagnostic)
    if not result.tried:
        _say("nothing to prove")
    return exit_code(result.after.report)


def _say(text: str) -> None:
    print(printable(text), file=sys.stderr)
