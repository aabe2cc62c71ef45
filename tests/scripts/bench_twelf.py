"""Times `lfkit check` against the Twelf that TWELF_SERVER names, in turn: the best of a few runs.

    python tests/scripts/bench_twelf.py [--runs N] PATH...

The edit renames a variable in the middle clause of the middle file that has a %total, in a copy.
"""

import argparse
import os
import re
import shutil
import tempfile
from pathlib import Path

from support.measuring import LFKIT, best, measure, measure_twelf

from lf.syntax.config import input_files

COLD = {
    "types only, 1 job": ["--only", "types", "--jobs", "1"],
    "full, 1 job": ["--jobs", "1"],
    "full, 2 jobs": ["--jobs", "2"],
}


def copied(path, folder):
    """The copy's entry, and its files."""
    files = [Path(file).resolve() for file in input_files([str(path)])]
    root = Path(os.path.commonpath([file.parent for file in files]))
    copies = [folder / file.relative_to(root) for file in files]
    for file, copy in zip(files, copies, strict=True):
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(file, copy)
    return copies[0], copies


def edit_a_proof(files):
    """False if there is no clause with a premise and a variable to rename."""
    proofs = [file for file in files if b"%total" in file.read_bytes()]
    if not proofs:
        return False
    file = proofs[len(proofs) // 2]
    text = file.read_bytes()
    clauses = list(re.finditer(rb"(?m)^-\s*:[^.%]*\s(D\w*)\s[^.%]*<-[^.%]*\.", text))
    if not clauses:
        return False
    clause = clauses[len(clauses) // 2]
    renamed = re.sub(rb"(?<=[\s(\[\]{}):])" + clause[1] + rb"(?=[\s(\[\]{}):.])", b"Dedited", clause[0])
    file.write_bytes(text[: clause.start()] + renamed + text[clause.end() :])
    return True


def one_round(path):
    runs = {"Twelf": measure_twelf(path)}
    for name, flags in COLD.items():
        runs[name] = measure([*LFKIT, "check", *flags, path])
    with tempfile.TemporaryDirectory() as scratch:
        entry, files = copied(path, Path(scratch, "copy"))
        command, cache = [*LFKIT, "check", "--jobs", "2", entry], Path(scratch, "cache")
        runs["filling the cache, 2 jobs"] = measure(command, cache=cache)
        runs["again, unchanged"] = measure(command, cache=cache)
        if edit_a_proof(files):
            runs["after an edit to one proof"] = measure(command, cache=cache)
    return runs


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("paths", nargs="+", type=Path, metavar="PATH")
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()
    for path in options.paths:
        rounds = [one_round(path) for _ in range(options.runs)]
        print(f"\n| {path.resolve().parent.name}/{path.name} | Wall (s) | Ratio | Peak (MB) | Ratio |")
        print("|---" * 5 + "|")
        twelf = best([runs["Twelf"] for runs in rounds])
        for name in rounds[0]:
            run = best([runs[name] for runs in rounds])
            time, memory = run.wall / twelf.wall, run.megabytes / twelf.megabytes
            print(
                f"| {name} | {run.wall:.2f} | {time:.3f} | {run.megabytes:.0f} | {memory:.2f} |", flush=True
            )


if __name__ == "__main__":
    main()
