"""The engine: depth-first search over compiled clauses, in one loop that never recurses on goals."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, final

from mypy_extensions import i64, mypyc_attr

from translate.lprolog import database as code
from translate.lprolog.compiler import compile_assumed, compile_goal, compile_program_clause
from translate.lprolog.database import Assumption, Clause, Database, Instruction, key_of, switch_context
from translate.lprolog.limits import MemoryWatch, RunError, Undecided
from translate.lprolog.primitives import Primitives
from translate.lprolog.reduce import head_normal
from translate.lprolog.store import Equation, Store
from translate.lprolog.templates import build, match
from translate.lprolog.terms import (
    APPLY,
    FIRST,
    MODULE_LEVEL,
    NOTHING,
    PLAIN,
    RIGID,
    SLOT,
    Atom,
    Term,
    constant,
    new_atom,
)
from translate.lprolog.unify import close_scopes, resume, unify

# Visiting this many subterms counts as a step, so that the step limit also bounds time.
_EFFORT_PER_STEP: Final = 32
_SETTLE_EFFORT: Final = 1024
_STEPS_PER_CHECK: Final = 200_000


@final
@mypyc_attr(free_list_len=1)
class Frame:
    """A clause whose body is under way: its variables, what its cut keeps, and where it returns."""

    barrier: Choice
    after: Instruction
    caller: Frame

    def __init__(self, values: list[Term]) -> None:
        self.values = values


@final
@mypyc_attr(free_list_len=1)
class Choice:
    """A state to go back to, with the clauses left to try there. A branch has position -1."""

    previous: Choice
    first: Term
    second: Term
    rest: Term
    clauses: list[Clause]

    def __init__(self, store: Store, context: Assumption | None, after: Instruction, caller: Frame) -> None:
        self.stamp = store.stamp
        self.level = store.level
        self.trail = store.trail
        self.delayed: Equation | None = store.delayed
        self.context = context
        self.after = after
        self.caller = caller
        self.position: i64 = -1
        self.assumption: Assumption | None = None
        self.by_key = False


def _next_clause(clauses: list[Clause], position: i64, first: i64, second: i64, rest: i64) -> i64:
    """The position of the next clause whose codes allow a match, or the end of the list."""
    count: i64 = len(clauses)
    while position < count:
        clause = clauses[position]
        if (
            (clause.first_code == first or clause.first_code == 0 or first == 0)
            and (clause.second_code == second or clause.second_code == 0 or second == 0)
            and (clause.rest_code == rest or clause.rest_code == 0 or rest == 0)
        ):
            break
        position += 1
    return position


@final
class Machine:
    """The search for one query's answers."""

    def __init__(
        self, store: Store, database: Database, primitives: Primitives, goal: Term, limit: i64
    ) -> None:
        self.store = store
        self.database = database
        self.primitives = primitives
        self.limit = limit
        self.steps: i64 = 0
        self.next_check: i64 = limit if limit < _STEPS_PER_CHECK else _STEPS_PER_CHECK
        self.next_tidy: i64 = 0
        self.memory = MemoryWatch()
        self.watch: Callable[[], None] | None = None  # is called now and then, and may raise
        self.clock: i64 = 1
        self.context: Assumption | None = None
        # A clause runs in these registers, and gets a frame of its own only if a call must return to it.
        self.registers = database.registers
        self.unsaved = Frame(self.registers)
        self.backtrack = Instruction(code.BACKTRACK)
        self.proceed = Instruction(code.RETURN)
        store.stamp = 1
        start = Instruction(code.SOLVE)
        start.first = goal
        start.next = Instruction(code.ANSWER)
        self.bottom = Choice(store, None, start, self.unsaved)
        self.choice = self.bottom
        self.start = start

    def next_answer(self) -> bool:
        """Search on. After an answer its bindings and delayed equations are in the store."""
        start = self.start
        self.start = self.backtrack
        try:
            return self._run(start)
        finally:
            # Another search may use the predicates' tables meanwhile; backtracking puts ours back.
            switch_context(self.context, None)
            self.context = None

    def close(self) -> None:
        """Empty the trail, whose links would otherwise keep terms alive in cycles."""
        self.store.undo(NOTHING)
        self.choice = self.bottom

    def _run(self, instruction: Instruction) -> bool:
        store = self.store
        values = self.registers
        size: i64 = 0
        frame = self.unsaved
        barrier = self.bottom
        after = instruction
        caller = frame
        while True:
            operation = instruction.operation
            if operation == code.RETURN:
                instruction = after
                frame = caller
                values = frame.values
                barrier = frame.barrier
                after = frame.after
                caller = frame.caller
                operation = instruction.operation

            # Find a call to make or to retry. Everything else goes straight on to the next instruction.
            assumption: Assumption | None = None
            by_key = False
            position: i64 = 0
            if operation == code.CALL or operation == code.SOLVE:
                first = build(store, instruction.first, values, store.level)
                second = instruction.second
                rest = instruction.rest
                if second is not NOTHING:
                    second = build(store, second, values, store.level)
                    if rest is not NOTHING:
                        rest = build(store, rest, values, store.level)
                if instruction.next.operation != code.RETURN:
                    if frame is self.unsaved:
                        frame = self._new_frame(values, size, barrier, after, caller)
                    after = instruction.next
                    caller = frame
                if operation == code.CALL:
                    predicate = instruction.predicate
                else:
                    goal = head_normal(store, first)
                    if goal.tag != RIGID or goal.atom.role != PLAIN:
                        clause = self._compiled_goal(goal)
                        instruction = clause.body
                        size = clause.size
                        values = self.registers
                        frame = self.unsaved
                        barrier = self.choice
                        continue
                    predicate = self.database.predicate(goal)
                    first = code.first_argument(goal)
                    second = code.second_argument(goal)
                    rest = code.other_arguments(goal)
                if first.tag != RIGID:
                    first = head_normal(store, first)
                if second.tag != RIGID:
                    second = head_normal(store, second)
                if rest.tag != RIGID:
                    rest = head_normal(store, rest)
                clauses = predicate.clauses
                assumption = predicate.assumed
                if predicate.hashed or assumption is not None:
                    indexed = second if predicate.typed else first
                    if indexed.tag == RIGID:
                        atom = indexed.atom
                        if predicate.hashed:
                            clauses = predicate.clauses_for(atom)
                        if assumption is not None and predicate.assumed_unkeyed == 0:
                            by_key = True
                            if atom.level > MODULE_LEVEL or predicate.assumed_on_constants > 0:
                                assumption = predicate.assumed_by_key.get(key_of(atom))
                            else:
                                assumption = None
            elif operation == code.BACKTRACK:
                choice = self.choice
                if choice is self.bottom:
                    return False
                self._restore(choice)
                after = choice.after
                caller = choice.caller
                position = choice.position
                if position < 0:
                    instruction = self.proceed
                    continue
                first = choice.first
                second = choice.second
                rest = choice.rest
                clauses = choice.clauses
                assumption = choice.assumption
                by_key = choice.by_key
            elif operation == code.COMMIT:
                self.choice = barrier
                store.stamp = barrier.stamp
                instruction = instruction.next
                continue
            elif operation == code.BRANCH or operation == code.NEGATE:
                for template in instruction.templates:
                    build(store, template, values, store.level)
                if frame is self.unsaved:
                    frame = self._new_frame(values, size, barrier, after, caller)
                    values = frame.values
                self._push_branch(instruction.alternative, frame)
                instruction = instruction.next
                if operation == code.NEGATE:
                    # A frame of its own lets REFUTE find this choice as its barrier.
                    barrier = self.choice
                    frame = Frame(values)
                    frame.barrier = barrier
                    frame.after = after
                    frame.caller = caller
                continue
            elif operation == code.REFUTE:
                self._refute(barrier)
                instruction = self.backtrack
                continue
            elif operation == code.ANSWER:
                if store.delayed is not None:
                    close_scopes(store)
                return True
            else:
                if operation != code.RETURN:
                    instruction = instruction.next if self._execute(instruction, values) else self.backtrack
                continue

            # Try the assumed clauses, newest first, and then the program's. A choice point is made
            # only once a head has matched and another clause might.
            first_code = code.code_of(first)
            second_code = code.code_of(second)
            rest_code = code.code_of(rest)
            count: i64 = len(clauses)
            position = _next_clause(clauses, position, first_code, second_code, rest_code)
            values = self.registers
            barrier = self.choice
            while True:
                if assumption is not None:
                    clause = assumption.clause
                    self._load_captures(assumption)
                    assumption = assumption.older_with_key if by_key else assumption.older
                elif position < count:
                    clause = clauses[position]
                    position = _next_clause(clauses, position + 1, first_code, second_code, rest_code)
                    if clause.size < 0:
                        compile_program_clause(Store(), self.database, clause)
                else:
                    instruction = self.backtrack
                    break
                self.steps += 1
                if self.steps > self.next_check or store.effort > _SETTLE_EFFORT:
                    self._account()
                last = position >= count and assumption is None
                if last:
                    if not self._match_head(clause, first, second, rest, values):
                        instruction = self.backtrack
                        break
                else:
                    self.clock += 1
                    store.stamp = self.clock
                    trail = store.trail
                    delayed = store.delayed
                    if not self._match_head(clause, first, second, rest, values):
                        store.undo(trail)
                        store.delayed = delayed
                        store.stamp = barrier.stamp
                        continue
                    if clause.body.operation != code.COMMIT:
                        choice = Choice(store, self.context, after, caller)
                        choice.previous = barrier
                        choice.trail = trail
                        choice.delayed = delayed
                        choice.first = first
                        choice.second = second
                        choice.rest = rest
                        choice.clauses = clauses
                        choice.position = position
                        choice.assumption = assumption
                        choice.by_key = by_key
                        self.choice = choice
                instruction = clause.body
                size = clause.size
                frame = self.unsaved
                break

    def _match_head(self, clause: Clause, first: Term, second: Term, rest: Term, values: list[Term]) -> bool:
        store = self.store
        if clause.first.tag == FIRST:
            values[clause.first.number] = first
        elif clause.first is not first and not match(store, clause.first, first, values):
            return False
        if clause.second.tag == FIRST:
            values[clause.second.number] = second
        elif clause.second is not second and not match(store, clause.second, second, values):
            return False
        if clause.rest is not rest and not match(store, clause.rest, rest, values):
            return False
        return not store.woken or resume(store)

    def _execute(self, instruction: Instruction, values: list[Term]) -> bool:
        """Run an instruction that neither calls nor chooses."""
        store = self.store
        operation = instruction.operation
        if operation == code.ENTER:
            store.level += 1
            values[instruction.number] = constant(new_atom("", store.level, PLAIN))
        elif operation == code.LEAVE:
            store.level -= instruction.number
        elif operation == code.ASSUME:
            captured = [build(store, template, values, store.level) for template in instruction.templates]
            self._assume(instruction.clause, captured)
        elif operation == code.RETRACT:
            self._retract()
        elif operation != code.SKIP:
            self._count_step()
            term = build(store, instruction.first, values, store.level)
            holds = True
            if operation == code.MATCH:
                holds = match(store, instruction.second, term, values)
            elif operation == code.UNIFY:
                holds = unify(store, term, build(store, instruction.second, values, store.level), 0)
            elif operation == code.PRIMITIVE_CALL:
                holds = self.primitives.call(term)
            elif operation == code.ASSUME_TERM:
                self._assume_formula(term)
            return holds and (not store.woken or resume(store))
        return True

    def _assume(self, clause: Clause, captured: list[Term]) -> Assumption:
        assumption = Assumption(clause, captured, self._key(clause, captured), self.context)
        assumption.install()
        self.context = assumption
        return assumption

    def _key(self, clause: Clause, captured: list[Term]) -> Atom | None:
        """The atom at the head of an assumed clause's indexed argument. It holds while the clause does."""
        argument = clause.second if clause.predicate.typed else clause.first
        if argument.tag == APPLY:
            argument = argument.left
        if argument.tag == SLOT:
            for position in range(len(captured)):
                if clause.captures[position] is argument:
                    argument = captured[position]
                    break
        elif argument.tag != RIGID:
            argument = head_normal(self.store, argument)
        return argument.atom if argument.tag == RIGID else None

    def _assume_formula(self, formula: Term) -> None:
        start = self.context
        clauses = compile_assumed(self.store, self.database, formula)
        if not clauses:  # RETRACT still needs something to take away
            clauses = compile_assumed(self.store, self.database, NOTHING)
        for clause in reversed(clauses):
            self._assume(clause, []).scope_start = start

    def _retract(self) -> None:
        context = self.context
        assert context is not None
        switch_context(context, context.scope_start)
        self.context = context.scope_start

    def _load_captures(self, assumption: Assumption) -> None:
        captures = assumption.clause.captures
        count: i64 = len(captures)
        for position in range(count):
            self.registers[captures[position].number] = assumption.values[position]

    def _push_branch(self, alternative: Instruction, frame: Frame) -> None:
        self._count_step()
        self.clock += 1
        self.store.stamp = self.clock
        choice = Choice(self.store, self.context, alternative, frame)
        choice.previous = self.choice
        self.choice = choice

    def _restore(self, choice: Choice) -> None:
        """Go back to the state of the latest choice point, and drop it."""
        store = self.store
        store.undo(choice.trail)
        store.level = choice.level
        store.delayed = choice.delayed
        store.stamp = choice.previous.stamp
        self.choice = choice.previous
        if self.context is not choice.context:
            switch_context(self.context, choice.context)
            self.context = choice.context

    def _refute(self, choice: Choice) -> None:
        """The goal under a `not` has a solution; one that rests on unsolved equations refutes nothing."""
        delayed = self.store.delayed
        if delayed is not None and delayed is not choice.delayed:
            raise Undecided("the goal under a `not` holds only if equations that are no patterns do")
        self.choice = choice.previous

    def _compiled_goal(self, goal: Term) -> Clause:
        if goal.tag != RIGID:
            raise RunError("a goal is an unbound variable, or has one at its head")
        self._count_step()
        return compile_goal(self.store, self.database, goal)

    def _count_step(self) -> None:
        self.steps += 1
        if self.steps > self.next_check or self.store.effort > _SETTLE_EFFORT:
            self._account()

    def _account(self) -> None:
        self.steps += self.store.settle() // _EFFORT_PER_STEP
        if self.steps <= self.next_check:
            return
        if self.steps > self.limit:
            raise Undecided(f"no answer within the limit of {self.limit:,} steps")
        self.next_check = min(self.limit, self.steps + _STEPS_PER_CHECK)
        if self.steps > self.next_tidy:
            self.next_tidy = self.steps + 2 * self.store.tidy(self.choice.trail)
        self.memory.check()
        if self.watch is not None:
            self.watch()

    def _new_frame(
        self, values: list[Term], size: i64, barrier: Choice, after: Instruction, caller: Frame
    ) -> Frame:
        self.store.effort += size >> 3
        frame = Frame(values[:size])
        frame.barrier = barrier
        frame.after = after
        frame.caller = caller
        return frame
