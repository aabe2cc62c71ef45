"""Terms. Types are terms too, since they are unified at run time.

Every term is a node of one class with at most two children. Compiled code then tests a term's
class with one comparison, and no traversal loops over a list:

    RIGID   `atom` applied to `number` arguments: none, `left`, or `left` and `right`. Past two,
            `right` is a RIGID node of the atom MORE that holds all but the first.
    VAR     an unbound logic variable, made when the store's stamp was `number`
    REF     a logic variable bound to `left`, which has no loose index
    APPLY   `left`, which is not RIGID, applied to the arguments of the MORE node `right`
    LAM     an abstraction with body `left`; `number` counts its uses as a variable's value
    BOUND   the de Bruijn index `number`
    SLOT    in a compiled clause, the variable in position `number` of the environment
    FIRST   the same, at its first occurrence

`loose` counts the binders that a term needs around it. `reach` is the greatest level of a constant
in the term; it is at least FLEXIBLE if the term may hold a variable or a redex, and at least SLOTTED
if it holds a slot. A variable's level is its `reach` less FLEXIBLE, and it may be bound only to terms
whose constants are of that level or lower.
"""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i64, mypyc_attr

RIGID: Final = 0
VAR: Final = 1
REF: Final = 2
APPLY: Final = 3
LAM: Final = 4
BOUND: Final = 5
SLOT: Final = 6
FIRST: Final = 7

FLEXIBLE: Final = 1 << 40
SLOTTED: Final = 1 << 50

# Exported constants and a query's variables are of level 0, so an answer cannot leak a constant
# that a module keeps to itself. Each `pi` adds a level.
MODULE_LEVEL: Final = 1

# What an atom means to the engine.
PLAIN: Final = 0
LITERAL: Final = 1
FUNCTION: Final = 2
PRIMITIVE: Final = 3
AND: Final = 4
OR: Final = 5
IF: Final = 6
IMPLIES: Final = 7
PI: Final = 8
SIGMA: Final = 9
NOT: Final = 10
EQUALS: Final = 11
TRUE: Final = 12
FALSE: Final = 13
CUT: Final = 14


@final
class Fixity:
    """`left` and `right` say whether an operand on that side may be of the same precedence."""

    def __init__(self, keyword: str, precedence: i64) -> None:
        self.keyword = keyword
        self.precedence = precedence
        self.prefix = keyword.startswith("prefix")
        self.postfix = keyword.startswith("postfix")
        self.left = keyword.endswith("l")
        self.right = keyword.endswith("r")


@final
class Atom:
    """A constant, a type constructor, a literal, or a name made by `pi`."""

    def __init__(self, name: str, level: i64, role: i64) -> None:
        self.name = name
        self.level = level
        self.role = role
        self.code: i64 = 0  # equal atoms have equal codes; no atom keeps 0
        self.typed = False  # whether a hidden first argument carries its type
        self.value: object = None  # a literal's value, or the predicate that a `pi` names
        self.fixity: Fixity | None = None


# Not `acyclic=True`: mypyc frees deep chains through the collector's header, which that would drop.
@final
@mypyc_attr(free_list_len=1)
class Term:
    atom: Atom
    left: Term
    right: Term

    def __init__(self, tag: i64, number: i64, loose: i64, reach: i64) -> None:
        self.tag = tag
        self.number = number
        self.loose = loose
        self.reach = reach


def new_atom(name: str, level: i64, role: i64) -> Atom:
    atom = Atom(name, level, role)
    atom.code = id(atom)
    return atom


def constant(atom: Atom) -> Term:
    term = Term(RIGID, 0, 0, atom.level)
    term.atom = atom
    return term


MORE: Final = new_atom("<arguments>", 0, PLAIN)
ARROW: Final = new_atom("->", 0, PLAIN)
ARROW.fixity = Fixity("infixr", 0)
NOTHING: Final = constant(new_atom("<nothing>", 0, PLAIN))


def literal(value: object) -> Term:
    atom = Atom("", 0, LITERAL)
    atom.value = value
    atom.code = hash(value) | 1
    return constant(atom)


def same_literal(one: Atom, other: Atom) -> bool:
    return one.role == LITERAL and other.role == LITERAL and one.value == other.value


def unary(atom: Atom, argument: Term) -> Term:
    reach = argument.reach
    term = Term(RIGID, 1, argument.loose, reach if reach > atom.level else atom.level)
    term.atom = atom
    term.left = argument
    return term


def branch(atom: Atom, count: i64, left: Term, right: Term) -> Term:
    """A RIGID node of two or more arguments."""
    loose = left.loose if left.loose > right.loose else right.loose
    reach = left.reach if left.reach > right.reach else right.reach
    term = Term(RIGID, count, loose, reach if reach > atom.level else atom.level)
    term.atom = atom
    term.left = left
    term.right = right
    return term


def rigid(atom: Atom, arguments: list[Term]) -> Term:
    count: i64 = len(arguments)
    if count == 0:
        return constant(atom)
    if count == 1:
        return unary(atom, arguments[0])
    rest = arguments[count - 1]
    position = count - 2
    while position > 0:
        rest = branch(MORE, count - position, arguments[position], rest)
        position -= 1
    return branch(atom, count, arguments[0], rest)


def arguments_of(term: Term) -> list[Term]:
    """The arguments of a RIGID node."""
    if term.number == 0:
        return []
    if term.number == 1:
        return [term.left]
    arguments: list[Term] = []
    while term.number > 2:
        arguments.append(term.left)
        term = term.right
    arguments.append(term.left)
    arguments.append(term.right)
    return arguments


def application(head: Term, spine: Term) -> Term:
    """An APPLY node, left unreduced."""
    reach = head.reach if head.reach > spine.reach else spine.reach
    if head.tag != BOUND and reach < FLEXIBLE:
        reach = FLEXIBLE
    term = Term(APPLY, 0, head.loose if head.loose > spine.loose else spine.loose, reach)
    term.left = head
    term.right = spine
    return term


def abstraction(body: Term) -> Term:
    term = Term(LAM, 0, body.loose, body.reach)
    if body.loose > 0:
        term.loose -= 1
    term.left = body
    return term


def bound(index: i64) -> Term:
    return Term(BOUND, index, index + 1, 0)


def arrow(domain: Term, target: Term) -> Term:
    return branch(ARROW, 2, domain, target)


def is_arrow(term: Term) -> bool:
    return term.tag == RIGID and term.atom is ARROW


def followed(term: Term) -> Term:
    while term.tag == REF:
        term = term.left
    return term
