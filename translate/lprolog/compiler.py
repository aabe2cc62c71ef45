"""From formulas to clauses, and from clauses and goals to instructions."""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i64

from lf.kernel.depth import SAFE_DEPTH
from translate.lprolog import database as code
from translate.lprolog import terms
from translate.lprolog.database import Clause, Database, Instruction, Premise
from translate.lprolog.limits import RunError, check_depth
from translate.lprolog.reduce import body_of, head_normal
from translate.lprolog.store import Store
from translate.lprolog.templates import first_slot, slot
from translate.lprolog.terms import APPLY, BOUND, FLEXIBLE, LAM, NOTHING, PLAIN, RIGID, VAR, Term

# Types hold no constant made by `pi`. Their variables stay at level 0, so that none is ever raised.
_ALL_LEVELS: Final = 1 << 39


def split_clauses(store: Store, formula: Term) -> list[Clause]:
    """The clauses that a formula asserts, in order. Their heads are yet to be checked."""
    clauses: list[Clause] = []
    pending = [Clause(formula, 0, None)]
    while pending:
        clause = pending.pop()
        while True:
            store.effort += 1
            store.check_effort()
            head = clause.head = head_normal(store, clause.head)
            role = head.atom.role if head.tag == RIGID else PLAIN
            if role == terms.PI:
                clause.head = body_of(store, head_normal(store, head.right))
                clause.binders += 1
            elif role == terms.IF or role == terms.IMPLIES:
                goal = head.right if role == terms.IF else head.left
                clause.head = head.left if role == terms.IF else head.right
                clause.premises = Premise(goal, clause.binders, clause.premises)
            elif role == terms.AND:
                pending.append(Clause(head.right, clause.binders, clause.premises))
                clause.head = head.left
            else:
                if role != terms.TRUE:
                    clauses.append(clause)
                break
    return clauses


def head_fault(clause: Clause) -> str:
    """Why a clause cannot be added to a program, or the empty string."""
    if clause.head.tag != RIGID:
        return "the head of a clause must be a constant, not a variable"
    if clause.head.atom.role != PLAIN:
        return f"`{clause.head.atom.name}` is built in, and cannot be the head of a clause"
    return ""


def is_specialised(clause: Clause) -> bool:
    """Whether a clause, not yet compiled, fixes or equates type variables of its predicate."""
    if not clause.head.atom.typed:
        return False
    hidden = terms.followed(clause.head.left)
    is_several = hidden.tag == RIGID and hidden.atom is terms.MORE
    types = [terms.followed(each) for each in terms.arguments_of(hidden)] if is_several else [hidden]
    return len({each for each in types if each.tag == VAR}) < len(types)


@final
class Variable:
    """A variable of the clause at nesting `owner`, quantified under `level` of its body's `pi`s."""

    def __init__(self, owner: i64, level: i64) -> None:
        self.owner = owner
        self.level = level


@final
class Compiler:
    """Compiles one clause. A clause assumed in its body gets a compiler of its own.

    `implicit` is given for a program's clauses, whose logic variables stand for their implicitly
    quantified variables. In a formula made at run time they stay what they are.
    """

    def __init__(
        self,
        store: Store,
        database: Database,
        implicit: dict[Term, Variable] | None,
        binders: list[Variable],
        nesting: i64,
    ) -> None:
        self.store = store
        self.database = database
        self.implicit = implicit
        self.binders = binders
        self.nesting = nesting
        self.slots: dict[Variable, Term] = {}
        self.captured: list[Variable] = []
        self.level: i64 = 0
        self.last = Instruction(code.SKIP)
        self.emitted = [self.last]
        self.branch: Instruction | None = None  # the outermost open one

    def compile(self, clause: Clause, depth: i64) -> None:
        outside = len(self.binders)
        own = [Variable(self.nesting, 0) for _ in range(clause.binders)]
        self.binders.extend(own)
        head = self._template(clause.head, 0, depth)
        premises: list[Premise] = []
        premise = clause.premises
        while premise is not None:
            premises.append(premise)
            premise = premise.outer
        self.store.effort += clause.binders + len(premises)
        self._unbind(outside)
        while premises:
            premise = premises.pop()
            self.binders.extend(own[len(self.binders) - outside : premise.binders])
            self._goal(premise.goal, depth + 1)
        self._unbind(outside)
        self._emit(code.RETURN)
        for instruction in reversed(self.emitted[:-1]):
            if instruction.next.operation == code.SKIP:
                instruction.next = instruction.next.next
        clause.take_arguments(head)
        clause.body = self.emitted[0].next
        clause.captures = [self.slots[variable] for variable in self.captured]
        clause.size = len(self.slots)
        while len(self.database.registers) < clause.size:
            self.database.registers.append(NOTHING)

    def _unbind(self, count: int) -> None:
        while len(self.binders) > count:
            self.binders.pop()

    def _emit(self, operation: i64) -> Instruction:
        instruction = Instruction(operation)
        self.last.next = instruction
        self.last = instruction
        self.emitted.append(instruction)
        return instruction

    def _new_slot(self, variable: Variable) -> i64:
        position: i64 = len(self.slots)
        self.slots[variable] = slot(position)
        return position

    def _occurrence(self, variable: Variable) -> Term:
        known = self.slots.get(variable)
        if known is not None:
            return known
        position = self._new_slot(variable)
        branch = self.branch
        if variable.owner != self.nesting:
            self.captured.append(variable)
        elif branch is not None:  # either branch may run, so the variable is made before both
            branch.templates.append(first_slot(position, branch.number - variable.level))
        else:
            return first_slot(position, self.level - variable.level)
        return self.slots[variable]

    def _template(self, term: Term, under: i64, depth: i64) -> Term:
        """The term with slots for the clause's variables, visited in the order that `build` follows."""
        implicit = self.implicit
        if term.loose <= under and (implicit is None or term.reach < FLEXIBLE):
            return term
        if depth > SAFE_DEPTH:
            check_depth(depth)
        self.store.effort += 1
        self.store.check_effort()
        term = head_normal(self.store, term)
        tag = term.tag
        if tag == BOUND:
            if term.number < under:
                return term
            return self._occurrence(self.binders[len(self.binders) - 1 - (term.number - under)])
        if tag == VAR:
            if implicit is None:
                return term
            variable = implicit.get(term)
            if variable is None:
                variable = implicit[term] = Variable(0, -_ALL_LEVELS if term.reach == FLEXIBLE else 0)
            return self._occurrence(variable)
        if tag == LAM:
            return terms.abstraction(self._template(term.left, under + 1, depth + 1))
        if tag == RIGID and term.number == 0:
            return term
        left = self._template(term.left, under, depth + 1)
        if tag == APPLY:
            return terms.application(left, self._template(term.right, under, depth + 1))
        if term.number == 1:
            return terms.unary(term.atom, left)
        return terms.branch(term.atom, term.number, left, self._template(term.right, under, depth + 1))

    def _goal(self, goal: Term, depth: i64) -> None:
        if depth > SAFE_DEPTH:
            check_depth(depth)
        self.store.effort += 4
        self.store.check_effort()
        goal = head_normal(self.store, goal)
        if goal.tag != RIGID:
            self._with_term(code.SOLVE, goal, depth)
            return
        role = goal.atom.role
        if role == PLAIN:
            template = self._template(goal, 0, depth)
            call = self._emit(code.CALL)
            call.predicate = self.database.predicate(goal)
            call.first = code.first_argument(template)
            call.second = code.second_argument(template)
            call.rest = code.other_arguments(template)
        elif role == terms.AND:
            self._goal(goal.left, depth + 1)
            self._goal(goal.right, depth + 1)
        elif role == terms.PI or role == terms.SIGMA:
            self._quantifier(goal, depth)
        elif role == terms.IMPLIES:
            self._implication(goal.left, goal.right, depth)
        elif role == terms.IF:
            self._implication(goal.right, goal.left, depth)
        elif role == terms.OR:
            self._disjunction(goal, depth)
        elif role == terms.NOT:
            self._negation(goal.left, depth)
        elif role == terms.EQUALS:
            self._equation(goal.right.left, goal.right.right, depth)
        elif role == terms.CUT:
            self._emit(code.COMMIT)
        elif role == terms.FALSE:
            self._emit(code.BACKTRACK)
        elif role != terms.TRUE:
            self._with_term(code.PRIMITIVE_CALL, goal, depth)

    def _with_term(self, operation: i64, term: Term, depth: i64) -> Instruction:
        template = self._template(term, 0, depth)
        instruction = self._emit(operation)
        instruction.first = template
        return instruction

    def _equation(self, left: Term, right: Term, depth: i64) -> None:
        left = head_normal(self.store, left)
        implicit = self.implicit
        if left.tag == VAR and implicit is not None and left not in implicit:
            left, right = right, left  # a new variable just names the other side
        # Matching gives a first occurrence any term, but under a `pi` it may be of a lower level.
        instruction = self._with_term(code.UNIFY if self.level > 0 else code.MATCH, left, depth)
        instruction.second = self._template(right, 0, depth)

    def _quantifier(self, goal: Term, depth: i64) -> None:
        universal = goal.atom.role == terms.PI
        variable = Variable(self.nesting, self.level)
        if universal:
            self._emit(code.ENTER).number = self._new_slot(variable)
            self.level += 1
        elif self.branch is not None:
            self._emit(code.INITIALISE).first = first_slot(self._new_slot(variable), 0)
        self.binders.append(variable)
        self._goal(body_of(self.store, head_normal(self.store, goal.right)), depth + 1)
        self.binders.pop()
        if universal:
            self.level -= 1
            if self.last.operation != code.LEAVE:
                self._emit(code.LEAVE)
            self.last.number += 1

    def _implication(self, formula: Term, goal: Term, depth: i64) -> None:
        clauses = split_clauses(self.store, formula)
        known = True
        for clause in clauses:
            known = known and not head_fault(clause)
        if known:
            for clause in reversed(clauses):
                inner = Compiler(self.store, self.database, self.implicit, self.binders, self.nesting + 1)
                inner.compile(clause, depth + 4)
                clause.predicate = self.database.predicate(clause.head)
                self.store.effort += len(inner.captured)
                templates = [self._occurrence(variable) for variable in inner.captured]
                assume = self._emit(code.ASSUME)
                assume.clause = clause
                assume.templates = templates
        else:
            self._with_term(code.ASSUME_TERM, formula, depth)
        self._goal(goal, depth + 1)
        for _ in range(len(clauses) if known else 1):
            self._emit(code.RETRACT)

    def _open_branch(self, operation: i64) -> Instruction:
        instruction = self._emit(operation)
        instruction.templates = []
        instruction.number = self.level
        if self.branch is None:
            self.branch = instruction
        return instruction

    def _disjunction(self, goal: Term, depth: i64) -> None:
        branch = self._open_branch(code.BRANCH)
        self._goal(goal.left, depth + 1)
        end_of_left = self._emit(code.SKIP)
        branch.alternative = self._emit(code.SKIP)
        self._goal(goal.right, depth + 1)
        end_of_left.next = self._emit(code.SKIP)
        if self.branch is branch:
            self.branch = None

    def _negation(self, goal: Term, depth: i64) -> None:
        """The goal runs as a call of its own, so that a cut in it is local to it."""
        negate = self._open_branch(code.NEGATE)
        self._with_term(code.SOLVE, goal, depth)
        self._emit(code.REFUTE)
        negate.alternative = self._emit(code.SKIP)
        if self.branch is negate:
            self.branch = None


def compile_program_clause(store: Store, database: Database, clause: Clause) -> None:
    Compiler(store, database, {}, [], 0).compile(clause, 0)
    clause.head = NOTHING
    clause.premises = None


def compile_assumed(store: Store, database: Database, formula: Term) -> list[Clause]:
    clauses = split_clauses(store, formula)
    for clause in clauses:
        fault = head_fault(clause)
        if fault:
            raise RunError(f"cannot assume a formula: {fault}")
        clause.predicate = database.predicate(clause.head)
        Compiler(store, database, None, [], 0).compile(clause, 0)
    return clauses


def compile_goal(store: Store, database: Database, goal: Term) -> Clause:
    clause = Clause(NOTHING, 0, Premise(goal, 0, None))
    Compiler(store, database, None, [], 0).compile(clause, 0)
    return clause
