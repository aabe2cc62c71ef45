"""Runs the programs that `lfkit translate` writes for the conformance corpus on an engine's own commands.

    python tests/scripts/compare_written.py CONFORMANCE ENGINE [--every N] [--start N] [--max-bytes N]

`compare` asks about the same clauses, but without comments, layout or named definitions. Here each entry is
written as a program for checking, whose `main` must hold, and as three libraries, which must load. The
levels take turns. ENGINE is ours, elpi, elpi3 or teyjus. Exits with 1 if any program fails.
"""

import argparse
import sys
import tempfile
from collections import Counter
from pathlib import Path

from compare_corpus import LEVELS, accepted_entries
from support import engines

import lf
from translate import to_lprolog

FORMS = {
    "check": {},
    "library": {"library": True, "prefix": "p_"},
    "search": {"library": True, "purpose": "search"},
    "no proofs": {"library": True, "proofs": False},
}


def fault_of(signature, engine, level, options):
    program = to_lprolog(signature, level=level, dialect=engines.dialect_of(engine), **options)
    with tempfile.TemporaryDirectory() as folder:
        path = engines.file_for(engine, Path(folder))
        for name, text in program.files(path.stem).items():
            if options and name in (path.name, "program.sig"):
                is_declared, is_defined = path.suffix == ".elpi" or name != path.name, name == path.name
                text += "\ntype main o.\n" * is_declared + "\nmain.\n" * is_defined
            Path(folder, name).write_text(text, encoding="utf-8")
        try:
            return "" if engines.holds(engine, path) else "main fails"
        except (AssertionError, lf.SourceError) as error:
            return " ".join(str(error).split())[:400] or "it does not compile"


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("conformance", type=Path, help="the folder that has entries.jsonl.gz and corpus/")
    parser.add_argument("engine", choices=engines.ENGINES)
    parser.add_argument("--every", type=int, default=1, metavar="N", help="only every Nth entry")
    parser.add_argument("--start", type=int, default=0, metavar="N", help="from this one, counting from 0")
    parser.add_argument("--max-bytes", type=int, default=100_000, metavar="N", help="of an entry's sources")
    options = parser.parse_args()
    entries = [
        each
        for each in accepted_entries(options.conformance)
        if "domains" not in each["features"] and each["bytes"] <= options.max_bytes
    ]
    totals = Counter()
    for number, entry in enumerate(entries[options.start :: options.every]):
        signature = lf.load(options.conformance / "corpus" / entry["entry"], only_types=True, unsafe=True)
        totals["entries"] += 1
        for turn, (form, flags) in enumerate(FORMS.items(), number):
            level = LEVELS[turn % len(LEVELS)]
            fault = fault_of(signature, options.engine, level, flags)
            totals["failed" if fault else "ran"] += 1
            if fault:
                print(f"{entry['id']}: {form}, {level}: {fault}", flush=True)
    print(dict(totals))
    return 1 if totals["failed"] or not totals else 0


if __name__ == "__main__":
    sys.exit(main())
