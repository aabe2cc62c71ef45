"""Compiled clauses, and the indexes that find them: the program's, and those assumed by `=>`."""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i64

from translate.lprolog.terms import LITERAL, MODULE_LEVEL, NOTHING, RIGID, Atom, Term

# Instructions.
CALL: Final = 0  # `predicate`, on the arguments `first`, `second` and `rest`
RETURN: Final = 1
BACKTRACK: Final = 2
SOLVE: Final = 3  # the goal `first`, known only at run time
MATCH: Final = 4  # build `first`, and match `second` against it
COMMIT: Final = 5
ENTER: Final = 6  # put a new constant in slot `number`
LEAVE: Final = 7  # end the scope of `number` constants
ASSUME: Final = 8  # `clause`, closed over the values of `templates`
ASSUME_TERM: Final = 9  # the clauses in `first`, known only at run time
RETRACT: Final = 10  # end the scope of the latest ASSUME or ASSUME_TERM
BRANCH: Final = 11  # make the variables `templates`, and leave `alternative` as a choice
NEGATE: Final = 12  # leave `alternative` as a choice, which REFUTE removes
REFUTE: Final = 13
INITIALISE: Final = 14  # make the variable `first`
PRIMITIVE_CALL: Final = 15  # the built-in goal `first`
SKIP: Final = 16
UNIFY: Final = 17  # build `first` and `second`, and unify them
ANSWER: Final = 18

_SCANNED_CLAUSES: Final = 8


@final
class Instruction:
    next: Instruction
    alternative: Instruction
    predicate: Predicate
    clause: Clause
    templates: list[Term]

    def __init__(self, operation: i64) -> None:
        self.operation = operation
        self.number: i64 = 0
        self.first = NOTHING
        self.second = NOTHING
        self.rest = NOTHING


@final
class Premise:
    """The goals that guard a clause, innermost first, each under its own number of `pi`s."""

    def __init__(self, goal: Term, binders: i64, outer: Premise | None) -> None:
        self.goal = goal
        self.binders = binders
        self.outer = outer


@final
class Clause:
    """`head`, under `binders` quantifiers, holds if the premises do. It is compiled when first tried.

    Arguments are passed as three terms: `rest` is the third, or a MORE node of all past the second.
    The codes are those of the atoms that head these three, and 0 where anything may match.
    """

    body: Instruction
    predicate: Predicate
    captures: list[Term]  # the slots that an enclosing clause fills

    def __init__(self, head: Term, binders: i64, premises: Premise | None) -> None:
        self.head = head
        self.binders = binders
        self.premises = premises
        self.position: i64 = 0
        self.size: i64 = -1  # of its environment; negative until compiled
        self.first = NOTHING
        self.second = NOTHING
        self.rest = NOTHING
        self.first_code: i64 = 0
        self.second_code: i64 = 0
        self.rest_code: i64 = 0

    def take_arguments(self, head: Term) -> None:
        self.first = first_argument(head)
        self.second = second_argument(head)
        self.rest = other_arguments(head)
        self.first_code = code_of(self.first)
        self.second_code = code_of(self.second)
        self.rest_code = code_of(self.rest)


def first_argument(goal: Term) -> Term:
    return goal.left if goal.number > 0 else NOTHING


def second_argument(goal: Term) -> Term:
    return NOTHING if goal.number < 2 else goal.right if goal.number == 2 else goal.right.left


def other_arguments(goal: Term) -> Term:
    return goal.right.right if goal.number > 2 else NOTHING


def code_of(term: Term) -> i64:
    if term.tag == RIGID:  # a conditional expression would box the code
        return term.atom.code
    return 0


def key_of(atom: Atom) -> object:
    return atom.value if atom.role == LITERAL else atom


@final
class Predicate:
    """A predicate's clauses, hashed on the atom that heads the first visible argument."""

    def __init__(self, atom: Atom, arity: i64, namesake: Predicate | None) -> None:
        self.typed = atom.typed
        self.arity = arity
        self.namesake = namesake  # of another arity, which a constant of type `A` can have
        self.clauses: list[Clause] = []
        self.hashed = False
        self.keyed: dict[object, list[Clause]] = {}
        self.unkeyed: list[Clause] = []
        self.merged: dict[object, list[Clause]] = {}
        self.assumed: Assumption | None = None
        self.assumed_by_key: dict[object, Assumption] = {}
        self.assumed_unkeyed: i64 = 0
        self.assumed_on_constants: i64 = 0

    def add(self, clause: Clause) -> None:
        clause.position = len(self.clauses)
        self.clauses.append(clause)
        self.hashed = len(self.clauses) > _SCANNED_CLAUSES
        argument = clause.second if self.typed else clause.first
        if argument.tag == RIGID:
            self.keyed.setdefault(key_of(argument.atom), []).append(clause)
        else:
            self.unkeyed.append(clause)
        self.merged.clear()

    def clauses_for(self, atom: Atom) -> list[Clause]:
        key = key_of(atom)
        keyed = self.keyed.get(key)
        if keyed is None:
            return self.unkeyed
        if not self.unkeyed:
            return keyed
        merged = self.merged.get(key)
        if merged is None:
            merged = self.merged[key] = sorted(keyed + self.unkeyed, key=_position)
        return merged


def _position(clause: Clause) -> int:
    return clause.position


@final
class Database:
    def __init__(self) -> None:
        self.declared: dict[Atom, Predicate] = {}
        self.registers: list[Term] = []  # as many as the largest clause compiled has variables

    def add(self, clauses: list[Clause]) -> None:
        for clause in clauses:
            self.predicate(clause.head).add(clause)

    def predicate(self, goal: Term) -> Predicate:
        """The predicate of an atomic goal. That of a constant made by `pi` lives as long as the constant."""
        atom = goal.atom
        first = self.declared.get(atom) if atom.level <= MODULE_LEVEL else atom.value
        known = first if isinstance(first, Predicate) else None
        predicate = known
        while predicate is not None:
            if predicate.arity == goal.number:
                return predicate
            predicate = predicate.namesake
        made = Predicate(atom, goal.number, known)
        if atom.level <= MODULE_LEVEL:
            self.declared[atom] = made
        else:
            atom.value = made
        return made


@final
class Assumption:
    """A clause assumed by `=>`, and through `outer` all that are in scope with it.

    The predicates' tables describe one such context at a time; `switch_context` moves them to
    another. The links to older assumptions never change, so a choice point need only keep one.
    """

    def __init__(
        self, clause: Clause, values: list[Term], key: Atom | None, outer: Assumption | None
    ) -> None:
        self.clause = clause
        self.values = values
        self.key = key
        self.outer = outer
        self.depth: i64 = 1
        if outer is not None:
            self.depth += outer.depth
        self.scope_start = outer  # the context to go back to when the `=>` that made this ends
        self.older: Assumption | None = None  # of the same predicate
        self.older_with_key: Assumption | None = None

    def install(self) -> None:
        predicate = self.clause.predicate
        self.older = predicate.assumed
        predicate.assumed = self
        atom = self.key
        if atom is None:
            predicate.assumed_unkeyed += 1
            return
        key = key_of(atom)
        self.older_with_key = predicate.assumed_by_key.get(key)
        predicate.assumed_by_key[key] = self
        if atom.level <= MODULE_LEVEL:
            predicate.assumed_on_constants += 1

    def remove(self) -> None:
        predicate = self.clause.predicate
        predicate.assumed = self.older
        atom = self.key
        if atom is None:
            predicate.assumed_unkeyed -= 1
            return
        older = self.older_with_key
        if older is None:
            del predicate.assumed_by_key[key_of(atom)]
        else:
            predicate.assumed_by_key[key_of(atom)] = older
        if atom.level <= MODULE_LEVEL:
            predicate.assumed_on_constants -= 1


def switch_context(current: Assumption | None, wanted: Assumption | None) -> None:
    missing: list[Assumption] | None = None
    while current is not wanted:
        if current is not None and (wanted is None or current.depth >= wanted.depth):
            current.remove()
            current = current.outer
        elif wanted is not None:
            if missing is None:
                missing = []
            missing.append(wanted)
            wanted = wanted.outer
    while missing:
        missing.pop().install()
