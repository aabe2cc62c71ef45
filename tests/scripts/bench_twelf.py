"""Times `lfkit check` against the Twelf that TWELF_SERVER names, in turn: the best of a few runs.

    python tests/scripts/bench_twelf.py [--runs N] PATH...

Without certificates and then with them, it prints each run against Twelf's,
and two jobs against one and filling the cache against none. The
edit renames a variable in the middle clause of the middle file that has a %total, in a copy.
"""

import argparse
import os
import re
import shutil
import tempfile
from pathlib import Path

from support.measuring import LFKIT, best, measure, measure_twelf

from lf.syntax.config import input_files

ONE, TWO = "1 job, no cache", "2 jobs, no cache"
COLD = {
    "types only, 1 job": ["--only", "types", "--jobs", "1"],
    ONE: ["--jobs", "1"],
    TWO: ["--jobs", "2"],
}
FILLING_ONE, FILLING_TWO = "1 job, filling the cache", "2 jobs, filling the cache"
COMPARED = [(TWO, ONE), (FILLING_ONE, ONE), (FILLING_TWO, TWO)]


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


def one_round(path, extra):
    runs = {}
    check = [*LFKIT, "check", *extra]
    for name, flags in COLD.items():
        runs[name] = measure([*check, *flags, path])
    with tempfile.TemporaryDirectory() as scratch:
        entry, files = copied(path, Path(scratch, "copy"))
        runs[FILLING_ONE] = measure([*check, *COLD[ONE], entry], cache=Path(scratch, "other"))
        command, cache = [*check, *COLD[TWO], entry], Path(scratch, "cache")
        runs[FILLING_TWO] = measure(command, cache=cache)
        runs["again, unchanged"] = measure(command, cache=cache)
        if edit_a_proof(files):
            runs["after an edit to one proof"] = measure(command, cache=cache)
    return runs


def show(title, rounds, twelf):
    runs = {"Twelf": twelf} | {name: best([each[name] for each in rounds]) for name in rounds[0]}
    print(f"\n| {title} | Against | Wall (s) | Ratio | CPU (s) | Ratio | MB | Ratio |\n" + "|---" * 8 + "|")
    for name, other in [*[(name, "Twelf") for name in runs], *COMPARED]:
        pairs = zip(runs[name], runs[other], (2, 2, 0), strict=True)
        cells = [f"{value:.{digits}f} | {value / base:.3f}" for value, base, digits in pairs]
        print(f"| {name} | {other} | {' | '.join(cells)} |", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("paths", nargs="+", type=Path, metavar="PATH")
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()
    for path in options.paths:
        twelf, plain, certified = [], [], []
        for _ in range(options.runs):
            twelf.append(measure_twelf(path))
            plain.append(one_round(path, ["--no-certify"]))
            certified.append(one_round(path, []))
        show(f"{path.resolve().parent.name}, --no-certify", plain, best(twelf))
        show(f"{path.resolve().parent.name}, with certificates", certified, best(twelf))


if __name__ == "__main__":
    main()
