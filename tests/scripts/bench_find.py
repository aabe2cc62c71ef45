"""Times `lfkit find` against a check of the same files: the best of a few runs.

    python tests/scripts/bench_find.py [--runs N] [--shape PATTERN] [--uses NAME] PATH

The defaults suit `mldef-alpha`: its commonest judgement, and a name on which most of its theorems rest.
"""

import argparse
import shutil
import tempfile
from pathlib import Path

from support.measuring import LFKIT, best, measure

CHECK = "check --jobs 1, no cache"


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("path", metavar="PATH")
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--shape", default="cn-of _ _")
    parser.add_argument("--uses", default="t")
    options = parser.parse_args()
    check, runs = [*LFKIT, "check", "--jobs", "1", options.path], {}
    with tempfile.TemporaryDirectory() as scratch:
        checked, cache = Path(scratch, "checked"), Path(scratch, "cache")
        measure(check, cache=checked)
        for _ in range(options.runs):
            runs.setdefault(CHECK, []).append(measure(check))
            for flag, value in (("--shape", options.shape), ("--uses", options.uses)):
                find = [*LFKIT, "find", flag, value, options.path]
                shutil.copytree(checked, cache)
                runs.setdefault(f"find {flag}, after a check", []).append(measure(find, cache=cache))
                shutil.rmtree(cache)
                runs.setdefault(f"find {flag}, filling the cache", []).append(measure(find, cache=cache))
                runs.setdefault(f"find {flag}, again", []).append(measure(find, cache=cache))
                shutil.rmtree(cache)
    base = best(runs[CHECK])
    print("| Run | Wall (s) | Ratio | CPU (s) | Ratio |\n" + "|---" * 5 + "|")
    for name, run in [(name, best(each)) for name, each in runs.items()]:
        wall, cpu = run.wall / base.wall, run.cpu / base.cpu
        print(f"| {name} | {run.wall:.2f} | {wall:.2f} | {run.cpu:.2f} | {cpu:.2f} |")


if __name__ == "__main__":
    main()
