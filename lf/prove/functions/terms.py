"""First-order terms over constructors and functions, and conditional equations between them.

Terms are shared, so two are equal only if they are identical.
"""

from __future__ import annotations

from typing import Final, TypeAlias, final

from lf.syntax.scope import Symbol


class Unsuitable(Exception):
    """The theorem is not one about total first-order functions."""


@final
class Sort:
    def __init__(self, symbol: Symbol) -> None:
        self.symbol: Final = symbol
        self.constructors: list[Op] = []
        self.samples: list[Op] = []  # of a parameter type, which has no constructors and cannot be split
        self.is_finite = False
        self.least: Term | None = None  # a small closed term
        self._variables: dict[int, Term] = {}

    def variable(self, index: int) -> Term:
        found = self._variables.get(index)
        if found is None:
            found = self._variables[index] = Op(self.symbol, [], self, index=index).of(())
        return found


@final
class Op:
    """A function, a constructor or, if it has an `index`, a variable."""

    def __init__(
        self, symbol: Symbol, inputs: list[Sort], sort: Sort, is_function: bool = False, index: int = -1
    ) -> None:
        self.symbol: Final = symbol
        self.inputs: Final = inputs
        self.sort: Final = sort
        self.index: Final = index
        self.is_function: Final = is_function
        self.is_constructor: Final[bool] = not is_function and index < 0
        self.terms: dict[tuple[Term, ...], Term] = {}

    def of(self, args: tuple[Term, ...]) -> Term:
        term = self.terms.get(args)
        if term is None:
            term = self.terms[args] = Term(self, args)
        return term

    def pattern(self, first: int) -> Term:
        """Applied to the variables from `first` on."""
        return self.of(tuple([sort.variable(first + at) for at, sort in enumerate(self.inputs)]))


@final
class Term:
    def __init__(self, op: Op, args: tuple[Term, ...]) -> None:
        size, has_call, is_closed = 1, op.is_function, op.index < 0
        for arg in args:
            size += arg.size
            has_call = has_call or arg.has_call
            is_closed = is_closed and arg.is_closed
        self.op: Final = op
        self.args: Final = args
        self.index: Final[int] = op.index
        self.size: Final[int] = size
        self.has_call: Final[bool] = has_call
        self.is_closed: Final[bool] = is_closed

    def __repr__(self) -> str:
        if self.index >= 0:
            return f"{self.op.symbol.name[0].upper()}{self.index}"
        name = self.op.symbol.name
        return f"({name} {' '.join([repr(arg) for arg in self.args])})" if self.args else name


Equation: TypeAlias = tuple[Term, Term]
Substitution: TypeAlias = dict[Term, Term]


def replace(term: Term, by: Substitution) -> Term:
    """Replaces the outermost subterms that are keys, whether or not they are variables."""
    found = by.get(term)
    if found is not None:
        return found
    return term.op.of(tuple([replace(arg, by) for arg in term.args])) if term.args else term


def subterms(terms: list[Term]) -> list[Term]:
    """Each once, and after its arguments."""
    found: dict[Term, None] = {}
    for term in terms:
        _collect(term, found)
    return list(found)


def _collect(term: Term, found: dict[Term, None]) -> None:
    if term not in found:
        for arg in term.args:
            _collect(arg, found)
        found[term] = None


def variables(terms: list[Term]) -> list[Term]:
    return [each for each in subterms(terms) if each.index >= 0]


def calls(terms: list[Term]) -> list[Term]:
    return [each for each in subterms(terms) if each.op.is_function]


def matches(pattern: Term, term: Term, found: Substitution) -> bool:
    if pattern.index >= 0:
        return pattern.op.sort is term.op.sort and found.setdefault(pattern, term) is term
    if pattern.op is not term.op:
        return False
    for at, arg in enumerate(pattern.args):
        if not matches(arg, term.args[at], found):
            return False
    return True


@final
class Statement:
    """For all `variables`: if the `premises` hold, then left = right."""

    def __init__(self, premises: list[Equation], left: Term, right: Term) -> None:
        self.premises: Final = premises
        self.left: Final = left
        self.right: Final = right
        self.sides: Final[list[Term]] = [side for each in premises for side in each] + [left, right]
        self.variables: Final[list[Term]] = variables(self.sides)
        self.width: Final[int] = max([each.index + 1 for each in self.variables] + [0])
        self.size: Final[int] = sum([side.size for side in self.sides])

    def replaced(self, by: Substitution) -> Statement:
        premises = [(replace(left, by), replace(right, by)) for left, right in self.premises]
        return Statement(premises, replace(self.left, by), replace(self.right, by))

    def assuming(self, left: Term, right: Term) -> Statement:
        return Statement([*self.premises, (left, right)], self.left, self.right)

    def renumbered(self) -> Statement:
        return self.replaced({each: each.op.sort.variable(at) for at, each in enumerate(self.variables)})

    def flipped(self) -> Statement:
        return Statement(self.premises, self.right, self.left)

    def __repr__(self) -> str:
        return " -> ".join([f"{left} = {right}" for left, right in [*self.premises, (self.left, self.right)]])
