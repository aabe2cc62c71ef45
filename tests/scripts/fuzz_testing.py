"""Usage: fuzz_testing.py [FIRST_SEED [COUNT]]

Runs `lfkit test --all` on the oracle's generated signatures. A claim that the checker accepts must not be
called false; each one that is gets printed.
"""

import sys
from collections import Counter
from random import Random

from oracle.accepting import accepted_part
from oracle.growing import Grower
from oracle.reading import text_of

import lf


def results_for(seed, steps=600):
    """The text of an accepted signature, and the tests of its %total and %unique directives."""
    signature = lf.loads(text := text_of(accepted_part(Grower(Random(seed)).grow())))
    totals = {each.name for each in signature.theorems}
    results = signature.test(certified=True, step_limit=steps, seed=seed)
    return text, [each for each in results if each.claim == "unique" or each.name in totals]


def main(first=0, count=100):
    verdicts = Counter()
    for seed in range(first, first + count):
        text, results = results_for(seed)
        verdicts.update(each.verdict for each in results)
        for each in results:
            if each.verdict == "false":
                print(f"% seed {seed}\n{text}\n%{{ {each} }}%", flush=True)
    print(dict(verdicts))
    return int("false" in verdicts)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
