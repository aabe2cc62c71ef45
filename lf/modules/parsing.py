"""Reads the statements of the module language. Their terms are left to the parser of twelf.lark.

    statement  ::= %sig name = {   |   } .   |   %read "path" .
                 | %view name : name -> name* = {   |   %view name : name -> name* = morphism .
                 | %struct name : name [= { assignment* } | = morphism] [opens] .
                 | %struct name = morphism [opens] .
                 | %include name [opens] .   |   %meta name [opens] .
    assignment ::= name := term .   |   %struct name := morphism .   |   %include morphism .
    opens      ::= %open (name [%as name])*
    morphism   ::= name+

The body of a signature or a view is read a statement at a time, as its fixities are not known before.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Final

from lf.syntax import scanner
from lf.syntax.parser import Parser
from lf.syntax.scanner import Scanner
from lf.syntax.source import SourceError
from lf.syntax.statements import Fixity
from lf.syntax.tree import Name, Node

_ONLY_IN_1_7: Final = "it belongs to the modules of Twelf 1.7.1, which differ from those of its module branch"
_UNSUPPORTED: Final = {
    "%namespace": "signatures have no URIs here; use %read",
    "%rel": "there are no logical relations",
    "%implicit": "each morphism must be written out",
    "%where": _ONLY_IN_1_7,
    "%open": "it can only end a %struct or an %include, as in `%struct s : S %open a b.`",
}


def _unsupported(what: str, reason: str, start: int, end: int) -> SourceError:
    """Some Twelf reads it, so the input may well be right."""
    return SourceError("unsupported", f"{what} is not supported: {reason}", start, end)


@dataclass
class ConstantAssignment:
    name: Name
    term: Node


@dataclass
class MorphismAssignment:
    """With no `name` it is an %include."""

    name: Name | None
    morphism: list[Name]


Assignment = ConstantAssignment | MorphismAssignment


@dataclass
class Opened:
    name: Name
    alias: Name


@dataclass
class Head:
    """A statement that starts with `keyword`. It is filled in as it is read, for the sake of recovery."""

    keyword: str
    name: Name
    domain: Name | None = None
    codomain: list[Name] = field(default_factory=list)
    morphism: list[Name] = field(default_factory=list)
    assignments: list[Assignment] = field(default_factory=list)
    opened: list[Opened] = field(default_factory=list)


class Reader:
    """For one statement. It looks at a token only when asked to, so it never scans past the statement."""

    def __init__(self, text: str, position: int, fixities: dict[str, Fixity]) -> None:
        self.end = position  # of what has been taken
        self.head: Head | None = None
        self._tokens = Scanner(text, position)
        self._fixities = fixities
        self._kind: int | None = None

    @property
    def kind(self) -> int:
        """Of the next token."""
        if self._kind is None:
            self._kind = self._tokens.advance()
        return self._kind

    def peek(self) -> Name:
        _ = self.kind
        tokens = self._tokens
        return Name(tokens.text[tokens.start : tokens.end], tokens.start, tokens.end)

    def statement(self) -> Head:
        keyword = self._take()
        self._refuse_unsupported(keyword)
        if keyword.text == "%as":
            raise keyword.error("unexpected-token", "%as can only follow a name after %open")
        if keyword.text == "%read":
            head = self.head = Head("%read", self._expect(scanner.STRING, "a path in double quotes"))
            self._expect(scanner.DOT, "`.`")
            return head
        self._refuse_unsupported(self.peek())
        is_inclusion = keyword.text in ("%include", "%meta")
        head = self.head = Head(keyword.text, self._name() if is_inclusion else self._new_name())
        if keyword.text == "%sig":
            self._expect(scanner.EQUAL, "`=`")
            if self.kind == scanner.ID:
                word = self.peek()
                raise _unsupported("a second name for a signature", _ONLY_IN_1_7, word.start, word.end)
            self._expect(scanner.LBRACE, "`{`")
        elif keyword.text == "%view":
            self._view(head)
        else:
            if not is_inclusion:
                self._structure(head)
            self._opened(head)
        return head

    def closing(self) -> None:
        self._take()
        self._expect(scanner.DOT, "`.` after the `}`")

    def assignment(self) -> Assignment:
        keyword = self.peek().text
        if keyword in ("%struct", "%include"):
            self._take()
            name = self._assigned() if keyword == "%struct" else None
            morphism = self._morphism()
            self._expect(scanner.DOT, "`.`")
            return MorphismAssignment(name, morphism)
        if self.kind != scanner.ID:
            raise self._unexpected("an assignment such as `c := M.`, or `}`")
        name = self._assigned()
        start = self.end
        depth = 0
        while self.kind not in (scanner.DOT, scanner.END):
            depth += (self.kind == scanner.LBRACE) - (self.kind == scanner.RBRACE)
            if depth < 0:
                raise self._unexpected("`.` after the assignment")
            self._take()
        stop = self.peek().end
        term = Parser(self._tokens.text[:stop], self._fixities, start).term()
        self._expect(scanner.DOT, "`.`")
        return ConstantAssignment(name, term)

    def _view(self, head: Head) -> None:
        self._expect(scanner.COLON, "`:`")
        head.domain = self._name()
        if self.peek().text != "->":
            raise self._unexpected("`->`")
        self._take()
        while self.kind == scanner.ID:
            head.codomain.append(self._take())
        self._expect(scanner.EQUAL, "`=`")
        if not self._skip(scanner.LBRACE):
            head.morphism = self._morphism()
            self._expect(scanner.DOT, "`.`")

    def _structure(self, head: Head) -> None:
        if self._skip(scanner.COLON):
            if self.kind == scanner.LBRACE:
                word = self.peek()
                raise _unsupported("a signature with no name", _ONLY_IN_1_7, word.start, word.end)
            head.domain = self._name()
            if not self._skip(scanner.EQUAL):
                return
            if self._skip(scanner.LBRACE):
                while not self._skip(scanner.RBRACE):
                    head.assignments.append(self.assignment())
                return
        else:
            self._expect(scanner.EQUAL, "`:` or `=`")
        head.morphism = self._morphism()

    def _opened(self, head: Head) -> None:
        if self.peek().text == "%where":
            self._refuse_unsupported(self.peek())
        if self.peek().text != "%open":
            self._expect(scanner.DOT, "`%open` or `.`")
            return
        self._take()
        while self.kind == scanner.ID:
            name = self._take()
            alias = Name(name.text.rpartition(".")[2], name.start, name.end)
            if self.peek().text == "%as":
                self._take()
                alias = self._new_name()
            head.opened.append(Opened(name, alias))
        self._expect(scanner.DOT, "a name or `.`")

    def _assigned(self) -> Name:
        name = self._name()
        self._expect(scanner.COLON, "`:=`")
        self._expect(scanner.EQUAL, "`:=` and a space" if self.peek().text.startswith("=") else "`:=`")
        return name

    def _morphism(self) -> list[Name]:
        names = [self._expect(scanner.ID, "a structure or a view")]
        while self.kind == scanner.ID:
            names.append(self._take())
        return names

    def _name(self) -> Name:
        return self._expect(scanner.ID, "a name")

    def _new_name(self) -> Name:
        name = self._name()
        if "." in name.text:
            raise name.error("unexpected-token", f"a new name cannot have a `.` in it, as `{name.text}` does")
        return name

    def _refuse_unsupported(self, word: Name) -> None:
        if word.text in _UNSUPPORTED:
            raise _unsupported(word.text, _UNSUPPORTED[word.text], word.start, word.end)

    def _take(self) -> Name:
        word = self.peek()
        self._kind, self.end = None, word.end
        return word

    def _skip(self, kind: int) -> bool:
        is_there = self.kind == kind
        if is_there:
            self._take()
        return is_there

    def _expect(self, kind: int, what: str) -> Name:
        if self.kind != kind:
            raise self._unexpected(what)
        return self._take()

    def _unexpected(self, what: str) -> SourceError:
        if self.kind == scanner.END:
            message = f"expected {what}, found the end of the text"
            return SourceError("unexpected-token", message, max(self.end - 1, 0), self.end)
        word = self.peek()
        message = f"expected {what}, found `{word.text}`"
        if self.kind == scanner.LBRACE and self._tokens.text[: word.start].endswith("="):
            message += "\nA `=` needs a space before it, or else it is part of the name."
        return word.error("unexpected-token", message)


def end_of_faulty(text: str, start: int) -> int:
    """Past the first full stop outside the statement's braces; or just before a `}` that it did not open."""
    tokens, depth = Scanner(text, start), 0
    while (kind := tokens.advance_past_errors()) != scanner.END:
        depth += (kind == scanner.LBRACE) - (kind == scanner.RBRACE)
        if depth < 0 and tokens.start > start:
            return tokens.start
        if kind == scanner.DOT and depth <= 0:
            break
    return tokens.end
