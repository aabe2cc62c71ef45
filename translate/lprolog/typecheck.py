"""Type inference, which also turns syntax into terms."""

from __future__ import annotations

import math
from typing import Final, final

from mypy_extensions import i64

from lf.kernel.depth import SAFE_DEPTH
from lf.syntax.source import SourceError
from translate.lprolog import parser as syntax
from translate.lprolog import scanner as tokens
from translate.lprolog.arithmetic import INTEGER_BITS
from translate.lprolog.limits import MAX_TYPE_EFFORT, Undecided, nesting_limit
from translate.lprolog.operators import group
from translate.lprolog.parser import Node, fault, quoted, too_nested
from translate.lprolog.printing import Printer
from translate.lprolog.reduce import substitute
from translate.lprolog.scope import Scope, Symbol, is_variable_name, read_type
from translate.lprolog.store import Store
from translate.lprolog.terms import (
    FLEXIBLE,
    MORE,
    NOTHING,
    RIGID,
    VAR,
    Atom,
    Fixity,
    Term,
    abstraction,
    application,
    arguments_of,
    arrow,
    bound,
    branch,
    followed,
    is_arrow,
    literal,
    rigid,
    unary,
)
from translate.lprolog.unify import unify

_WITHHELD: Final = frozenset(
    "open_in open_out open_append open_string open_socket close_in close_out system getenv time".split()
)


@final
class Checker:
    """Checks one formula at a time. Free variables become logic variables of `level`, and types of 0."""

    def __init__(self, store: Store, scope: Scope, level: i64) -> None:
        self.store = store
        self.scope = scope
        self.library = scope.library()
        self.level = level
        self.names: dict[str, Symbol] = {}  # variables in scope, and the constants met so far
        self.variables: dict[str, Term] = {}
        self.type_variables: dict[str, Term] = {}
        self.overloaded: list[tuple[Node, Symbol, Term]] = []
        self.indices: list[Term] = []
        self.binders: i64 = 0
        self.found = NOTHING  # the type of the latest name or literal
        self.effort: i64 = 0

    def goal(self, node: Node) -> Term:
        return self.formula(node, self.library.kinds["o"].body)

    def formula(self, node: Node, expected: Term) -> Term:
        for name in self.variables:
            del self.names[name]
        self.variables.clear()
        self.type_variables.clear()
        self.overloaded.clear()
        self.effort = 0
        try:
            term = self._check(node, expected, 0)
        except Undecided as limit:
            raise fault("lp-limit", f"in finding the types here, {limit}", node) from None
        for use, symbol, instance in self.overloaded:
            operand = followed(instance.left)
            if operand.tag != VAR and not self._is_one_of(operand, symbol.overloads):
                shown = self._printer().show(operand)
                message = f"{quoted(use.text)} works on {' or '.join(symbol.overloads)}, not on {shown}"
                raise fault("lp-type", message, use)
        return term

    def _is_one_of(self, type: Term, names: tuple[str, ...]) -> bool:
        return type.atom.name in names and type.atom is self.library.kinds[type.atom.name].body.atom

    def _check(self, node: Node, expected: Term, depth: i64) -> Term:
        if depth > SAFE_DEPTH and depth > nesting_limit():
            raise too_nested(node.start, node.end)
        if node.kind == syntax.SEQUENCE:
            node = self._grouped(node)
        kind = node.kind
        if kind == tokens.NAME:
            term = self._name(node)
        elif kind == syntax.APPLICATION:
            return self._application(node, expected, depth)
        elif kind == syntax.ABSTRACTION:
            return self._abstraction(node, expected, depth)
        elif kind == syntax.LIST:
            return self._list(node, expected, depth)
        elif kind == syntax.ANNOTATION:
            inner, annotation = node.children()
            type = read_type(self.store, self.scope, annotation, self.type_variables, False, depth)
            self._expect(node, type, expected)
            return self._check(inner, type, depth + 1)
        elif kind == tokens.STRING:
            term = self._literal(node.text, "string")
        else:
            term = self._number(node)
        self._expect(node, self.found, expected)
        return term

    def _expect(self, node: Node, found: Term, expected: Term) -> None:
        if found is expected:
            return
        self.effort += self.store.settle()
        if self.effort > MAX_TYPE_EFFORT:
            raise Undecided(f"unification visits more than the limit of {MAX_TYPE_EFFORT:,} subterms")
        if not unify(self.store, found, expected, 0):
            printer = self._printer()
            message = f"this has type {printer.show(found)}, but {printer.show(expected)} is expected"
            if namesake := _namesake([found, expected]):
                is_built_in = namesake in self.library.kinds
                origin = "the built-in one and one that is declared" if is_built_in else "from two modules"
                message += f": two different kinds are both named {quoted(namesake)}, {origin}"
            raise fault("lp-type", message, node)

    def _printer(self) -> Printer:
        return Printer(self.store, 300, "A")

    def _grouped(self, sequence: Node) -> Node:
        """The sequence as one node that is not a sequence. An operator on its own is a plain name."""
        while sequence.kind == syntax.SEQUENCE:
            item = sequence.first
            assert item is not None
            if item.next is None:
                sequence = item
                continue
            if not self._has_operator(item):
                sequence.kind = syntax.APPLICATION
                break
            items = sequence.children()
            return group(items, [self._fixity(each) for each in items])
        return sequence

    def _has_operator(self, item: Node | None) -> bool:
        while item is not None:
            if self._fixity(item) is not None:
                return True
            item = item.next
        return False

    def _fixity(self, node: Node) -> Fixity | None:
        if node.kind != tokens.NAME:
            return None
        symbol = self._lookup(node.text)
        return None if symbol is None else symbol.fixity

    def _lookup(self, name: str) -> Symbol | None:
        symbol = self.names.get(name)
        if symbol is None:
            symbol = self.scope.constant(name)
            if symbol is not None:
                self.names[name] = symbol
        return symbol

    def _name(self, node: Node) -> Term:
        symbol = self._lookup(node.text)
        if symbol is None:
            return self._new_name(node)
        self.found = symbol.type
        if symbol.binder >= 0:
            return self.indices[self.binders - 1 - symbol.binder]
        if symbol.type.loose == 0:
            return symbol.term
        instances = [self.store.variable(0) for _ in range(symbol.type.loose)]
        self.found = substitute(self.store, symbol.type, instances, 0, 0)
        if symbol.overloads:
            self.overloaded.append((node, symbol, self.found))
        if symbol.hidden is NOTHING:
            return symbol.term
        return unary(symbol.term.atom, substitute(self.store, symbol.hidden, instances, 0, 0))

    def _new_name(self, node: Node) -> Term:
        name = node.text
        if not is_variable_name(name):
            if name[0] in "-~" and name[1:].isdigit():
                return self._number(node)
            raise self._undeclared(node)
        variable = self.store.variable(self.level)
        self.found = self.store.variable(0)
        if name != "_":
            self.variables[name] = variable
            self.names[name] = Symbol(variable, self.found)
        return variable

    def _undeclared(self, node: Node) -> SourceError:
        name = quoted(node.text)
        if node.text in self.scope.private:
            return fault("lp-undeclared", f"{name} is local to its module; list it in the signature", node)
        if node.text in _WITHHELD:
            message = f"{name} is not provided: a program cannot reach files, commands or the environment"
            return fault("lp-undeclared", message, node)
        return fault("lp-undeclared", f"{name} has no `type` declaration", node)

    def _literal(self, value: object, type: str) -> Term:
        self.found = self.library.kinds[type].body
        return literal(value)

    def _number(self, node: Node) -> Term:
        if node.kind == tokens.REAL:
            if math.isfinite(float(node.text)):
                return self._literal(float(node.text), "real")
        else:
            digits = node.text.lstrip("-~0") or "0"
            if len(digits) < 20 and int(digits).bit_length() <= INTEGER_BITS:
                return self._literal(int(digits) if node.kind == tokens.INTEGER else -int(digits), "int")
        raise fault("lp-limit", "this number does not fit in 64 bits", node)

    def _application(self, node: Node, expected: Term, depth: i64) -> Term:
        head = self._head(node)
        if head.kind == tokens.NAME:
            function = self._name(head)
            type = self.found
        else:
            type = self.store.variable(0)
            function = self._check(head, type, depth + 1)
        # Types flow inwards where they can, or each level of a deep term would be checked for occurrences.
        target = _target(type, head.next) if type.reach >= FLEXIBLE else NOTHING
        if target is not NOTHING:
            self._expect(node, target, expected)
        arguments: list[Term] = []
        if function.tag == RIGID and function.number > 0:
            arguments = arguments_of(function)
        argument = head.next
        while argument is not None:
            if not is_arrow(type):
                type = self._as_arrow(type)
                if type is NOTHING:
                    raise fault("lp-type", self._too_many(head), argument)
            arguments.append(self._check(argument, type.left, depth + 1))
            type = type.right
            argument = argument.next
        if target is NOTHING:
            self._expect(node, type, expected)
        if function.tag == RIGID:
            return rigid(function.atom, arguments)
        return application(function, rigid(MORE, arguments))

    def _head(self, node: Node) -> Node:
        """The function of an application, followed by all its arguments: `(f a) b` is `f a b`."""
        head = node.first
        assert head is not None
        while head.kind == syntax.SEQUENCE:
            inner = self._grouped(head)
            first = inner.first
            last = inner.last
            if inner.kind != syntax.APPLICATION or first is None or last is None:
                inner.next = head.next
                return inner
            last.next = head.next
            head = first
        return head

    def _too_many(self, head: Node) -> str:
        return f"one argument too many for {quoted(head.text) if head.kind == tokens.NAME else 'this term'}"

    def _as_arrow(self, type: Term) -> Term:
        type = followed(type)
        if type.tag != VAR:
            return type if is_arrow(type) else NOTHING
        function = arrow(self.store.variable(0), self.store.variable(0))
        self.store.bind(type, function)
        return function

    def _abstraction(self, node: Node, expected: Term, depth: i64) -> Term:
        binder = node.first
        body = node.last
        assert binder is not None and body is not None
        type = self._as_arrow(expected)
        if type is NOTHING:
            raise fault(
                "lp-type", f"this is a function, but {self._printer().show(expected)} is expected", node
            )
        while binder.kind != tokens.NAME:
            parts = binder.children()
            if binder.kind == syntax.ANNOTATION:
                written = read_type(self.store, self.scope, parts[1], self.type_variables, False, depth)
                self._expect(binder, written, type.left)
            elif binder.kind != syntax.SEQUENCE or len(parts) > 1:
                raise fault("lp-syntax", "only a name can stand before `\\`", binder)
            binder = parts[0]
        name = binder.text
        shadowed = self._lookup(name)
        if shadowed is not None and shadowed.reserved:
            raise fault(
                "lp-reserved", f"{quoted(name)} is built in, and cannot name a bound variable", binder
            )
        symbol = Symbol(NOTHING, followed(type.left))
        symbol.binder = self.binders
        if name != "_":
            self.names[name] = symbol
        if self.binders == len(self.indices):
            self.indices.append(bound(self.binders))
        self.binders += 1
        term = abstraction(self._check(body, type.right, depth + 1))
        self.binders -= 1
        if shadowed is not None:
            self.names[name] = shadowed
        elif name != "_":
            del self.names[name]
        return term

    def _list(self, node: Node, expected: Term, depth: i64) -> Term:
        element = self.store.variable(0)
        type = unary(self.library.kinds["list"].body.atom, element)
        self._expect(node, type, expected)
        parts = node.children()
        elements = [self._check(each, element, depth + 1) for each in _elements(parts[0])] if parts else []
        term = (
            self._check(parts[1], type, depth + 1) if len(parts) > 1 else self.library.constants["nil"].term
        )
        cons = self.library.constants["::"].term.atom
        for each in reversed(elements):
            term = branch(cons, 2, each, term)
        return term


def _target(type: Term, argument: Node | None) -> Term:
    """What a function type gives after these arguments, or NOTHING if that is not yet known."""
    while argument is not None:
        type = followed(type)
        if not is_arrow(type):
            return NOTHING
        type = type.right
        argument = argument.next
    return type


def _elements(sequence: Node) -> list[Node]:
    """The parts of a sequence between its commas."""
    elements: list[Node] = []
    current: Node | None = None
    for item in sequence.children():
        item.next = None
        if item.kind == tokens.NAME and item.text == ",":
            if current is None or item is sequence.last:
                raise fault("lp-syntax", "an element of the list is missing at this comma", item)
            current = None
            continue
        if current is None:
            current = Node(syntax.SEQUENCE, "", item.start, item.end)
            elements.append(current)
        current.add(item)
        current.end = item.end
    return elements


def _namesake(types: list[Term]) -> str:
    """A name that two different kinds in these types have, if there is one."""
    named: dict[str, Atom] = {}
    seen: set[Term] = set()
    while types:
        type = followed(types.pop())
        if type.tag == RIGID and type not in seen:
            seen.add(type)
            if named.setdefault(type.atom.name, type.atom) is not type.atom:
                return type.atom.name
            types += arguments_of(type)
    return ""
