"""The lines that must be trusted for each way of checking. Blank lines and comments do not count."""

from __future__ import annotations

import io
import tokenize
from functools import cache
from pathlib import Path
from typing import NamedTuple

import lf
import translate
from lf.syntax.source import Source
from translate.encode.definitions import Entry
from translate.encode.program import Translation
from translate.pack.bundle import Bundle


class Base(NamedTuple):
    """A checker's own lines, and those of the logic as that checker is given it."""

    name: str
    checker: str
    checker_lines: int
    logic_lines: int


def kernel_base(entries: list[Entry]) -> Base:
    places = [entry.symbol.place for entry in entries if entry.body is None]
    logic = sum(_logic_lines(place.source.text[place.start : place.end]) for place in places)
    return Base("LF", "the kernel", _python_lines(Path(lf.__file__).parent / "kernel"), logic)


def translated_base(translation: Translation) -> Base:
    assumed = [section for section in translation.sections if section.entry.body is None]
    return _engine_base(translation.level, translation.rules(assumed).text(""))


def checker_base() -> Base:
    return _engine_base("packed", Bundle(Source("<checker>", "accumulate checker.\n")).text("teyjus"))


def _engine_base(name: str, program: str) -> Base:
    lines = _python_lines(Path(translate.__file__).parent / "lprolog")
    return Base(name, "our λProlog engine", lines, _logic_lines(program))


def _logic_lines(text: str) -> int:
    return sum(line.strip()[:1] not in ("", "%") for line in text.splitlines())


@cache
def _python_lines(folder: Path) -> int:
    count = 0
    for path in folder.glob("*.py"):
        lines: set[int] = set()
        for token in tokenize.generate_tokens(io.StringIO(path.read_text(encoding="utf-8")).readline):
            if token.string.strip() and token.type != tokenize.COMMENT and not token.string.startswith('"""'):
                lines.add(token.start[0])
        count += len(lines)
    return count
