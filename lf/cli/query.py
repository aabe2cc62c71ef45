"""Run a signature as a logic program."""

from __future__ import annotations

import argparse
import gc
import sys
from collections.abc import Callable
from contextlib import suppress

from lf.advice.remedies import CHECKING, advised
from lf.api.querying import ENGINES, searcher_via
from lf.api.terms import view
from lf.cli import exits
from lf.cli.failures import JsonOutput
from lf.cli.flags import add_limit_flags, add_trace_flags, positive_count, tracing_of
from lf.cli.loading import command_parser, exit_code, load_signature
from lf.cli.naming import require_families
from lf.cli.prompt import Dropped, Prompt, open_history
from lf.cli.terminal import print_diagnostic
from lf.exhaustion import BEYOND_LIMITS, limit_message
from lf.loading.diagnostics import Diagnostic, printable
from lf.loading.options import Options
from lf.search.searcher import Searcher
from lf.search.toplevel import GOAL_PROMPT, MORE_PROMPT, TopLevel
from lf.syntax.source import Source, SourceError
from lf.version import VERSION

KEEPS_MAIN_THREAD = True
_HELP = """\
plus (s z) X Y.      solve a goal; capitalised names are its variables, and it may take several lines
D : plus z z X.      the same, and show the proof as D
y or ;               at `More?`, find another answer; q quits, and anything else ends the goal
Ctrl-C               stop a search, or drop an unfinished goal
quit or Ctrl-D       leave"""


def main(arguments: list[str]) -> int:
    with JsonOutput(arguments, lambda failure: {"answers": [], **failure.to_json()}) as output:
        flags, terminal = _flags(arguments), Prompt()
        return terminal.serve(lambda: _query(flags, terminal, output))


def _flags(arguments: list[str]) -> argparse.Namespace:
    parser = command_parser("query", __doc__)
    parser.add_argument(
        "-e", dest="goal", metavar="GOAL", help="answer this goal instead of asking for goals"
    )
    parser.add_argument(
        "--solutions", type=_solution_count, metavar="N", help="show up to N answers, or `all` (with -e: 1)"
    )
    parser.add_argument("--tabled", action="store_true", help="use tables, as %%querytabled does")
    parser.add_argument("--by-size", action="store_true", help="give the smallest derivations first")
    parser.add_argument("--json", action="store_true", help="with -e: print the answers as JSON")
    parser.add_argument("--unsafe", action="store_true", help="allow %%trustme")
    add_trace_flags(parser, "show the search on standard error, with its deepest failure first")
    parser.add_argument(
        "--via",
        choices=ENGINES,
        help="search on the translation, with that engine; the kernel checks each answer",
    )
    add_limit_flags(parser)
    flags = parser.parse_intermixed_args(arguments)
    if flags.goal is None and "-" in flags.paths:
        raise exits.UsageError("standard input cannot hold both a signature and its goals; use -e")
    if flags.via is not None and (flags.tabled or tracing_of(flags) is not None):
        raise exits.UsageError("--tabled and --trace are for LF's own search, so cannot go with --via")
    if flags.by_size and (flags.tabled or flags.via is not None):
        raise exits.UsageError("--by-size is a search of its own, so cannot go with --tabled or --via")
    if flags.json and flags.goal is None:
        raise exits.UsageError("--json needs a goal; use -e")
    return flags


def _query(flags: argparse.Namespace, terminal: Prompt, output: JsonOutput) -> int:
    # Metatheorems and the files' own queries have no bearing on search, so they are left out.
    options = Options(True, flags.unsafe, flags.step_limit, flags.time_limit)
    loader = load_signature(flags.paths, options, CHECKING)
    if loader.report.errors:
        _print_json(output, "error", [], loader.report.diagnostics)
        return exit_code(loader.report)
    searcher = loader.searcher
    searcher.tracing = tracing_of(flags)
    if searcher.tracing is not None:
        require_families(searcher.scope, flags.trace_family)
        searcher.trace = lambda line: print(printable(line), file=sys.stderr)
    if flags.json:
        return _answer_as_json(_top_level(searcher, flags, lambda _: None), searcher, flags.goal, output)
    if flags.goal is not None:
        return _answer_once(_top_level(searcher, flags, lambda _: None), flags.goal)
    _converse(searcher, flags, terminal)
    return exits.OK


def _solution_count(text: str) -> int:
    return 0 if text in ("all", "*", "0") else positive_count(text)


def _top_level(searcher: Searcher, flags: argparse.Namespace, read: Callable[[str], str | None]) -> TopLevel:
    top = TopLevel(searcher, read, lambda text: print(printable(text), flush=True), _complain)
    top.is_tabled, top.is_by_size = flags.tabled, flags.by_size
    top.solutions = 1 if flags.solutions is None and flags.goal is not None else flags.solutions
    if flags.via is not None:
        top.via = searcher_via(searcher, flags.via)
    return top


def _complain(error: SourceError, source: Source) -> None:
    print_diagnostic(advised(Diagnostic.of(error, "search", source), CHECKING))


def _answer_once(top: TopLevel, goal: str) -> int:
    source = Source("<query>", goal)
    try:
        with top.start(goal) as search:
            if top.answer(search):
                return exits.OK
            return exits.UNDECIDED if search.answers else exits.REJECTED
    except SourceError as error:
        _complain(error, source)
        return exits.UNDECIDED if error.code == "limit" else exits.REJECTED
    except BEYOND_LIMITS as limit:
        _complain(SourceError("limit", limit_message(limit), 0, len(goal)), source)
        return exits.UNDECIDED


def _answer_as_json(top: TopLevel, searcher: Searcher, goal: str, output: JsonOutput) -> int:
    """The answers that came before a limit are kept."""
    answers: list[dict[str, object]] = []
    faults: list[SourceError] = []
    try:
        with top.start(goal) as search:
            while not (answers and len(answers) == top.solutions) and search.next():
                values, conditions = search.solution()
                texts = {name: str(view(term, searcher.scope)) for name, term in values}
                answers.append({"values": texts, "conditions": conditions})
    except SourceError as error:
        faults.append(error)
    except BEYOND_LIMITS as limit:
        faults.append(SourceError("limit", limit_message(limit), 0, len(goal)))
    if faults:
        status = "incomplete" if faults[0].code == "limit" else "error"
    else:
        status = (
            "ok" if any(not each["conditions"] for each in answers) else "incomplete" if answers else "none"
        )
    source = Source("<query>", goal)
    _print_json(output, status, answers, [Diagnostic.of(each, "search", source) for each in faults])
    return {"ok": exits.OK, "incomplete": exits.UNDECIDED}.get(status, exits.REJECTED)


def _print_json(
    output: JsonOutput, status: str, answers: list[dict[str, object]], diagnostics: list[Diagnostic]
) -> None:
    faults = [advised(each, CHECKING).to_json() for each in diagnostics]
    output.print({"status": status, "answers": answers, "diagnostics": faults}, indent=2)


def _converse(searcher: Searcher, flags: argparse.Namespace, terminal: Prompt) -> None:
    searcher.should_stop = lambda: terminal.was_interrupted
    remember = open_history()

    def read(prompt: str) -> str | None:
        if prompt != GOAL_PROMPT:
            line = terminal.read(prompt)
        else:
            gc.collect()
            while (command := _command(line := terminal.read(prompt), searcher)) == "help":
                print(_HELP)
            if command == "quit":
                return None
        if line and line.strip() and prompt != MORE_PROMPT:
            remember(line)
        return line

    if sys.stdin.isatty():
        print(f"lfkit {VERSION}. Type a goal and a full stop, `help`, or `quit`.")
    gc.freeze()  # so that collecting between goals does not walk the signature
    while True:
        with suppress(Dropped):
            return _top_level(searcher, flags, read).loop()


def _command(line: str | None, searcher: Searcher) -> str:
    """The line's word. With a full stop, a word that the signature declares is a goal."""
    text = (line or "").strip()
    word = text.removesuffix(".").rstrip()
    return "" if word != text and searcher.scope.knows(word) else word
