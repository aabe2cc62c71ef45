"""Changes one rule of a development at a time, and counts how often `prove --repair` restores its theorems.

    python tests/scripts/bench_repair.py CONFORMANCE [--seed N] [--developments N] [--steps N]
                                         [--sizes LEAST MOST] [--kind KIND]... [--match PATTERN]
                                         [--keep FOLDER] [--twelf]

The developments are drawn from those of the suite's corpus that have 5 to 50 kB and at least four certified
theorems. Each gets a change of each kind that it allows: see support/rule_changes.py. A change is restored if
each theorem is certified again, and every line outside the statements with errors is still there, in order.
With `--twelf`, TWELF_SERVER must accept the result too, unless some %query no longer holds.
The run is the same on every machine.
"""

import argparse
import gc
import gzip
import json
import os
import re
import time
from collections import Counter
from pathlib import Path
from random import Random

from support.checkers import Twelf
from support.rule_changes import KINDS, MORE_KINDS, SEARCH_STEPS, Changer, Load

from lf.completing.request import Request, respond
from lf.loading.options import Options
from lf.loading.stack import on_large_stack
from lf.prove.budget import Budget
from lf.syntax.config import read_sources
from lf.syntax.statements import BlockDirective, Declaration

FEWEST_THEOREMS = 4


def developments(flags):
    with gzip.open(flags.conformance / "entries.jsonl.gz", "rt", encoding="utf-8") as lines:
        entries = [json.loads(line) for line in lines]
    Random(flags.seed).shuffle(entries)
    for entry in entries:
        is_plain = entry["verdict"] == "accept" and not entry["unsafe"] and "prover" not in entry["features"]
        if is_plain and entry["bytes"] in range(*flags.sizes) and not entry["id"].endswith("test.cfg"):
            sources = read_sources([str(flags.conformance / "corpus" / entry["entry"])])
            totals = sum(each.text.count("%total") for each in sources)
            if totals >= FEWEST_THEOREMS and re.search(flags.match, entry["id"]):
                load = Load(sources)
                if len(load.certified) >= FEWEST_THEOREMS and not load.faulty:
                    yield entry["id"], load


def lost_line(changed, sources):
    """The first that was to be kept, and is not."""
    for before, after in zip(changed.sources, sources, strict=True):
        steps = [each for each in changed.faulty if isinstance(each.statement, Declaration | BlockDirective)]
        places = [each.place for each in steps if each.place.source is before]
        free = {
            it
            for each in places
            for it in range(before.position(each.start)[0], before.position(each.end)[0] + 1)
        }
        rest = iter(after.text.split("\n"))
        for number, line in enumerate(before.text.split("\n"), 1):
            if number not in free and line not in rest:
                return f"{before.name}:{number}"
    return None


def outcome(original, change, flags):
    response = respond(
        change.load.sources,
        Options(step_limit=SEARCH_STEPS),
        lambda: Budget(steps=flags.steps),
        Request(repairs=True),
    )
    sources = response.result.after.sources
    deeds = Counter(each.deed.value for each in response.repairs)
    said = ", ".join(f"{count} {deed}" for deed, count in deeds.items())
    if lost := lost_line(change.load, sources):
        return f"CHANGED {lost}", said, sources
    if lacking := Counter(original.certified) - Counter(Load(sources).certified):
        return f"FAILED at {next(iter(lacking))}", said, sources
    if flags.twelf and not response.result.after.report.diagnostics:
        with Twelf(os.environ["TWELF_SERVER"]) as twelf:
            if twelf.check(joined(sources))[0] != "accept":
                return "TWELF REJECTS IT", said, sources
    return "restored", said, sources


def joined(sources):
    return "\n".join(each.text for each in sources)


def measure(flags):
    tried, restored, changed, used = Counter(), Counter(), 0, 0
    for name, load in developments(flags):
        changer = Changer(load)
        changes = [
            changer.change(kind, Random(f"{flags.seed} {name} {kind}")) for kind in flags.kind or KINDS
        ]
        for change in filter(None, changes):
            start = time.process_time()
            result, said, sources = outcome(load, change, flags)
            seconds = time.process_time() - start
            print(f"{name}, {change.kind} {change.rule}: {result}; {said}; {seconds:.1f} s", flush=True)
            tried[change.kind] += 1
            restored[change.kind] += result == "restored"
            changed += result.startswith("CHANGED")
            if flags.keep:
                flags.keep.mkdir(exist_ok=True)
                stem = flags.keep / re.sub(r"\W+", "-", f"{name} {change.kind}").removeprefix("wiki-pages-")
                for suffix, each in ((".elf", change.load.sources), (".new", sources)):
                    stem.with_suffix(suffix).write_text(joined(each), "utf-8", "surrogateescape")
            gc.collect()
        used += any(changes)
        if used == flags.developments:
            break
    for kind in tried:
        print(f"{kind}: {restored[kind]} of {tried[kind]}")
    print(f"restored {restored.total()} of {tried.total()} in {used} developments; {changed} lost a line")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("conformance", type=Path)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--developments", type=int, default=30)
    parser.add_argument("--steps", type=int, default=100_000)
    parser.add_argument("--kind", action="append", choices=KINDS + MORE_KINDS)
    parser.add_argument("--sizes", type=int, nargs=2, default=[5_000, 50_000], metavar="BYTES")
    parser.add_argument("--match", default="")
    parser.add_argument("--keep", type=Path, help="write each changed development there, and its repair")
    parser.add_argument("--twelf", action="store_true")
    on_large_stack(lambda: measure(parser.parse_args()))
