"""The source of a signature as λProlog comments, cut into a passage for each constant."""

from __future__ import annotations

import re
from typing import Final, NamedTuple

from lf.syntax import scanner
from lf.syntax.outline import statement_tokens
from lf.syntax.scanner import Scanner
from lf.syntax.scope import Place, Symbol
from translate.encode.names import without_directives

# These directives belong with a declaration that they follow at once.
_DIRECTIVE_NEXT: Final = re.compile(r"[ \t]*\r?\n[ \t]*(?=%(?:name|infix|prefix|postfix|mode)\s)")
_BLANK_LINES: Final = re.compile(r"\n{3,}")


class Passage(NamedTuple):
    """`above` is a declaration as it was written, after the comments and directives that lead up to it.

    `below` is the rest of the file, if it declares nothing more.
    """

    above: str
    below: str = ""


def passages(symbols: list[Symbol], is_ascii: bool) -> dict[Symbol, Passage]:
    found: dict[Symbol, Passage] = {}
    start = 0
    for copy in [each for each in symbols if each.instance is not None]:
        written = copy.place.source.text[copy.place.start : copy.place.end]
        found[copy] = Passage(_as_comment(f"{copy.name}, from {written}", is_ascii))
    symbols = [each for each in symbols if each.instance is None]
    for position, symbol in enumerate(symbols):
        place = symbol.place
        text = place.source.text
        following = symbols[position + 1].place if position + 1 < len(symbols) else None
        below = ""
        if following is None or following.source is not place.source or following.end <= place.start:
            last = _end_of_text(place)
            end, next_start = _end_of_passage(place, last), 0
            below = _as_comment(text[end:last], is_ascii)
        elif following.start < place.end:  # one statement declares both
            end, next_start = place.end, place.end if place.end < following.end else following.start
        else:
            end = next_start = _end_of_passage(place, following.start)
        found[symbol] = Passage(_as_comment(text[start:end], is_ascii), below)
        start = next_start
    return found


def _end_of_passage(place: Place, limit: int) -> int:
    text, end = place.source.text, place.end
    while True:
        line_end = text.find("\n", end, limit)
        if line_end < 0:
            return limit
        directive = _DIRECTIVE_NEXT.match(text, line_end)
        if directive is None or directive.end() >= limit:
            return line_end
        end = statement_tokens(text, directive.end())[-1].end


def _end_of_text(place: Place) -> int:
    """What follows `%.` is no part of the signature."""
    reader = Scanner(place.source.text, place.end)
    while reader.advance_past_errors() != scanner.END:
        pass
    return len(reader.text)


def _as_comment(text: str, is_ascii: bool) -> str:
    lines = [_comment_line(line.rstrip().expandtabs(), is_ascii) for line in text.strip().split("\n")]
    return _BLANK_LINES.sub("\n\n", "\n".join(lines)) + "\n" if lines[0] else ""


def _comment_line(line: str, is_ascii: bool) -> str:
    if not (line.isprintable() and (line.isascii() or not is_ascii)):
        line = "".join([_shown(char, is_ascii) for char in line])
    if line and line != "%" and not line.startswith(("% ", "%%")):
        line = "% " + line
    return without_directives(line)


def _shown(char: str, is_ascii: bool) -> str:
    is_kept = char.isprintable() and (char.isascii() or not is_ascii)
    return char if is_kept else char.encode("unicode_escape").decode("ascii")
