"""Check a stranger's proof of your goal, under your policy."""

from __future__ import annotations

from lf.advice.remedies import Remedy, advised
from lf.cli import exits
from lf.cli.loading import exit_code, load_signature
from lf.cli.terminal import print_diagnostic
from lf.loading.diagnostics import printable
from lf.receive.verdicts import accept
from translate.commands.receiving import limits_of, policy_paths, receiver_parser

_EXITS = {"accepted": exits.OK, "refused": exits.REJECTED, "undecided": exits.UNDECIDED}


def main(arguments: list[str]) -> int:
    parser = receiver_parser("accept", __doc__)
    parser.add_argument("--goal", required=True, metavar="TYPE", help="what the proof must prove")
    parser.add_argument(
        "--via",
        choices=["kernel", "lprolog", "elpi", "teyjus"],
        default="kernel",
        help="an engine that must accept it too (default: the kernel alone)",
    )
    flags = parser.parse_args(arguments)
    limits, confirm = limits_of(flags), None
    if flags.via != "kernel":
        from translate.confirm.asking import second_checker

        confirm = second_checker(flags.via, limits)
    policy = load_signature(policy_paths(flags))
    if (status := exit_code(policy.report)) != exits.OK:
        return status
    verdict = accept(policy, flags.goal, flags.file, limits, confirm)
    for diagnostic in verdict.diagnostics:
        print_diagnostic(advised(diagnostic, {Remedy.KERNEL_ALONE: "Use --via kernel"}))
    print(printable(f"{verdict.status}: {verdict.goal}"))
    return _EXITS[verdict.status]
