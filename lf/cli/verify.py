"""Check a certificate file with the kernel and the verifier alone, and list what it proves."""

from __future__ import annotations

import argparse
import sys

from lf.cli import exits
from lf.kernel.constants import Constant


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="lfkit verify", description=__doc__, allow_abbrev=False)
    parser.add_argument("file", metavar="FILE", help="what `lfkit certify` wrote, or - for standard input")
    parser.add_argument("--signature", action="store_true", help="list the constants too")
    parser.add_argument(
        "--about", metavar="NAME", help="list only this theorem, after the declarations that it is about"
    )
    flags = parser.parse_args(arguments)
    from lf.verify.listing import Listing
    from lf.verify.logic import Refused
    from lf.verify.reader import read
    from lf.verify.subjects import subjects_of

    try:
        with open(0 if flags.file == "-" else flags.file, "rb") as file:
            data = file.read()
    except OSError as error:
        raise exits.UsageError(f"cannot read {flags.file}: {error.strerror}") from None
    try:
        development = read(data)
    except Refused as refusal:
        line, _, message = str(refusal).partition(": ")
        text = f"{'<stdin>' if flags.file == '-' else flags.file}:{line}: error: {message} [certificate]"
        print("".join(char if char.isprintable() else ascii(char)[1:-1] for char in text), file=sys.stderr)
        return exits.REJECTED
    listing = Listing(development)
    statements = listing.listed
    subjects: set[Constant] = set()
    if flags.about is not None:
        statements = [each for each in statements if _is_named(flags.about, each.name, listing.label(each))]
        if not statements:
            raise exits.UsageError(f"no statement in {flags.file} is named {flags.about}")
        subjects = {constant for each in statements for constant in subjects_of(development, each)}
    for line in [*listing.signature(None if flags.signature else subjects), *listing.statements(statements)]:
        print(line)
    proved, constants = len(listing.listed), len(development.constants)
    print(f"ok: statements proved: {proved:,}; constants: {constants:,}")
    return exits.OK


def _is_named(wanted: str, *labels: str) -> bool:
    """By `plus`, by `plus%2`, or by a whole label such as `%total plus`."""
    return any(wanted in (label, label.partition(" ")[2]) for label in labels)
