"""Names for variables. None is that of a constant, or of another variable in scope."""

from __future__ import annotations

from typing import final

from translate.encode.dialects import is_plain
from translate.encode.names import Names


@final
class Variable:
    """A `logical` variable belongs to a clause, and is given a value when the clause is used."""

    def __init__(self, name: str, stem: str, logical: bool) -> None:
        self.name = name
        self.stem = stem
        self.logical = logical
        self.uses = 0


@final
class Variables:
    """The variables in scope, released in the reverse order of their making."""

    def __init__(self, names: Names) -> None:
        self._constants = names.taken
        self._stack: list[Variable] = []
        self._in_scope: set[str] = set()
        self._counts: dict[str, int] = {}
        self._plain: dict[str, str] = {}

    def depth(self) -> int:
        return len(self._stack)

    def fresh(self, wanted: str, logical: bool) -> Variable:
        stem = self._plain.get(wanted)
        if stem is None:
            stem = "".join([char for char in wanted if is_plain(char)]).lstrip("0123456789_'").rstrip("_")
            self._plain[wanted] = stem
        anonymous = not stem
        if anonymous:
            stem = "M" if logical else "x"
        elif logical and stem[0] >= "a":
            stem = stem[0].upper() + stem[1:]
        count = self._counts.get(stem, 0)
        self._counts[stem] = count + 1
        name = f"{stem}{count + 1}" if count or (anonymous and logical) else stem
        while name in self._in_scope or name in self._constants:
            name += "'"
        self._in_scope.add(name)
        variable = Variable(name, stem, logical)
        self._stack.append(variable)
        return variable

    def release(self, depth: int) -> None:
        while len(self._stack) > depth:
            variable = self._stack.pop()
            self._in_scope.remove(variable.name)
            self._counts[variable.stem] -= 1
