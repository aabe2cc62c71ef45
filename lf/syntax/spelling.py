"""Advice about names that look like other names."""

# build: interpreted

from __future__ import annotations

from collections.abc import Container

_MAX_CANDIDATES = 20_000
_MAX_COMPARED = 200
_MAX_LENGTH = 200
_INVISIBLE = "\u00a0\u200b\u202f\u3000\ufeff\udca0"
_QUOTES = "\u2018\u2019\u201c\u201d\u2032\u00b4\udc91\udc92\udc93\udc94"


def advice_on(name: str, known: list[str], operators: Container[str]) -> str:
    """A further line about an undeclared name, or nothing."""
    advice = pasted_character(name) or _other_notation(name) or _run_together(name, known, operators)
    advice = advice or did_you_mean(name, known)
    if not advice and name.isascii() and name.isdigit():
        return "\nNumerals are ordinary names, unless a `%use` brings in a domain of numbers."
    if not advice and name.isascii() and name[0].islower() and len(name) <= 3:
        return f"\nA free variable starts with a capital letter, as in `{name.capitalize()}`."
    return advice


def suspect_variables(names: list[str]) -> str:
    """A line about a free variable that was probably not meant as one name, or nothing."""
    from unicodedata import normalize

    normal: dict[str, str] = {}
    for name in names:
        other = normal.setdefault(normalize("NFC", name), name)
        if other != name:
            return (
                f"{ascii(other)} and {ascii(name)} are two variables: they differ in Unicode normalisation."
            )
        if "," in name or "->" in name or "<-" in name:
            return f"`{name}` is read as one variable: only spaces and brackets separate identifiers."
        if advice := pasted_character(name):
            return advice.lstrip()
    return ""


def _other_notation(name: str) -> str:
    if name in ("\u2192", "\u2190"):
        return "\nArrows are written `->` and `<-`."
    if name[0] in "\\\u03bb":
        return "\nA function is written `[x] M`."
    if name[0] in "\u2200\u03a0":
        return "\nA dependent function type is written `{x:A} B`."
    return ""


def _run_together(name: str, known: list[str], operators: Container[str]) -> str:
    import re

    if "->" in name or "<-" in name:
        return "\nAn arrow needs a space on each side."
    if len(name) > _MAX_LENGTH:
        return ""
    names = set(known)
    pieces = [piece for piece in re.split(r"([^\w']+)", name) if piece]
    if len(pieces) > 1 and all(
        piece in names or piece in (",", "=") or piece[0].isupper() for piece in pieces
    ):
        if "," in pieces and "," not in names:
            return "\nArguments are separated by spaces, not commas."
        if any(piece in operators or piece == "=" for piece in pieces):
            return f"\nOnly spaces separate identifiers. Did you mean `{' '.join(pieces)}`?"
    return ""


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
    matches = [each for each in near if each.lower() == name.lower() or each.strip(_INVISIBLE) == name]
    if not matches:
        letters = set(name)
        near.sort(key=lambda each: -len(letters.symmetric_difference(each)))
        matches = get_close_matches(name, near[-_MAX_COMPARED:], n=1, cutoff=0.65)
    return f"\nDid you mean `{matches[0]}`?{pasted_character(matches[0])}" if matches else ""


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
