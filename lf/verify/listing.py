"""Shows a referee what was proved. Every argument is written out, and no two things look alike."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Final, final

from lf.kernel.terms import TYPE, App, Head, Lam, Pi, Term
from lf.verify.logic import OF_SIZES, Binder, Block, Statement
from lf.verify.reader import Development

# A term that shares its parts may be too large to write. Then none of its line is shown.
_MAX_CHARACTERS: Final = 1_000_000
_RESERVED: Final = "type -> <- _ | some block forall exists derivation in"


@final
class Listing:
    def __init__(self, development: Development) -> None:
        self._development = development
        self._taken = dict.fromkeys(_RESERVED.split(), 1)
        self._names: dict[Head | Block, str] = {TYPE.head: "type"}
        for constant in development.constants:
            self._names[constant] = self._unused(constant.name)
        self._room = _MAX_CHARACTERS

    def signature(self) -> Iterator[str]:
        for constant in self._development.constants:
            value = "" if constant.definition is None else f" = {self._term(constant.definition, [])}"
            yield self._line(self._names[constant], f" {self._term(constant.classifier, [])}{value}")

    def statements(self) -> Iterator[str]:
        """Each block is shown before the first statement in whose worlds it is."""
        for statement in self._development.statements:
            for block in statement.declared:
                if block not in self._names:
                    self._names[block] = self._unused(block.name)
                    scope: list[str] = []
                    some = self._binders(" some", block.binders[: block.some], scope)
                    entries = self._binders(" block", block.binders[block.some :], scope)
                    yield self._line(f"%block {self._names[block]}", some + entries)
            yield self._line(" ".join(map(_escaped, statement.name.split())), self._statement(statement))

    def _line(self, label: str, text: str) -> str:
        is_whole, self._room = self._room >= 0, _MAX_CHARACTERS
        return f"{label} :{text}." if is_whole else f"{label} : ... too long to show."

    def _statement(self, statement: Statement) -> str:
        scope: list[str] = []
        text = f" in ({' | '.join([self._names[block] for block in statement.declared])})"
        text += self._binders(" forall", statement.binders[: statement.inputs], scope)
        text += self._binders(" exists", statement.binders[statement.inputs :], scope)
        claims: list[str] = []
        if statement.judgement is not None:
            claims.append(f" derivation {self._term(statement.judgement, scope)}")
        for each in statement.conclusions:
            of = "%size " if each.relation in OF_SIZES else ""
            claims.append(f" {of}{scope[each.left]} {each.relation.value} {of}{scope[each.right]}")
        return text + " %and".join(claims)

    def _binders(self, keyword: str, binders: list[Binder], scope: list[str]) -> str:
        text = keyword if binders else ""
        for binder in binders:
            type_ = self._term(binder.type, scope)
            scope.append(self._local(binder.name, scope))
            text += f" {{{scope[-1]}:{type_}}}"
        return text

    def _term(self, term: Term, scope: list[str], is_operand: bool = False) -> str:
        self._room -= 1 + len(scope) // 16
        if self._room < 0:
            return ""
        if isinstance(term, Lam):
            name = self._local(term.name, scope)
            text = f"[{name}] {self._term(term.body, [*scope, name])}"
        elif isinstance(term, Pi) and term.binds:
            name = self._local(term.name, scope)
            text = f"{{{name}:{self._term(term.domain, scope)}}} {self._term(term.body, [*scope, name])}"
        elif isinstance(term, Pi):
            domain = self._term(term.domain, scope, isinstance(term.domain, Pi))
            text = f"{domain} -> {self._term(term.body, scope)}"
        else:
            text = self._names[term.head] if isinstance(term, App) else scope[-1 - term.index]
            self._room -= len(text)
            if not term.args:
                return text
            text = " ".join([text, *[self._term(arg, scope, True) for arg in term.args]])
        return f"({text})" if is_operand else text

    def _unused(self, name: str) -> str:
        """No name has a `%` inside it, so those that are made with one clash with none."""
        name = _escaped(name).replace("%", "\\25;")
        self._taken[name] = self._taken.get(name, 0) + 1
        return name if self._taken[name] == 1 else f"{name}%{self._taken[name]}"

    def _local(self, name: str, scope: list[str]) -> str:
        name = _escaped(name or "x").replace("%", "\\25;")
        self._room -= len(name)
        return f"{name}%%{len(scope)}" if name in self._taken or name in scope else name


def _escaped(name: str) -> str:
    """Only ASCII is shown as it is: other characters can be invisible, or look the same."""
    shown = [
        char if " " < char <= "~" and char not in ':.()[]{}"\\' else f"\\{ord(char):x};" for char in name
    ]
    return "".join(shown) or "\\;"
