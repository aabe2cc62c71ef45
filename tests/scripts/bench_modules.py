"""Time `lfkit check` on more and more instances of the library's list signature, each at a type of its own.

Usage: python tests/scripts/bench_modules.py [--against LFKIT PATH]

With --against, it also times a development with no module, by this build and by that earlier command.
"""

import argparse
import tempfile
from pathlib import Path

from support.measuring import LFKIT, best, measure

COUNTS = (0, 25, 50, 100, 200)
FLAGS = ("check", "--no-cache", "--jobs", "1")


def with_instances(count):
    lines = [f"t{n} : type. c{n} : t{n}. %struct L{n} : LIST = {{ elem := t{n}. }}." for n in range(count)]
    return "\n".join(['%read "std/list.elf".', *lines])


def main():
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("--against", nargs=2, metavar=("LFKIT", "PATH"))
    parser.add_argument("--repeat", type=int, default=2)
    flags = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        path, base = Path(folder, "lists.elf"), 0.0
        for count in COUNTS:
            path.write_text(with_instances(count))
            run = best([measure([*LFKIT, *FLAGS, path]) for _ in range(flags.repeat)])
            base = base or run.cpu
            each = f", {1000 * (run.cpu - base) / count:.0f} ms for each" if count else ""
            print(f"{count:4} instances: {run.cpu:.2f} s of CPU, {run.megabytes:.0f} MB{each}", flush=True)
    if flags.against:
        earlier, path = flags.against
        pairs = [[measure([*it, *FLAGS, path]) for it in (LFKIT, [earlier])] for _ in range(flags.repeat)]
        now, before = [best(runs).cpu for runs in zip(*pairs, strict=True)]
        print(f"no module: {now:.2f} s of CPU, against {before:.2f} s: {now / before:.2f} times")


if __name__ == "__main__":
    main()
