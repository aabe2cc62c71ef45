"""Goals `M > N` and `M >= N`. Those that are not yet ground are kept, and must stay satisfiable together.

A product of unknowns counts as one more unknown. Whatever the inequalities force to be equal is unified.
"""

from __future__ import annotations

from math import gcd, lcm
from typing import final

from lf.elaborate.metas import Context, Meta, depth_of
from lf.elaborate.unifier import Unifier
from lf.kernel.terms import TYPE, App, Head, Term
from lf.search.clauses import DelayedGoals, Procedure
from lf.search.domains.equations import RingSolver
from lf.search.domains.simplex import IntegerSearch, Tableau, bound_row
from lf.search.domains.solving import blockers_in
from lf.search.domains.trusted.numbers import Order
from lf.search.domains.trusted.rings import ONE, Number, Polynomial


@final
class _Bound:
    """`excess > 0` or `excess >= 0`, under `depth` parameters. `proof` is solved once the excess is known."""

    def __init__(self, excess: Term, is_strict: bool, depth: int, proof: Term | None) -> None:
        self.excess = excess
        self.is_strict = is_strict
        self.depth = depth
        self.proof = proof


@final
class _System(DelayedGoals):
    """Bounds that share unknowns. `heads` are those of the atoms in them."""

    def __init__(
        self, store: Inequalities, bounds: list[_Bound], heads: set[Head], blockers: list[Meta]
    ) -> None:
        super().__init__(blockers)
        self.store = store
        self.bounds = bounds
        self.heads = heads

    def retry(self, unifier: Unifier) -> bool:
        return self.store.impose(unifier, self.bounds)

    def goals(self) -> list[App]:
        order = self.store.order
        return [
            order.relate(">" if each.is_strict else ">=", each.excess, order.zero) for each in self.bounds
        ]


@final
class Comparison(Procedure):
    def __init__(self, store: Inequalities, is_strict: bool) -> None:
        super().__init__(False)
        self.store = store
        self.is_strict = is_strict

    def solve(
        self, unifier: Unifier, context: Context | None, args: tuple[Term, ...], attempt: int, proves: bool
    ) -> Term | None:
        solver, order = self.store.solver, self.store.order
        relation = ">" if self.is_strict else ">="
        left, right = solver.evaluate(unifier, args[0]), solver.evaluate(unifier, args[1])
        excess: Term
        proof: Term | None
        if left is not None and right is not None:
            if not (left > right if self.is_strict else left >= right):
                return None
            if not proves:
                return TYPE
            excess, proof = (
                order.numbers.literal(left - right),
                self.store.witness(left - right, self.is_strict),
            )
        else:
            expansion = solver.expansion(unifier)
            excess = solver.term_of(expansion.difference(args[0], args[1]), expansion.atoms)
            proof = unifier.fresh(context, order.relate(relation, excess, order.zero)) if proves else None
            if not self.store.impose(unifier, [_Bound(excess, self.is_strict, depth_of(context), proof)]):
                return None
        if proof is None or right == 0:
            return proof or TYPE
        return App(order.rules["+" + relation], (excess, order.zero, args[1], proof))


@final
class _Rows:
    """Bounds as rows of integers, with a column for each monomial. Of parallel ones, the strongest."""

    def __init__(self, bounds: list[_Bound], polynomials: list[Polynomial], is_integral: bool) -> None:
        self.columns = list(
            dict.fromkeys([each for polynomial in polynomials for each in polynomial if each])
        )
        self.rows: list[list[int]] = []
        self.bounds: list[_Bound] = []
        self.weaker: list[_Bound] = []
        places: dict[tuple[int, ...], int] = {}
        divisors: list[int] = []
        for position in range(len(bounds)):
            bound, polynomial = bounds[position], polynomials[position]
            numbers = [polynomial.get(ONE, 0)] + [polynomial.get(column, 0) for column in self.columns]
            scale = lcm(*[coefficient.denominator for coefficient in polynomial.values()])
            row = [int(number * scale) for number in numbers]
            divisor = gcd(*row[1:])
            direction = tuple([entry // divisor for entry in row[1:]])
            if is_integral:  # rounding the constant down loses no integer point
                row, divisor = [row[0] // divisor, *direction], 1
            place = places.setdefault(direction, len(self.rows))
            if place == len(self.rows):
                self.rows.append(row)
                self.bounds.append(bound)
                divisors.append(divisor)
                continue
            slack = row[0] * divisors[place] - self.rows[place][0] * divisor
            if slack < 0 or (slack == 0 and bound.is_strict):
                self.rows[place], divisors[place] = row, divisor
                self.bounds[place], bound = bound, self.bounds[place]
            self.weaker.append(bound)

    def polynomial(self, row: list[int]) -> Polynomial:
        monomials = [ONE, *self.columns]
        return {monomials[position]: row[position] for position in range(len(row)) if row[position]}


@final
class Inequalities:
    def __init__(self, solver: RingSolver, order: Order) -> None:
        self.solver = solver
        self.order = order

    def witness(self, value: Number, is_strict: bool) -> Term:
        """The proof that a value, which is so, is above zero, or at least zero."""
        order = self.order
        proof = order.witness(value)
        if proof is None:
            return App(order.rules["0>=0"], ())
        if is_strict or order.numbers.is_integral:
            return proof
        return App(order.rules[">>="], (order.numbers.literal(value), order.zero, proof))

    def impose(self, unifier: Unifier, bounds: list[_Bound]) -> bool:
        """Check the bounds, with all that are waiting on the same unknowns, and let those wait that must."""
        forced: list[Term] = []
        while bounds:
            unifier.rewriter.step()
            expansion = self.solver.expansion(unifier)
            depth = max([bound.depth for bound in bounds])
            open_: list[_Bound] = []
            polynomials: list[Polynomial] = []
            for bound in bounds:
                polynomial = expansion.of(unifier.rewriter.shift(bound.excess, depth - bound.depth), 0)
                if len(polynomial) > (ONE in polynomial):
                    open_.append(bound)
                    polynomials.append(polynomial)
                elif not self._discharge(unifier, bound, polynomial.get(ONE, 0)):
                    return False
            if not open_:
                break
            atoms = expansion.atoms
            used = {atom for polynomial in polynomials for monomial in polynomial for atom in monomial}
            unknowns = [atoms[atom] for atom in sorted(used)]
            heads = {atom.head if isinstance(atom, App) else TYPE.head for atom in unknowns}
            related = self._take_related(unifier, heads)
            if related:
                bounds = related + open_
                continue
            rows = _Rows(open_, polynomials, self.order.numbers.is_integral)
            equations = self._forced_equations(rows)
            if equations is None:
                return False
            bounds = rows.bounds + [bound for bound in rows.weaker if bound.proof is not None]
            # An equation that is not linear only waits, and so is found again.
            terms = [self.solver.term_of(rows.polynomial(row), atoms) for row in equations]
            terms = [term for term in terms if not any(unifier.already_equal(term, each) for each in forced)]
            if not terms:
                unifier.postpone(_System(self, bounds, heads, blockers_in(unknowns)))
                break
            forced += terms
            if not all(unifier.equate(term, self.order.zero, 0) for term in terms):
                return False
        return True

    def _discharge(self, unifier: Unifier, bound: _Bound, value: Number) -> bool:
        if value < 0 or (value == 0 and bound.is_strict):
            return False
        return bound.proof is None or unifier.equate(bound.proof, self.witness(value, bound.is_strict), 0)

    def _take_related(self, unifier: Unifier, heads: set[Head]) -> list[_Bound]:
        related = [each for each in unifier.constraints if isinstance(each, _System) and each.heads & heads]
        if related:
            unifier.withdraw(list(related))
        return [bound for system in related for bound in system.bounds]

    def _forced_equations(self, rows: _Rows) -> list[list[int]] | None:
        """Some rows that must be zero, if any must; None if the bounds cannot hold."""
        tableau = Tableau(rows.rows, True)
        if not tableau.solve():
            if not tableau.tight or any(rows.bounds[row].is_strict for row in tableau.tight):
                return None
            return [rows.rows[row] for row in tableau.tight]
        if not self.order.numbers.is_integral or len(rows.columns) == 1 or len(rows.rows) == 1:
            return []
        search = IntegerSearch()
        point = search.point(rows.rows)
        if point is None:
            return [] if search.gave_up else None
        fixed: list[list[int]] = []
        for column in range(len(point)):
            for sign in (1, -1):
                beyond = bound_row(len(point), column, sign, point[column] + sign)
                if search.point([*rows.rows, beyond]) is not None or search.gave_up:
                    break
            else:
                fixed.append(bound_row(len(point), column, 1, point[column]))
        return fixed
