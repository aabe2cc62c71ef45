"""Depth-first search. Goals still to solve and choices still to try are on the heap, not the stack."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, final

from mypy_extensions import mypyc_attr

from lf.elaborate.frames import UNSET
from lf.elaborate.metas import Context, Meta
from lf.elaborate.unifier import Unifier
from lf.kernel.constants import Constant
from lf.kernel.terms import TYPE, App, Term, Var
from lf.search.clauses import Binder, Clause, Goal, Predicate, Procedure, Test
from lf.search.matching import Matcher
from lf.search.program import Program
from lf.search.proofs import Step
from lf.search.templates import SLOT, key_of_head
from lf.search.worlds import World

_REWRITES_BETWEEN_GRANTS: Final = 1_000_000  # so that steps that turn slow cannot outrun a time limit
_NO_SLOTS: Final[list[Term]] = []
_NO_CLAUSES: Final[list[Clause]] = []


@mypyc_attr(allow_interpreted_subclasses=True)
class Action:
    """Something to do when a goal has been solved, or when search comes back to a choice."""

    def run(self, machine: Machine) -> bool:
        """False makes search backtrack."""
        raise NotImplementedError


@mypyc_attr(allow_interpreted_subclasses=True)
class Observer:
    """Is told of each step about the machine's current atom. With one, no clause is passed over unseen."""

    def called(self, machine: Machine) -> None:
        raise NotImplementedError

    def tried(self, machine: Machine, clause: Clause, assumption: World | None, matched: bool) -> None:
        raise NotImplementedError


@final
@mypyc_attr(free_list_len=1)
class Frame:
    """What comes after the current goal: a goal with those after it, or else an action; then `parent`."""

    def __init__(self, goal: Goal | None, slots: list[Term], world: World, parent: Frame | None) -> None:
        self.goal = goal
        self.slots = slots
        self.world = world
        self.parent = parent
        self.action: Action | None = None


@final
@mypyc_attr(free_list_len=1)
class Choice:
    """A state to come back to, and what to try then: an action, or else assumptions and clauses."""

    def __init__(self, machine: Machine, mark: int, barrier: int) -> None:
        self.parent: Choice | None = machine.choice
        self.mark = mark
        self.barrier = barrier  # that of the choice before
        self.frame: Frame | None = machine.frame
        self.step: Step | None = machine.step
        self.size: int = machine.size
        self.predicate: Predicate = machine.predicate
        self.args: tuple[Term, ...] = machine.args
        self.world: World = machine.world
        self.assumption: World | None = None
        self.clauses = _NO_CLAUSES
        self.position = 0
        self.action: Action | None = None


@final
class _Cut(Action):
    def __init__(self, choice: Choice | None, barrier: int) -> None:
        self.choice = choice
        self.barrier = barrier

    def run(self, machine: Machine) -> bool:
        machine.choice = self.choice
        machine.matcher.barrier = self.barrier
        return True


@final
class _Attempt(Action):
    def __init__(self, procedure: Procedure, attempt: int) -> None:
        self.procedure = procedure
        self.attempt = attempt

    def run(self, machine: Machine) -> bool:
        return machine.ask_domain(self.procedure, self.attempt)


@final
class Machine:
    """Solves one query. `predicate`, `args` and `world` are the atomic goal that it took up last.

    `grant` takes back the steps that are left, and says how many it may take before asking again, or raises.
    """

    def __init__(
        self, program: Program, matcher: Matcher, goal: Goal, proves: bool, grant: Callable[[int], int]
    ) -> None:
        self.program = program
        self.matcher = matcher
        self.unifier: Unifier = matcher.unifier
        self.proves = proves
        self.observer: Observer | None = None
        self.tabling: Action | None = None  # takes over each goal of a tabled family
        self.root = World(None, "", None)
        self.predicate: Predicate = goal.predicate
        self.args: tuple[Term, ...] = ()
        self.world: World = self.root
        self.frame: Frame | None = Frame(goal, _NO_SLOTS, self.root, None)
        self.choice: Choice | None = None
        self.step: Step | None = None
        self.steps_left = 0
        # Unless `bound` is 0, no derivation is larger. `size` counts the goals that are solved or pending.
        self.bound = 0
        self.size = 1
        self.next_bound = 0  # the least size that was refused
        self._grant = grant
        self._rewriter = matcher.unifier.rewriter
        self._query = program.query
        # The body of the clause that has just matched, which needs no frame.
        self._body: Goal | None = None
        self._slots = _NO_SLOTS
        self._keys: list[Constant | None] = []
        self._levels: list[Constant] = []  # a key for each parameter, outermost first

    def run(self, alive: bool) -> bool:
        """Go on to the next answer: forwards if `alive`, else by backtracking."""
        while True:
            if not alive:
                choice = self.choice
                if choice is None:
                    return False
                alive = self._retry(choice)
                continue
            goal = self._body
            if goal is not None:
                self._body = None
                alive = (not self.bound or self._has_room(goal)) and self._call(goal, self._slots, self.world)
                continue
            frame = self.frame
            if frame is None:
                return True
            self.frame = frame.parent
            goal = frame.goal
            if goal is not None:
                alive = self._call(goal, frame.slots, frame.world)
            elif frame.action is not None:
                alive = frame.action.run(self)

    def _has_room(self, premise: Goal | None) -> bool:
        while premise is not None:
            self.size += 1
            premise = premise.next
        if self.size > self.bound and (not self.next_bound or self.size < self.next_bound):
            self.next_bound = self.size
        return self.size <= self.bound

    def atom(self) -> App:
        return App(self.predicate.constant, self.args)

    def when_solved(self, action: Action) -> None:
        self.frame = Frame(None, _NO_SLOTS, self.world, self.frame)
        self.frame.action = action

    def when_back(self, action: Action) -> None:
        self._choose(len(self.unifier.trail), self._raise_barrier()).action = action

    def count_step(self) -> None:
        rewriter = self._rewriter
        if self.steps_left <= 0 or rewriter.budget - rewriter.steps_left > _REWRITES_BETWEEN_GRANTS:
            unused, self.steps_left = self.steps_left, 0
            self.steps_left = self._grant(unused)
            rewriter.steps_left = rewriter.budget
            if self.choice is None and self.tabling is None and self.observer is None:
                self.unifier.trail.clear()
        self.steps_left -= 1

    def _raise_barrier(self) -> int:
        matcher = self.matcher
        barrier = matcher.barrier
        matcher.epoch += 1
        if matcher.epoch > barrier:
            matcher.barrier = matcher.epoch
        return barrier

    def _choose(self, mark: int, barrier: int) -> Choice:
        choice = self.choice = Choice(self, mark, barrier)
        return choice

    def _retry(self, choice: Choice) -> bool:
        self.choice = choice.parent
        self.unifier.undo(choice.mark)
        self.matcher.barrier = choice.barrier
        self.frame = choice.frame
        self.step = choice.step
        self.size = choice.size
        self.predicate = choice.predicate
        self.args = choice.args
        self.world = choice.world
        self.matcher.context = choice.world.context
        self.count_step()
        if choice.action is not None:
            return choice.action.run(self)
        if choice.assumption is not None:
            return self._try_assumptions(choice.assumption)
        if choice.position + 1 < len(choice.clauses):
            self._read_keys()
        return self._try_clauses(choice.clauses, choice.position)

    def _call(self, goal: Goal, slots: list[Term], world: World) -> bool:
        if goal.next is not None:
            self.frame = Frame(goal.next, slots, world, self.frame)
        for binder in goal.binders:
            world = self._enter(binder, slots, world)
        matcher = self.matcher
        self.args = tuple(matcher.build(arg, slots) for arg in goal.args)
        self.world = world
        matcher.context = world.context
        predicate = self.predicate = goal.predicate
        self.count_step()
        if predicate.query != self._query:
            self.program.prepare(predicate)
            predicate.query = self._query
            while len(self._keys) < len(goal.args):
                self._keys.append(None)
        if self.observer is not None:
            self.observer.called(self)
        if predicate.procedure is not None:
            return self.ask_domain(predicate.procedure, 0)
        if self.tabling is not None:
            if predicate.is_tabled:
                return self.tabling.run(self)
        elif predicate.is_deterministic and not self.bound:
            self.when_solved(_Cut(self.choice, matcher.barrier))
        return self.backchain()

    def _enter(self, binder: Binder, slots: list[Term], outer: World) -> World:
        matcher = self.matcher
        clause = binder.clause
        if clause is None:
            type_ = matcher.build(binder.type, slots) if matcher.typed else binder.shape
            world = World(outer, binder.name, Context(outer.context, binder.name, type_))
            if world.parameters > len(self._levels):
                self._levels.append(Constant("parameter", TYPE))
        else:
            world = World(outer, binder.name, outer.context)
            world.clause = clause
            world.captured = [matcher.build(value, slots) for value in binder.captured]
            world.tests = clause.tests
            for position in range(len(clause.args)):
                arg = clause.args[position]
                if arg.role == SLOT and arg.slot in clause.captures:
                    key = self._key(world.captured[clause.captures.index(arg.slot)], world)
                    if key is not None:
                        world.tests = Test(position, key, world.tests)
        if self.tabling is not None:
            world.type = matcher.build(binder.type, slots)
        return world

    def ask_domain(self, procedure: Procedure, attempt: int) -> bool:
        choice = self.choice
        if procedure.enumerates:
            self.when_back(_Attempt(procedure, attempt + 1))
        proof = procedure.solve(self.unifier, self.world.context, self.args, attempt, self.proves)
        if proof is None:
            self.choice = choice
            return False
        if self.proves:
            self.step = Step(self.step, self.world, None, [proof])
        return self.unifier.wake()

    def backchain(self) -> bool:
        """Try the assumptions from the latest back, then the clauses from the first on."""
        if self.predicate.is_assumed:
            return self._try_assumptions(self._next_assumption(self.world.latest()))
        return self._try_signature()

    def _key(self, term: Term, world: World) -> Constant | None:
        if isinstance(term, App):
            head = term.head
            if isinstance(head, Constant):
                return head if head.injective and head.definition is None else key_of_head(head)
            if isinstance(head, Meta) and head.value is not None:
                return self._key(self.matcher.head_normal(term), world)
        elif isinstance(term, Var):
            return self._levels[world.parameters - 1 - term.index]
        return None

    def _next_assumption(self, entry: World | None) -> World | None:
        while entry is not None:
            clause = entry.clause
            if clause is not None and clause.predicate is self.predicate:
                test = entry.tests if self.observer is None else None
                while test is not None:
                    key = self._key(self.args[test.position], self.world)
                    if key is not None and key is not test.key:
                        break
                    test = test.next
                if test is None:
                    break
            entry = entry.earlier
        return entry

    def _try_assumptions(self, entry: World | None) -> bool:
        while entry is not None:
            clause = entry.clause
            assert clause is not None
            following = self._next_assumption(entry.earlier)
            self._read_keys()
            clauses = self._candidates()
            position = self._next_clause(clauses, 0)
            mark = len(self.unifier.trail)
            barrier = self._raise_barrier()
            if self._use(clause, self.slots_of(clause, entry), entry, mark):
                if following is None and position == len(clauses):
                    self.matcher.barrier = barrier
                else:
                    choice = self._choose(mark, barrier)
                    choice.assumption, choice.clauses, choice.position = following, clauses, position
                self._record(clause, entry)
                return True
            self.matcher.barrier = barrier
            entry = following
        return self._try_signature()

    def slots_of(self, clause: Clause, assumption: World | None) -> list[Term]:
        slots: list[Term] = [UNSET for _ in clause.blank]
        if assumption is not None:
            lift = self.world.parameters - assumption.parameters
            for position in range(len(clause.captures)):
                value = assumption.captured[position]
                slots[clause.captures[position]] = self.unifier.rewriter.shift(value, lift)
        return slots

    def _try_signature(self) -> bool:
        self._read_keys()
        clauses = self._candidates()
        return self._try_clauses(clauses, self._next_clause(clauses, 0))

    def _read_keys(self) -> None:
        keys, args = self._keys, self.args
        for position in self.predicate.keyed:
            keys[position] = self._key(args[position], self.world) if self.observer is None else None

    def _candidates(self) -> list[Clause]:
        for index in self.predicate.indexes:
            key = self._keys[index.position]
            if key is not None:
                return index.keyed.get(key, index.unkeyed)
        return self.predicate.clauses

    def _next_clause(self, clauses: list[Clause], position: int) -> int:
        keys = self._keys
        while position < len(clauses):
            test = clauses[position].tests
            while test is not None:
                key = keys[test.position]
                if key is not None and key is not test.key:
                    break
                test = test.next
            if test is None:
                break
            position += 1
        return position

    def _try_clauses(self, clauses: list[Clause], position: int) -> bool:
        """The clause at `position` has passed its tests. Looking ahead avoids most choices."""
        while position < len(clauses):
            clause = clauses[position]
            position = self._next_clause(clauses, position + 1)
            mark = len(self.unifier.trail)
            is_last = position == len(clauses)
            barrier = self.matcher.barrier if is_last else self._raise_barrier()
            if self._use(clause, clause.blank.copy(), None, mark):
                if not is_last:
                    choice = self._choose(mark, barrier)
                    choice.clauses, choice.position = clauses, position
                if self.proves:
                    self._record(clause, None)
                return True
            self.matcher.barrier = barrier
        return False

    def _use(self, clause: Clause, slots: list[Term], assumption: World | None, mark: int) -> bool:
        matched = self.matcher.match_head(clause, slots, self.args)
        if matched:
            self._body = clause.body
            self._slots = slots
        else:
            self.unifier.undo(mark)
        if self.observer is not None:
            self.observer.tried(self, clause, assumption, matched)
        return matched

    def _record(self, clause: Clause, assumption: World | None) -> None:
        if self.proves:
            self.step = Step(self.step, self.world, clause, self._slots)
            self.step.assumption = assumption
