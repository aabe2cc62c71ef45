"""Look for counterexamples to theorems."""

from __future__ import annotations

import argparse
import sys
from collections import Counter

from lf.advice.remedies import SHELL, UNSAFE_FLAG, advised
from lf.cli import exits
from lf.cli.failures import JsonOutput
from lf.cli.flags import positive_count, positive_seconds
from lf.cli.loading import command_parser
from lf.cli.progress import Bar
from lf.cli.terminal import print_diagnostic
from lf.loading.diagnostics import Diagnostic, printable
from lf.loading.options import Certify, Options
from lf.loading.pipeline import Pipeline
from lf.syntax.config import read_sources
from lf.testing.results import Tested
from lf.testing.running import LEAST_SECONDS, SHARED_SECONDS, Settings, run_tests
from lf.testing.signatures import sample_instances
from lf.testing.subjects import Subject, other_errors, subjects_of
from lf.usage import UsageError


def main(arguments: list[str]) -> int:
    with JsonOutput(arguments, lambda failure: {"tests": [], **failure.to_json()}) as output:
        return _test(_flags(arguments), output)


def _flags(arguments: list[str]) -> argparse.Namespace:
    parser = command_parser("test", __doc__)
    parser.add_argument(
        "--theorem",
        action="append",
        default=[],
        metavar="NAME",
        help="test only this family, which has a mode",
    )
    parser.add_argument("--all", action="store_true", help="test the certified theorems too")
    parser.add_argument(
        "--time-limit",
        type=positive_seconds,
        default=0.0,
        metavar="SECONDS",
        help=f"for each theorem (default: a share of {SHARED_SECONDS:g}, and at least {LEAST_SECONDS:g})",
    )
    parser.add_argument(
        "--step-limit",
        type=positive_count,
        default=0,
        metavar="N",
        help="for each theorem; alone, it gives the same result on every machine",
    )
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="for the random inputs (default: 0)")
    parser.add_argument("--json", action="store_true", help="print the results as JSON")
    parser.add_argument("--unsafe", action="store_true", help="allow %%trustme, %%thaw and %%assert")
    return parser.parse_intermixed_args(arguments)


def _test(flags: argparse.Namespace, output: JsonOutput) -> int:
    needs_certificates = not flags.theorem and not flags.all
    pipeline = Pipeline(
        Options(unsafe=flags.unsafe, certify=Certify.YES if needs_certificates else Certify.NO)
    )
    pipeline.load_all(read_sources(flags.paths))
    report = pipeline.finish()
    errors = other_errors(pipeline)
    faults = [each for each in report.diagnostics if each in errors or each.code == "limit"]
    faults = [advised(each, {**SHELL, **UNSAFE_FLAG}) for each in faults]
    for diagnostic in [] if flags.json else faults:
        print_diagnostic(diagnostic)
    with sample_instances(pipeline, flags.theorem, flags.all):
        try:
            subjects = subjects_of(pipeline, flags.theorem, flags.all)
        except UsageError:
            if not errors:
                raise
            subjects = []  # one of the errors may be why
        results = _run(pipeline, subjects, flags.time_limit, flags.step_limit, flags.seed, not flags.json)
    verdicts = Counter(each.verdict for each in results)
    is_open = verdicts["suspect"] or verdicts["untested"] or len(faults) > len(errors)
    code = exits.REJECTED if errors or verdicts["false"] else exits.UNDECIDED if is_open else exits.OK
    if flags.json:
        output.print(_as_json(code, results, faults), indent=2)
    else:
        _summarize(verdicts, bool(errors), flags.all)
    return code


def _run(
    pipeline: Pipeline, subjects: list[Subject], seconds: float, steps: int, seed: int, prints: bool
) -> list[Tested]:
    results: list[Tested] = []
    with Bar(len(subjects)) as bar:

        def watch(subject: Subject, used: float) -> bool:
            bar.show(f"testing {printable(subject.name)}", len(results) + min(used, 1.0))
            return False

        for result in run_tests(pipeline, subjects, Settings(seconds, steps, seed, watch)):
            results.append(result)
            if prints:
                bar.hide()
                print(printable(str(result)), flush=True)
    return results


def _as_json(code: int, results: list[Tested], faults: list[Diagnostic]) -> dict[str, object]:
    return {
        "status": {exits.OK: "ok", exits.REJECTED: "error", exits.UNDECIDED: "incomplete"}[code],
        "tests": [each.to_json() for each in results],
        "diagnostics": [each.to_json() for each in faults],
    }


def _summarize(verdicts: Counter[str], has_errors: bool, is_all: bool) -> None:
    if verdicts.total() > 1:
        counts = ", ".join(f"{count:,} {verdict}" for verdict, count in sorted(verdicts.items()))
        print(f"{verdicts.total():,} tests: {counts}", file=sys.stderr)
    elif not verdicts and not has_errors:
        advice = "" if is_all else "; --all takes the certified theorems too"
        print(f"nothing to test{advice}", file=sys.stderr)
