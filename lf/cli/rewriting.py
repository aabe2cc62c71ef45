"""Changing source files in place, keeping their encodings and the ends of their lines."""

from __future__ import annotations

import codecs
import re
from difflib import SequenceMatcher

from lf.cli.exits import UsageError
from lf.cli.output import replace_files
from lf.syntax.source import Source, decode, encoding_of

_LINE = re.compile(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+")


def rewrite_files(changes: list[tuple[Source, Source]]) -> None:
    """Give each file its new text, unless any has changed since it was read."""
    contents: dict[str, bytes] = {}
    for before, after in changes:
        try:
            with open(before.name, "rb") as file:
                data = file.read()
        except OSError as error:
            raise UsageError(f"cannot read {before.name} again: {error.strerror}") from None
        if before.name in contents:
            raise UsageError(f"{before.name} is loaded twice, so it cannot be rewritten")
        if Source(before.name, decode(before.name, data)).text != before.text:
            raise UsageError(f"{before.name} has changed since it was read, so nothing was written")
        contents[before.name] = _rewritten(data, before.text, after.text)
    replace_files(contents)


def _rewritten(data: bytes, before: str, after: str) -> bytes:
    """The lines that stay keep their bytes."""
    encoding = encoding_of(data)
    if encoding in ("utf-16", "utf-32"):  # these would drop the byte order mark
        encoding += "-le" if data.startswith(codecs.BOM_UTF16_LE) else "-be"
    errors = "surrogateescape" if encoding == "utf-8" else "strict"
    text = data.decode(encoding, errors)
    mark = "\ufeff" if text.startswith("\ufeff") else ""
    stop = "\x1a" if text.endswith("\x1a") else ""
    raw = _LINE.findall(text.removeprefix(mark).removesuffix(stop))
    ending = next((line[len(line.rstrip("\r\n")) :] for line in raw if line[-1] in "\r\n"), "\n")
    old, new = _LINE.findall(before), _LINE.findall(after)
    pieces = [mark]
    for tag, start, end, new_start, new_end in SequenceMatcher(None, old, new).get_opcodes():
        pieces += (
            raw[start:end] if tag == "equal" else [e.replace("\n", ending) for e in new[new_start:new_end]]
        )
    return "".join([*pieces, stop]).encode(encoding, errors)
