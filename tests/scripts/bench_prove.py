"""Measures the prover, in one process and by CPU time.

    python tests/scripts/bench_prove.py false [--count N]       mutated statements, all false
    python tests/scripts/bench_prove.py directives CONFORMANCE  the corpus's %prove, against TWELF_SERVER
    python tests/scripts/bench_prove.py reprove PATH... [--every N] [--match PATTERN] [--show]
                                                                its theorems, without their clauses

`--steps N` limits each theorem, except for the directives, which have their own limit.
"""

import argparse
import gc
import gzip
import json
import os
import re
import subprocess
import sys
import time
from collections import Counter
from pathlib import Path

from support.false_theorems import SIGNATURE, false_theorems

from lf.completing.session import Selection, Session
from lf.completing.survey import holds
from lf.loading.options import Options
from lf.loading.pipeline import Pipeline
from lf.loading.stack import on_large_stack
from lf.loading.steps import Fate
from lf.prove.budget import Budget
from lf.prove.landmarks import Landmarks
from lf.prove.prover import Prover
from lf.prove.terms.library import Library
from lf.prove.terms.search import UNBOUNDED
from lf.prove.theorems import complete_cases
from lf.prove.write.clauses import Names, Writer
from lf.prove.write.trial import Trial
from lf.syntax.config import read_sources
from lf.syntax.source import Source


def outcome_of(statement, steps):
    """`proved`, `counterexample` or `undecided`."""
    session = Session(Options(), lambda: Budget(steps=steps))
    result = session.complete([Source("claim.elf", SIGNATURE + statement.text())], Selection())
    assert not result.before.errors, result.before.errors[0]
    if not result.after.tasks:
        return "proved"
    return "counterexample" if any(result.counterexamples.values()) else "undecided"


def false(flags):
    counts = Counter()
    for statement in false_theorems(flags.count):
        outcome = outcome_of(statement, flags.steps)
        counts[outcome] += 1
        if outcome != "counterexample":
            print(f"{outcome}: {statement.text().splitlines()[0]}", flush=True)
        gc.collect()
    print(f"of {flags.count}: {counts['proved']} proved, {counts['counterexample']} with a counterexample")
    return int(counts["proved"] > 0)


def reprove(flags):
    sources = read_sources(flags.paths)
    pipeline = Pipeline(Options(unsafe=True))
    env = pipeline.loader.theory.env
    landmarks = Landmarks(env, sources)
    met, counts = 0, Counter()
    for step in pipeline.all_steps(sources):
        landmarks.note(step.statement if step.fate is Fate.DONE else None, step.place)
        if step.statement is None or step.statement.keyword != "%total":
            continue
        for theorem in landmarks.families(step.statement.patterns):
            met += 1
            if met % flags.every or not re.search(flags.match, theorem.name):
                continue
            env.begin()
            start, budget = time.process_time(), Budget(steps=flags.steps)
            with Trial(env, pipeline.profiles) as trial:
                lemmas = filter(trial.can_name, landmarks.lemmas_before(landmarks.worlds[theorem].place))
                library = Library(env, list(lemmas), theorem.worlds)
                names = Names(lambda name: name not in env.scope.names, set(), False)
                prover = Prover(library, library.lemma(theorem), budget, UNBOUNDED)
                written = complete_cases(prover, Writer(trial, theorem, [], names), [])
            outcome = "not found" if written.open else "proved"
            counts[outcome] += 1
            print(
                f"{theorem.name}: {outcome}, {budget.spent} steps, {time.process_time() - start:.2f} s",
                flush=True,
            )
            if flags.show:
                print(*written.helpers(), written.text(), sep="\n")
            gc.collect(0)
    print(f"{counts['proved']} of {counts.total()}")
    return 0


def _proved_by_twelf(path, unsafe):
    """How many directives it proves before it stops, and its CPU time for the whole load."""
    load = "make" if path.suffix == ".cfg" else "loadFile"
    script = f"set unsafe {str(unsafe).lower()}\n{load} {path}\nquit\n"
    before = os.times()
    said = subprocess.run([os.environ["TWELF_SERVER"]], input=script.encode(), capture_output=True).stdout
    after = os.times()
    seconds = after.children_user + after.children_system - before.children_user - before.children_system
    return said.count(b"%QED"), seconds


def directives(flags):
    """Both times are for whole loads. A directive that two entries share counts once."""
    with gzip.open(flags.conformance / "entries.jsonl.gz", "rt") as lines:
        entries = [each for each in map(json.loads, lines) if "prover" in each["features"]]
    outcomes, seconds = {}, Counter()
    for entry in entries:
        path = flags.conformance / "corpus" / entry["entry"]
        count, theirs = _proved_by_twelf(path, entry["unsafe"])
        start, pipeline = time.process_time(), Pipeline(Options(unsafe=entry["unsafe"]))
        for step in pipeline.all_steps(read_sources([str(path)])):
            if count and step.statement is not None and step.statement.keyword in ("%prove", "%establish"):
                count -= 1
                faults = [
                    each for each in pipeline.report.diagnostics if holds(step.place, each.source, each.start)
                ]
                outcomes[str(step.place)] = step.fate is Fate.DONE and not faults
        if entry["verdict"] == "accept":
            seconds.update(twelf=theirs, lfkit=time.process_time() - start)
    print(*[f"not proved: {place}" for place, is_proved in outcomes.items() if not is_proved], sep="\n")
    print(f"Twelf proves {len(outcomes)}, and lfkit {sum(outcomes.values())} of those")
    print(
        f"the entries that Twelf accepts take it {seconds['twelf']:.2f} s, and lfkit {seconds['lfkit']:.2f} s"
    )
    return 0


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    commands = parser.add_subparsers(required=True)
    parsers = {run: commands.add_parser(run.__name__) for run in (false, directives, reprove)}
    for run, each in parsers.items():
        each.set_defaults(run=run)
        each.add_argument("--steps", type=int, default=20_000)
    parsers[false].add_argument("--count", type=int, default=200)
    parsers[directives].add_argument("conformance", type=Path)
    parsers[reprove].add_argument("paths", nargs="+")
    parsers[reprove].add_argument("--every", type=int, default=1)
    parsers[reprove].add_argument("--match", default="")
    parsers[reprove].add_argument("--show", action="store_true")
    flags = parser.parse_args()
    gc.disable()
    return on_large_stack(lambda: flags.run(flags))


if __name__ == "__main__":
    sys.exit(main())
