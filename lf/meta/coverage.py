"""Coverage: split a goal until each case matches a pattern or is impossible.

    A goal is covered if a pattern matches it, if `%unique` refutes it, or if all the cases of one of its
    variables are covered. A variable may be split only if an actual term stands for it.

Which variable is split can decide whether a proof is found, so by default the choices are Twelf's
(Schürmann and Pfenning, "A Coverage Checking Algorithm for LF"): the last variable that keeps some pattern
from matching; failing that, the one with the fewest cases among those whose splitting cannot go on for ever.
Where Twelf would then give up, a few more splits are tried.

Twelf's order can take 2^n splits for a table of n inputs. `by_demand` prefers the variable that the most
patterns wait for. Where that leaves Twelf's order and fails, the caller must try Twelf's too.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, TypeVar, cast, final

from lf.elaborate.abstraction import Abstraction, CircularType
from lf.elaborate.metas import Context, Meta, depth_of, entries_of, variables_of
from lf.kernel.terms import App, LimitExceeded, Term
from lf.meta.clauses import Entry, Telescope
from lf.meta.families import Family
from lf.meta.indexing import FEW, HeadIndex
from lf.meta.inhabitants import inhabitant
from lf.meta.matching import Matcher, Outcome, Pattern
from lf.meta.plans import Fork, Pathfinder, Plan
from lf.meta.splitting import Option, Reach, Splitter
from lf.meta.uniqueness import UniqueOutputs

MAX_CASES: Final = 2_000_000
# Once the verdict is known, the search goes on only to list what is missing.
_MAX_LISTED: Final = 40
_MAX_FAILURES: Final = 200
# The further splits of a case that seems to be missing: how many in a row, and how many heads in all.
_FURTHER_DEPTH: Final = 4
_FURTHER_TRIES: Final = 5_000
_FURTHER_TRIES_TO_LIST: Final = 200

Description = TypeVar("Description")


@final
class Problem:
    """`atom` is in `context`, and its arguments at `positions` are to be covered.

    For outputs, a pattern has further columns, which must match the `fixed` terms. For inputs, `fixed` is
    None, and the assumptions that a case is known to have are patterns too, unless they are `excluded`.
    """

    def __init__(
        self, context: Context | None, atom: App, positions: list[int], fixed: list[Term] | None
    ) -> None:
        self.context = context
        self.atom = atom
        self.positions = positions
        self.fixed = fixed
        self.excluded: list[Entry] = []


@final
class Blocked:
    """A split that was given up, as the case of this head leaves an equation open."""

    def __init__(self, variable: Meta, option: Option) -> None:
        self.variable = variable
        self.option = option


@final
class Coverage:
    """The search for one problem. While a missing case is described, the splitter holds that case."""

    def __init__(self, splitter: Splitter, problem: Problem) -> None:
        env = self.env = splitter.env
        self.splitter = splitter
        self.context = problem.context
        self.atom = problem.atom
        self.matched = [problem.atom.args[position] for position in problem.positions]
        self.family = env.family_of(problem.atom)
        self.unique_outputs = UniqueOutputs(splitter)
        self.is_cut_short = False  # whether more cases may be missing than are listed
        self.splits_further = True  # or else it gives up where Twelf does
        self.by_demand = False
        self.has_left_twelfs_order = False
        self.has_counterexample = False  # an input that no clause matches, so that no order would do
        self.plan: Plan | None = None  # of the last case that was covered by matching and splitting alone
        self.blocked: list[Blocked] = []  # of the case that is being described
        self._problem = problem
        self._for_inputs = problem.fixed is None
        self._columns = self.matched + (problem.fixed or [])
        self._matcher = Matcher(splitter)
        self._missing: list[object] = []
        self._describe: Callable[[Coverage], object] = str
        self._most_listed = _MAX_LISTED
        self._cases = 0
        self._failures = 0
        self._covered = 0  # the cases that a pattern has matched
        self._tries_left = 0
        indices = env.telescope(self.family.symbol).products
        self._holds_derivations = self._for_inputs and any(
            env.is_below(self.family, env.family_of(index.domain)) for index in indices
        )

    def covers(self, patterns: list[Pattern]) -> bool:
        self._most_listed = 1
        return not self.missing_cases(patterns, id)

    def missing_cases(
        self, patterns: list[Pattern], describe: Callable[[Coverage], Description], first: Meta | None = None
    ) -> list[Description]:
        """What `describe` says of each case that is not covered, or of the first few. The variable `first`
        is split whatever the patterns are."""
        self._describe = describe
        mark = self.splitter.mark()
        if (first is None or not self._split(first, patterns, [])) and not self._cover(patterns):
            self.splitter.undo(mark)
            self._missing.append(describe(self))
        return cast("list[Description]", self._missing)

    def variables(self) -> list[Meta]:
        terms: list[Term] = [entry.type for entry in entries_of(self.context)]
        terms.append(self.atom)
        return self.splitter.variables(terms, Reach.TYPES)

    def given(self) -> list[Meta]:
        """The variables that stand for actual terms. An output that is yet to be made may have none, and
        nor may a block's `some` variable that the assumptions do not show."""
        return self.splitter.variables(self.matched if self._for_inputs else [self.atom], Reach.RIGID)

    def _cover(self, patterns: list[Pattern]) -> bool:
        """False if the case is missing but is no well-formed goal, so that its split must be taken back."""
        self._cases += 1
        if self._cases > MAX_CASES:
            raise LimitExceeded(f"coverage needs more than {MAX_CASES:,} cases")
        candidates: list[Meta] = []
        viable = self._unmatched(patterns, candidates)
        if viable is None:
            return True
        blocked: list[Blocked] = []
        for candidate in self._in_order(candidates):
            if self._split(candidate, viable, blocked):
                return True
        finite = self._most_finite()
        missing, covered = len(self._missing), self._covered
        if finite is not None and self._split(finite, viable, blocked):
            if len(self._missing) == missing or self._covered > covered:
                return True
            if len(self._missing) == missing + 1 and self.unique_outputs.unequal(self.variables()) is None:
                return True
            # No clause asked for this split and none profits from it, so it would only hide what is wrong.
            del self._missing[missing:]
        elif self.splits_further and self._closes_further(viable):
            self.plan = None
            return True
        if self._is_circular():
            return False
        self._failures += 1
        if self.has_left_twelfs_order and self._most_listed == 1 and not viable:
            self.has_counterexample = self.has_counterexample or self._has_instance()
        self.blocked = blocked
        self._missing.append(self._describe(self))
        return True

    def _has_instance(self) -> bool:
        """Whether closed terms are known for all of the inputs' variables."""
        splitter = self.splitter
        variables = splitter.variables(self.matched, Reach.TYPES)
        if splitter.instances or splitter.constraints or not all(_is_data(each) for each in variables):
            return False
        types = {self.env.family_of(each.type): each.type for each in variables}
        return all(inhabitant(self.env, type_, []) is not None for type_ in types.values())

    def _unmatched(self, patterns: list[Pattern], candidates: list[Meta]) -> list[Pattern] | None:
        """The patterns that an instance of the case may match; None if it is covered without a split."""
        self.plan = None
        if self.env.uniqueness and not self._contract():
            return None
        matcher = self._matcher
        matcher.candidates = candidates
        viable: list[Pattern] = []
        for pattern in patterns:
            outcome = matcher.match(pattern, self._columns)
            if outcome is Outcome.COVERED:
                self._covered += 1
                self.plan = pattern.symbol
                return None
            if outcome is not Outcome.CLASH:
                viable.append(pattern)
        if self._for_inputs and (self.splitter.instances or self._holds_derivations):
            for pattern in self._assumed():
                if matcher.match(pattern, self._columns) is Outcome.COVERED:
                    self._covered += 1
                    self.plan = pattern.entry
                    return None
        return viable

    def _assumed(self) -> list[Pattern]:
        heads: list[tuple[Meta, Entry | None]] = []
        for instance in self.splitter.instances:
            for entry in self.env.entries(instance.block):
                parameter = instance.parameters[entry.index]
                if entry.family is self.family and parameter.value is None:
                    if entry not in self._problem.excluded:
                        heads.append((parameter, entry))
        if self._holds_derivations:
            # A variable that needs arguments is no derivation by itself.
            heads += [
                (each, None)
                for each in self.given()
                if each.context is None and self.env.family_of(each.type) is self.family
            ]
        patterns: list[Pattern] = []
        for head, origin in heads:
            telescope = Telescope(head.type)
            args = [telescope.target.args[position] for position in self._problem.positions]
            patterns.append(Pattern(telescope.binders, 0, args, None))
            patterns[-1].entry = origin
        return patterns

    def _in_order(self, candidates: list[Meta]) -> list[Meta]:
        """A variable is among the candidates once for each place at which a pattern waits for it."""
        if all(each is candidates[0] for each in candidates):
            return candidates[:1]
        demand: dict[Meta, int] = {}
        for each in candidates:
            demand[each] = demand.get(each, 0) + 1
        order = [variable for variable in reversed(self.variables()) if variable in demand]
        if self.by_demand and order and demand[order[0]] < max(demand.values()):
            # Splitting a derivation tells about its indices too, so it stays ahead of them.
            indices = self.splitter.variables([each.type for each in order], Reach.TYPES)
            best = order[0]
            for each in order:
                best = each if demand[each] > demand[best] and each not in indices else best
            if best is not order[0]:
                self.has_left_twelfs_order = True
                return [best, *[each for each in order if each is not best]]
        return order

    def _split(self, variable: Meta, patterns: list[Pattern], blocked: list[Blocked]) -> bool:
        """Cover every case of the variable. False if some case leaves equations unsolved."""
        splitter = self.splitter
        if self.env.family_of(variable.type).symbol.has_unknown_terms:
            return False
        missing = len(self._missing)
        mark = splitter.mark()
        path = Pathfinder(splitter, variable).path(tuple(self.matched)) if self.by_demand else None
        fork = None if path is None else Fork(path, depth_of(variable.context))
        index = HeadIndex(patterns, [each.args for each in patterns]) if len(patterns) > 2 * FEW else None
        for option in splitter.options(variable):
            if splitter.choose(variable, option):
                is_stuck = self.is_stuck()
                if self._missing and (
                    len(self._missing) >= self._most_listed or self._failures >= _MAX_FAILURES
                ):
                    self.is_cut_short = self.is_cut_short or not is_stuck
                elif not is_stuck:
                    is_stuck = not self._cover(
                        patterns if index is None else index.candidates(splitter, self._columns)
                    )
                if is_stuck:
                    splitter.undo(mark)
                    del self._missing[missing:]
                    blocked.append(Blocked(variable, option))
                    return False
                fork = None if self._missing else _with_case(fork, option, self.plan)
            splitter.undo(mark)
        self.plan = fork
        return True

    def is_stuck(self) -> bool:
        """Whether an equation about the goal's variables is still open."""
        splitter = self.splitter
        if not splitter.constraints:
            return False
        mark = splitter.mark()
        if not splitter.settle():
            splitter.undo(mark)
            return True
        variables = set(self.variables())
        return any(meta in variables for constraint in splitter.constraints for meta in constraint.blockers)

    def _is_circular(self) -> bool:
        """Whether unification has put a variable in its own type."""
        abstraction = Abstraction(self.splitter)
        try:
            for entry in entries_of(self.context):
                abstraction.collect(entry.type)
            abstraction.collect(self.atom)
        except CircularType:
            return True
        return False

    def _most_finite(self) -> Meta | None:
        splittable = set(self.splitter.variables(self.matched, Reach.TERM)).intersection(self.given())
        best: Meta | None = None
        fewest = MAX_CASES
        for variable in self.variables():
            if variable in splittable:
                count = self.count_cases(variable, fewest)
                if count < fewest:
                    best, fewest = variable, count
                    if count == 0:
                        break
        return best

    def count_cases(self, variable: Meta, enough: int) -> int:
        """How many cases the variable has, or `enough` if that many, or if one could hold its like again."""
        env, splitter = self.env, self.splitter
        family = env.family_of(variable.type)
        if family.symbol.has_unknown_terms or (_is_data(variable) and self._is_recursive(family)):
            return enough
        value = App(variable, variables_of(env.rewriter, variable.context))
        mark = splitter.mark()
        count = 0
        for option in splitter.options(variable):
            if splitter.choose(variable, option):
                count += 1
                if self.is_stuck() or self._can_hold(family, splitter.variables([value], Reach.TYPES)):
                    count = enough
            splitter.undo(mark)
            if count >= enough:
                break
        return count

    def _is_recursive(self, family: Family) -> bool:
        env = self.env
        for symbol in family.symbol.clauses:
            for product in [] if symbol.is_defined else env.telescope(symbol).products:
                if env.is_below(family, env.family_of(product.domain)):
                    return True
        return False

    def _can_hold(self, family: Family, variables: list[Meta]) -> bool:
        return any(self.env.is_below(family, self.env.family_of(each.type)) for each in variables)

    def _closes_further(self, patterns: list[Pattern]) -> bool:
        self._tries_left = _FURTHER_TRIES_TO_LIST if self._missing else _FURTHER_TRIES
        return any(self._closes(patterns, depth) for depth in range(1, _FURTHER_DEPTH + 1))

    def _closes(self, patterns: list[Pattern], depth: int) -> bool:
        """Whether so many splits of derivations, recursive ones too, leave no case open."""
        for variable in self.given():
            type_ = variable.type
            if (
                isinstance(type_, App)
                and type_.args
                and not self.env.family_of(type_).symbol.has_unknown_terms
            ):
                options = self.splitter.options(variable)
                if all(self._case_closes(variable, option, patterns, depth) for option in options):
                    return True
        return False

    def _case_closes(self, variable: Meta, option: Option, patterns: list[Pattern], depth: int) -> bool:
        self._tries_left -= 1
        if self._tries_left < 0:
            return False
        mark, covered = self.splitter.mark(), self._covered
        closes = not self.splitter.choose(variable, option)
        if not closes and not self.is_stuck():
            viable = self._unmatched(patterns, [])
            closes = viable is None or (depth > 1 and self._closes(viable, depth - 1))
        self.splitter.undo(mark)
        self._covered = covered
        return closes

    def _contract(self) -> bool:
        """Make equal the outputs that `%unique` says are. False if they cannot be."""
        splitter = self.splitter
        equations = self.unique_outputs.equations(self.given())
        mark = splitter.mark()
        if not all(splitter.unify(left, right) for left, right in equations):
            return False
        if equations and self.is_stuck():
            splitter.undo(mark)
        return True


def _is_data(variable: Meta) -> bool:
    return isinstance(variable.type, App) and not variable.type.args


def _with_case(fork: Fork | None, option: Option, plan: Plan | None) -> Fork | None:
    if fork is None or plan is None:
        return None
    fork.cases.append((option, plan))
    return fork
