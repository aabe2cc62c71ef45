"""One file from a λProlog module and all that it accumulates, for our engine, Teyjus or Elpi."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Final

from lf.syntax.source import Source, SourceError
from translate.encode.dialects import DIALECTS, ELPI, TEYJUS, Renamer
from translate.lprolog.declarations import CONSTANTS, Declaration
from translate.lprolog.library import library
from translate.lprolog.modules import Unit, read_beside, read_from
from translate.lprolog.parser import Grammar, Node, quoted
from translate.lprolog.program import Program
from translate.lprolog.scanner import KEYWORDS
from translate.pack.elpi_syntax import ElpiWriter
from translate.pack.module_text import declarations, names_in, renamed, without_structure
from translate.pack.shipped import shipped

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

    def _in_scope(self, unit: Unit) -> set[tuple[bool, str]]:
        """What the file declares, or takes from others."""
        units = {os.path.basename(file.unit.source.name): file.unit for file in self._files}
        names = self._declared_by(unit) | (
            set() if unit.signature is None else self._declared_by(unit.signature)
        )
        for module in (units[name.text + ".mod"] for name in unit.modules):
            names |= (
                self._in_scope(module) if module.signature is None else self._declared_by(module.signature)
            )
        return names

    def _units_apart(self) -> list[Unit]:
        """The files, with a prime on each constant that would hide a built-in from a file that uses it."""
        units = [file.unit for file in self._files]
        declared = {each.name.text for unit in units for each in unit.declarations if each.stage == CONSTANTS}
        hiding = declared & set(library(self._grammar).constants)
        if not hiding:
            return units
        own = {unit: {name for name in hiding if (False, name) in self._in_scope(unit)} for unit in units}
        words = {unit: {name for _, name in names_in(unit)} for unit in units}
        needed = {name for unit in units for name in (hiding - own[unit]) & words[unit]}
        renamer = Renamer(TEYJUS, set().union(*words.values()))
        primed = {name: renamer.with_prime(name) for name in sorted(needed)}
        return [
            renamed(self._grammar, unit, {name: primed[name] for name in needed & own[unit]})
            for unit in units
        ]

    def text(self, dialect: str, name: str = "bundled") -> str:
        return DIALECTS[dialect].heading("module", name) + self.body(dialect)

    def body(self, dialect: str) -> str:
        """The text, but for its `module` statement."""
        if dialect != ELPI.name:
            parts = [without_structure(unit) for unit in self._units_apart()]
        else:
            units = [file.unit for file in self._files]
            writer = ElpiWriter(self._grammar, units, self._loaded().specialised_predicates())
            parts = [_for_elpi(file, writer) for file in self._files]
        return "\n\n".join(part.strip() for part in parts if part.strip()) + "\n"

    def teyjus_files(self, name: str) -> dict[str, str]:
        """Teyjus compiles no module without a signature. This one repeats every declaration."""
        lines = [line + "\n" for unit in self._units_apart() for line in declarations(unit)]
        signature = TEYJUS.heading("sig", name) + "".join(dict.fromkeys(lines))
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
