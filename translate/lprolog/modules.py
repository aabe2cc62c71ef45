"""Modules and signatures: finding their files, and deciding which names they share."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Final, final

from lf.syntax.source import Source, SourceError, UnreadableFile, read_source
from translate.lprolog.compiler import head_fault, split_clauses
from translate.lprolog.database import Clause
from translate.lprolog.declarations import CONSTANTS, FIXITIES, Declaration, Declarer, declarations_in
from translate.lprolog.limits import MAX_MODULES, Undecided
from translate.lprolog.parser import Grammar, Node, Parser, quoted
from translate.lprolog.scope import Scope
from translate.lprolog.store import Store
from translate.lprolog.terms import MODULE_LEVEL, RIGID, Atom, Term, followed, is_arrow
from translate.lprolog.typecheck import Checker

_NAME_CHARACTERS: Final = frozenset("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-'")
_OF_PREDICATES: Final = ("exportdef", "useonly")


@final
class Unit:
    """A module or signature file, with its clauses yet to be parsed."""

    def __init__(self, grammar: Grammar, source: Source, is_signature: bool) -> None:
        self.source = source
        self.parser = Parser(grammar, source.text)
        self.declarations: list[Declaration] = []
        self.modules: list[Node] = []
        self.signatures: list[tuple[Node, bool]] = []  # with whether it is `use_sig`
        self.signature: Unit | None = None
        self.clauses: list[int] = []
        try:
            self._read(is_signature)
        except SourceError as error:
            error.source = source
            raise

    def _read(self, is_signature: bool) -> None:
        statements, self.clauses = self.parser.outline()
        if is_signature and self.clauses:
            raise SourceError("lp-module", "a signature holds no clauses", self.clauses[0], self.clauses[0])
        for statement in statements:
            keyword = statement.text
            names = statement.children()[0].children()
            if keyword == "module" or keyword == "sig":
                if statement is not statements[0] or (self.clauses and self.clauses[0] < statement.start):
                    raise self.fault(
                        "lp-module", f"`{keyword}` must be the file's first statement", statement
                    )
                if (keyword == "sig") != is_signature or len(names) > 1:
                    wanted = "sig" if is_signature else "module"
                    raise self.fault("lp-module", f"`{wanted} NAME.` was expected", statement)
            elif keyword == "accum_sig" or keyword == "use_sig":
                self.signatures.extend([(name, keyword == "use_sig") for name in names])
            elif is_signature and keyword in ("accumulate", "import", "local", "localkind"):
                raise self.fault("lp-module", f"`{keyword}` belongs in a module, not a signature", statement)
            elif keyword == "accumulate" or keyword == "import":
                self.modules.extend(names)
            else:
                self.declarations.extend(declarations_in(statement))

    def fault(self, code: str, message: str, node: Node) -> SourceError:
        return SourceError(code, message, node.start, node.end, self.source)


# Declarations in order, each once, with the file that holds it.
Interface = dict[Declaration, Unit]


@final
class Loader:
    """Loads one module and all that it accumulates, from `files` or else from the first of `folders`.

    A module shares with the one that accumulates it exactly the names in its interface: those of its
    signature, or, if it has none, all that it does not declare `local`.
    """

    def __init__(self, grammar: Grammar, folders: list[str], files: Mapping[str, str]) -> None:
        self.grammar = grammar
        self.folders = folders
        self.files = files
        self.units: dict[str, Unit] = {}
        self.interfaces: dict[Unit, Interface] = {}
        self.open: list[Unit] = []
        self.loaded: set[tuple[Unit, tuple[object, ...]]] = set()
        self.clauses: list[Clause] = []

    def load(self, source: Source, signature: Source | None, program: Scope) -> Scope:
        """The names that the module adds to the program's. Its clauses are left in `clauses`."""
        unit = Unit(self.grammar, source, False)
        if signature is not None:
            unit.signature = Unit(self.grammar, signature, True)
        self.units[os.path.basename(source.name)] = unit
        exported = Scope(program)
        self._declare(self._interface(unit), exported, 0)
        inside = self._load(unit, Scope(exported))
        exported.private = set(inside.constants)
        return exported

    def _find(self, user: Unit, name: Node, extension: str) -> Unit:
        if not _NAME_CHARACTERS.issuperset(name.text):
            message = f"{quoted(name.text)} is not a module's name: use letters, digits, `_`, `-` and `'`"
            raise user.fault("lp-module", message, name)
        file = name.text + extension
        if file not in self.units:
            if len(self.units) >= 2 * MAX_MODULES:
                raise _too_many(user, name)
            try:
                source = self._source(file, self.folders)
                if source is None:
                    where = "beside this one" + " or on the search path" * (len(self.folders) > 1)
                    raise UnreadableFile(f"there is no file {quoted(file)} {where}")
                beside = [os.path.dirname(source.name)] if self.folders else []
                signature = self._source(name.text + ".sig", beside) if extension == ".mod" else None
            except UnreadableFile as error:
                raise user.fault("lp-module", str(error), name) from None
            self.units[file] = Unit(self.grammar, source, extension == ".sig")
            if signature is not None:
                own = self.units.get(name.text + ".sig")
                if own is None or own.source.name != signature.name:
                    own = Unit(self.grammar, signature, True)
                    self.units.setdefault(name.text + ".sig", own)
                self.units[file].signature = own
        unit = self.units[file]
        if unit in self.open:
            raise user.fault("lp-module", f"{quoted(name.text)} accumulates itself", name)
        return unit

    def _source(self, file: str, folders: list[str]) -> Source | None:
        return Source(file, self.files[file]) if file in self.files else read_from(folders, file)

    def _own(self, unit: Unit) -> Interface:
        """The declarations that a file makes or takes from others."""
        self.open.append(unit)
        found: Interface = {}
        for name, _ in unit.signatures:
            found.update(self._interface(self._find(unit, name, ".sig")))
        for name in unit.modules:
            found.update(self._interface(self._find(unit, name, ".mod")))
        for declaration in unit.declarations:
            found[declaration] = unit
        self.open.pop()
        return found

    def _interface(self, unit: Unit) -> Interface:
        if unit.signature is not None:
            return self._interface(unit.signature)
        if unit not in self.interfaces:
            local = {_named(each) for each in unit.declarations if each.keyword.startswith("local")}
            own = self._own(unit)
            self.interfaces[unit] = {each: own[each] for each in own if _named(each) not in local}
        return self.interfaces[unit]

    def _declare(self, declarations: Interface, scope: Scope, level: int) -> None:
        declarer = Declarer(scope, level)
        for stage in range(FIXITIES + 1):
            for declaration, unit in declarations.items():
                if declaration.stage == stage:
                    try:
                        declarer.declare(declaration)
                    except SourceError as error:
                        error.source = unit.source
                        raise

    def _load(self, unit: Unit, scope: Scope) -> Scope:
        """`scope` already has the module's interface."""
        interface = self._interface(unit)
        own = self._own(unit)
        shared = {_named(each) for each in interface}
        for each in unit.declarations:
            if each.keyword.startswith("local") and _named(each) in shared:
                message = f"{quoted(each.name.text)} is in the signature, so it cannot be local"
                raise unit.fault("lp-module", message, each.name)
        self._declare({each: own[each] for each in own if each not in interface}, scope, MODULE_LEVEL)
        for each, holder in (own | interface).items():
            name = each.name.text
            symbol = scope.constant(name)
            if (scope.kind(name) if each.stage < CONSTANTS else symbol) is None:
                raise holder.fault("lp-undeclared", f"{quoted(name)} has no declaration", each.name)
            if (
                symbol is not None
                and each.keyword in _OF_PREDICATES
                and not _is_predicate(symbol.type, scope)
            ):
                message = f"{quoted(name)} cannot be `{each.keyword}`: its type does not end in `o`"
                raise holder.fault("lp-declaration", message, each.name)
        self.open.append(unit)
        for node in unit.modules:
            self._accumulate(unit, node, scope)
        self.open.pop()
        self._read_clauses(unit, scope, self._closed(unit, scope))
        return scope

    def _accumulate(self, user: Unit, name: Node, outer: Scope) -> None:
        unit = self._find(user, name, ".mod")
        scope = Scope(outer.library())
        for declaration in self._interface(unit):
            text = declaration.name.text
            kind = outer.kind(text)
            symbol = outer.constant(text)
            if declaration.stage < CONSTANTS and kind is not None:
                scope.kinds[text] = kind
            elif declaration.stage >= CONSTANTS and symbol is not None:
                scope.constants[text] = symbol
        # A module reached twice over the same constants would only repeat its answers.
        shared: list[object] = [*scope.kinds.values(), *scope.constants.values()]
        if (unit, tuple(shared)) not in self.loaded:
            if len(self.loaded) >= MAX_MODULES:
                raise _too_many(user, name)
            self.loaded.add((unit, tuple(shared)))
            self._load(unit, scope)

    def _closed(self, unit: Unit, scope: Scope) -> dict[Atom, str]:
        """The predicates that the module may not add clauses to, each with the reason."""
        reasons = [(each, "is `useonly`") for each in self._interface(unit) if each.keyword == "useonly"]
        if unit.signature is None:
            reasons = []
        reasons += [(each, "is `useonly`") for each in unit.declarations if each.keyword == "useonly"]
        others = [self._find(unit, name, ".mod") for name in unit.modules]
        for file in [unit] if unit.signature is None else [unit, unit.signature]:
            others += [self._find(file, name, ".sig") for name, use in file.signatures if use]
        for other in others:
            reason = f"is `exportdef` in {os.path.basename(other.source.name)}"
            reasons += [(each, reason) for each in self._interface(other) if each.keyword == "exportdef"]
        closed: dict[Atom, str] = {}
        for declaration, reason in reasons:
            symbol = scope.constant(declaration.name.text)
            if symbol is not None:
                closed[symbol.term.atom] = reason
        return closed

    def _read_clauses(self, unit: Unit, scope: Scope, closed: dict[Atom, str]) -> None:
        store = Store()
        checker = Checker(store, scope, MODULE_LEVEL)
        for offset in unit.clauses:
            try:
                node = unit.parser.clause(offset)
                formula = checker.goal(node)
            except SourceError as error:
                error.source = unit.source
                raise
            store.settle()
            try:
                clauses = split_clauses(store, formula)
            except Undecided as limit:
                raise unit.fault("lp-limit", f"in this clause, {limit}", node) from None
            for clause in clauses:
                message = head_fault(clause)
                if not message and clause.head.atom in closed:
                    atom = clause.head.atom
                    message = f"{quoted(atom.name)} {closed[atom]}, so this module cannot define it"
                if message:
                    raise unit.fault("lp-clause", message, node)
                clause.take_arguments(clause.head)
                self.clauses.append(clause)


def read_from(folders: list[str], file: str) -> Source | None:
    """The file in the first folder that has it."""
    for folder in folders:
        source = read_beside(os.path.join(folder, file))
        if source is not None:
            return source
    return None


def read_beside(path: str) -> Source | None:
    """A file that a program asks for by name, if there is one. It must really be in that folder."""
    if not os.path.lexists(path):
        return None
    if not os.path.isfile(path):
        raise UnreadableFile(f"{path} is not a regular file")
    if os.path.dirname(os.path.realpath(path)) != os.path.realpath(os.path.dirname(path)):
        raise UnreadableFile(f"{path} is a link out of its folder; copy the file there")
    return read_source(path)


def _named(declaration: Declaration) -> tuple[bool, str]:
    """Kinds and constants have separate names."""
    return declaration.stage < CONSTANTS, declaration.name.text


def _is_predicate(type: Term, scope: Scope) -> bool:
    type = followed(type)
    while is_arrow(type):
        type = followed(type.right)
    return type.tag == RIGID and type.atom is scope.library().kinds["o"].body.atom


def _too_many(user: Unit, name: Node) -> SourceError:
    return user.fault("lp-limit", f"a program accumulates at most {MAX_MODULES:,} modules", name)
