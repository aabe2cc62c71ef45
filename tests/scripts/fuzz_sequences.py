"""Tests what lfkit says of generated sequences of directives. See docs/internals/oracle.md.

    python tests/scripts/fuzz_sequences.py [--agreement] [--seed S] [--minutes N] [--keep FOLDER]
    python tests/scripts/fuzz_sequences.py [--agreement] FILE...

It tests the claims against their meaning or, with --agreement, `check` against `certify` and `verify`.
"""

import argparse
import itertools
import os
import tempfile
from collections import Counter
from pathlib import Path

from oracle import agreement, judging
from oracle.command import Command
from oracle.judging import Census, shrunk
from oracle.reading import statements_of


def cpu_seconds():
    """With those of the worker processes."""
    return sum(os.times()[:4])


def fuzz(flags, findings, again, census):
    """Shrinks one finding of each sort in a seed, and shows the first of each kind."""
    kinds = Counter()
    for seed in itertools.count(flags.seed):
        if cpu_seconds() > 60 * flags.minutes:
            print(f"seeds {flags.seed} to {seed - 1}")
            return kinds
        try:
            distinct = {(each.wrong, each.about): each for each in findings(seed, census)}
            found = [shrunk(each, again) for each in distinct.values()]
        except Exception as error:
            error.add_note(f"seed {seed}")
            raise
        for number, each in enumerate(found):
            kinds[each.kind] += 1
            if kinds[each.kind] == 1:
                print(f"seed {seed}: {each.kind}\n{each}", flush=True)
                if flags.keep:
                    flags.keep.mkdir(parents=True, exist_ok=True)
                    (flags.keep / f"seed-{seed}-{number}.elf").write_text(str(each), encoding="utf-8")


def examine_files(paths, again):
    kinds = Counter()
    for path in paths:
        for each in again(tuple(statements_of(path.read_text(encoding="utf-8"))), ()):
            print(f"{path}: {each.wrong.value}: {each.detail}")
            kinds[each.kind] += 1
    return kinds


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--seed", type=int, default=0, help="the first seed")
    parser.add_argument("--minutes", type=float, default=20, help="of CPU")
    parser.add_argument("--keep", type=Path, help="a folder for the shrunk findings")
    parser.add_argument("--agreement", action="store_true", help="compare `check` with `verify` instead")
    flags, census = parser.parse_args(), Census()
    with tempfile.TemporaryDirectory() as folder:
        command = Command(folder)
        module = agreement if flags.agreement else judging

        def findings(seed, census):
            return module.findings(seed, command, census)

        def again(statements, earlier):
            if flags.agreement:
                return agreement.compare(statements, earlier, command, Census())
            return judging.judge(statements, command, Census())

        kinds = examine_files(flags.files, again) if flags.files else fuzz(flags, findings, again, census)
    print(census, *(f"{count:>9,} {kind}" for kind, count in sorted(kinds.items())), sep="\n")
    print(f"{kinds.total():,} findings in {cpu_seconds():.0f} s of CPU")
    raise SystemExit(bool(kinds))


if __name__ == "__main__":
    main()
