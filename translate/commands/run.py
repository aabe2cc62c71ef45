"""Run a query against a λProlog program."""

from __future__ import annotations

import argparse
import atexit
import gc
import sys

from lf.cli import exits
from lf.loading.diagnostics import Diagnostic, Phase, printable
from lf.syntax.source import SourceError
from translate.commands.path import add_path_option
from translate.lprolog.limits import DEFAULT_STEPS, MAX_TEXT
from translate.lprolog.program import Answer, Console, Program
from translate.pack.shipped import shipped

_SYNTAX_CODES = ("lp-character", "lp-syntax", "lp-operator")


def _count(text: str) -> int:
    if text == "all":
        return sys.maxsize
    if not (text.isascii() and text.isdigit() and len(text) < 100 and int(text) > 0):
        raise argparse.ArgumentTypeError("expected a positive number, or `all`")
    return int(text)


def _options(arguments: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="lfkit run", description=__doc__)
    parser.add_argument(
        "file", metavar="FILE", help="a module (its .sig is read too), or - for standard input"
    )
    parser.add_argument("-q", "--query", metavar="GOAL", help="the goal (default: main)")
    parser.add_argument(
        "--solutions", type=_count, default=1, metavar="N", help="how many to show, or `all` (default: 1)"
    )
    parser.add_argument(
        "--steps",
        type=_count,
        default=DEFAULT_STEPS,
        metavar="N",
        help="the step limit (default: %(default)s)",
    )
    parser.add_argument("--stats", action="store_true", help="end with the count of steps, on standard error")
    add_path_option(parser)
    return parser.parse_args(arguments)


def _write(text: str) -> None:
    sys.stdout.write(printable(text))


def _write_error(text: str) -> None:
    sys.stdout.flush()
    sys.stderr.write(printable(text))


def _read_line() -> str:
    sys.stdout.flush()
    if sys.stdin is None:
        return ""
    return sys.stdin.buffer.readline(MAX_TEXT).decode("utf-8", "replace")


def _show(answer: Answer) -> None:
    lines = []
    if answer.bindings:
        lines += ["", "The answer substitution:"]
        lines += [f"{name} = {value}" for name, value in answer.bindings.items()]
    if answer.equations:
        lines += ["", "The remaining disagreement pairs list:"]
        lines += [f"<{left}, {right}>" for left, right in answer.equations]
        lines += ["", "conditional: this is a solution only if those pairs can be unified"]
    _write("\n".join(lines or ["", "yes"]) + "\n")


def _search(program: Program, query: str, options: argparse.Namespace) -> int:
    status = exits.REJECTED
    answers = program.answers(query, options.steps)
    atexit.register(answers.close)  # not before: the command exits without freeing its terms one by one
    for shown, answer in enumerate(answers, 1):
        if answer.status == "failure":
            _write(f"\n{answer.reason or 'no (more) solutions'}\n")
        elif answer.status == "limit":
            _write_error(f"lfkit: undecided: {answer.reason} [lp-undecided]\n")
            status = exits.UNDECIDED
        elif answer.status == "error":
            _write_error(f"lfkit: error: {answer.reason} [lp-run]\n")
            status = exits.REJECTED
        else:
            _show(answer)
            status = exits.OK if answer.status == "success" or status == exits.OK else exits.UNDECIDED
        if shown == options.solutions:
            break
    if options.stats:
        _write_error(f"{answer.steps:,} step{'' if answer.steps == 1 else 's'}\n")
    return status


def main(arguments: list[str]) -> int:
    options = _options(arguments)
    gc.disable()  # a run makes no cyclic garbage, so a collection would only cost time
    program = Program(Console(_write, _write_error, _read_line))
    try:
        program.load_file(options.file, [*options.path, str(shipped("lprolog"))])
        if options.query is None and not program.declares("main"):
            _write_error(f"lfkit: error: {options.file} exports no `main`; give a goal with --query\n")
            return exits.REJECTED
        query = "main" if options.query is None else options.query
        return _search(program, query, options)
    except SourceError as error:
        assert error.source is not None
        phase: Phase = "syntax" if error.code in _SYNTAX_CODES else "types"
        diagnostic = Diagnostic(
            "error", phase, error.code, error.message, error.source, error.start, error.end
        )
        print(diagnostic, file=sys.stderr)
        return exits.REJECTED
