"""What the fuzzers share: seeds, a time allowance, and a report of each kind of finding."""

import argparse
import os
import signal
import time
import traceback
from collections import Counter
from random import Random

from lf.loading.stack import on_large_stack

CPU_SECONDS_PER_CASE = 120


def check_diagnostics(loader):
    for diagnostic in loader.report.diagnostics:
        assert 0 <= diagnostic.start <= diagnostic.end <= len(diagnostic.source.text), diagnostic.message
        assert diagnostic.code != "kernel", diagnostic.message
        assert all(char.isprintable() or char in "\n\t" for char in str(diagnostic))


def fuzz(description, generate, examine):
    """`generate(random)` makes a text; `examine(text)` names its outcome, or raises on a finding."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--seed", type=int, default=0, help="the first case's seed")
    parser.add_argument("--cases", type=int, default=10**9)
    parser.add_argument("--minutes", type=float, default=20)
    parser.add_argument("--current", default=os.devnull, help="a file for the case in hand, should it crash")
    flags = parser.parse_args()
    tally, findings = Counter(), Counter()
    deadline = time.monotonic() + 60 * flags.minutes

    def run():
        for seed in range(flags.seed, flags.seed + flags.cases):
            if time.monotonic() > deadline:
                break
            text = generate(Random(seed))
            with open(flags.current, "w", encoding="utf-8", errors="surrogateescape") as current:
                current.write(text)
            signal.setitimer(signal.ITIMER_VIRTUAL, CPU_SECONDS_PER_CASE)  # a hang ends the process
            try:
                tally[examine(text)] += 1
            except Exception as error:
                place = traceback.extract_tb(error.__traceback__)[-1]
                kind = f"{type(error).__name__} at {place.filename}:{place.lineno}"
                findings[kind] += 1
                if findings[kind] <= 3:
                    print(f"seed {seed}: {kind}: {ascii(error)[:600]}\n{ascii(text)}\n", flush=True)

    on_large_stack(run)
    print(f"{tally.total():,} cases in {time.process_time():.0f} s of CPU: {dict(tally)}")
    print(f"findings: {dict(findings)}")
    raise SystemExit(bool(findings))
