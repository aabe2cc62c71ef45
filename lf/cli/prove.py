"""Write the missing cases and unfinished parts of proofs, or repair them after a change."""

from __future__ import annotations

import sys
from argparse import Namespace
from dataclasses import asdict
from textwrap import indent
from time import monotonic

from lf.advice.remedies import UNSAFE_FLAG, advised
from lf.cli import exits
from lf.cli.failures import JsonOutput
from lf.cli.flags import positive_count, positive_seconds
from lf.cli.loading import command_parser, exit_code
from lf.cli.patches import print_patch
from lf.cli.terminal import print_diagnostic
from lf.completing.request import DEFAULT_SECONDS, Request, Response, respond, seconds_for
from lf.completing.verdicts import Verdict
from lf.loading.diagnostics import Diagnostic, printable
from lf.loading.options import Options
from lf.loading.report import ERROR, INCOMPLETE, OK
from lf.prove.budget import Budget
from lf.prove.trace import Trace
from lf.rewriting import Versions, patch_for, rewrite_files
from lf.syntax.config import read_sources
from lf.syntax.reads import with_own_reads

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


def _read_flags(arguments: list[str]) -> Namespace:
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
        "--repair",
        action="store_true",
        help="mend, redo or delete the clauses that a change of the rules broke",
    )
    parser.add_argument(
        "--redo", action="append", default=[], metavar="NAME", help="replace this whole proof by a new one"
    )
    parser.add_argument(
        "--explain", action="store_true", help="say where each search stuck, and which lemma would help"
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
        help="for each theorem; alone, it gives the same result on every machine",
    )
    parser.add_argument("--write", action="store_true", help="change the files, besides printing the diff")
    parser.add_argument("--unsafe", action="store_true", help="allow %%trustme, %%thaw and %%assert")
    parser.add_argument("--json", action="store_true", help="print one JSON object, with the diff in it")
    flags = parser.parse_intermixed_args(arguments)
    if flags.write and "-" in flags.paths:
        raise exits.UsageError("--write cannot change standard input")
    return flags


def main(arguments: list[str]) -> int:
    found: dict[str, object] = {"verdicts": [], "left_out": [], "repairs": [], "texts": {}, "diff": ""}
    with JsonOutput(arguments, lambda failure: found | failure.to_json()) as output:
        flags = _read_flags(arguments)
        seconds = seconds_for(flags.time_limit, flags.step_limit)
        sources = with_own_reads(read_sources(flags.paths))
        request = Request(flags.theorem, flags.derive, flags.redo, flags.repair, flags.explain)
        response = respond(
            sources,
            Options(unsafe=flags.unsafe),
            lambda: Budget(seconds, flags.step_limit),
            request,
            _Progress() if sys.stderr.isatty() and not flags.json else None,
        )
        versions = list(zip(sources, response.result.after.sources, strict=True))
        patch, code = patch_for(versions), _exit_code(response, request)
        found |= _as_json(response, request, versions, patch, code) if flags.json else {}
        try:
            if flags.write:
                rewrite_files(versions, flags.paths)
        finally:  # the proofs are not lost if they cannot be written
            if not flags.json:
                print_patch(patch)
        if flags.json:
            output.print(found)
        else:
            _report(response, request)
    return code


def _exit_code(response: Response, request: Request) -> int:
    result = response.result
    if not response.is_settled:
        return exits.REJECTED if response.errors else exits.UNDECIDED
    if request.is_selective:
        return exits.UNDECIDED if result.after.report.passed_over and not result.tried else exits.OK
    return exit_code(result.after.report)


def _diagnostics(response: Response, request: Request) -> list[Diagnostic]:
    """What is left, as the checker sees it in the new text."""
    result = response.result
    if response.is_refused:
        return response.errors
    if response.is_settled and not request.is_selective:
        return result.after.report.diagnostics
    left = [rest for task in result.tried if (rest := result.left_of(task)) is not None]
    return [each for task in left for each in task.diagnostics] + result.after.errors


def _report(response: Response, request: Request) -> None:
    for verdict in response.dropped:
        _say(f"left out, {verdict}")
    for diagnostic in _diagnostics(response, request):
        print_diagnostic(advised(diagnostic, UNSAFE_FLAG))
    for repair in response.repairs:
        _say(str(repair))
    for verdict in response.verdicts:
        _say(str(verdict))
        if verdict.name in response.explanations:
            _say(indent(str(response.explanations[verdict.name]), "  "))
    if response.is_refused:
        is_in_terms = any(each.phase != "syntax" for each in response.errors)
        advice = "; if a change of the rules caused them, try --repair" * is_in_terms
        _say(f"nothing was tried, as these errors come first{advice}")
    elif response.errors and request.repairs:
        _say("the errors above are left to you")
    elif not response.verdicts and not response.repairs and not response.errors:
        _say("nothing to prove")


def _as_json(
    response: Response, request: Request, versions: Versions, patch: bytes, code: int
) -> dict[str, object]:
    def said(verdict: Verdict) -> dict[str, object]:
        explanation = response.explanations.get(verdict.name)
        return {
            "name": verdict.name,
            "verdict": verdict.ending.value,
            "assumes": verdict.assumed,
            "detail": verdict.detail,
            "explanation": explanation and asdict(explanation),
        }

    return {
        "status": {exits.OK: OK, exits.REJECTED: ERROR}.get(code, INCOMPLETE),
        "verdicts": [said(each) for each in response.verdicts],
        "left_out": [said(each) for each in response.dropped],
        "repairs": [asdict(each) for each in response.repairs],
        "diagnostics": [advised(each, UNSAFE_FLAG).to_json() for each in _diagnostics(response, request)],
        "texts": {after.name: after.text for before, after in versions if before.text != after.text},
        "diff": patch.decode("utf-8", "replace"),
    }


def _say(text: str) -> None:
    print(printable(text), file=sys.stderr)
