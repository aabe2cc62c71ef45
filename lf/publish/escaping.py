"""Text as LaTeX that sets just that text, under any font encoding and with no package but the AMS's."""

from __future__ import annotations

import re
import unicodedata
from functools import cache
from typing import Final

from lf.publish.symbols import LATEX_OF

_IN_MATH: Final = LATEX_OF | {
    "\\": r"\backslash",
    "~": r"\sim",
    **{char: char for char in "<>|"},
    **{char: f"\\{char}" for char in "{}"},
}
_IN_TEXT: Final = {
    **{char: f"\\{char}" for char in "#%&_"},
    "$": r"{\upshape\char36}",
    "^": r"\^{}",
    '"': r"{\ttfamily\char34}",
    "`": r"\`{}",
    "–": "--",
    "—": "---",
    "‘": "`",
    "’": "'",
    "“": "``",
    "”": "''",
    "§": r"\ensuremath{\mathsection}",
    "ı": r"{\i}",
    **{
        char: f"{{\\{name}}}"
        for char, name in zip("ßæÆœŒøØłŁ", "ss ae AE oe OE o O l L".split(), strict=True)
    },
}
_ACCENTS: Final = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)
# The places between two characters that would make a ligature, such as a dash.
_LIGATING: Final = re.compile(r"(?<=-)(?=-)|(?<=')(?=')|(?<=,)(?=,)")


@cache
def _character(char: str) -> str:
    if char in _IN_MATH:
        return rf"\ensuremath{{{{{_IN_MATH[char]}}}}}"
    if char in _IN_TEXT:
        return _IN_TEXT[char]
    if char.isspace():
        return " "
    if char.isascii() and char.isprintable():
        return char
    letter, *marks = list(unicodedata.normalize("NFD", char))
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
    return rf"\lfunknown{{{ord(char):04X}}}"


def text(written: str) -> str:
    """For text mode."""
    stretches = _LIGATING.split(unicodedata.normalize("NFC", written))
    return r"\kern0pt{}".join(["".join(map(_character, each)) for each in stretches])


def sign(char: str) -> str:
    """For math mode. It is an ordinary symbol, so that the only spaces are the author's."""
    if char in _IN_MATH:
        return f"{{{_IN_MATH[char]}}}"
    if char in "()[]" or char.isascii() and char.isdigit():
        return char
    if char == "'":
        return "{}'"
    return f"{{{char}}}" if char in "+-*/=:;,.!?@" else rf"\text{{{text(char)}}}"


def verbatim(line: str) -> str:
    """For a typewriter font, which has all of ASCII in its place."""
    pieces = [
        "~"
        if char == " "
        else f"\\char{ord(char)} "
        if "!" <= char <= "~" and not char.isalnum()
        else _character(char)
        for char in unicodedata.normalize("NFC", line)
    ]
    return "".join(pieces)


def key(name: str) -> str:
    """What a user writes to call a macro. No name has a bracket, so `(5C)` can stand for a backslash."""
    return "".join(
        [f"({ord(char):X})" if char in "\\#%{}^" or not char.isprintable() else char for char in name]
    )
