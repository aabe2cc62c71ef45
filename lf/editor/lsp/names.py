"""The names in force at a point of a development, by the rules of the modules, from the outlines alone.

Nothing is copied here: `L.cons` is the `cons` of the signature of `L`, so each part has its own meaning.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from lf.outlining.outline import CLOSING, FAMILY, SIGNATURE, STRUCTURE, VIEW, Declared, Entry
from lf.outlining.words import Role, Word, words_of
from lf.syntax.source import Source
from lf.syntax.tree import is_uppercase

# Three kinds of name, which do not hide each other.
CONSTANTS, STRUCTURES, MODULES = range(3)
_KIND_OF_SORT = {STRUCTURE: STRUCTURES, SIGNATURE: MODULES, VIEW: MODULES}
_KINDS_OF_ROLE = {
    Role.NAME: (CONSTANTS,),
    Role.MEMBER: (CONSTANTS,),
    Role.SUBSTRUCTURE: (STRUCTURES,),
    Role.SIGNATURE: (MODULES,),
    Role.MORPHISM: (STRUCTURES, MODULES),
}
_INCLUDING = ("%include", "%meta")


@dataclass(eq=False)
class Table:
    """The names of a signature, or those of a scope. A structure does not export those that are `opened`."""

    kinds: tuple[dict[str, Declared], ...] = field(default_factory=lambda: ({}, {}, {}))
    includes: dict[Declared, Table] = field(default_factory=dict)
    opened: set[str] = field(default_factory=set)

    def find(self, kind: int, name: str) -> Declared | None:
        found = self.kinds[kind].get(name)
        for signature, table in self.includes.items():
            found = found or (signature if kind == MODULES and signature.name == name else None)
            found = found or table.kinds[kind].get(name)
        return found

    def copy(self) -> Table:
        return Table(tuple([dict(each) for each in self.kinds]))


class _Frame(NamedTuple):
    """Within the braces that `head` opens. `own` is the signature's table, and `domain` what is assigned."""

    head: Entry | None
    scope: Table
    own: Table | None
    domain: Table | None


class Part(NamedTuple):
    """A word, or what stands between the full stops of a qualified one."""

    start: int
    end: int
    declared: Declared | None


class Names:
    """`clashes` counts the names that the loader would refuse as declared twice, or as ambiguous."""

    def __init__(self) -> None:
        self.clashes = 0
        self._frames = [_Frame(None, Table(), None, None)]
        self._tables: dict[Declared, Table] = {}  # of a signature, and the domain of a structure or view
        self._defined_families: set[Declared] = set()
        self._included: set[Declared] = set()

    @property
    def scope(self) -> Table:
        return self._frames[-1].scope

    @property
    def meanings(self) -> dict[str, Declared]:
        """Of the unqualified constants and blocks."""
        return self._frames[-1].scope.kinds[CONSTANTS]

    @property
    def is_assigning(self) -> bool:
        """Whether this is between the braces of a structure or a view."""
        head = self._frames[-1].head
        return head is not None and head.is_assigning

    def enter(self, statement: Entry | None) -> None:
        """Before each statement. In broken text, braces may end with no `}`."""
        parent = None if statement is None else statement.parent
        while self._frames[-1].head is not parent and len(self._frames) > 1:
            self._frames.pop()

    def add(self, source: Source, statement: Entry) -> None:
        if statement.is_modular:
            self._add_modular(statement, words_of(source.text, statement))
            return
        for declared in statement.declared:
            if declared.heads:
                self.settle_sort(declared)
            self._declare(declared.name, declared)

    def settle_sort(self, declared: Declared) -> None:
        """While the names are those before its statement."""
        heads = [self.constant(head) for head in declared.heads]
        if any(head is not None and self.sort_of(head) == FAMILY for head in heads):
            self._defined_families.add(declared)

    def sort_of(self, declared: Declared) -> str:
        return FAMILY if declared in self._defined_families else declared.sort

    def constant(self, name: str) -> Declared | None:
        if "." not in name:
            return self.meanings.get(name)
        return self._path(self.scope, name.split("."), (CONSTANTS,))[-1]

    def meaning(self, word: Word, statement: Entry) -> Declared | None:
        return self.parts(word, statement)[-1].declared

    def parts(self, word: Word, statement: Entry) -> list[Part]:
        if word.role is Role.DECLARED:
            declared = next(each for each in statement.declared if each.start == word.start)
            return [Part(word.start, word.end, declared)]
        if word.role not in _KINDS_OF_ROLE:
            return [Part(word.start, word.end, None)]
        names = word.text.split(".")
        kinds = _KINDS_OF_ROLE[word.role]
        if statement.keyword == "%worlds" and word.role is Role.NAME:
            kinds = (CONSTANTS, STRUCTURES, MODULES)  # `%worlds (b) L.` names an instance
        readings = [self._path(table, names, kinds) for table in self.tables_for(word, statement)]
        parts, start = [], word.start
        for name, meaning in zip(names, max(readings, key=_length), strict=True):
            parts.append(Part(start, start + len(name), meaning))
            start += len(name) + 1
        return parts

    def is_variable(self, word: Word) -> bool:
        if word.role is Role.NAME:
            is_known = word.text in self.meanings or "." in word.text
            return not is_known and is_uppercase(word.text)
        return word.role in (Role.BINDER, Role.BOUND, Role.PATTERN)

    def tables_for(self, word: Word, statement: Entry) -> list[Table]:
        """Where the word's first part is sought."""
        if word.role in (Role.MEMBER, Role.SUBSTRUCTURE):
            domain = self._table_of(word.within, statement) if word.within else self._frames[-1].domain
            return [domain or Table()]
        after = self._table_of(word.within, statement) if word.within else None
        return [self.scope] if after is None else [after, self.scope]

    def members(self, table: Table, qualifier: str) -> list[Declared]:
        """What can follow the qualifier and a full stop."""
        owner = self._path(table, qualifier.split("."), (STRUCTURES, MODULES))[-1]
        inner = None if owner is None else self._tables.get(owner)
        if owner is None or inner is None or owner.sort == VIEW:
            return []
        hidden = inner.opened if owner.sort == STRUCTURE else ()
        own = [each for kind in inner.kinds for name, each in kind.items() if name not in hidden]
        return own + list(inner.includes)

    def _path(self, table: Table, names: list[str], kinds: tuple[int, ...]) -> list[Declared | None]:
        """A meaning for each name, as far as there is one."""
        meanings: list[Declared | None] = [None] * len(names)
        readings: dict[Table, list[Declared | None]] = {table: []}
        for number, name in enumerate(names):
            is_last = number == len(names) - 1
            onward: dict[Table, list[Declared | None]] = {}
            for here, before in readings.items():
                for kind in kinds if is_last else (STRUCTURES, MODULES):
                    found = here.find(kind, name)
                    if found is not None and meanings[number] is None:
                        meanings[: number + 1] = [*before, found]
                    if found is not None and found in self._tables:
                        onward.setdefault(self._tables[found], [*before, found])
            readings = onward
        return meanings

    def _table_of(self, word: Word, statement: Entry) -> Table | None:
        declared = self.meaning(word, statement)
        return None if declared is None else self._tables.get(declared)

    def _declare(self, name: str, declared: Declared) -> None:
        frame, kind = self._frames[-1], _KIND_OF_SORT.get(declared.sort, CONSTANTS)
        frame.scope.kinds[kind][name], hidden = declared, frame.scope.kinds[kind].get(name)
        if frame.own is not None:
            self.clashes += name != "-" and name in frame.own.kinds[kind]
            frame.own.kinds[kind][name] = declared
        elif kind != CONSTANTS:
            self.clashes += hidden is not None

    def _add_modular(self, statement: Entry, words: list[Word]) -> None:
        frame = self._frames[-1]
        opened = [(each, self.meaning(each, statement)) for each in words if each.role is Role.MEMBER]
        if statement.keyword == CLOSING:
            if len(self._frames) > 1 and frame.head is statement.parent:
                self._frames.pop()
            if statement.parent is not None and statement.parent.keyword != "%sig":
                self._declare_module(statement.parent)
        elif statement.keyword == "%sig":
            own = Table()
            self._tables.update(dict.fromkeys(statement.declared, own))
            self._declare_module(statement)
            if statement.opens:
                self._frames.append(_Frame(statement, frame.scope.copy(), own, None))
        elif statement.keyword in ("%struct", "%view"):
            self._add_morphism(statement, words)
        elif statement.keyword in _INCLUDING:
            for word in [each for each in words if each.role is Role.SIGNATURE][:1]:
                self._include(self.meaning(word, statement), frame.scope, frame.own)
        else:
            return
        self._open(statement, words, opened)

    def _add_morphism(self, statement: Entry, words: list[Word]) -> None:
        named = [each for each in words if each.role in (Role.SIGNATURE, Role.MORPHISM)]
        domain = self._table_of(named[0], statement) if named else None
        if domain is not None:
            self._tables.update(dict.fromkeys(statement.declared[:1], domain))
        if not statement.opens:
            self._declare_module(statement)
            return
        scope = self.scope
        if statement.keyword == "%view":
            scope = scope.copy()
            for word in named[1:]:
                self._include(self.meaning(word, statement), scope, None)
            if len(named) == 2 and (codomain := self._table_of(named[1], statement)) is not None:
                for outer, inner in zip(scope.kinds, codomain.kinds, strict=True):
                    outer.update(inner)
        self._frames.append(_Frame(statement, scope, None, domain))

    def _declare_module(self, statement: Entry) -> None:
        for declared in statement.declared[:1]:
            if declared.sort in _KIND_OF_SORT:
                self._declare(declared.name, declared)

    def _include(self, signature: Declared | None, scope: Table, own: Table | None) -> None:
        """An included name hides no declared one."""
        table = None if signature is None else self._tables.get(signature)
        if signature is None or table is None or table is own:
            return
        homes = {**table.includes, signature: table}
        if own is not None:
            own.includes.update(homes)
        for home in homes.values():
            for outer, inner in zip(scope.kinds, home.kinds, strict=True):
                for name, declared in inner.items():
                    present = outer.setdefault(name, declared)
                    self.clashes += present is not declared and present in self._included and name != "-"
                    self._included.add(declared)

    def _open(self, statement: Entry, words: list[Word], opened: list[tuple[Word, Declared | None]]) -> None:
        """A name that is opened as it is stays the same declaration, so that a renaming reaches it."""
        aliases = {each.within: each for each in words if each.role is Role.DECLARED}
        for word, member in opened:
            alias = self.meaning(aliases[word], statement) if word in aliases else None
            if alias is not None and member is not None and self.sort_of(member) == FAMILY:
                self._defined_families.add(alias)
            declared = alias or member
            if declared is not None:
                self._declare(declared.name, declared)
                if (own := self._frames[-1].own) is not None:
                    own.opened.add(declared.name)


def _length(reading: list[Declared | None]) -> int:
    return sum(each is not None for each in reading)
