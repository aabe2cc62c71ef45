"""Usage: bench_testing.py redex [SEEDS] | bench_testing.py certified CONFORMANCE [STEPS [EVERY]]

redex      how long `lfkit test` takes to find each bug of the Redex benchmark: CPU seconds after loading
certified  tests the certified theorems of the conformance suite's accepted entries; none may be called false
"""

import gc
import gzip
import json
import statistics
import sys
import time
from collections import Counter
from pathlib import Path

from support.redex_bugs import BUGS

import lf


def redex(seeds="5"):
    print("| Bug | What is wrong | Refutes | Median | Slowest |\n|---|---|---|---|---|")
    missed = 0
    for bug in BUGS:
        signature, times = lf.loads(bug.text()), []
        for seed in range(int(seeds)):
            start = time.process_time()
            [result] = signature.test(bug.theorem, step_limit=20_000_000, seed=seed)
            times.append(time.process_time() - start)
            missed += result.verdict != "false"
        figures = f"{statistics.median(times):.2f} s | {max(times):.2f} s"
        print(f"| {bug.name} | {bug.about} | `{bug.theorem}` | {figures} |", flush=True)
    return int(missed > 0)


def certified(folder, steps="2000", every="1"):
    with gzip.open(Path(folder, "entries.jsonl.gz"), "rt", encoding="utf-8") as lines:
        entries = [each["entry"] for each in map(json.loads, lines) if each["verdict"] == "accept"]
    verdicts = Counter()
    for entry in entries[:: int(every)]:
        signature = lf.load(Path(folder, "corpus", entry), unsafe=True, certify=True, step_limit=20_000)
        proved = {each.name for each in signature.theorems if each.status == "certified"}
        proved -= {each.name for each in signature.theorems if each.status != "certified"}
        for result in signature.test(certified=True, step_limit=int(steps)) if proved else []:
            if result.name in proved:
                verdicts[result.verdict] += 1
                if result.verdict in ("false", "untested"):
                    print(f"{entry}: {result}", flush=True)
        gc.collect()
    print(dict(verdicts))
    return int("false" in verdicts)


if __name__ == "__main__":
    sys.exit({"redex": redex, "certified": certified}[sys.argv[1]](*sys.argv[2:]))
