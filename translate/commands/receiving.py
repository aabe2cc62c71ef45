"""What `accept`, `unpack` and `pack --policy` have in common."""

from __future__ import annotations

import argparse

from lf.cli.loading import with_configs
from lf.receive.limits import Limits
from lf.usage import UsageError

_LIMITS = {
    "size": ("--max-size", "BYTES", "of the file"),
    "steps": ("--step-limit", "N", "for the whole file"),
    "seconds": ("--time-limit", "SECONDS", "of processor time"),
    "megabytes": ("--memory-limit", "MB", "beyond what the policy takes"),
}


def add_policy_option(parser: argparse.ArgumentParser, required: bool) -> None:
    about = "the receiver's source file, .cfg or folder; may be repeated"
    parser.add_argument("--policy", action="append", required=required, metavar="PATH", help=about)


def receiver_parser(name: str, description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog=f"lfkit {name}", description=description, allow_abbrev=False)
    parser.add_argument("file", metavar="FILE", help="a packed proof or Twelf text, or - for standard input")
    add_policy_option(parser, True)
    limits = parser.add_argument_group("limits")
    for field, (flag, unit, about) in _LIMITS.items():
        default, about = getattr(Limits, field), f"{about} (default: %(default)s)"
        limits.add_argument(flag, dest=field, type=int, default=default, metavar=unit, help=about)
    return parser


def limits_of(flags: argparse.Namespace) -> Limits:
    return Limits(**{field: getattr(flags, field) for field in _LIMITS})


def policy_paths(flags: argparse.Namespace) -> list[str]:
    if flags.file == "-" and "-" in flags.policy:
        raise UsageError("the policy and the proof cannot both come from standard input")
    return with_configs(flags.policy)
