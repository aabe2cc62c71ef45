"""Coverage: split a goal until each case matches a pattern or is impossible.

Which variable is split can decide whether a proof is found, so the choices are Twelf's (Schürmann and
Pfenning, "A Coverage Checking Algorithm for LF"): the last variable that keeps some pattern from
matching; failing that, the one with the fewest cases among those whose splitting cannot go on for ever.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, final

from lf.elaborate.metas import Context, Meta, entries_of, variables_of
from lf.kernel.terms import App, LimitExceeded, Term
from lf.meta.clauses import Telescope
from lf.meta.environment import Environment
from lf.meta.families import Family
from lf.meta.matching import Matcher, Outcome, Pattern
from lf.meta.splitting import Splitter
from lf.meta.worlds import is_subsumed
from lf.syntax.scope import Block
from lf.syntax.statements import INPUT, UNIQUE_OUTPUT

MAX_CASES: Final = 2_000_000
# Once the verdict is known, the search goes on only to list what is missing.
_MAX_LISTED: Final = 40
_MAX_FAILURES: Final = 200


@final
class Coverage:
    """One goal: `atom`, in `context`, of which the arguments at `positions` are to be covered.

    With `for_inputs`, the assumptions that the goal is known to have are patterns too.
    """

    def __init__(
        self,
        env: Environment,
        splitter: Splitter,
        worlds: list[Block],
        context: Context | None,
        atom: App,
        positions: list[int],
        for_inputs: bool,
    ) -> None:
        self.env = env
        self.splitter = splitter
        self.context = context
        self.atom = atom
        self.matched = [atom.args[position] for position in positions]
        self.family = env.family_of(atom)
        self.is_cut_short = False  # whether more cases may be missing than are listed
        self._worlds = worlds
        self._positions = positions
        self._for_inputs = for_inputs
        self._matcher = Matcher(splitter)
        self._missing: list[str] = []
        self._describe: Callable[[Coverage], str] = str
        self._cases = 0
        self._failures = 0
        self._covered = 0  # the cases that a pattern has matched
        indices = env.telescope(self.family.symbol).products
        self._holds_derivations = for_inputs and any(
            env.is_below(self.family, env.family_of(index.domain)) for index in indices
        )

    def missing_cases(self, patterns: list[Pattern], describe: Callable[[Coverage], str]) -> list[str]:
        """What `describe` says of each case that is not covered, or of the first few."""
        self._describe = describe
        self._cover(patterns)
        return self._missing

    def _cover(self, patterns: list[Pattern]) -> None:
        self._cases += 1
        if self._cases > MAX_CASES:
            raise LimitExceeded(f"coverage needs more than {MAX_CASES:,} cases")
        if self.env.has_unique and not self._contract():
            return
        matcher = self._matcher
        candidates: list[Meta] = []
        matcher.candidates = candidates
        viable: list[Pattern] = []
        for pattern in patterns:
            outcome = matcher.match(pattern, self.matched)
            if outcome is Outcome.COVERED:
                self._covered += 1
                return
            if outcome is not Outcome.CLASH:
                viable.append(pattern)
        if self._for_inputs and (self.splitter.instances or self._holds_derivations):
            for pattern in self._assumed():
                if matcher.match(pattern, self.matched) is Outcome.COVERED:
                    self._covered += 1
                    return
        for candidate in self._last_first(candidates):
            if self._split(candidate, viable):
                return
        finite = self._most_finite()
        missing, covered = len(self._missing), self._covered
        if finite is not None and self._split(finite, viable):
            if len(self._missing) <= missing + 1 or self._covered > covered:
                return
            # No clause asked for this split and none profits from it, so one clause is missing, not several.
            del self._missing[missing:]
        self._failures += 1
        self._missing.append(self._describe(self))

    def _assumed(self) -> list[Pattern]:
        heads = [
            each for instance in self.splitter.instances for each in instance.parameters if each.value is None
        ]
        if self._holds_derivations:
            heads += self.given()
        patterns: list[Pattern] = []
        for head in heads:
            if self.env.family_of(head.type) is self.family:
                telescope = Telescope(head.closed_type())
                # A variable that needs arguments is no derivation by itself.
                if not head.flexible or not telescope.products:
                    args = [telescope.target.args[position] for position in self._positions]
                    patterns.append(Pattern(telescope.binders, 0, args, None))
        return patterns

    def _variables(self) -> list[Meta]:
        terms: list[Term] = [entry.type for entry in entries_of(self.context)]
        terms.append(self.atom)
        return self.splitter.variables(terms, True)

    def given(self) -> list[Meta]:
        """The variables that stand for actual terms. An output that is yet to be made, or what only the
        type of an assumption mentions, may have none."""
        return self.splitter.variables(self.matched if self._for_inputs else [self.atom], False)

    def _last_first(self, candidates: list[Meta]) -> list[Meta]:
        distinct = set(candidates)
        if len(distinct) <= 1:
            return candidates[:1]
        return [variable for variable in reversed(self._variables()) if variable in distinct]

    def _split(self, variable: Meta, patterns: list[Pattern]) -> bool:
        """Cover every case of the variable. False if some case leaves equations unsolved."""
        splitter = self.splitter
        if self.env.family_of(variable.type).symbol.is_built_in:
            return False
        missing = len(self._missing)
        mark = splitter.mark()
        for option in splitter.options(variable):
            if splitter.choose(variable, option):
                if self._is_stuck():
                    splitter.undo(mark)
                    del self._missing[missing:]
                    return False
                if self._missing and (len(self._missing) >= _MAX_LISTED or self._failures >= _MAX_FAILURES):
                    self.is_cut_short = True
                else:
                    self._cover(patterns)
            splitter.undo(mark)
        return True

    def _is_stuck(self) -> bool:
        """Whether an equation about the goal's variables is still open."""
        splitter = self.splitter
        if not splitter.constraints:
            return False
        mark = splitter.mark()
        if not splitter.settle():
            splitter.undo(mark)
            return True
        variables = set(self._variables())
        return any(meta in variables for constraint in splitter.constraints for meta in constraint.blockers)

    def _most_finite(self) -> Meta | None:
        splitter = self.splitter
        matched = set(splitter.variables(self.matched, False))
        best: Meta | None = None
        fewest = MAX_CASES
        for variable in self._variables():
            if variable in matched:
                count = self._count_cases(variable, fewest)
                if count < fewest:
                    best, fewest = variable, count
                    if count == 0:
                        break
        return best

    def _count_cases(self, variable: Meta, enough: int) -> int:
        """How many cases the variable has, or `enough` if that many, or if one could hold its like again."""
        env, splitter = self.env, self.splitter
        family = env.family_of(variable.type)
        if family.symbol.is_built_in:
            return enough
        value = App(variable, variables_of(env.rewriter, variable.context))
        mark = splitter.mark()
        count = 0
        for option in splitter.options(variable):
            if splitter.choose(variable, option):
                count += 1
                if self._is_stuck() or self._can_hold(family, splitter.variables([value], True)):
                    count = enough
            splitter.undo(mark)
            if count >= enough:
                break
        return count

    def _can_hold(self, family: Family, variables: list[Meta]) -> bool:
        return any(self.env.is_below(family, self.env.family_of(each.type)) for each in variables)

    def _contract(self) -> bool:
        """Two derivations of a %unique family with equal inputs have equal outputs. False if they cannot."""
        env, splitter = self.env, self.splitter
        earlier: list[App] = []
        equations: list[tuple[Term, Term]] = []
        for variable in self.given():
            type_ = variable.type
            family = env.family_of(type_)
            unique = family.unique
            if unique is None or variable.context is not None or not isinstance(type_, App):
                continue
            if not all(is_subsumed(env, block, family) for block in self._worlds):
                continue
            for other in earlier:
                triples = list(zip(unique.modes, type_.args, other.args, strict=False))
                if other.head is type_.head and all(
                    splitter.already_equal(a, b) for m, a, b in triples if m == INPUT
                ):
                    equations += [(a, b) for m, a, b in triples if m == UNIQUE_OUTPUT]
            earlier.append(type_)
        mark = splitter.mark()
        if not all(splitter.unify(left, right) for left, right in equations):
            return False
        if equations and self._is_stuck():
            splitter.undo(mark)
        return True
