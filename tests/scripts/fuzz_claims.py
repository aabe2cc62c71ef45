"""Tests the claims that lfkit accepts against their meaning. See docs/internals/oracle.md.

    python tests/scripts/fuzz_claims.py [--seed S] [--minutes N] [--keep FOLDER] [--cases]
    python tests/scripts/fuzz_claims.py --refused [--seed S] [--minutes N] [--keep FOLDER]
    python tests/scripts/fuzz_claims.py FILE...

With files, it tests every claim in them, whether or not lfkit accepts it.
"""

import argparse
import itertools
import time
from collections import Counter
from pathlib import Path
from random import Random

from oracle.accepting import is_accepted
from oracle.campaign import Tally, accepted_equations, false_claims, findings, refuted_claims, shrunk
from oracle.reading import statements_of
from support.cases import cases, prelude


def corpus():
    """The metatheorem cases, each with the length of its prelude."""
    found = [each for each in cases() if "%worlds" in each.text and not each.unsafe]
    return [(len(statements_of(prelude(each.path.parent))), statements_of(each.text)) for each in found]


def fuzz(flags, tally):
    """Shows the first finding of each kind, and counts them all."""
    kinds, borrowed = Counter(), corpus() if flags.cases else ()
    for seed in itertools.count(flags.seed):
        if time.process_time() > 60 * flags.minutes:
            print(f"seeds {flags.seed} to {seed - 1}")
            return kinds.total()
        try:
            found = list(refuted_claims(seed) if flags.refused else findings(seed, tally, borrowed))
            texts = [] if flags.refused else accepted_equations(seed, tally)
        except Exception as error:
            error.add_note(f"seed {seed}")
            raise
        kinds["equation"] += len(texts)
        for kind, each in {each.kind: each for each in found}.items():
            kinds[kind] += 1
            texts += [str(shrunk(each))] if kinds[kind] == 1 else []
        for number, text in enumerate(texts):
            print(f"seed {seed}\n{text}", flush=True)
            if flags.keep:
                flags.keep.mkdir(parents=True, exist_ok=True)
                (flags.keep / f"seed-{seed}-{number}.elf").write_text(text, encoding="utf-8")


def examine_files(paths, tally):
    accepted = 0
    for path in paths:
        statements = statements_of(path.read_text(encoding="utf-8"))
        verdict = "accepted" if is_accepted(statements) else "rejected"
        for each in false_claims(statements, Random(0), tally, effort=5):
            print(f"{path} ({verdict}): {statements[each.claim.line - 1]}: {each.refutation}")
            accepted += verdict == "accepted"
    return accepted


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--seed", type=int, default=0, help="the first seed")
    parser.add_argument("--minutes", type=float, default=20, help="of CPU")
    parser.add_argument("--keep", type=Path, help="a folder for the shrunk findings")
    parser.add_argument("--cases", action="store_true", help="also mutate the cases in tests/cases")
    parser.add_argument("--refused", action="store_true", help="find false claims that lfkit rejects instead")
    flags = parser.parse_args()
    tally = Tally()
    count = examine_files(flags.files, tally) if flags.files else fuzz(flags, tally)
    print(f"{tally}\n{count:,} findings in {time.process_time():.0f} s of CPU")
    raise SystemExit(count > 0 and not flags.refused)


if __name__ == "__main__":
    main()
