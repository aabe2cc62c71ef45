"""Changes to source files, made in place or shown as a patch. Encodings and the ends of lines are kept."""

from __future__ import annotations

import codecs
import os
import re
from collections import Counter
from collections.abc import Sequence
from difflib import SequenceMatcher, diff_bytes, unified_diff

from lf.saving import replace_files
from lf.syntax.config import Inputs, identity_of
from lf.syntax.reads import with_reads
from lf.syntax.source import Source, UnreadableFile, decode, encoding_of
from lf.usage import UsageError

_LINE = re.compile(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+")
_PATCH_LINE = re.compile(rb"[^\n]*\n|[^\n]+")

# Each source that was read, in load order, with what it is to become, which may be itself.
Versions = Sequence[tuple[Source, Source]]


def rewrite_files(versions: Versions, paths: list[str] | None = None) -> None:
    """Give each file its new text, unless any, or what the `paths` stand for, has changed since it was read.

    The new texts were checked together with the files that stay, so a change to one of those counts too.
    """
    if all(before.text == after.text for before, after in versions):
        return
    names = [before.name for before, _ in versions]
    if paths is not None and ((inputs := Inputs(paths)).fault or not _lists_just(inputs, versions)):
        raise UsageError("a configuration has changed since it was read, so nothing was written")
    contents: dict[str, bytes] = {}
    loads = Counter(map(identity_of, names))
    for before, after in versions:
        is_edited = before.text != after.text
        if os.path.exists(before.name) and not os.path.isfile(before.name):
            if is_edited:
                raise UsageError(f"{before.name} is not a regular file, so it cannot be rewritten")
            continue
        data = _bytes_of(before)
        if data is None:
            raise UsageError(f"{before.name} has changed since it was read, so nothing was written")
        if is_edited:
            if loads[identity_of(before.name)] > 1:
                raise UsageError(f"{before.name} is loaded twice, so it cannot be rewritten")
            contents[before.name] = rewritten(data, before.text, after.text)
    replace_files(contents)


def _lists_just(inputs: Inputs, versions: Versions) -> bool:
    """The files that those %read may follow them."""
    sources = [before for before, _ in versions]
    listed, rest = sources[: len(inputs.files)], sources[len(inputs.files) :]
    read = {each.name for each in with_reads(listed)} if rest else set()
    return [each.name for each in listed] == inputs.files and all(each.name in read for each in rest)


def patch_for(versions: Versions) -> bytes:
    """What `patch --binary -p0` and `git apply` turn into the bytes that `rewrite_files` would write."""
    changes = [(before, after) for before, after in versions if before.text != after.text]
    names = [_from_here(before.name) for before, _ in changes]
    # Git drops the first folder of a name that has one, so `./` makes one name serve both tools.
    prefix = "./" if any("/" in name for name in names) else ""
    labels = [_quoted(os.path.join(prefix, name)) for name in names]
    return b"".join(_patch(*change, label) for change, label in zip(changes, labels, strict=True))


def _patch(before: Source, after: Source, label: bytes) -> bytes:
    old = _bytes_of(before) or before.text.encode("utf-8", "surrogateescape")
    new = rewritten(old, before.text, after.text)
    lines = diff_bytes(unified_diff, _PATCH_LINE.findall(old), _PATCH_LINE.findall(new), label, label)
    return b"".join(e if e.endswith(b"\n") else e + b"\n\\ No newline at end of file\n" for e in lines)


def _from_here(name: str) -> str:
    """Neither tool follows a link, or takes an absolute path."""
    real, here = os.path.realpath(name), os.path.join(os.path.realpath(os.curdir), "")
    return real.removeprefix(here).replace(os.sep, "/") if real.startswith(here) else name


def _quoted(name: str) -> bytes:
    label = os.fsencode(name)
    escaped = re.sub(rb'[\x00-\x1f"\\\x7f]', lambda match: b"\\%03o" % ord(match[0]), label)
    if escaped != label:
        return b'"%s"' % escaped
    return label + b"\t" if b" " in label else label


def _bytes_of(source: Source) -> bytes | None:
    """None unless a regular file still holds the source's text."""
    if not os.path.isfile(source.name):
        return None
    try:
        with open(source.name, "rb") as file:
            data = file.read()
        return data if Source(source.name, decode(source.name, data)).text == source.text else None
    except (OSError, UnreadableFile):
        return None


def rewritten(data: bytes, before: str, after: str) -> bytes:
    """The lines that stay keep their bytes."""
    encoding = encoding_of(data)
    if encoding in ("utf-16", "utf-32"):  # these would drop the byte order mark
        encoding += "-le" if data.startswith(codecs.BOM_UTF16_LE) else "-be"
    errors = "surrogateescape" if encoding == "utf-8" else "strict"
    text = data.decode(encoding, errors)
    mark = "\ufeff" if text.startswith("\ufeff") else ""
    stop = "\x1a" if text.endswith("\x1a") else ""
    text = text.removeprefix(mark).removesuffix(stop)
    for ending in ("\n", "\r\n", "\r"):  # where all lines end alike, they need not be matched, which is slow
        if text == before.replace("\n", ending):
            return (mark + after.replace("\n", ending) + stop).encode(encoding, errors)
    raw = _LINE.findall(text)
    ending = next((line[len(line.rstrip("\r\n")) :] for line in raw if line[-1] in "\r\n"), "\n")
    old, new = _LINE.findall(before), _LINE.findall(after)
    pieces = [mark]
    for tag, start, end, new_start, new_end in SequenceMatcher(None, old, new).get_opcodes():
        pieces += (
            raw[start:end] if tag == "equal" else [e.replace("\n", ending) for e in new[new_start:new_end]]
        )
    return "".join([*pieces, stop]).encode(encoding, errors)
