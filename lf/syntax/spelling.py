"""Advice about names that look like other names."""

# build: interpreted

from __future__ import annotations

_MAX_CANDIDATES = 20_000
_MAX_LENGTH = 200
_QUOTES = "\u2018\u2019\u201c\u201d\u2032\u00b4\udc91\udc92\udc93\udc94"


def did_you_mean(name: str, candidates: list[str]) -> str:
    """A further line for a message, or nothing. Later candidates are the likelier ones."""
    from difflib import get_close_matches
    from unicodedata import normalize

    if len(name) > _MAX_LENGTH:
        return ""
    near = [each for each in candidates[-_MAX_CANDIDATES:] if abs(len(each) - len(name)) <= 3]
    for candidate in near:
        if candidate != name and normalize("NFC", candidate) == normalize("NFC", name):
            return (
                f"\n`{candidate}` is declared, but differs in Unicode normalisation: "
                f"{ascii(candidate)} there, {ascii(name)} here."
            )
    matches = [each for each in near if each.lower() == name.lower()]
    matches = matches or get_close_matches(name, near, n=1, cutoff=0.65)
    return f"\nDid you mean `{matches[0]}`?" if matches else ""


def pasted_character(name: str) -> str:
    """A further line if the name holds a character that was probably meant as another, or nothing."""
    from unicodedata import category
    from unicodedata import name as describe

    for char in name:
        if char.isascii():
            continue
        label = f"U+{ord(char):04X} {describe(char, '').lower()}"
        if category(char) == "Cs":
            label = f"the byte 0x{ord(char) - 0xDC00:02X}, which is not UTF-8"
        if category(char) in ("Zs", "Zl", "Zp", "Cf", "Cc") or char == "\udca0":
            return f"\n`{name}` is one identifier: it holds {label}. Use a plain space."
        if char in _QUOTES:
            return f"\n`{name}` holds a curly quote, {label}. Use a straight one."
        if category(char) == "Cs":
            return f"\n`{name}` holds {label}. Save the file as UTF-8."
    return ""
