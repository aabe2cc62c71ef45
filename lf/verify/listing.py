"""Shows a referee what was proved. Every argument is written out, and no two things look alike."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import Final, final

from lf.kernel.constants import Constant
from lf.kernel.terms import TYPE, App, Head, Lam, Pi, Term
from lf.verify.logic import AUXILIARY, OF_SIZES, Binder, Block, Statement
from lf.verify.reader import Development

# A term that shares its parts may be too large to write. Then none of its line is shown.
_MAX_CHARACTERS: Final = 1_000_000
_RESERVED: Final = "type -> <- _ | = < <= some block forall exists derivation in".split()


@final
class Listing:
    """A name that is declared twice has a mark such as `%1` wherever it stands."""

    def __init__(self, development: Development) -> None:
        self._development = development
        self.listed = [each for each in development.statements if not each.name.startswith(AUXILIARY)]
        blocks = list({block: None for each in self.listed for block in each.declared})
        named: list[Constant | Block] = [*development.constants, *blocks]
        self._uses = Counter([_plain(each.name) for each in named])
        self._names: dict[Head | Block, str] = {TYPE.head: "type"}
        seen: Counter[str] = Counter()
        for each in named:
            name = _plain(each.name)
            seen[name] += 1
            self._names[each] = name if self._uses[name] == 1 else f"{name}%{seen[name]}"
        self._shown: set[Block] = set()
        self._room = _MAX_CHARACTERS

    def signature(self, only: set[Constant] | None = None) -> Iterator[str]:
        for constant in [each for each in self._development.constants if only is None or each in only]:
            value = "" if constant.definition is None else f" = {self._term(constant.definition, [])}"
            yield self._line(self._names[constant], f" {self._term(constant.classifier, [])}{value}")

    def statements(self, only: list[Statement] | None = None) -> Iterator[str]:
        for statement in self.listed if only is None else only:
            yield from self._lines(statement)

    def _lines(self, statement: Statement) -> Iterator[str]:
        """The statement, after those of its blocks that have not been shown."""
        for block in statement.declared:
            if block not in self._shown:
                self._shown.add(block)
                scope: list[str] = []
                some = self._binders(" some", block.binders[: block.some], scope)
                entries = self._binders(" block", block.binders[block.some :], scope)
                yield self._line(f"%block {self._names[block]}", some + entries)
        yield self._line(self.label(statement), self._statement(statement))

    def label(self, statement: Statement) -> str:
        """The author's words. A name in them is marked as the statement's family is, or else by `%?`."""
        last = statement.judgement or (statement.binders[-1].type if statement.binders else TYPE)
        words: list[str] = []
        for word in statement.name.split():
            if self._uses[_plain(word)] < 2:
                words.append(_plain(word) if words else _escaped(word))
            elif isinstance(last, App) and last.head.name == word:
                words.append(self._names[last.head])
            else:
                words.append(f"{_plain(word)}%?")
        return " ".join(words)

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

    def _local(self, name: str, scope: list[str]) -> str:
        name = _plain(name or "x")
        self._room -= len(name)
        return f"{name}%%{len(scope)}" if name in self._uses or name in scope else name


def _plain(name: str) -> str:
    """No name is shown with a `%` of its own, or as a word of the listing's syntax."""
    if name in _RESERVED:
        return f"\\{ord(name[0]):x};{name[1:]}"
    return _escaped(name).replace("%", "\\25;")


def _escaped(name: str) -> str:
    """Only ASCII is shown as it is: other characters can be invisible, or look the same."""
    words = name.split(".")
    if len(words) > 1 and all(words):  # a qualified name: such a full stop cannot pass for the end of a line
        return ".".join([_escaped(word) for word in words])
    shown = [
        char if " " < char <= "~" and char not in ':.()[]{}"\\' else f"\\{ord(char):x};" for char in name
    ]
    return "".join(shown) or "\\;"
