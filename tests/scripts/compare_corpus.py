"""Runs `lfkit compare --elpi` on the accepted entries of the conformance corpus.

    python tests/scripts/compare_corpus.py CONFORMANCE [--level L]... [--sample] [--match REGEX]
        [--queries [--no-proofs]] [--teyjus]

Prints a line for each entry that is refused or not in full agreement, and the totals of each level.
Exits with 1 if a checker disagrees or is undecided, or if an entry without `%use` is refused.
With --queries it compares the answers to the queries of `examples/`, and not judgements.
"""

import argparse
import gzip
import json
import re
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

LEVELS = ("raw", "typed", "compact")
LARGE = re.compile(r"crary/(tslf|synsing|mldef-alpha)")
MUTANTS, MUTANTS_IF_LARGE = 50, 500
SAMPLE_ENTRIES, SAMPLE_WITH_QUERIES, SAMPLE_BYTES = 15, 6, 40_000


def accepted_entries(folder):
    with gzip.open(folder / "entries.jsonl.gz", "rt", encoding="utf-8") as lines:
        return [entry for entry in map(json.loads, lines) if entry["verdict"] == "accept"]


def with_queries(entries):
    asks = {"query", "solve"}
    return [each for each in entries if each["id"].startswith("examples/") and asks & set(each["features"])]


def sample(entries, count):
    """Small entries, evenly spaced in the corpus's order."""
    small = [each for each in entries if each["bytes"] < SAMPLE_BYTES and "domains" not in each["features"]]
    return small[:: max(1, len(small) // count)][:count]


def compare(entry, level, options):
    """The entry's counts, and what is to be said of it."""
    mutants = MUTANTS_IF_LARGE if LARGE.search(entry["id"]) else MUTANTS
    keep = options.keep / level / re.sub(r"\W", "_", entry["id"])
    command = [sys.executable, "-P", "-m", "lf", "compare", "--elpi", "--json", "--level", level]
    command += ["--queries"] if options.queries else ["--mutants", str(mutants), "--seed", str(options.seed)]
    command += ["--keep", str(keep), *["--teyjus"] * options.teyjus, *["--no-proofs"] * options.no_proofs]
    try:
        path = options.conformance / "corpus" / entry["entry"]
        done = subprocess.run(
            [*command, path], capture_output=True, encoding="utf-8", timeout=options.timeout
        )
        result = json.loads(done.stdout)
    except subprocess.TimeoutExpired:
        return Counter(failed=1), f"no answer in {options.timeout} s"
    except json.JSONDecodeError:
        return Counter(failed=1), f"exit {done.returncode}: {done.stderr.strip()[-300:]}"
    if "refused" in result:
        if "domains" in entry["features"]:
            return Counter({"refused for %use": 1}), ""
        return Counter(refused=1), f"refused: {result['refused']}"
    if options.queries:
        return count_queries(result["queries"])
    changed = [row for row in result["rows"] if row["mutant"]]
    counts = Counter({key: result[key] for key in ("disagree", "undecided", "erased")})
    counts.update(entries=1, judgements=len(result["rows"]) - len(changed), mutants=len(changed))
    counts.update(rejected=sum(row["lf"] == "reject" for row in changed))
    if not counts["disagree"] and not counts["undecided"]:
        return counts, ""
    notes = [note for row in result["rows"] for note in row.get("notes", {}).values()]
    return (
        counts,
        f"{counts['disagree']} disagree, {counts['undecided']} undecided: {notes[0] if notes else keep}",
    )


def count_queries(rows):
    """Each engine's outcomes are counted apart. A difference by design is shown, but is no fault."""
    counts = Counter(entries=1)
    remarks = []
    for row in rows:
        counts.update(
            {"left out": 1} if "lf" not in row else {"queries": 1, "answers": len(row["lf"]["answers"])}
        )
        for engine in ("lprolog", "elpi", "teyjus"):
            if engine in row:
                outcome = row[engine]["outcome"]
                counts[f"{engine}: {outcome}"] += 1
                counts["faults"] += outcome in ("disagree", "undecided")
                if outcome != "agree":
                    remarks.append(
                        f"{Path(row['place']).name}: {engine}: {outcome}: {row[engine]['reason'][:200]}"
                    )
    return counts, "".join("\n  " + each for each in remarks)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("conformance", type=Path, help="the folder that has entries.jsonl.gz and corpus/")
    parser.add_argument("--level", action="append", choices=LEVELS, help="default: all three")
    parser.add_argument("--sample", action="store_true", help="only a few small entries, always the same")
    parser.add_argument("--queries", action="store_true")
    parser.add_argument("--no-proofs", action="store_true", help="run the queries without proof terms")
    parser.add_argument("--teyjus", action="store_true", help="also ask Teyjus")
    parser.add_argument("--match", default="", metavar="REGEX", help="only the entries whose id matches")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--timeout", type=int, default=3600, help="in seconds, for each entry")
    parser.add_argument("--keep", type=Path, default=Path(tempfile.gettempdir(), "lfkit-disagreements"))
    options = parser.parse_args()

    entries = [each for each in accepted_entries(options.conformance) if re.search(options.match, each["id"])]
    if options.queries:
        entries = with_queries(entries)
    if options.sample:
        entries = sample(entries, SAMPLE_WITH_QUERIES if options.queries else SAMPLE_ENTRIES)
    faults = 0
    for level in options.level or LEVELS:
        totals = Counter()
        start = time.monotonic()
        for entry in entries:
            counts, remark = compare(entry, level, options)
            totals += counts
            if remark:
                faults += counts.get("faults", 1)
                print(f"{level}: {entry['id']}: {remark}", flush=True)
        if options.queries:
            print(
                f"{level}: " + ", ".join(f"{count:,} {key}" for key, count in sorted(totals.items())),
                flush=True,
            )
            continue
        share = totals["rejected"] / max(totals["mutants"], 1)
        before = ", ".join(
            f"{totals[key]:,} {key}" for key in ("entries", "judgements", "mutants", "rejected")
        )
        keys = ("erased", "disagree", "undecided", "refused for %use", "refused", "failed")
        after = ", ".join(f"{totals[key]:,} {key}" for key in keys)
        print(f"{level}: {before} ({share:.1%}), {after}; {time.monotonic() - start:.0f} s", flush=True)
    return 1 if faults or not entries else 0


if __name__ == "__main__":
    sys.exit(main())
