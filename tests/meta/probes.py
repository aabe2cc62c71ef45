"""Reads the files in cases/. Each case follows prelude.elf, and starts with a line

    %%% what it shows: VERDICT[; unsafe][; Twelf accepts | Twelf rejects]

where the verdict is `accept`, `undecided`, or the code of every error that the case has.
"""

import re
from dataclasses import dataclass
from pathlib import Path

FOLDER = Path(__file__).parent / "cases"
PRELUDE = (FOLDER / "prelude.elf").read_text(encoding="utf-8")


@dataclass
class Probe:
    name: str
    text: str
    verdict: str
    unsafe: bool
    twelf: str


def probes():
    for path in sorted(FOLDER.glob("*.elf")):
        for case in re.split(r"^%%% ", path.read_text(encoding="utf-8"), flags=re.MULTILINE)[1:]:
            header, _, text = case.partition("\n")
            name, _, expected = header.rpartition(": ")
            verdict, *notes = expected.split("; ")
            accepts = "Twelf accepts" in notes or (verdict == "accept" and "Twelf rejects" not in notes)
            twelf = "accept" if accepts else "reject"
            yield Probe(f"{path.stem}: {name}", PRELUDE + text, verdict, "unsafe" in notes, twelf)


def verdict_of(report):
    codes = sorted({each.code for each in report.diagnostics if each.severity == "error"})
    return " ".join(codes) or ("accept" if report.status == "ok" else "undecided")
