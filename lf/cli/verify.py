"""Check a certificate file with the kernel and the verifier alone, and list what it proves."""

from __future__ import annotations

import argparse
import sys

from lf.cli import exits


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="lfkit verify", description=__doc__, allow_abbrev=False)
    parser.add_argument("file", metavar="FILE", help="what `lfkit certify` wrote, or - for standard input")
    parser.add_argument("--signature", action="store_true", help="list the constants too")
    flags = parser.parse_args(arguments)
    from lf.verify.listing import Listing
    from lf.verify.logic import Refused
    from lf.verify.reader import read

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
    for line in [*(listing.signature() if flags.signature else []), *listing.statements()]:
        print(line)
    proved, constants = len(development.statements), len(development.constants)
    print(f"ok: statements proved: {proved:,}; constants: {constants:,}")
    return exits.OK
