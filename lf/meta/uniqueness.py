"""`%unique`: what is checked, and what coverage may conclude from it.

No two clauses or entries of blocks apply to the same inputs, and each determines its -1 outputs,
given that its premises do. By induction, two derivations with equal inputs have equal -1 outputs.
"""

from __future__ import annotations

from typing import final

from lf.elaborate.metas import Meta
from lf.kernel.terms import App, Term
from lf.meta.claims import Blocks, Mode
from lf.meta.clauses import Clause
from lf.meta.environment import Environment, blame_entry
from lf.meta.families import Family
from lf.meta.groundness import Question, check_modes
from lf.meta.overlap import check_no_overlap
from lf.meta.splitting import Splitter
from lf.meta.worlds import check_assumptions, is_subsumed
from lf.syntax.source import SourceError
from lf.syntax.statements import INPUT, UNIQUE_OUTPUT


def check_unique_clause(env: Environment, clause: Clause) -> None:
    check_modes(env, clause, Question.UNIQUE)


@final
class Twins:
    """Two variables that derive one %unique family, with equal inputs."""

    def __init__(self, family: Family, first: Meta, second: Meta, outputs: list[tuple[Term, Term]]) -> None:
        self.family = family
        self.first = first
        self.second = second
        self.outputs = outputs


@final
class UniqueOutputs:
    """What the %unique declarations say of a goal in the splitter's worlds."""

    def __init__(self, splitter: Splitter) -> None:
        self._env = splitter.env
        self._splitter = splitter
        self._faults: dict[Family, SourceError | None] = {}

    def equations(self, given: list[Meta]) -> list[tuple[Term, Term]]:
        """The variables must stand for actual derivations."""
        return [
            pair for each in self._twins(given) if self.fault(each.family) is None for pair in each.outputs
        ]

    def unequal(self, variables: list[Meta]) -> Twins | None:
        """Two whose outputs still differ."""
        for twins in self._twins(variables):
            if not all(self._splitter.already_equal(left, right) for left, right in twins.outputs):
                return twins
        return None

    def _twins(self, variables: list[Meta]) -> list[Twins]:
        found: list[Twins] = []
        earlier: list[Meta] = []
        for variable in variables:
            family = self._env.family_of(variable.type)
            if family.unique is not None and variable.context is None:
                for other in earlier:
                    outputs = self._outputs(family.unique, variable.type, other.type)
                    if outputs:
                        found.append(Twins(family, variable, other, outputs))
                earlier.append(variable)
        return found

    def _outputs(self, mode: Mode, one: Term, other: Term) -> list[tuple[Term, Term]]:
        """The -1 outputs of two types side by side, if they have the same inputs."""
        if isinstance(one, App) and isinstance(other, App) and one.head is other.head:
            lefts, rights = one.args, other.args
            if all(self._splitter.already_equal(lefts[at], rights[at]) for at in mode.positions(INPUT)):
                return [(lefts[at], rights[at]) for at in mode.positions(UNIQUE_OUTPUT)]
        return []

    def fault(self, family: Family) -> SourceError | None:
        """Why the family may not be unique in these worlds, which can be wider than its own."""
        if family not in self._faults:
            try:
                self._widen(family, self._splitter.worlds, {})
                self._faults[family] = None
            except SourceError as error:
                self._faults[family] = error
        return self._faults[family]

    def _widen(self, family: Family, blocks: Blocks, widened: dict[Family, Blocks]) -> None:
        """Check the family again with these blocks among its worlds, and so all that it calls."""
        env, mode = self._env, family.unique
        assert mode is not None  # the mode check of its caller has asked for one
        worlds = widened.get(family) or family.worlds or ()
        added = [block for block in blocks if block not in worlds and not is_subsumed(env, block, family)]
        if not added:
            return
        worlds = widened[family] = (*worlds, *added)
        check_no_overlap(env, family, mode, worlds, 0, 0)
        clauses = [env.clause(symbol) for symbol in family.symbol.clauses]
        for clause in clauses:
            check_unique_clause(env, clause)
        for entry in env.entries_of(family, worlds):
            clauses.append(env.entry_clause(entry))
            try:
                check_unique_clause(env, clauses[-1])
                for goal in clauses[-1].premises:
                    check_assumptions(env, goal)
            except SourceError as error:
                raise blame_entry(error, entry, 0, 0) from None
        for clause in clauses:
            for goal in clause.premises:
                self._widen(goal.family, worlds, widened)
