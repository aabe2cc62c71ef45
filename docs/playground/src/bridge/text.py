"""The file that stands for the page's text, and lfkit's messages for a reader who has only the page."""

import re
from pathlib import Path

from lf.advice.remedies import Remedy, with_remedies

Json = dict[str, object]

FILE = Path("playground.elf")

_REMEDIES = {
    Remedy.UNSAFE: "which the playground does not allow",
    Remedy.FILL: "Prove looks",
    Remedy.PROVE: "Prove",
}
# In order. Prove and Test run the command, whose own advice is put in the page's terms, or dropped.
_REWORDINGS = [
    (r"playground\.elf:(\d+)(:\d+)?", r"line \1"),
    (r"playground\.elf", "this text"),
    (r"\S*/lf/signatures/std/", "std/"),
    (r"^lfkit: ", ""),
    (r"`lfkit prove`", "Prove"),
    (r"`lfkit test`", "Test"),
    (r"; --all takes .*", ": Test takes the theorems that are not certified yet"),
    (r"; [^;\n]* --[a-z].*", ""),
    (r"Stack overflow \(used \d+ kB\).*", "this is nested too deeply for a browser's stack"),
    (r"; `lfkit [a-z]+[^`\n]*`.*", "."),
    (r"\n *`lfkit [a-z]+[^`\n]*`.*", ""),
]


def reworded(message: str) -> str:
    for pattern, replacement in _REWORDINGS:
        message = re.sub(pattern, replacement, message)
    return with_remedies(message, _REMEDIES)
