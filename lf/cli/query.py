"""Run a signature as a logic program."""

from __future__ import annotations

import argparse
import gc
import os
import sys
from collections.abc import Callable

from lf.cli import exits
from lf.cli.limits import add_limit_flags, positive_count
from lf.cli.loading import command_parser, exit_code, load_signature, print_diagnostic
from lf.kernel.terms import LimitExceeded
from lf.loading.diagnostics import Diagnostic, printable
from lf.loading.options import Options
from lf.parallel.interrupts import Interrupts
from lf.search.searcher import Searcher
from lf.search.toplevel import TopLevel
from lf.syntax.source import Source, SourceError

_HISTORY_LINES = 1000


def main(arguments: list[str]) -> int:
    parser = command_parser("query", __doc__)
    parser.add_argument(
        "-e", dest="goal", metavar="GOAL", help="answer this goal instead of asking for goals"
    )
    parser.add_argument(
        "--solutions", type=_solution_count, metavar="N", help="show up to N answers, or `all` (with -e: 1)"
    )
    parser.add_argument("--tabled", action="store_true", help="use tables, as %%querytabled does")
    parser.add_argument("--trace", action="store_true", help="show each step on standard error")
    add_limit_flags(parser)
    flags = parser.parse_intermixed_args(arguments)
    if flags.goal is None and "-" in flags.paths:
        raise exits.UsageError("standard input cannot hold both a signature and its goals; use -e")
    # Metatheorems and the files' own queries have no bearing on search, so they are left out.
    loader = load_signature(flags.paths, Options(True, False, flags.step_limit, flags.time_limit))
    if loader.report.errors:
        return exit_code(loader.report)
    searcher = loader.searcher
    if flags.trace:
        searcher.trace = lambda line: print(printable(line), file=sys.stderr)
    if flags.goal is not None:
        return _answer_once(_top_level(searcher, flags, lambda _: None), flags.goal)
    _converse(searcher, flags)
    return exits.OK


def _solution_count(text: str) -> int:
    return 0 if text in ("all", "*", "0") else positive_count(text)


def _top_level(searcher: Searcher, flags: argparse.Namespace, read: Callable[[str], str | None]) -> TopLevel:
    top = TopLevel(searcher, read, lambda text: print(printable(text), flush=True), _complain)
    top.is_tabled = flags.tabled
    top.solutions = 1 if flags.solutions is None and flags.goal is not None else flags.solutions
    return top


def _complain(error: SourceError, source: Source) -> None:
    print_diagnostic(Diagnostic.of(error, "search", source))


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
    except (LimitExceeded, RecursionError) as limit:
        _complain(SourceError("limit", str(limit), 0, len(goal)), source)
        return exits.UNDECIDED


def _converse(searcher: Searcher, flags: argparse.Namespace) -> None:
    was_interrupted = searcher.should_stop = Interrupts().arrived
    remember = _open_history() if sys.stdin.isatty() else None

    def read(prompt: str) -> str | None:
        if prompt == "?- ":
            gc.collect()
        try:
            line = input(prompt)
        except EOFError:
            print()
            return None
        except UnicodeDecodeError:
            raise exits.UsageError("standard input is not valid text") from None
        was_interrupted()  # Ctrl-C at the prompt must not stop the next search
        if remember is not None:
            remember(line, prompt != "More? ")
        return line

    gc.freeze()  # so that collecting between goals does not walk the signature
    _top_level(searcher, flags, read).loop()


def _open_history() -> Callable[[str, bool], None] | None:
    """Load the goals of earlier runs into the line editor. The result adds a line if it is a goal."""
    try:
        import readline
    except ImportError:
        return None
    state = os.environ.get("XDG_STATE_HOME") or os.path.expanduser("~/.local/state")
    path = os.path.join(state, "lfkit", "history")
    readline.set_auto_history(False)
    readline.set_history_length(_HISTORY_LINES)
    try:
        os.makedirs(os.path.dirname(path), exist_ok=True)
        readline.read_history_file(path)
    except OSError:
        pass

    def remember(line: str, is_goal: bool) -> None:
        if is_goal and line.strip():
            readline.add_history(line)
            try:
                readline.write_history_file(path)
            except OSError:
                pass  # history is a convenience: a read-only home must not stop a query

    return remember
