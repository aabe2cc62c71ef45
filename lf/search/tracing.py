"""What a search did, as lines of text: its deepest failure, and then its steps."""

# build: interpreted

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from lf.elaborate.walks import constant_head
from lf.search.clauses import Clause
from lf.search.display import Display
from lf.search.machine import Action, Machine, Observer
from lf.search.worlds import World
from lf.syntax.scope import Scope
from lf.tracing import Tracing

_DEEPEST_INDENT = 30
_MOST_EXPLAINED = 3
_MOST_CALLERS = 3
# A search may never end, so after so many goals the steps are no longer held back for the deepest failure.
_GOALS_HELD = 20_000


class _Miss(NamedTuple):
    """`closeness` is the position of the first argument that clashes, and whether its heads agree."""

    closeness: tuple[int, bool]
    line: str


class _Failure(NamedTuple):
    depth: int
    lines: list[str]


def _deeper(first: _Failure | None, second: _Failure | None) -> _Failure | None:
    return second if first is None or (second is not None and second.depth > first.depth) else first


class Tracer(Observer):
    """Lines are held back until `release`. With no `tracing`, every step is written as it is taken.

    With `room`, they are held back however long the search is, and no more than so many are kept.
    """

    def __init__(
        self,
        scope: Scope,
        display: Display,
        write: Callable[[str], None],
        tracing: Tracing | None,
        room: int = 0,
    ) -> None:
        self.tracing = tracing or Tracing(every_clause=True)
        self._scope = scope
        self._display = display
        self._write = write
        self._room = room
        self._held: list[str] | None = None if tracing is None else []
        self._is_cut = False
        self._goals = 0
        self._deepest: _Failure | None = None  # of all, though search may have got round it
        self._cause: _Failure | None = None  # the deepest of those under goals that were never solved
        self._told: _Failure | None = None
        self._tells_failure = tracing is not None

    def release(self, has_failed: bool, is_whole: bool = True) -> None:
        """Write what has been held back, and hold nothing back from here on."""
        failure = self._cause or self._deepest
        if has_failed and self._tells_failure and failure is not None and failure is not self._told:
            self._told = failure
            self._write(f"deepest failure{'' if is_whole else ' so far'}: {failure.lines[0]}")
            for line in failure.lines[1:]:
                self._write("  " + line)
        for line in self._held or []:
            self._write(line)
        if self._is_cut:
            self._write(f"... only the first {self._room:,} lines are shown")
        self._held, self._is_cut = None, False

    def called(self, machine: Machine) -> None:
        self._goals += 1
        if self._goals == _GOALS_HELD and not self._room and self._held is not None:
            self.release(True, False)
        goal = _Goal(self, machine)
        self._announce("goal", goal)
        machine.when_back(_Exhausted(goal))
        machine.when_solved(goal)

    def tried(self, machine: Machine, clause: Clause, assumption: World | None, matched: bool) -> None:
        goal = _running(machine)
        assert goal is not None
        if matched:
            goal.matched = self._name(clause)
        else:
            goal.missed.append((clause, assumption))
        if self._shows(goal) and (matched or self.tracing.every_clause):
            line = f"{goal.matched} matches" if matched else self._miss(machine, clause, assumption).line
            self._say(line, goal.indent + 1)

    def solved(self, goal: _Goal) -> None:
        goal.was_solved = True
        self._announce("solved", goal)

    def exhausted(self, machine: Machine, goal: _Goal) -> None:
        """The machine is back at the goal, as it was when it took it up."""
        if goal.was_solved:
            if self.tracing.every_clause or goal.caller is None:
                self._announce("no more answers to", goal)
            return
        is_candidate = goal.cause is None and goal.is_wanted and not _is_only_put_off(machine, goal)
        is_explained = self._shows(goal) and not self.tracing.every_clause
        reasons = self._reasons(machine, goal) if is_candidate or is_explained else []
        if is_candidate:
            goal.cause = _Failure(goal.depth, [self._text(goal), *reasons, *self._callers(goal)])
            self._deepest = _deeper(self._deepest, goal.cause)
        if goal.caller is None:
            self._cause = _deeper(self._cause, goal.cause)
        else:
            goal.caller.cause = _deeper(goal.caller.cause, goal.cause)
        for reason in reasons if is_explained else []:
            self._say(reason, goal.indent + 1)
        self._announce("failed", goal)

    def _shows(self, goal: _Goal) -> bool:
        return goal.is_wanted and not self._is_cut and not 0 < self.tracing.depth <= goal.indent

    def _announce(self, word: str, goal: _Goal) -> None:
        if self._shows(goal):
            self._say(f"{word} {self._text(goal)}", goal.indent)

    def _say(self, text: str, indent: int) -> None:
        margin = "  " * indent if indent <= _DEEPEST_INDENT else f"{'  ' * _DEEPEST_INDENT}[{indent}] "
        if self._held is None:
            self._write(margin + text)
        elif self._room and len(self._held) == self._room:
            self._is_cut = True
        else:
            self._held.append(margin + text)

    def _name(self, clause: Clause) -> str:
        """With its place, if the name does not tell it from others."""
        symbol = None if clause.constant is None else self._scope.by_constant[clause.constant]
        if symbol is None:
            return "an assumption"
        is_telling = symbol.name != "-" and self._scope.is_visible(symbol)
        return symbol.name if is_telling else f"{symbol.name} at {symbol.place}"

    def _text(self, goal: _Goal) -> str:
        return self._display.sketch(goal.atom, goal.world.context)

    def _callers(self, goal: _Goal) -> list[str]:
        lines: list[str] = []
        while goal.caller is not None and len(lines) < _MOST_CALLERS:
            lines.append(f"needed by {goal.premise_of}, for {self._text(goal.caller)}")
            goal = goal.caller
        return lines + ([f"and so on, {goal.depth:,} more"] if goal.depth else [])

    def _reasons(self, machine: Machine, goal: _Goal) -> list[str]:
        """Why no other clause applies: of a few each one, and of many those that come closest."""
        predicate = machine.predicate
        misses = [self._miss(machine, clause, assumption) for clause, assumption in goal.missed]
        if predicate.procedure is not None:
            return ["its constraint domain finds no proof"]
        if not misses:
            return (
                []
                if goal.matched or predicate.clauses
                else [f"`{predicate.symbol.name}` has no clauses here"]
            )
        if not goal.matched and len(misses) <= _MOST_EXPLAINED:
            return [each.line for each in misses]
        best = max([each.closeness for each in misses])
        closest = [each.line for each in misses if each.closeness == best]
        if best == (0, False) or (len(closest) > _MOST_EXPLAINED and not best[1]):
            closest = []
        lines = closest[:_MOST_EXPLAINED]
        if goal.matched:
            return lines
        return [*lines, f"{'no other' if lines else 'no'} clause matches, of {len(misses):,}"]

    def _miss(self, machine: Machine, clause: Clause, assumption: World | None) -> _Miss:
        """Unifies the arguments again, one by one, to find the first that clashes."""
        matcher, unifier, context = machine.matcher, machine.unifier, machine.world.context
        mark = unifier.mark()
        slots = machine.slots_of(clause, assumption)
        closeness, reason = (len(clause.args), True), "it breaks a postponed constraint"
        for position, (template, arg) in enumerate(zip(clause.args, machine.args, strict=True)):
            pattern = matcher.build(template, slots)
            before = unifier.mark()
            if not unifier.equate(pattern, arg, 0):
                unifier.undo(before)
                sketch = self._display.sketch
                reason = f"`{sketch(pattern, context)}` does not unify with `{sketch(arg, context)}`"
                heads = [constant_head(unifier.head_normal(each)) for each in (pattern, arg)]
                closeness = position, heads[0] is heads[1]
                break
        unifier.undo(mark)
        return _Miss(closeness, f"{self._name(clause)} does not match: {reason}")


def _running(machine: Machine) -> _Goal | None:
    """The innermost goal that waits to be solved."""
    frame = machine.frame
    while frame is not None:
        if isinstance(frame.action, _Goal):
            return frame.action
        frame = frame.parent
    return None


def _is_only_put_off(machine: Machine, goal: _Goal) -> bool:
    """By a table, until a later stage; or by the bound on size, until that is raised."""
    if goal.matched:
        return machine.bound > 0 or machine.tabling is not None
    return machine.tabling is not None and not goal.missed and bool(machine.predicate.clauses)


class _Goal(Action):
    """It is run when it is solved. Its `indent` counts those of its callers that are of a wanted family."""

    def __init__(self, tracer: Tracer, machine: Machine) -> None:
        caller, families = _running(machine), tracer.tracing.families
        self.tracer = tracer
        self.atom = machine.atom()
        self.world = machine.world
        self.caller = caller
        self.premise_of: str = "" if caller is None else caller.matched
        self.depth: int = 0 if caller is None else caller.depth + 1
        self.indent: int = 0 if caller is None else caller.indent + caller.is_wanted
        self.is_wanted: bool = not families or machine.predicate.symbol.name in families
        self.matched: str = ""  # the last clause that did
        self.missed: list[tuple[Clause, World | None]] = []
        self.was_solved = False
        self.cause: _Failure | None = None

    def run(self, machine: Machine) -> bool:
        self.tracer.solved(self)
        return True


class _Exhausted(Action):
    def __init__(self, goal: _Goal) -> None:
        self.goal = goal

    def run(self, machine: Machine) -> bool:
        self.goal.tracer.exhausted(machine, self.goal)
        return False
