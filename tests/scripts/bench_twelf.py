"""Times `lfkit check` against the Twelf that TWELF_SERVER names, in turn: the best of a few runs.

    python tests/scripts/bench_twelf.py [--runs N] [--corpus FOLDER] [PATH...]

It prints one table, with a column for each development. --corpus adds the five of docs/benchmarks.md, from
the conformance suite's `corpus`. The edit renames a variable in the middle clause of the middle file that
has a %total, in a copy.
"""

import argparse
import json
import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from support.measuring import LFKIT, best, measure, measure_twelf

from lf.syntax.config import input_files

CORPUS = {
    "mldef-alpha": "TEST/crary/mldef-alpha/sources.cfg",
    "tslf": "TEST/crary/tslf/sources.cfg",
    "synsing": "TEST/crary/synsing/sources.cfg",
    "indexed-hoas-nat-bijection": "wiki/pages/indexed-hoas-nat-bijection.elf",
    "lily": "TEST/wiki-misc/lily.elf",
}
ONE, FILLING_ONE = "`--jobs 1`, no cache", "`--jobs 1`, filling the cache"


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
    one, two = [*LFKIT, "check", "--jobs", "1"], [*LFKIT, "check", "--jobs", "2"]
    with tempfile.TemporaryDirectory() as scratch:
        entry, files = copied(path, Path(scratch, "copy"))
        cache = Path(scratch, "cache")
        runs = {
            "Twelf": measure_twelf(path),
            ONE: measure([*one, path]),
            FILLING_ONE: measure([*one, entry], cache=Path(scratch, "other")),
            "`--jobs 2`, no cache": measure([*two, path]),
            "`--jobs 2`, filling the cache": measure([*two, entry], cache=cache),
            "again, unchanged": measure([*two, entry], cache=cache),
        }
        if edit_a_proof(files):
            runs["after an edit to a proof in the middle file"] = measure([*two, entry], cache=cache)
    runs["`--no-certify --jobs 1`, no cache"] = measure([*one, "--no-certify", path])
    runs["`--only types --jobs 1`"] = measure([*one, "--only", "types", path])
    return runs


def column(path, count):
    """The text of each cell, by its row."""
    rounds = [one_round(path) for _ in range(count)]
    runs = {name: best([each[name] for each in rounds]) for name in rounds[0]}
    twelf = runs.pop("Twelf")
    cells = {"Twelf": f"{twelf.wall:.2f} s"}
    cells |= {name: f"{run.wall:.2f} s ({run.wall / twelf.wall:.3f})" for name, run in runs.items()}
    cells["peak memory of Twelf"] = f"{twelf.megabytes:.0f} MB"
    for name in (ONE, FILLING_ONE):
        peak = runs[name].megabytes
        cells[f"peak memory of {name}"] = f"{peak:.0f} MB ({peak / twelf.megabytes:.2f})"
    said = subprocess.run([*LFKIT, "check", "--no-cache", "--json", path], capture_output=True, check=True)
    statuses = [each["status"] for each in json.loads(said.stdout)["theorems"]]
    return cells | {"theorems certified": f"{statuses.count('certified'):,} of {len(statuses):,}"}


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("paths", nargs="*", type=Path, metavar="PATH")
    parser.add_argument("--corpus", type=Path, metavar="FOLDER")
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()
    paths = {name: options.corpus / path for name, path in CORPUS.items()} if options.corpus else {}
    paths |= {
        path.resolve().parent.name if path.suffix == ".cfg" else path.stem: path for path in options.paths
    }
    if not paths:
        parser.error("name a development, or the corpus")
    columns = {}
    for name, path in paths.items():
        size = sum(os.path.getsize(file) for file in input_files([str(path)]))
        columns[f"`{name}`, {size / 1e6:.1f} MB"] = column(path, options.runs)
    print(f"| | {' | '.join(columns)} |\n{'|---' * (len(columns) + 1)}|")
    for row in max(columns.values(), key=len):
        print(f"| {row} | {' | '.join(cells.get(row, '') for cells in columns.values())} |")


if __name__ == "__main__":
    main()
