"""The flags that several commands share."""

from __future__ import annotations

import argparse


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
