"""The flags that several commands share."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from lf.tracing import Tracing


def add_checking_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--only", choices=["types"], help="skip the directives that declare no constant")
    parser.add_argument("--unsafe", action="store_true", help="allow %%trustme, %%thaw and %%assert")
    parser.add_argument(
        "--narrow-thaw", action="store_true", help="have %%thaw reopen only the families named"
    )


def add_limit_flags(parser: argparse.ArgumentParser) -> None:
    """Adds `step_limit` and `time_limit`, which are 0 when not given, as `Options` takes them."""
    parser.add_argument(
        "--step-limit",
        type=positive_count,
        default=0,
        metavar="N",
        help="leave a search undecided after N steps",
    )
    parser.add_argument(
        "--time-limit",
        type=positive_seconds,
        default=0.0,
        metavar="SECONDS",
        help="leave a search undecided after this long",
    )


def add_trace_flags(parser: argparse.ArgumentParser, about: str) -> None:
    """Each of the others implies --trace."""
    parser.add_argument("--trace", action="store_true", help=about)
    parser.add_argument(
        "--trace-depth", type=positive_count, default=0, metavar="N", help="trace goals only N deep"
    )
    parser.add_argument(
        "--trace-family", action="append", default=[], metavar="NAME", help="trace only this family's goals"
    )
    parser.add_argument("--trace-all", action="store_true", help="trace every clause that does not match")


def tracing_of(flags: argparse.Namespace) -> Tracing | None:
    if not (flags.trace or flags.trace_depth or flags.trace_family or flags.trace_all):
        return None
    from lf.tracing import Tracing

    return Tracing(flags.trace_depth, tuple(flags.trace_family), flags.trace_all)


def positive_count(text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) < 19 and int(text) > 0):
        raise argparse.ArgumentTypeError(f"expected a whole number above 0, not {text!r}")
    return int(text)


def positive_seconds(text: str) -> float:
    try:
        if float(text) > 0:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"expected a number of seconds above 0, not {text!r}")
