"""Queries against one signature: from a goal as it was written to its answers."""

# build: interpreted

from __future__ import annotations

import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from lf.elaborate.domains import refuse_domain_assumptions
from lf.elaborate.drafts import FreeVariable
from lf.elaborate.elaborator import Elaborator
from lf.elaborate.shapes import ProfileTable
from lf.elaborate.unifier import Unifier
from lf.exhaustion import limit_message
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import LimitExceeded, Term
from lf.search.deepening import search_by_size
from lf.search.display import Display
from lf.search.limits import BudgetSpent, Limits, SharedBudget
from lf.search.machine import Machine
from lf.search.matching import Matcher
from lf.search.program import Program
from lf.search.proofs import ProofBuilder
from lf.search.tables import Table
from lf.search.tabling import Tabling
from lf.syntax.scope import Scope, Symbol
from lf.syntax.tree import Ascription, Name, Node, is_uppercase

if TYPE_CHECKING:
    from lf.search.tracing import Tracer
    from lf.tracing import Tracing


class OpenGoal(NamedTuple):
    """A goal's type, whose metavariables are the elaborator's. The proof's name may be empty."""

    elaborator: Elaborator
    node: Node
    type: Term
    proof_name: str


class Solution(NamedTuple):
    """An answer as terms: the goal's variables in order, then the proof if the goal names it.

    What it leaves open is a constant that is in no scope. It holds only if its `conditions` do.
    """

    values: list[tuple[str, Term]]
    conditions: list[str]


class Searcher:
    """The program of a signature, the domains that it uses, and how its searches are run and watched."""

    def __init__(
        self,
        scope: Scope,
        profiles: ProfileTable,
        step_limit: int,
        time_limit: float,
        follows_error: Callable[[], bool],
    ) -> None:
        self.scope = scope
        self.profiles = profiles
        self.program = Program(scope)
        self.domains: dict[str, object] = {}
        self.kept: set[Symbol] = set()  # the families named by %keepTable
        self.step_limit = step_limit
        self.time_limit = time_limit
        self.shared = SharedBudget(follows_error)
        # Gets the number and the text of each answer that %query or %querytabled finds.
        self.on_answer: Callable[[int, str], None] | None = None
        # Is asked many times a second during a search, which raises Interrupted once it says yes.
        self.should_stop: Callable[[], bool] | None = None
        # Gets the lines of each search's trace. With `tracing` alone, a directive that fails has them in
        # its message.
        self.trace: Callable[[str], None] | None = None
        self.tracing: Tracing | None = None
        self._table = Table()
        self._table_holds_for: object = None

    def aside(self, step_limit: int, time_limit: float) -> Searcher:
        """For the same program, with no hook but `should_stop`, and no bearing on this one's searches."""
        other = Searcher(self.scope, self.profiles, step_limit, time_limit, lambda: False)
        other.program, other.domains, other.should_stop = self.program, self.domains, self.should_stop
        return other

    def elaborator(self, start: int, end: int) -> Elaborator:
        return Elaborator(self.scope, self.profiles, start, end, Unifier(Rewriter()))

    def read(self, goal: Node) -> OpenGoal:
        """`A`, or `X : A`, where X names the proof."""
        name = None
        if isinstance(goal, Ascription) and isinstance(goal.term, Name) and is_uppercase(goal.term.text):
            name, goal = goal.term, goal.classifier
        elaborator = self.elaborator(goal.start, goal.end)
        type_ = elaborator.open_type(goal)
        if name is not None and name.text in elaborator.drafter.free:
            raise name.error(
                "proof-variable", f"`{name.text}` names the proof, so it cannot occur in the goal"
            )
        return OpenGoal(elaborator, goal, type_, name.text if name else "")

    def query(self, goal: Node, shows_proof: bool = True) -> Search:
        elaborator, node, type_, proof_name = self.read(goal)
        return Search(self, elaborator, node, type_, proof_name if shows_proof else "", False)

    def table(self, proves: bool) -> Table:
        """The entries that %keepTable has kept, if nothing has been declared since."""
        state = (len(self.scope.symbols), len(self.program.tabled), proves)
        if state != self._table_holds_for or not self._table.entries:
            self._table, self._table_holds_for = Table(), state
        return self._table


class Search:
    """One query. After each `next` that gives True, its variables hold an answer. Use it in a `with`.

    The proof is recorded if it has a name. Only with `typed` are the types of new metavariables exact.
    """

    def __init__(
        self,
        searcher: Searcher,
        elaborator: Elaborator,
        goal: Node,
        type_: Term,
        proof_name: str,
        typed: bool,
    ) -> None:
        self.answers = 0
        self.tabling: Tabling | None = None
        self._searcher = searcher
        self._unifier = unifier = elaborator.unifier
        self._variables: list[FreeVariable] = elaborator.reconstruction.free
        self._type = type_ = unifier.resolve(type_)
        self._proof_name = proof_name
        if searcher.domains:
            refuse_domain_assumptions(searcher.scope, type_, 0, True, goal.start, goal.end)
        unifier.trail.clear()
        unifier.start, unifier.end = goal.start, goal.end
        self._limits = Limits(searcher.step_limit, searcher.time_limit, searcher.should_stop, searcher.shared)
        program, matcher = searcher.program, Matcher(unifier, typed)
        self._machine = Machine(program, matcher, program.start(type_), bool(proof_name), self._limits.grant)
        self._tracer = None if searcher.trace is None else self.watch(searcher.trace, searcher.tracing)

    def __enter__(self) -> Search:
        return self

    def __exit__(self, *_: object) -> None:
        """Break the cycles, as the collector may be off."""
        self._unifier.trail.clear()
        machine = self._machine
        machine.tabling = machine.observer = machine.choice = machine.frame = machine.step = None

    def watch(self, write: Callable[[str], None], tracing: Tracing | None, room: int = 0) -> Tracer:
        """Before the first `next`. The caller releases the trace."""
        from lf.search.tracing import Tracer

        tracer = self._machine.observer = Tracer(self._searcher.scope, self._display(), write, tracing, room)
        self._machine.matcher.barrier = sys.maxsize  # a goal is shown again after each failure
        return tracer

    def use_tables(self, stages: int) -> Tabling:
        searcher = self._searcher
        self.tabling = Tabling(self._machine, searcher.table(self._machine.proves), stages, searcher.kept)
        return self.tabling

    def order_by_size(self) -> None:
        """Give the answers with the smallest derivations first."""
        search_by_size(self._machine)

    def next(self) -> bool:
        machine, first = self._machine, self.answers == 0
        found = has_ended = False
        try:
            found = machine.run(first) if self.tabling is None else self.tabling.next(first)
            has_ended = True
        except BudgetSpent:
            raise
        except (LimitExceeded, MemoryError) as limit:
            machine.choice = machine.frame = machine.step = None  # which may be all that there is room for
            raise LimitExceeded(
                f"{limit_message(limit)}\nThe goal that was running: {self.running_goal()}"
            ) from None
        finally:
            if self._tracer is not None:
                self._tracer.release(first and not found, has_ended)
        self.answers += found
        return found

    def restart_limits(self) -> None:
        self._limits.restart()

    def running_goal(self) -> str:
        rewriter = self._unifier.rewriter
        rewriter.steps_left = rewriter.budget
        return self._display().sketch(self._machine.atom(), self._machine.world.context)

    @property
    def steps(self) -> int:
        return self._limits.granted - self._machine.steps_left

    @property
    def is_conditional(self) -> bool:
        return bool(self._unifier.constraints)

    def proof(self) -> Term:
        return ProofBuilder(self._unifier.rewriter).proof(self._machine.step, None, self._machine.root)

    def conditions(self) -> list[str]:
        return self._display().conditions(False)

    def answer(self) -> str:
        """The current answer, as Twelf prints it."""
        display = self._display()
        bindings = [
            f"{each.name} = {display.value(each.term, each.type)}"
            for each in reversed(self._variables)
            if each.term is not None
        ]
        lines = [";\n".join(bindings) + "." if bindings else "Empty Substitution."]
        if self._proof_name:
            lines.append(f"{self._proof_name} = {display.value(self.proof(), self._type)}.")
        if self.is_conditional:
            lines += ["Remaining constraints:", ";\n".join(display.conditions(True)) + "."]
        return "\n".join(lines)

    def sketch(self) -> str:
        """The top of each variable's value, and any conditions, on one line."""
        display = self._display()
        values = [(each.name, each.term) for each in self._variables if each.term is not None]
        text = "; ".join([f"{name} = {display.sketch(term, None)}" for name, term in values])
        return (
            f"{text} if {' and '.join(display.conditions(False))}".lstrip() if self.is_conditional else text
        )

    def proof_sketch(self) -> str:
        return self._display().sketch(self.proof(), None)

    def solution(self) -> Solution:
        display = self._display()
        # In the order of `answer`, so that both give the same names to what is open.
        variables = reversed(self._variables)
        values = [(each.name, display.final(each.term)) for each in variables if each.term is not None][::-1]
        if self._proof_name:
            values.append((self._proof_name, display.final(self.proof())))
        return Solution(values, display.conditions(True))

    def _display(self) -> Display:
        names = [each.name for each in self._variables]
        names += [self._proof_name] if self._proof_name else []
        return Display(self._searcher.scope, self._unifier, names)
