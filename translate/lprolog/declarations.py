"""Entering `kind`, `type`, `typeabbrev` and fixity declarations in a scope."""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i64

from translate.lprolog import parser as syntax
from translate.lprolog.limits import Undecided
from translate.lprolog.parser import Node, fault, quoted
from translate.lprolog.scanner import NAME
from translate.lprolog.scope import Kind, Scope, Symbol, hidden_types, is_variable_name, read_type
from translate.lprolog.store import Store
from translate.lprolog.terms import NOTHING, PLAIN, Fixity, Term, bound, constant, new_atom, rigid
from translate.lprolog.unify import unify

MAX_PRECEDENCE: Final = 255

# Declarations take effect in this order, wherever they stand in their files.
KINDS: Final = 0
ABBREVIATIONS: Final = 1
CONSTANTS: Final = 2
FIXITIES: Final = 3


@final
class Declaration:
    """One name of a declaration. `detail` is its kind, type or precedence, if it has one."""

    def __init__(self, keyword: str, name: Node, detail: Node | None, parameters: list[Node]) -> None:
        self.keyword = keyword
        self.name = name
        self.detail = detail
        self.parameters = parameters
        self.stage = CONSTANTS
        if keyword == "kind" or keyword == "localkind":
            self.stage = KINDS
        elif keyword == "typeabbrev":
            self.stage = ABBREVIATIONS
        elif "fix" in keyword:
            self.stage = FIXITIES


def declarations_in(statement: Node) -> list[Declaration]:
    parts = statement.children()
    detail = parts[1] if len(parts) > 1 else None
    names = [parts[0]] if parts[0].kind == NAME else parts[0].children()
    if statement.text != "typeabbrev":
        return [Declaration(statement.text, name, detail, []) for name in names]
    if parts[0].kind == syntax.FUNCTION_TYPE or names[0].kind != NAME:
        raise fault("lp-syntax", "the name of the abbreviation was expected", parts[0])
    return [Declaration(statement.text, names[0], detail, names[1:])]


@final
class Declarer:
    """Adds declarations to a scope. A name may be declared again, but only in the same way."""

    def __init__(self, scope: Scope, level: i64) -> None:
        self.scope = scope
        self.library = scope.library()
        self.level = level
        self.store = Store()

    def declare(self, declaration: Declaration) -> None:
        name = declaration.name
        detail = declaration.detail
        if is_variable_name(name.text):
            message = f"{quoted(name.text)} is a variable's name: it starts with a capital or `_`"
            raise fault("lp-declaration", message, name)
        self.store.settle()
        try:
            if detail is None:
                return
            if declaration.stage == KINDS:
                self._kind(name, _arity(detail))
            elif declaration.stage == ABBREVIATIONS:
                self._abbreviation(name, declaration.parameters, detail)
            elif declaration.stage == CONSTANTS:
                self._constant(name, read_type(self.store, self.scope, detail, {}, True, 0))
            else:
                self._fixity(name, declaration.keyword, detail)
        except Undecided as limit:
            raise fault("lp-limit", f"in this declaration, {limit}", name) from None

    def _earlier_kind(self, name: Node) -> Kind | None:
        earlier = self.scope.kind(name.text)
        if earlier is None or earlier is not self.library.kinds.get(name.text):
            return earlier
        if name.text == "o":
            raise fault("lp-reserved", "`o` is built in, and cannot be declared", name)
        return None

    def _kind(self, name: Node, arity: i64) -> None:
        earlier = self._earlier_kind(name)
        if earlier is None:
            body = rigid(new_atom(name.text, 0, PLAIN), [bound(index) for index in range(arity)])
            self.scope.kinds[name.text] = Kind(arity, body, False)
        elif earlier.arity != arity or earlier.abbreviation:
            raise fault("lp-declaration", f"{quoted(name.text)} is already declared with another kind", name)

    def _abbreviation(self, name: Node, parameters: list[Node], definition: Node) -> None:
        variables: dict[str, Term] = {}
        for parameter in parameters:
            if parameter.kind != NAME or not is_variable_name(parameter.text) or parameter.text in variables:
                raise fault("lp-declaration", "a parameter must be a new type variable", parameter)
            variables[parameter.text] = bound(len(variables))
        body = read_type(self.store, self.scope, definition, variables, True, 0)
        if len(variables) > len(parameters):
            raise fault("lp-declaration", "this has a type variable that is not a parameter", definition)
        earlier = self._earlier_kind(name)
        if earlier is None:
            self.scope.kinds[name.text] = Kind(len(parameters), body, True)
        elif earlier.arity != len(parameters) or not unify(self.store, earlier.body, body, 0):
            raise fault("lp-declaration", f"{quoted(name.text)} is already declared as another type", name)

    def _earlier_constant(self, name: Node) -> Symbol | None:
        """A declaration hides a constant of the library, unless that is part of the language."""
        earlier = self.scope.constant(name.text)
        if (
            earlier is None
            or self.scope is self.library
            or earlier is not self.library.constants.get(name.text)
        ):
            return earlier
        if earlier.reserved:
            raise fault("lp-reserved", f"{quoted(name.text)} is built in, and cannot be declared", name)
        return None

    def _constant(self, name: Node, type: Term) -> None:
        earlier = self._earlier_constant(name)
        if earlier is None:
            symbol = Symbol(constant(new_atom(name.text, self.level, PLAIN)), type)
            symbol.hidden = hidden_types(type)
            symbol.term.atom.typed = symbol.hidden is not NOTHING
            self.scope.constants[name.text] = symbol
        elif not unify(self.store, earlier.type, type, 0):
            raise fault("lp-declaration", f"{quoted(name.text)} is already declared with another type", name)

    def _fixity(self, name: Node, keyword: str, precedence: Node) -> None:
        if len(precedence.text) > 9 or int(precedence.text) > MAX_PRECEDENCE:
            raise fault("lp-declaration", f"a precedence is at most {MAX_PRECEDENCE}", precedence)
        symbol = self._earlier_constant(name)
        if symbol is None:
            raise fault("lp-undeclared", f"{quoted(name.text)} has no `type` declaration", name)
        fixity = Fixity(keyword, int(precedence.text))
        earlier = symbol.fixity
        if earlier is not None and (earlier.keyword != keyword or earlier.precedence != fixity.precedence):
            message = f"{quoted(name.text)} is already declared `{earlier.keyword} {earlier.precedence}`"
            raise fault("lp-declaration", message, name)
        symbol.fixity = symbol.term.atom.fixity = fixity


def _arity(kind: Node) -> i64:
    """The number of arrows in `type -> ... -> type`."""
    arity: i64 = 0
    while True:
        kind = _unbracketed(kind)
        parts = kind.children()
        first = _unbracketed(parts[0]) if kind.kind == syntax.FUNCTION_TYPE else kind
        if first.text != "type":
            raise fault("lp-kind", "a kind is `type`, `type -> type`, and so on", first)
        if first is kind:
            return arity
        kind = parts[1]
        arity += 1


def _unbracketed(node: Node) -> Node:
    while node.kind == syntax.SEQUENCE and node.first is node.last and node.first is not None:
        node = node.first
    return node
