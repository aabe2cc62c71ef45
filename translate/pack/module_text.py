"""The text of a module or a signature, comments included, as it stands in a bundle for Teyjus or Terzo."""

from __future__ import annotations

from typing import Final, NamedTuple

from lf.syntax.source import Source
from translate.lprolog.modules import Unit
from translate.lprolog.parser import Grammar
from translate.lprolog.scanner import DOT, END, KEYWORDS, NAME, OPERATOR

# Statements about modules, which mean nothing once there is only one.
_STRUCTURE: Final = ("module", "sig", "accumulate", "accum_sig", "use_sig", "import", "closed", "end")
_QUALIFIERS: Final = {"local": "type", "exportdef": "type", "useonly": "type", "localkind": "kind"}


class _Statement(NamedTuple):
    """`keyword` is the first word. The span takes in the full stop."""

    keyword: str
    start: int
    end: int
    gives_type: bool

    def in_bundle(self, text: str) -> str:
        """What becomes of the statement when there is only one module."""
        if self.keyword in _QUALIFIERS and self.gives_type:
            return _QUALIFIERS[self.keyword] + text[self.start + len(self.keyword) : self.end]
        is_structure = self.keyword in _QUALIFIERS or self.keyword in _STRUCTURE
        return "" if is_structure else text[self.start : self.end]


def without_structure(unit: Unit) -> str:
    """The file's own text, comments included, but for what makes it a module."""
    text = unit.source.text
    pieces = []
    position = 0
    for statement in _statements(unit):
        kept = statement.in_bundle(text)
        pieces += [text[position : statement.start], kept]
        position = statement.end + (not kept and text.startswith("\n", statement.end))
    return "".join(pieces) + text[position:]


def declarations(unit: Unit) -> list[str]:
    kept = [each.in_bundle(unit.source.text) for each in _statements(unit) if each.keyword in KEYWORDS]
    return [text for text in kept if text]


def _statements(unit: Unit) -> list[_Statement]:
    scanner = unit.parser.scanner
    scanner.end = 0
    typed = {node.start for node in unit.parser.outline()[0] if len(node.children()) > 1}
    scanner.end = 0
    statements = []
    while scanner.advance() != END:
        keyword, start = scanner.spelling(), scanner.start
        while scanner.advance() not in (DOT, END):
            pass
        statements.append(_Statement(keyword, start, scanner.end, start in typed))
    return statements


def names_in(unit: Unit) -> list[tuple[int, str]]:
    """Each name or operator, with where it starts."""
    scanner = unit.parser.scanner
    scanner.end = 0
    return [
        (scanner.start, scanner.spelling()) for kind in iter(scanner.advance, END) if kind in (NAME, OPERATOR)
    ]


def renamed(grammar: Grammar, unit: Unit, names: dict[str, str]) -> Unit:
    text = unit.source.text
    pieces = []
    position = 0
    for start, name in names_in(unit):
        if name in names:
            pieces += [text[position:start], names[name]]
            position = start + len(name)
    source = Source(unit.source.name, "".join(pieces) + text[position:])
    return Unit(grammar, source, source.name.endswith(".sig"))
