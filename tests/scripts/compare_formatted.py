"""Holds `lfkit fmt` to its promises on every file of the conformance corpus, in a copy.

    python tests/scripts/compare_formatted.py CONFORMANCE [--sample]

It fails if a token or a comment changes, if a second run changes anything, if an entry gets another verdict,
or if formatting all entries takes longer than checking them. `--sample` checks only every tenth entry.
"""

import argparse
import gzip
import json
import resource
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from support.measuring import LFKIT
from support.spacing import pieces

from lf.syntax.source import read_source


def run(*arguments, folder):
    """The result, and its seconds of CPU time."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    result = subprocess.run([*LFKIT, *arguments], cwd=folder, capture_output=True, text=True, check=False)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return result, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def verdict(entry, folder):
    flags = ["--json", "--no-cache", "--jobs", "1", *["--unsafe"] * entry["unsafe"]]
    result, seconds = run("check", *flags, entry["entry"], folder=folder)
    report = json.loads(result.stdout or "{}")
    faults = [(each["file"], each["code"]) for each in report.get("diagnostics", [])]
    theorems = [(each["name"], each["status"]) for each in report.get("theorems", [])]
    return (result.returncode, faults, theorems), seconds


def faults_in_texts(corpus, copy):
    result, _ = run("fmt", ".", folder=copy)
    faults = [result.stderr] if result.returncode else []
    again, _ = run("fmt", "--check", ".", folder=copy)
    faults += [f"second run: {line}" for line in again.stderr.splitlines() if ": warning: " not in line]
    names = [
        path.relative_to(corpus) for path in corpus.rglob("*") if path.suffix in (".elf", ".thm", ".quy")
    ]
    changed = 0
    for name in names:
        old, new = (read_source(str(folder / name)).text for folder in (corpus, copy))
        changed += old != new
        if pieces(old) != pieces(new):
            faults.append(f"{name}: its tokens or comments differ")
    left = result.stderr.count(": warning: ")
    print(f"{len(names)} files, of which {changed} changed; {left} statements do not parse")
    return faults


def faults_in_entries(entries, corpus, copy):
    faults, times = [], []
    for entry in entries:
        old, checking = verdict(entry, corpus)
        if verdict(entry, copy)[0] != old:
            faults.append(f"{entry['entry']}: its verdict differs")
        times.append((checking, run("fmt", "--check", entry["entry"], folder=corpus)[1], entry["entry"]))
    slower = [name for checking, formatting, name in times if formatting >= checking]
    total = (sum(each[0] for each in times), sum(each[1] for each in times), f"all {len(entries)} entries")
    for checking, formatting, name in [*sorted(times)[-3:], total]:
        print(f"{name}: fmt {formatting:.2f} s, check {checking:.2f} s, ratio {formatting / checking:.2f}")
    print(f"fmt is not the faster on {len(slower)}:", *slower)
    return faults + ["formatting takes longer than checking"] * (total[1] >= total[0])


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("conformance", type=Path)
    parser.add_argument("--sample", action="store_true")
    flags = parser.parse_args()
    corpus = flags.conformance / "corpus"
    with gzip.open(flags.conformance / "entries.jsonl.gz", "rt", encoding="utf-8") as lines:
        entries = [json.loads(line) for line in lines][:: 10 if flags.sample else 1]
    with tempfile.TemporaryDirectory() as scratch:
        copy = shutil.copytree(corpus, Path(scratch, "corpus"), copy_function=shutil.copyfile)
        faults = faults_in_texts(corpus, copy) + faults_in_entries(entries, corpus, copy)
    print(*faults, f"{len(faults)} faults", sep="\n")
    return int(bool(faults))


if __name__ == "__main__":
    sys.exit(main())
