"""usage: bench_doc.py PATH [--rounds N] [--command LFKIT]

Times `lfkit doc` against `lfkit check --no-cache`, and follows every link of the site.
"""

import argparse
import resource
import shlex
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from support.sites import link_faults


def timed(command: list[str]) -> tuple[float, float]:
    """Seconds on the clock, and of CPU."""
    before, start = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.perf_counter() - start, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def main() -> int:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("path")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--command", type=shlex.split, default=["lfkit"])
    flags = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        runs = {
            "check, one job": ["check", "--no-cache", "--jobs", "1"],
            "check": ["check", "--no-cache"],
            "doc": ["doc", "-o", folder],
        }
        rounds = [
            {name: timed([*flags.command, *words, flags.path]) for name, words in runs.items()}
            for _ in range(flags.rounds)
        ]
        files = {each.name: each.read_text(encoding="utf-8") for each in Path(folder).iterdir()}
    best = {name: [min(each[name][kind] for each in rounds) for kind in (0, 1)] for name in runs}
    for name, (clock, cpu) in best.items():
        ratios = f"; doc takes {best['doc'][0] / clock:.1f} times that, and {best['doc'][1] / cpu:.1f} of CPU"
        print(f"{name}: {clock:.2f} s, {cpu:.2f} s of CPU" + ratios * (name != "doc"))
    count, faults = link_faults(files)
    megabytes = sum(map(len, files.values())) / 1e6
    print(f"{len(files)} files, {megabytes:.0f} MB, {count:,} links, {len(faults)} broken")
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main())
