"""Higher-order pattern unification. Equations outside the pattern fragment wait until they are in it."""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import mypyc_attr

from lf.elaborate.inversion import Inversion, prune
from lf.elaborate.metas import Meta, entries_of
from lf.elaborate.occurrences import occurs
from lf.elaborate.sharing import spend
from lf.elaborate.store import Store, Undo, flexible_head, may_collapse
from lf.elaborate.walks import constant_head
from lf.kernel.constants import Constant, Domain
from lf.kernel.conversion import Conversion
from lf.kernel.depth import SAFE_DEPTH
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import SHARED_SIZE, App, Lam, Pi, Term, Var, check_depth

# Copying a head from the other side is the one step that makes new equations, so this bound on how
# often one call may do it is what makes unification end.
_MAX_IMITATIONS: Final = 256
_LITTLE_EFFORT: Final = 1000


@mypyc_attr(allow_interpreted_subclasses=True)
class Solver(Domain):
    """A constraint domain, as unification sees it."""

    def unify(self, unifier: Unifier, left: Term, right: Term) -> bool:
        """As `Unifier.equate`, for head normal forms of which one is headed by an operation of the domain."""
        raise NotImplementedError

    def simplify(self, unifier: Unifier, term: App) -> Term:
        """The normal form of a term that is headed by an operation of the domain."""
        raise NotImplementedError

    def guess(self, unifier: Unifier, left: Term, right: Term) -> None:
        """Reconstruction is about to give up on this equation: pick the evident solution, if there is one."""


@mypyc_attr(allow_interpreted_subclasses=True)
class Constraint:
    """Something that must hold, and is tried again once one of its `blockers` is solved."""

    def __init__(self, blockers: list[Meta]) -> None:
        self.blockers = blockers
        self.start = 0
        self.end = 0

    def retry(self, unifier: Unifier) -> bool:
        raise NotImplementedError


@final
class Equation(Constraint):
    def __init__(self, left: Term, right: Term, blockers: list[Meta]) -> None:
        super().__init__(blockers)
        self.left = left
        self.right = right

    def retry(self, unifier: Unifier) -> bool:
        return unifier.equate(self.left, self.right, 0)


@final
class _EarlierConstraints(Undo):
    def __init__(self, unifier: Unifier) -> None:
        self.constraints = unifier.constraints

    def undo_in(self, store: Store) -> None:
        assert isinstance(store, Unifier)
        store.constraints = self.constraints


@final
class _Unified(Undo):
    def __init__(self, pairs: set[tuple[Term, Term]], pair: tuple[Term, Term]) -> None:
        self.pairs = pairs
        self.pair = pair

    def undo(self) -> None:
        self.pairs.discard(self.pair)


class Unifier(Store):
    """False means that there is no solution. Every step keeps all solutions, but see `may_be_symmetric`.

    After a failure some metavariables may be solved; `undo` to a mark taken before.
    """

    def __init__(self, rewriter: Rewriter) -> None:
        super().__init__(rewriter)
        self.constraints: list[Constraint] = []  # replaced, never changed, so the trail can keep it
        self.start = 0  # the span that new constraints are blamed on
        self.end = 0
        self.broken: Constraint | None = None  # the postponed constraint that failed last
        self.has_left_patterns = False  # to solve an equation that Twelf may leave open
        self._imitations = 0
        self._misses = 0  # the unfoldings since conversion last found two terms equal
        self._effort = 0  # the pairs compared for the current equation
        self._unified: set[tuple[Term, Term]] = set()
        self._conversion: Conversion | None = None

    def identify(self, left: App, right: App) -> bool:
        """Make two different rigid metavariables the same, which by default cannot be done."""
        return False

    def classifier_of(self, constant: Constant) -> Term:
        """The type that imitation gives a constant's new arguments from."""
        return constant.classifier

    def may_be_symmetric(self, meta: Meta) -> bool:
        """Whether `X x y = X y x` must wait, as `x + y` solves it. By default, as in Twelf, X just loses
        both variables: that gives a solution, though under a constraint domain not the most general."""
        return False

    @final
    def unify(self, left: Term, right: Term) -> bool:
        """Make equal two terms of the same type in the same context."""
        return self.equate(left, right, 0) and self.wake()

    @final
    def wake(self) -> bool:
        """Retry each constraint that is no longer blocked. Every series of `equate` ends with this."""
        position = 0
        while position < len(self.constraints):
            constraint = self.constraints[position]
            position += 1
            for blocker in constraint.blockers:
                if blocker.value is not None:
                    if not self._retry(constraint):
                        return False
                    position = 0
                    break
        if position > 16:
            spend(self.rewriter, position // 4)
        self._misses = 0
        self._imitations = 0
        return True

    @final
    def settle(self) -> bool:
        """Retry all constraints until that changes nothing: arguments too may have become variables."""
        for _ in range(_MAX_IMITATIONS):
            before = self.constraints
            for constraint in before:
                if not self._retry(constraint):
                    return False
            if not self.wake():
                return False
            if len(self.constraints) >= len(before):
                break
        return True

    @final
    def postpone(self, constraint: Constraint) -> None:
        constraint.start = self.start
        constraint.end = self.end
        spend(self.rewriter, 1 + len(self.constraints) // 4)
        self.trail.append(_EarlierConstraints(self))
        self.constraints = [*self.constraints, constraint]

    @final
    def withdraw(self, constraints: list[Constraint]) -> None:
        """Take back postponed constraints, which the caller must now see to."""
        self.trail.append(_EarlierConstraints(self))
        self.constraints = [each for each in self.constraints if each not in constraints]

    @final
    def postpone_equation(self, left: Term, right: Term) -> bool:
        blockers = [head for head in (flexible_head(left), flexible_head(right)) if head is not None]
        self.postpone(Equation(left, right, blockers))
        return True

    @final
    def _retry(self, constraint: Constraint) -> bool:
        spend(self.rewriter, 1 + len(self.constraints) // 4)
        self.trail.append(_EarlierConstraints(self))
        self.constraints = [each for each in self.constraints if each is not constraint]
        start, end = self.start, self.end
        self.start, self.end = constraint.start, constraint.end
        holds = constraint.retry(self)
        self.start, self.end = start, end
        if not holds:
            self.broken = constraint
        return holds

    @final
    def equate(self, left: Term, right: Term, nesting: int) -> bool:
        """`unify` without waking constraints. `nesting` is the depth of the recursion."""
        left = self.head_normal(left)
        right = self.head_normal(right)
        if left is right:
            return True
        self._effort = self._effort + 1 if nesting else 0
        if left.size < SHARED_SIZE and nesting < 24 and self._effort < _LITTLE_EFFORT:
            return self._equate(left, right, nesting + 1)
        # Large terms, and small ones reached through many solutions, may be met again and again.
        if nesting > SAFE_DEPTH:
            check_depth(nesting)
        self.rewriter.step()
        pair = (left, right)
        if pair in self._unified:
            return True
        if not self._equate(left, right, nesting + 1):
            return False
        self._unified.add(pair)
        self.trail.append(_Unified(self._unified, pair))
        return True

    @final
    def _equate(self, left: Term, right: Term, nesting: int) -> bool:
        if isinstance(left, App):
            head = left.head
            if isinstance(right, App) and right.head is head:
                if isinstance(head, Meta):
                    if head.flexible:
                        return self._same_meta(head, left, right)
                elif isinstance(head, Constant) and not head.injective:
                    return self._different(left, right, nesting)
                return self._equate_all(left.args, right.args, nesting)
        elif isinstance(left, Var):
            if isinstance(right, Var):
                return left.index == right.index and self._equate_all(left.args, right.args, nesting)
        elif isinstance(left, Lam):
            return isinstance(right, Lam) and self.equate(left.body, right.body, nesting)
        elif isinstance(right, Pi):
            binds = max(left.binds, right.binds)
            return self.equate(left.domain, right.domain, nesting) and self.equate(
                self.rewriter.shift(left.body, binds - left.binds),
                self.rewriter.shift(right.body, binds - right.binds),
                nesting,
            )
        return self._different(left, right, nesting)

    @final
    def _equate_all(self, lefts: tuple[Term, ...], rights: tuple[Term, ...], nesting: int) -> bool:
        for position in range(len(lefts)):
            if not self.equate(lefts[position], rights[position], nesting):
                return False
        return True

    @final
    def _different(self, left: Term, right: Term, nesting: int) -> bool:
        """The heads differ, or are one constant that is not injective."""
        left_constant, right_constant = constant_head(left), constant_head(right)
        solver = _solver_of(left_constant) or _solver_of(right_constant)
        if solver is not None and not _is_defined(left_constant) and not _is_defined(right_constant):
            return solver.unify(self, left, right)
        if flexible_head(left) is not None or flexible_head(right) is not None:
            return self.solve(left, right, nesting)
        if _is_defined(left_constant) or _is_defined(right_constant):
            return self._unfolding(left, right, nesting)
        if isinstance(left, App) and isinstance(right, App) and not left.head.fixed and not right.head.fixed:
            return self.identify(left, right) and self.equate(left, right, nesting)
        return False

    @final
    def _unfolding(self, left: Term, right: Term, nesting: int) -> bool:
        """The kernel's conversion is tried first, as it keeps what definitions share."""
        # Down a chain of definitions that differ at the bottom, trying at each link would be quadratic.
        misses = self._misses
        if (misses < 16 or misses & (misses - 1) == 0) and self.already_equal(left, right):
            self._misses = 0
            return True
        self._misses = misses + 1
        left_constant, right_constant = constant_head(left), constant_head(right)
        left_rank = left_constant.rank if left_constant is not None and _is_defined(left_constant) else -1
        right_rank = right_constant.rank if right_constant is not None and _is_defined(right_constant) else -1
        if left_rank >= right_rank and isinstance(left, App):
            left = self.rewriter.unfold(left) or left
        if right_rank >= left_rank and isinstance(right, App):
            right = self.rewriter.unfold(right) or right
        return self.equate(left, right, nesting)

    @final
    def already_equal(self, left: Term, right: Term) -> bool:
        if self._conversion is None:
            self._conversion = Conversion(self.rewriter)
        return self._conversion.equal(self.resolve(left), self.resolve(right))

    @final
    def _same_meta(self, meta: Meta, left: App, right: App) -> bool:
        lefts, rights = self.as_pattern(left.args), self.as_pattern(right.args)
        if lefts is not None and rights is not None:
            keep = [lefts[position] == rights[position] for position in range(len(lefts))]
            if all(keep) or (not self.may_be_symmetric(meta) and prune(self, meta, keep)):
                return True
        if lefts is not None or rights is not None:
            # X xs = X Ms: X cannot depend on a variable that the other side lacks.
            other = self.resolve(right if lefts is not None else left)
            keep = [occurs(index, other) for index in lefts or rights or []]
            if not all(keep) and prune(self, meta, keep):
                self.has_left_patterns = True
                return self.equate(left, right, 0)
        return self.already_equal(left, right) or self.postpone_equation(left, right)

    @final
    def solve(self, left: Term, right: Term, nesting: int) -> bool:
        """Equate two head normal forms with different heads, of which at least one is flexible."""
        for turn in range(2):
            flexible, other = (right, left) if turn else (left, right)
            meta = flexible_head(flexible)
            if meta is not None and isinstance(flexible, App):
                if other.loose == 0 and not flexible.args and not self.may_occur(meta, other):
                    self.bind(meta, other)
                    return True
                indices = self.as_pattern(flexible.args)
                if indices is not None:
                    return self._solve_pattern(meta, indices, flexible, other, nesting)
        if isinstance(left, App) and may_collapse(left):
            return self.equate(self.rewriter.expose(left), right, nesting)
        if isinstance(right, App) and may_collapse(right):
            return self.equate(left, self.rewriter.expose(right), nesting)
        return self.postpone_equation(left, right)

    @final
    def _solve_pattern(
        self, meta: Meta, indices: list[int], flexible: App, other: Term, nesting: int
    ) -> bool:
        if _counts_down(indices, other.loose) and not self.may_occur(meta, other):
            self.bind(meta, other)
            return True
        if isinstance(other, App) and may_collapse(other) and self.may_occur(meta, other):
            return self.equate(flexible, self.rewriter.unfold(other) or other, nesting)
        inversion = Inversion(self, meta, indices)
        solution = inversion.run(other)
        if solution is None:
            return False
        if meta.value is not None:  # pruning reached it through a type
            return self.equate(flexible, other, nesting)
        if not inversion.stuck:
            self.bind(meta, solution)
            return True
        other = self.head_normal(other)
        if isinstance(other, App) and may_collapse(other):
            return self.equate(flexible, self.rewriter.unfold(other) or other, nesting)
        if self._imitate(meta, indices, other):
            return self.equate(flexible, other, nesting)
        return self.postpone_equation(flexible, other)

    @final
    def _imitate(self, meta: Meta, indices: list[int], other: Term) -> bool:
        """X xs = h M1..Mn forces X := h Y1..Yn. So the part that is stuck does not hold up the rest."""
        if self._imitations >= _MAX_IMITATIONS or flexible_head(other) is not None:
            return False
        index = -1
        if isinstance(other, Var):
            entry = entries_of(meta.context)[indices.index(other.index)]
            index = len(indices) - entry.depth
            classifier = self.rewriter.shift(entry.type, index + 1)
        elif isinstance(other, App) and isinstance(other.head, Meta):
            classifier = other.head.closed_type()
        elif isinstance(other, App) and isinstance(other.head, Constant) and other.head.injective:
            classifier = self.classifier_of(other.head)
        else:
            return False
        self._imitations += 1
        args: list[Term] = []
        values: list[Term] = []
        classifier = self.rewriter.expose(classifier)
        while isinstance(classifier, Pi):
            args.append(self.fresh(meta.context, self.rewriter.substitute(classifier.domain, values)))
            if classifier.binds:
                values.append(args[-1])
            classifier = self.rewriter.expose(classifier.body)
        self.bind(meta, App(other.head, tuple(args)) if isinstance(other, App) else Var(index, tuple(args)))
        return True


def _solver_of(constant: Constant | None) -> Solver | None:
    domain = None if constant is None else constant.operation_of
    return domain if domain is not None and isinstance(domain, Solver) else None


def _is_defined(constant: Constant | None) -> bool:
    return constant is not None and constant.definition is not None


def _counts_down(indices: list[int], at_least: int) -> bool:
    """Whether renaming by these indices changes no term with `at_least` as its `loose`."""
    count = len(indices)
    if at_least > count:
        return False
    for index in range(at_least):
        if indices[count - 1 - index] != index:
            return False
    return True
