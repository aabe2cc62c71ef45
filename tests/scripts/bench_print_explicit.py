"""Counts the signatures whose printed text loads again in lfkit, and whose explicit text loads in Twelf.

    TWELF_SERVER=... python tests/scripts/bench_print_explicit.py PATH...

Each PATH is a file or a .cfg that stands alone. One that lfkit does not accept is left out of the count.
"""

import os
import re
import subprocess
import sys
import tempfile
from collections import Counter

from lf.export.listing import listing
from lf.kernel.terms import LimitExceeded
from lf.loading.options import Options
from lf.loading.pipeline import Pipeline
from lf.loading.stack import on_large_stack
from lf.syntax.config import read_sources
from lf.syntax.source import Source

TWELF_SECONDS = 900


def load(sources):
    loader = Pipeline(Options(only_types=True, unsafe=True))
    for source in sources:
        loader.load(source)
    return loader


def twelf_fault(text):
    with tempfile.NamedTemporaryFile("w", suffix=".elf", encoding="utf-8", errors="surrogateescape") as file:
        file.write(text)
        file.flush()
        script = f"set chatter 0\nloadFile {file.name}\nquit\n".encode()
        try:
            server = subprocess.run(
                [os.environ["TWELF_SERVER"]], input=script, capture_output=True, timeout=TWELF_SECONDS
            )
        except subprocess.TimeoutExpired:
            return "no answer"
    output = server.stdout.decode(errors="replace")
    return "" if output.count("%% OK %%") == 3 else " ".join(output.split("%% OK %%")[-1].split())[:300]


def faults(loader):
    """Each claim, with what is wrong with it or else nothing."""
    for explicit, label in ((False, "print"), (True, "print --explicit")):
        try:
            text = "".join(line + "\n" for line in listing(loader.scope, explicit))
        except LimitExceeded as limit:
            yield f"{label} loads in lfkit", str(limit)
            continue
        report = load([Source("printed", text)]).report
        yield f"{label} loads in lfkit", "" if report.status == "ok" else str(report.diagnostics[0])
        if explicit:
            yield f"{label} loads in Twelf", twelf_fault(text)
        else:
            pairs = zip(loader.report.constants, report.constants, strict=False)
            changed = [
                old[0] for old, new in pairs if old not in (new, (re.sub(r"#\d+$", "", new[0]), new[1]))
            ]
            yield f"{label} keeps the implicit arguments", " ".join(changed[:10])


def main():
    accepted, held = 0, Counter()
    for path in sys.argv[1:]:
        loader = load(read_sources([path]))
        if loader.report.status == "ok":
            accepted += 1
            for claim, fault in faults(loader):
                held[claim] += not fault
                if fault:
                    print(f"{path}: not so that {claim}: {fault}", flush=True)
    for claim, count in held.items():
        print(f"{claim}: {count} of {accepted}")


if __name__ == "__main__":
    on_large_stack(main)
