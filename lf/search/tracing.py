"""A line of text for each step of a search."""

# build: interpreted

from __future__ import annotations

from collections.abc import Callable

from lf.kernel.terms import App
from lf.search.clauses import Clause
from lf.search.display import Display
from lf.search.machine import Action, Machine, Observer
from lf.search.worlds import World

_DEEPEST_INDENT = 30


class Tracer(Observer):
    """Says which goal is taken up, what each clause makes of it, and when it is solved or given up."""

    def __init__(self, display: Display, write: Callable[[str], None]) -> None:
        self.depth = 0
        self._display = display
        self._write = write

    def say(self, text: str, depth: int) -> None:
        indent = "  " * depth if depth <= _DEEPEST_INDENT else f"{'  ' * _DEEPEST_INDENT}[{depth}] "
        self._write(indent + text)

    def show(self, atom: App, world: World) -> str:
        return self._display.sketch(atom, world.context)

    def called(self, machine: Machine) -> None:
        self.say(f"goal {self.show(machine.atom(), machine.world)}", self.depth)
        goal = _Outcome(self, machine)
        machine.when_back(_Failure(goal))
        machine.when_solved(goal)
        self.depth += 1

    def tried(self, machine: Machine, clause: Clause, assumption: World | None, matched: bool) -> None:
        frame = machine.frame
        while frame is not None and not isinstance(frame.action, _Outcome):
            frame = frame.parent
        if frame is not None and isinstance(frame.action, _Outcome):
            self.depth = frame.action.depth + 1
        name = "an assumption" if clause.constant is None else clause.constant.name
        verdict = "matches" if matched else f"does not match: {self._reason(machine, clause, assumption)}"
        self.say(f"{name} {verdict}", self.depth)

    def _reason(self, machine: Machine, clause: Clause, assumption: World | None) -> str:
        """Unifies the arguments again, one by one, to find the first that clashes."""
        matcher, unifier, context = machine.matcher, machine.unifier, machine.world.context
        mark = unifier.mark()
        slots = machine.slots_of(clause, assumption)
        reason = "it breaks a postponed constraint"
        for template, arg in zip(clause.args, machine.args, strict=True):
            pattern = matcher.build(template, slots)
            before = unifier.mark()
            if not unifier.equate(pattern, arg, 0):
                unifier.undo(before)
                sketch = self._display.sketch
                reason = f"`{sketch(pattern, context)}` does not unify with `{sketch(arg, context)}`"
                break
        unifier.undo(mark)
        return reason


class _Outcome(Action):
    def __init__(self, tracer: Tracer, machine: Machine) -> None:
        self.tracer = tracer
        self.atom = machine.atom()
        self.world = machine.world
        self.depth = tracer.depth
        self.was_solved = False

    def report(self, word: str) -> None:
        self.tracer.depth = self.depth
        self.tracer.say(f"{word} {self.tracer.show(self.atom, self.world)}", self.depth)

    def run(self, machine: Machine) -> bool:
        self.was_solved = True
        self.report("solved")
        return True


class _Failure(Action):
    def __init__(self, goal: _Outcome) -> None:
        self.goal = goal

    def run(self, machine: Machine) -> bool:
        self.goal.report("no more answers to" if self.goal.was_solved else "failed")
        return False
