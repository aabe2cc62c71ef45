"""Shows from its clauses that a relation is a total function: one clause fits any input, and it ends."""

from __future__ import annotations

from itertools import permutations, product
from typing import Final, TypeAlias, final

from lf.prove.functions.proofs import Law
from lf.prove.functions.terms import (
    Equation,
    Op,
    Statement,
    Substitution,
    Term,
    Unsuitable,
    replace,
    subterms,
    variables,
)
from lf.syntax.scope import Symbol

_MAX_DECISIONS: Final = 2000
_MAX_ORDERS: Final = 2000


@final
class Clause:
    """The `head` and `premises` pair a call with its output, as written. The `law` has the calls nested.

    `arguments` are the constant's explicit ones: a variable, or the place of a premise.
    """

    def __init__(
        self, symbol: Symbol, head: Equation, premises: list[Equation], arguments: list[Term | int]
    ) -> None:
        self.symbol: Final = symbol
        self.head: Final = head
        self.premises: Final = premises
        self.arguments: Final = arguments
        known: Substitution = {}
        guards: list[Equation] = []
        nested: list[Equation] = []
        _bind(head[0], known)
        for call, output in premises:
            call = _nested(call, known)
            if output.index >= 0 and output not in known:
                known[output] = call
                nested.append((call, call))
            else:
                _bind(output, known)
                guards.append((call, output))
                nested.append((call, output))
        self.meanings: Final = known  # of each variable, in those of the law
        self.nested: Final = nested  # a premise that is no guard has its own call for an output
        self.law: Final = Law(Statement(guards, head[0], _nested(head[1], known)))


def _bind(pattern: Term, known: Substitution) -> None:
    if pattern in known:
        raise Unsuitable
    if pattern.index >= 0:
        known[pattern] = pattern
    for arg in pattern.args:
        _bind(arg, known)


def _nested(term: Term, known: Substitution) -> Term:
    if not set(variables([term])) <= set(known):
        raise Unsuitable
    return replace(term, known)


@final
class Decision:
    """Looks at the `subject`, a term over numbered slots, of which the first are the function's inputs.

    The arguments of its constructor fill the next slots. A leaf has the `clause`, and its variables' `slots`.
    """

    def __init__(self, subject: Term | None, clause: Clause | None, slots: Substitution) -> None:
        self.subject: Final = subject
        self.clause: Final = clause
        self.slots: Final = slots
        self.branches: dict[Op, Decision] = {}
        self.result: Final[Term | None] = (
            None if clause is None else replace(clause.law.statement.right, slots)
        )


@final
class _Row:
    """A clause that may still fit: terms over slots with the patterns to meet, and guards not yet reached."""

    def __init__(
        self, clause: Clause, tests: list[Equation], guards: list[Equation], slots: Substitution
    ) -> None:
        self.clause = clause
        self.slots = dict(slots)
        self.tests: dict[Term, Term] = {}
        self.guards: list[Equation] = []
        for subject, pattern in tests:
            if pattern.index >= 0:
                self.slots[pattern] = subject
            else:
                self.tests[subject] = pattern
        for call, pattern in guards:
            if set(variables([call])) <= set(self.slots):
                if self.tests.setdefault(replace(call, self.slots), pattern) is not pattern:
                    raise Unsuitable
            else:
                self.guards.append((call, pattern))

    def given(self, subject: Term, value: Term) -> _Row | None:
        pattern = self.tests.get(subject)
        if pattern is None:
            return self
        if pattern.op is not value.op:
            return None
        rest = [(each, wanted) for each, wanted in self.tests.items() if each is not subject]
        return _Row(
            self.clause, list(zip(value.args, pattern.args, strict=True)) + rest, self.guards, self.slots
        )


@final
class Definition:
    """`output` is a place among the relation's arguments.

    The functions of a `group` call each other, with less in the inputs that each one's `order` lists.
    """

    def __init__(self, op: Op, output: int, clauses: list[Clause]) -> None:
        self.op: Final = op
        self.output: Final = output
        self.clauses: Final = clauses
        self.group: list[Definition] = []
        self.order: list[int] = []
        self._decisions = 0
        slots = op.pattern(0).args
        rows = [
            _Row(each, list(zip(slots, each.head[0].args, strict=True)), each.law.statement.premises, {})
            for each in clauses
        ]
        self.decision: Final[Decision] = self._decide(rows, len(slots))

    def _decide(self, rows: list[_Row], slots: int) -> Decision:
        self._decisions += 1
        if not rows or self._decisions > _MAX_DECISIONS:
            raise Unsuitable
        subjects = list(rows[0].tests)
        if not subjects:
            if len(rows) > 1:
                raise Unsuitable
            return Decision(None, rows[0].clause, rows[0].slots)
        shared = [each for each in subjects if all(each in row.tests for row in rows)]
        subject = (shared or subjects)[0]
        decision = Decision(subject, None, {})
        for constructor in subject.op.sort.constructors:
            value = constructor.pattern(slots)
            fitting = [row.given(subject, value) for row in rows]
            left = [row for row in fitting if row is not None]
            decision.branches[constructor] = self._decide(left, slots + len(value.args))
        return decision


Definitions: TypeAlias = dict[Op, Definition]


def order_recursion(definitions: Definitions) -> None:
    """Gives each definition its group and its order."""
    reached = {op: _reached(op, definitions) for op in definitions}
    for op, definition in definitions.items():
        if not definition.group:
            group = [
                each for other, each in definitions.items() if other in reached[op] and op in reached[other]
            ]
            for member, order in zip(group, _orders(group), strict=True):
                member.group, member.order = group, order


def _reached(start: Op, definitions: Definitions) -> list[Op]:
    found = [start]
    for op in found:
        for clause in definitions[op].clauses:
            for call, _ in clause.premises:
                if call.op not in found:
                    found.append(call.op)
    return found


def _orders(group: list[Definition]) -> list[list[int]]:
    places = {each.op: at for at, each in enumerate(group)}
    recursion = [
        (clause.head[0], call)
        for each in group
        for clause in each.clauses
        for call, _ in clause.nested
        if call.op in places
    ]
    tried = 0
    for length in range(4):
        for choice in product(*[permutations(range(len(each.op.inputs)), length) for each in group]):
            orders = [list(each) for each in choice]
            tried += 1
            if tried > _MAX_ORDERS:
                raise Unsuitable
            if all(_falls(a, orders[places[a.op]], b, orders[places[b.op]]) for a, b in recursion):
                return orders
    raise Unsuitable


def _falls(head: Term, order: list[int], call: Term, call_order: list[int]) -> bool:
    for before, after in zip(order, call_order, strict=True):
        if head.args[before] is not call.args[after]:
            return call.args[after] in subterms([head.args[before]])
    return False
