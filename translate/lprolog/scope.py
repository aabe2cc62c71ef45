"""The names that a module can see, and what its declarations make of them."""

from __future__ import annotations

from typing import final

from mypy_extensions import i64

from lf.kernel.depth import SAFE_DEPTH
from translate.lprolog.limits import nesting_limit
from translate.lprolog.parser import FUNCTION_TYPE, SEQUENCE, Node, fault, quoted, too_nested
from translate.lprolog.reduce import substitute
from translate.lprolog.store import Store
from translate.lprolog.terms import (
    BOUND,
    MORE,
    NOTHING,
    RIGID,
    Fixity,
    Term,
    arguments_of,
    arrow,
    bound,
    is_arrow,
    rigid,
)


@final
class Kind:
    """A type constructor or abbreviation: `body` has an index for each of its parameters."""

    def __init__(self, arity: i64, body: Term, abbreviation: bool) -> None:
        self.arity = arity
        self.body = body
        self.abbreviation = abbreviation


@final
class Symbol:
    """What a name in a term stands for. A constant's `type` has an index for each type variable."""

    def __init__(self, term: Term, type: Term) -> None:
        self.term = term
        self.type = type
        self.hidden = NOTHING  # the types that the constant carries at run time
        self.fixity: Fixity | None = None
        self.binder: i64 = -1  # for a bound variable, the number of abstractions around its own
        self.reserved = False
        self.overloads: tuple[str, ...] = ()


@final
class Scope:
    """Names not found here are sought in `parent`."""

    def __init__(self, parent: Scope | None) -> None:
        self.parent = parent
        self.kinds: dict[str, Kind] = {}
        self.constants: dict[str, Symbol] = {}
        self.private: set[str] = set()  # names that a loaded module kept to itself, for messages

    def kind(self, name: str) -> Kind | None:
        found = self.kinds.get(name)
        return self.parent.kind(name) if found is None and self.parent is not None else found

    def constant(self, name: str) -> Symbol | None:
        found = self.constants.get(name)
        return self.parent.constant(name) if found is None and self.parent is not None else found

    def library(self) -> Scope:
        return self if self.parent is None else self.parent.library()


def is_variable_name(name: str) -> bool:
    first = ord(name[0])
    return 65 <= first <= 90 or first == 95


def read_type(
    store: Store, scope: Scope, node: Node, variables: dict[str, Term], scheme: bool, depth: i64
) -> Term:
    """The type written. A new type variable becomes the next index in a `scheme`, else a logic variable."""
    if depth > SAFE_DEPTH and depth > nesting_limit():
        raise too_nested(node.start, node.end)
    if node.kind == FUNCTION_TYPE:
        parts = node.children()
        domain = read_type(store, scope, parts[0], variables, scheme, depth + 1)
        return arrow(domain, read_type(store, scope, parts[1], variables, scheme, depth + 1))
    head = node
    arguments: list[Node] = []
    while head.kind == SEQUENCE:
        arguments.extend(reversed(head.children()))
        head = arguments.pop()
    arguments.reverse()
    if head.kind == FUNCTION_TYPE or is_variable_name(head.text):
        if arguments:
            raise fault("lp-kind", "only a type constructor can be applied to types", head)
        if head.kind == FUNCTION_TYPE:
            return read_type(store, scope, head, variables, scheme, depth + 1)
        name = f"_ {len(variables)}" if head.text == "_" else head.text
        if name not in variables:
            variables[name] = bound(len(variables)) if scheme else store.variable(0)
        return variables[name]
    kind = scope.kind(head.text)
    if kind is None:
        raise fault("lp-undeclared", f"the type {quoted(head.text)} has no `kind` declaration", head)
    if kind.arity != len(arguments):
        message = f"{quoted(head.text)} takes {kind.arity} type argument(s), and is given {len(arguments)}"
        raise fault("lp-kind", message, node)
    if not arguments:
        return kind.body
    values = [read_type(store, scope, argument, variables, scheme, depth + 1) for argument in arguments]
    values.reverse()
    return substitute(store, kind.body, values, 0, 0)


def hidden_types(scheme: Term) -> Term:
    """The type variables that the type of an application does not determine, or NOTHING.

    A constant carries these at run time. So two terms of one type that have the same head have
    arguments of the same types, and a clause applies only at the types that it was written for.
    """
    if scheme.loose == 0:
        return NOTHING
    target = scheme
    while is_arrow(target):
        target = target.right
    determined: set[int] = set()
    seen: set[Term] = set()
    pending = [target] if target.tag == RIGID else []
    while pending:
        part = pending.pop()
        if part.tag == BOUND:
            determined.add(part.number)
        elif part.loose > 0 and part not in seen:
            seen.add(part)
            pending.extend(arguments_of(part))
    hidden = [bound(index) for index in range(scheme.loose) if index not in determined]
    return NOTHING if not hidden else hidden[0] if len(hidden) == 1 else rigid(MORE, hidden)
