"""Tests what lfkit says of generated sequences of directives. See docs/internals/oracle.md.

    python tests/scripts/fuzz_sequences.py [--agreement] [--seed S] [--minutes N] [--keep FOLDER] [--cases]
    python tests/scripts/fuzz_sequences.py [--agreement] FILE...

It tests the claims against their meaning or, with --agreement, `check` against `certify` and `verify`.
Ctrl-C ends the run after the seed in hand, with its figures; a second ends it at once.
"""

import argparse
import itertools
import os
import signal
import tempfile
import threading
from collections import Counter
from pathlib import Path

from oracle import agreement, judging
from oracle.command import Command
from oracle.findings import Census, shrunk
from oracle.reading import statements_of
from oracle.sequences import drafts, is_readable
from support.cases import cases, prelude


def corpus():
    """The accepted cases that have a theorem, each with the length of its prelude."""
    accepted = [x for x in cases() if x.verdict == "accept" and ("%total" in x.text or "%prove" in x.text)]
    found = [(len(statements_of(prelude(x.path.parent))), statements_of(x.text)) for x in accepted]
    return [each for each in found if is_readable(each[1])]


def cpu_seconds():
    """With those of the worker processes."""
    return sum(os.times()[:4])


def fuzz(flags, test, command, census):
    """Shrinks one finding of each sort in a seed, and shows the first of each kind."""
    kinds, borrowed = Counter(), corpus() if flags.cases else ()
    interrupted = threading.Event()
    signal.signal(signal.SIGINT, lambda *_: interrupted.set() or signal.signal(signal.SIGINT, signal.SIG_DFL))
    for seed in itertools.count(flags.seed):
        if interrupted.is_set() or cpu_seconds() > 60 * flags.minutes:
            print(f"seeds {flags.seed} to {seed - 1}")
            return kinds
        try:
            distinct = {(x.wrong, x.about): x for x in test.findings(drafts(seed, borrowed), command, census)}
            found = [shrunk(each, test.findings_in, command) for each in distinct.values()]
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


def examine_files(paths, test, command, census):
    kinds = Counter()
    for path in paths:
        statements = tuple(statements_of(path.read_text(encoding="utf-8")))
        for each in test.findings_in(statements, command, census):
            print(f"{path}: {each.wrong.value}: {each.detail}")
            kinds[each.kind] += 1
    return kinds


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--seed", type=int, default=0, help="the first seed")
    parser.add_argument("--minutes", type=float, default=20, help="of CPU")
    parser.add_argument("--keep", type=Path, help="a folder for the shrunk findings")
    parser.add_argument("--cases", action="store_true", help="also start from the cases in tests/cases")
    parser.add_argument("--agreement", action="store_true", help="compare `check` with `verify` instead")
    flags, census = parser.parse_args(), Census()
    with tempfile.TemporaryDirectory() as folder:
        means = agreement if flags.agreement else judging, Command(folder), census
        kinds = examine_files(flags.files, *means) if flags.files else fuzz(flags, *means)
    print(census, *(f"{count:>9,} {kind}" for kind, count in sorted(kinds.items())), sep="\n")
    print(f"{kinds.total():,} findings in {cpu_seconds():.0f} s of CPU")
    raise SystemExit(bool(kinds))


if __name__ == "__main__":
    main()
