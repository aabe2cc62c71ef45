"""Usage: python tests/scripts/fuzz_packed.py [COUNT [SEED]]

Gives mutants of the library's packed proofs, and of the machine's, to the receiver. It fails on a crash, or
on an acceptance that a fresh kernel does not confirm. It prints each fate's count, and the longest time.
"""

import sys
from collections import Counter
from time import process_time

from support import carrying

from lf.api.running import run
from translate import pack_for


def main(count=10_000, seed=0):
    core, library = carrying.load(carrying.CORE), carrying.load(carrying.LIBRARY)
    policy, machine = carrying.load(carrying.MACHINE_POLICY), carrying.load(carrying.MACHINE)
    styles = ("kept", "expanded")
    results = [
        (goal, pack_for(core, library, name, lemmas=style).text)
        for name, (goal, _) in carrying.goals_of(library).items()
        for style in styles
    ]
    example = [(carrying.SAFE, pack_for(policy, machine, "sums_safe", lemmas=style).text) for style in styles]
    fates, longest = Counter(), 0.0
    for signature, files, share in [(core, results, count - count // 10), (policy, example, count // 10)]:
        start = process_time()
        for fate in carrying.fates_of_mutants(signature, files, share, seed):
            fates[fate] += 1
            longest, start = max(longest, process_time() - start), process_time()
    print(f"{count:,} mutants: {dict(fates.most_common())}; the longest took {longest:.2f} s")


if __name__ == "__main__":
    run(lambda: main(*map(int, sys.argv[1:])))
