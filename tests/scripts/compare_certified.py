"""Counts the theorems that are certified in the conformance entries that Twelf accepts without --unsafe.

    python tests/scripts/compare_certified.py CONFORMANCE

It lists the others with their reasons, and fails if they are more than one in a hundred.
"""

import gzip
import json
import subprocess
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from support.measuring import LFKIT


def theorems_of(path):
    command = [*LFKIT, "check", "--json", "--no-cache", "--jobs", "1", path]
    return json.loads(subprocess.run(command, capture_output=True, check=False).stdout)["theorems"]


def main():
    folder = Path(sys.argv[1])
    with gzip.open(folder / "entries.jsonl.gz", "rt", encoding="utf-8") as lines:
        entries = [json.loads(line) for line in lines]
    entries = [
        each["entry"]
        for each in entries
        if each["verdict"] == "accept" and not each["unsafe"] and "meta" in each["features"]
    ]
    counts = Counter()
    with ThreadPoolExecutor(2) as pool:
        found = pool.map(theorems_of, [folder / "corpus" / entry for entry in entries])
        for entry, theorems in zip(entries, found, strict=True):
            for each in theorems:
                counts[each["status"]] += 1
                if each["status"] != "certified":
                    print(f"{entry}: {each['name']} is {each['status']}: {each['reason']}")
    print(f"{counts.total():,} theorems in {len(entries)} entries: {dict(counts)}")
    return int(counts["certified"] < 0.99 * counts.total())


if __name__ == "__main__":
    sys.exit(main())
