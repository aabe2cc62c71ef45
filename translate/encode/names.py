"""Names for constants and variables. Two things in scope together never get the same one."""

from __future__ import annotations

from typing import Final, final

from lf.kernel.terms import SHARED_SIZE, App, Head, Lam, Pi, Term, Var
from translate.encode.definitions import Entry
from translate.encode.dialects import Dialect, Renamer, Role, is_plain

# What a translated program, or a question to an engine, declares for itself.
OWN_NAMES: Final = frozenset(
    "ltm ltp ltype hasltype well_typed main checks checks_from checking usable "
    "lfkit@ask lfkit@goal lfkit@judge lfkit@say lfkit@search".split()
)


def comment_text(text: str) -> str:
    """Source text for a `%` comment: printable ASCII, on one line."""
    return text.encode("unicode_escape").decode("ascii")


def _given_to_variables(entries: list[Entry]) -> set[Head]:
    """The constants that head an argument of a variable, whose type a type checker may not know yet."""
    found: set[Head] = set()
    seen: set[Term] = set()
    waiting = [term for entry in entries for term in (entry.classifier, entry.body) if term is not None]
    while waiting:
        term = waiting.pop()
        if term.size >= SHARED_SIZE:
            if term in seen:
                continue
            seen.add(term)
        if isinstance(term, Pi):
            waiting += [term.domain, term.body]
        elif isinstance(term, Lam):
            waiting.append(term.body)
        else:
            waiting.extend(term.args)
            for argument in term.args if isinstance(term, Var) else ():
                while isinstance(argument, Lam):
                    argument = argument.body
                if isinstance(argument, App):
                    found.add(argument.head)
    return found


@final
class Names:
    """A constant keeps its name if that is legal and no later constant has it. Others end in a prime."""

    def __init__(self, entries: list[Entry], dialect: Dialect, families_are_kinds: bool) -> None:
        self.of: dict[Head, str] = {}
        self.taken: set[str] = set(OWN_NAMES | dialect.reserved)
        self.renamer = Renamer(dialect, self.taken)
        last = {entry.symbol.name: entry for entry in entries}
        is_overloading = any(name in dialect.reserved_from[Role.ATOM] for name in last)
        untyped = _given_to_variables(entries) if is_overloading else set()
        for name, entry in last.items():
            role = Role.KIND if families_are_kinds and entry.constant.is_family else Role.DATA
            if entry.constant in untyped:
                role = Role.FUNCTION if isinstance(entry.classifier, Pi) else Role.ATOM
            if not entry.is_unfolded and self.renamer.keep(name, role):
                self.of[entry.constant] = name
        for entry in entries:
            if not entry.is_unfolded and entry.constant not in self.of:
                self.of[entry.constant] = self.renamer.with_prime(entry.symbol.name)

    def derived(self, prefix: str, family: Head) -> str:
        """A name for one of a family's predicates."""
        return self.predicate(prefix + self.of[family])

    def predicate(self, name: str) -> str:
        """This name if it is free, and else one like it."""
        return name if self.renamer.keep(name, Role.FUNCTION) else self.renamer.with_prime(name)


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
