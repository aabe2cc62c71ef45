"""Types read as clauses and goals, and the index over each family's clauses."""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import mypyc_attr

from lf.elaborate.frames import UNSET
from lf.elaborate.metas import Context
from lf.elaborate.unifier import Constraint, Unifier
from lf.kernel.constants import Constant
from lf.kernel.terms import TYPE, App, Term
from lf.search.templates import CLOSED, OPAQUE, RIGID, Template, Variable, key_of_head
from lf.syntax.scope import Symbol

# Up to this many clauses, comparing keys one by one is quicker than hashing.
_SCANNED: Final = 8


@mypyc_attr(allow_interpreted_subclasses=True)
class Procedure:
    """Solves the goals of a family that a constraint domain declares."""

    def __init__(self, enumerates: bool) -> None:
        self.enumerates = enumerates

    def solve(
        self, unifier: Unifier, context: Context | None, args: tuple[Term, ...], attempt: int, proves: bool
    ) -> Term | None:
        """A proof (any term, unless `proves`), or None. One that `enumerates` is asked until it fails."""
        raise NotImplementedError


@mypyc_attr(allow_interpreted_subclasses=True)
class DelayedGoals(Constraint):
    """Goals that a procedure has taken to hold until more is known."""

    def goals(self) -> list[App]:
        raise NotImplementedError


@final
class Binder:
    """What a goal assumes: a parameter, or else a `clause` that takes the `captured` values from outside."""

    def __init__(self, name: str, type_: Template, shape: Term) -> None:
        self.name = name
        self.type = type_
        self.shape = shape
        self.clause: Clause | None = None
        self.captured: list[Template] = []


@final
class Goal:
    """An atom under its binders. `next` is the premise to be solved after it."""

    def __init__(self, binders: list[Binder], predicate: Predicate, args: tuple[Template, ...]) -> None:
        self.binders = binders
        self.predicate = predicate
        self.args = args
        self.next: Goal | None = None


@final
class Test:
    """A head can match only a goal whose argument at `position` has this key, or none."""

    def __init__(self, position: int, key: Constant, next_: Test | None) -> None:
        self.position = position
        self.key = key
        self.next = next_


@final
class Clause:
    """`spine` has, for each argument of the clause's proof, its variable, or None for a premise."""

    def __init__(
        self, predicate: Predicate, args: tuple[Template, ...], spine: list[Variable | None], size: int
    ) -> None:
        self.predicate = predicate
        self.args = args
        self.spine = spine
        self.blank: list[Term] = [UNSET for _ in range(size)]
        self.unmatched: list[Variable] = [each for each in spine if each is not None and not each.in_head]
        self.body: Goal | None = None
        self.constant: Constant | None = None  # None for an assumption
        self.shape: Term = TYPE  # of the head, which is a function type if a definition hides one
        self.captures: list[int] = []  # the slots that an assumption's captured values go to
        self.tests: Test | None = None
        for position in range(len(args) - 1, -1, -1):
            key = self.key_at(position)
            if key is not None:
                self.tests = Test(position, key, self.tests)

    def key_at(self, position: int) -> Constant | None:
        arg = self.args[position]
        return (
            key_of_head(arg.head) if arg.role == RIGID or arg.role == CLOSED or arg.role == OPAQUE else None
        )


@final
class Index:
    """The clauses that can match each key of one argument, in order."""

    def __init__(self, clauses: list[Clause], position: int) -> None:
        self.position = position
        self.keyed: dict[Constant, list[Clause]] = {}
        self.unkeyed: list[Clause] = []
        for clause in clauses:
            key = clause.key_at(position)
            if key is None:
                self.unkeyed.append(clause)
                for bucket in self.keyed.values():
                    bucket.append(clause)
            elif key in self.keyed:
                self.keyed[key].append(clause)
            else:
                self.keyed[key] = [*self.unkeyed, clause]


@final
class Predicate:
    """A family as search sees it. It was last brought up to date for the query numbered `query`."""

    def __init__(self, constant: Constant, symbol: Symbol) -> None:
        self.constant = constant
        self.symbol = symbol
        self.query = -1
        self.read = 0  # how many of the declared family's clauses have been looked at
        self.clauses: list[Clause] = []
        self.keyed: list[int] = []  # the positions at which some clause has a key
        self.indexes: list[Index] = []  # the most selective first
        self.is_assumed = False
        self.is_deterministic = False
        self.is_tabled = False
        self.procedure: Procedure | None = None

    def extend(self, clauses: list[Clause]) -> None:
        every = self.clauses = self.clauses + clauses
        self.keyed = [
            position
            for position in range(len(every[0].args))
            if any(clause.key_at(position) is not None for clause in every)
        ]
        if len(every) > _SCANNED:
            indexes = [Index(every, position) for position in self.keyed]
            self.indexes = sorted(indexes, key=_selectivity)


def _selectivity(index: Index) -> float:
    return sum([len(bucket) for bucket in index.keyed.values()]) / len(index.keyed)
