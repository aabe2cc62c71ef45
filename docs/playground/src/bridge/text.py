"""The file that stands for the page's text, and lfkit's messages for a reader who has only the page."""

import re
from pathlib import Path

Json = dict[str, object]

FILE = Path("playground.elf")

# In order. The last three drop any advice on the command line for which the page has no counterpart.
_REWORDINGS = [
    (r"playground\.elf:(\d+)(:\d+)?", r"line \1"),
    (r"playground\.elf", "this text"),
    (r"^lfkit: ", ""),
    (r"`lfkit prove`", "Prove"),
    (r"`lfkit test`", "Test"),
    (r"; --all takes .*", ": Test takes the theorems that are not certified yet"),
    (r"so it needs --unsafe", "which the playground does not allow"),
    (r"Stack overflow \(used \d+ kB\).*", "this is nested too deeply for a browser's stack"),
    (r" \(see --[a-z-]+\)", ""),
    (r"; `lfkit [a-z]+[^`\n]*`.*", "."),
    (r"\n *`lfkit [a-z]+[^`\n]*`.*", ""),
]


def reworded(message: str) -> str:
    for pattern, replacement in _REWORDINGS:
        message = re.sub(pattern, replacement, message)
    return message
