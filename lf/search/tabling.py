"""Tabled search, in stages.

The first call of a goal runs its clauses, and passes on each answer that is new. A repeated call takes
the answers of earlier stages and is then suspended; each later stage resumes it with those found since.
"""

from __future__ import annotations

import sys
from typing import final

from lf.elaborate.metas import Meta, variables_of
from lf.elaborate.rebuilding import Renaming
from lf.kernel.constants import Constant
from lf.kernel.terms import TYPE, App, Term
from lf.search.machine import Action, Machine
from lf.search.proofs import ProofBuilder, Step
from lf.search.tables import EQUALS, Answer, Entry, Table, Variants
from lf.search.worlds import World
from lf.syntax.scope import Symbol


@final
class _Call:
    """A call of a tabled goal, with all that search needs to go on after it."""

    def __init__(self, machine: Machine, entry: Entry, metas: list[Meta]) -> None:
        self.entry = entry
        self.metas = metas
        self.predicate = machine.predicate
        self.args = machine.args
        self.world = machine.world
        self.frame = machine.frame
        self.step = machine.step
        self.constraints = machine.unifier.constraints
        self.solved: list[Meta] = []
        self.solutions: list[Term | None] = []
        self.taken = 0

    def suspend(self, machine: Machine) -> None:
        self.solved = [each for each in machine.unifier.trail if isinstance(each, Meta)]
        self.solutions = [meta.value for meta in self.solved]

    def resume(self, machine: Machine) -> None:
        unifier = machine.unifier
        unifier.undo(0)
        for position in range(len(self.solved)):
            self.solved[position].value = self.solutions[position]
        unifier.trail.extend(self.solved)
        unifier.constraints = self.constraints
        machine.predicate, machine.args, machine.world = self.predicate, self.args, self.world
        machine.frame, machine.step = self.frame, self.step


@final
class _Produce(Action):
    def __init__(self, call: _Call, variants: Variants) -> None:
        self.call = call
        self.variants = variants

    def run(self, machine: Machine) -> bool:
        call, variants, unifier = self.call, self.variants, machine.unifier
        values: list[Term] = [App(meta, variables_of(unifier.rewriter, meta.context)) for meta in call.metas]
        variants.restart()
        numbers = [variants.number(value, 0) for value in values]
        conditions = variants.conditions()
        key = tuple(numbers + [variants.number(condition, 0) for condition in conditions])
        if key in call.entry.known:
            return False
        call.entry.known.add(key)
        proof: Term = TYPE
        if machine.proves:
            proof = ProofBuilder(unifier.rewriter).proof(machine.step, call.step, call.world)
            machine.step = _finished(call.step, call.world, proof)
        renaming = Renaming(unifier)
        call.entry.answers.append(
            Answer(renaming.terms(values), renaming.terms(list(conditions)), renaming.term(proof))
        )
        return True


@final
class _Consume(Action):
    """Takes the answers from `position` up to `end`, one at a time."""

    def __init__(self, call: _Call, position: int, end: int) -> None:
        self.call = call
        self.position = position
        self.end = end

    def run(self, machine: Machine) -> bool:
        call, unifier = self.call, machine.unifier
        if self.position + 1 < self.end:
            machine.when_back(_Consume(call, self.position + 1, self.end))
        answer = call.entry.answers[self.position]
        renaming = Renaming(unifier)
        for position in range(len(call.metas)):
            unifier.bind(call.metas[position], renaming.term(answer.values[position]))
        if machine.proves:
            machine.step = _finished(machine.step, call.world, renaming.term(answer.proof))
        for stored in answer.conditions:
            condition = renaming.term(stored)
            assert isinstance(condition, App)
            head, args = condition.head, condition.args
            if head is EQUALS:
                if not unifier.equate(args[0], args[1], 0):
                    return False
            elif isinstance(head, Constant):
                if (
                    machine.program.procedures[head].solve(unifier, call.world.context, args, 0, False)
                    is None
                ):
                    return False
        return unifier.wake()


def _finished(previous: Step | None, world: World, proof: Term) -> Step:
    step = Step(previous, world, None, [proof])
    step.is_finished = True
    return step


@final
class Tabling(Action):
    """Drives a machine through at most `stages` stages, or if that is 0 until no answer is new.

    The complete entries of the `kept` families stay in the table for later queries.
    """

    def __init__(self, machine: Machine, table: Table, stages: int, kept: set[Symbol]) -> None:
        self.stage = 1
        self.is_complete = False
        self._machine = machine
        self._table = table
        self._stages = stages
        self._kept = kept
        self._variants = Variants(machine.unifier, table.numbers)
        self._entries = dict(table.entries)
        self._suspended: list[_Call] = []
        self._resumed = 0
        self._due = 0  # how many calls were suspended when the stage began
        machine.tabling = self
        machine.matcher.barrier = sys.maxsize  # a suspended call needs every binding on the trail

    def next(self, alive: bool) -> bool:
        """As `Machine.run`."""
        machine = self._machine
        while not machine.run(alive):
            call = self._next_call()
            if call is None:
                return False
            call.resume(machine)
            machine.count_step()
            alive = self._consume(call)
        return True

    def _next_call(self) -> _Call | None:
        while True:
            while self._resumed < self._due:
                call = self._suspended[self._resumed]
                self._resumed += 1
                if call.taken < call.entry.released:
                    return call
            if self.is_complete or self.stage == self._stages:
                return None
            if not self._release():
                self._complete()
                return None
            self.stage += 1
            self._resumed, self._due = 0, len(self._suspended)

    def _release(self) -> bool:
        changed = False
        for entry in self._entries.values():
            changed = changed or entry.released < len(entry.answers)
            entry.released = len(entry.answers)
        return changed

    def _complete(self) -> None:
        self.is_complete = True
        for key, entry in self._entries.items():
            if entry.is_kept:
                entry.is_complete = True
                self._table.entries[key] = entry

    def run(self, machine: Machine) -> bool:
        variants = self._variants
        variants.restart()
        numbers = [variants.number(machine.atom(), 0)]
        world = machine.world
        while world.parent is not None:
            numbers.append(2 * variants.number(world.type, 0) + (world.clause is None))
            world = world.parent
        # Constraints on the goal's metavariables narrow its answers, so they are part of it.
        key = tuple(numbers + [-1 - variants.number(each, 0) for each in variants.conditions()])
        entry = self._entries.get(key)
        if entry is None:
            entry = self._entries[key] = Entry(machine.predicate.symbol.family in self._kept)
            machine.when_solved(_Produce(_Call(machine, entry, variants.metas), variants))
            return machine.backchain()
        call = _Call(machine, entry, variants.metas)
        if not entry.is_complete:
            call.suspend(machine)
            self._suspended.append(call)
        return self._consume(call)

    def _consume(self, call: _Call) -> bool:
        first = call.taken
        call.taken = call.entry.released
        return first < call.taken and _Consume(call, first, call.taken).run(self._machine)
