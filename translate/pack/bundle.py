"""One file from a λProlog module and all that it accumulates, for our engine, Teyjus or Elpi."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Final, NamedTuple

from lf.syntax.source import Source, SourceError
from translate.encode.dialects import DIALECTS, ELPI, TEYJUS
from translate.lprolog.declarations import CONSTANTS, Declaration
from translate.lprolog.library import library
from translate.lprolog.modules import Unit, read_beside, read_from
from translate.lprolog.parser import Grammar, Node, quoted
from translate.lprolog.program import Program
from translate.lprolog.scanner import DOT, END, KEYWORDS
from translate.pack.elpi_syntax import ElpiWriter
from translate.pack.shipped import shipped

# Statements about modules, which mean nothing once there is only one.
_STRUCTURE: Final = ("module", "sig", "accumulate", "accum_sig", "use_sig", "import", "closed", "end")
_QUALIFIERS: Final = {"local": "type", "exportdef": "type", "useonly": "type", "localkind": "kind"}
_NATIVE: Final = ".native.elpi"
_MODULE_NAME: Final = re.compile(r"[A-Za-z0-9_'-]+")


@dataclass(frozen=True)
class _File:
    """`for_elpi` is the text of NAME.native.elpi, which there takes the place of NAME.mod's clauses."""

    unit: Unit
    for_elpi: Source | None


class Bundle:
    """A module is sought in `folder`, if there is one, then in `path`, and then among the checker's own."""

    def __init__(self, source: Source, folder: str | None = None, path: Sequence[str] = ()) -> None:
        self._grammar = Grammar()
        self._folders = [each for each in (folder, *path, str(shipped("lprolog"))) if each is not None]
        self._source = source
        self._signature: Source | None = None
        self._program: Program | None = None
        self._texts: dict[str, str] = {}
        self._files: list[_File] = []  # each after those that it accumulates
        stem, extension = os.path.splitext(source.name)
        if folder is not None and extension == ".mod":
            self._signature = read_beside(stem + ".sig")
            self._texts[os.path.basename(source.name)] = source.text
            self._add_module(source, self._signature, read_beside(stem + _NATIVE))
        else:
            self._add_module(source, None, None)

    def _add_module(self, source: Source, signature: Source | None, for_elpi: Source | None) -> None:
        unit = Unit(self._grammar, source, False)
        if signature is not None:
            unit.signature = Unit(self._grammar, signature, True)
            if os.path.basename(signature.name) not in self._texts:
                self._texts[os.path.basename(signature.name)] = signature.text
                self._add(unit.signature, None)
        self._add(unit, for_elpi)

    def _add(self, unit: Unit, for_elpi: Source | None) -> None:
        for name, _ in unit.signatures:
            if (found := self._find_new(unit, name, ".sig")) is not None:
                self._add(Unit(self._grammar, found, True), None)
        for name in unit.modules:
            if (found := self._find_new(unit, name, ".mod")) is not None:
                stem = os.path.splitext(found.name)[0]
                self._add_module(found, read_beside(stem + ".sig"), read_beside(stem + _NATIVE))
        self._files.append(_File(unit, for_elpi))

    def _find_new(self, user: Unit, name: Node, extension: str) -> Source | None:
        file = name.text + extension
        if file in self._texts:
            return None
        source = read_from(self._folders, file) if _MODULE_NAME.fullmatch(name.text) else None
        if source is None:
            raise user.fault("lp-module", f"there is no file {quoted(file)} here or in the checker", name)
        self._texts[file] = source.text
        return source

    def paths(self) -> list[str]:
        sources = [each for file in self._files for each in (file.unit.source, file.for_elpi) if each]
        return [source.name for source in sources]

    def names(self) -> set[str]:
        """Every word that has a meaning in the program or in the language."""
        declared = {each.name.text for file in self._files for each in file.unit.declarations}
        return declared | set(library(self._grammar).constants) | set(KEYWORDS) | {"end"}

    def check(self) -> None:
        """Raise SourceError unless the modules load, and keep their meaning when they share all names."""
        self._loaded()
        owners: dict[tuple[bool, str], tuple[Unit, bool]] = {}
        for unit in (file.unit for file in self._files):
            for declaration in unit.declarations:
                hidden = self._is_hidden(unit, declaration)
                owner, was_hidden = owners.setdefault(_key(declaration), (unit, hidden))
                if owner is not unit and (hidden or was_hidden):
                    message = (
                        f"{quoted(declaration.name.text)} is also declared in {owner.source.name}, as "
                        "another constant\nOne file cannot hold both: rename one of them."
                    )
                    raise unit.fault("bundle-clash", message, declaration.name)

    def _loaded(self) -> Program:
        if self._program is None:
            signature = None if self._signature is None else self._signature.text
            program = Program()
            program.load_text(self._source.text, self._source.name, signature, self._texts)
            self._program = program
        return self._program

    def _is_hidden(self, unit: Unit, declaration: Declaration) -> bool:
        if unit.signature is not None:
            return _key(declaration) not in self._declared_by(unit.signature)
        local = [each for each in unit.declarations if each.keyword.startswith("local")]
        return _key(declaration) in map(_key, local)

    def _declared_by(self, signature: Unit) -> set[tuple[bool, str]]:
        units = {os.path.basename(file.unit.source.name): file.unit for file in self._files}
        names = set(map(_key, signature.declarations))
        for name, _ in signature.signatures:
            names |= self._declared_by(units[name.text + ".sig"])
        return names

    def text(self, dialect: str, name: str = "bundled") -> str:
        return DIALECTS[dialect].heading("module", name) + self.body(dialect)

    def body(self, dialect: str) -> str:
        """The text, but for its `module` statement."""
        if dialect != ELPI.name:
            parts = [_without_structure(file.unit) for file in self._files]
        else:
            units = [file.unit for file in self._files]
            writer = ElpiWriter(self._grammar, units, self._loaded().specialised_predicates())
            parts = [_for_elpi(file, writer) for file in self._files]
        return "\n\n".join(part.strip() for part in parts if part.strip()) + "\n"

    def teyjus_files(self, name: str) -> dict[str, str]:
        """Teyjus compiles no module without a signature. This one repeats every declaration."""
        declarations = [line + "\n" for file in self._files for line in _declarations(file.unit)]
        signature = TEYJUS.heading("sig", name) + "".join(dict.fromkeys(declarations))
        return {f"{name}.mod": self.text(TEYJUS.name, name), f"{name}.sig": signature}


def _key(declaration: Declaration) -> tuple[bool, str]:
    """Kinds and constants have separate names."""
    return declaration.stage < CONSTANTS, declaration.name.text


def _for_elpi(file: _File, writer: ElpiWriter) -> str:
    try:
        clauses = writer.clauses(file.unit) if file.for_elpi is None else file.for_elpi.text
        return writer.declarations(file.unit) + clauses
    except SourceError as error:
        error.source = file.unit.source
        raise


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


def _without_structure(unit: Unit) -> str:
    """The file's own text, comments included, but for what makes it a module."""
    text = unit.source.text
    pieces = []
    position = 0
    for statement in _statements(unit):
        kept = statement.in_bundle(text)
        pieces += [text[position : statement.start], kept]
        position = statement.end + (not kept and text.startswith("\n", statement.end))
    return "".join(pieces) + text[position:]


def _declarations(unit: Unit) -> list[str]:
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
