"""Equations between polynomials: a variable that occurs linearly is eliminated, and the rest wait."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from math import gcd
from typing import Final, final

from lf.elaborate.metas import Meta
from lf.elaborate.store import flexible_head
from lf.elaborate.unifier import Solver, Unifier
from lf.kernel.constants import Constant
from lf.kernel.terms import App, Term
from lf.search.domains.solving import OpenTerms, assign, exposed, postpone
from lf.search.domains.trusted.rings import ONE, Expansion, Number, Polynomial, Ring, bounded

# Evaluation remembers nothing, so it leaves deep terms, which may be graphs, to the expansion.
_EVALUATED_DEPTH: Final = 8


@final
class RingSolver(Solver):
    def __init__(self, ring: Ring, plus: Constant, times: Constant, is_integral: bool) -> None:
        self.ring = ring
        self._plus = plus
        self._times = times
        self._is_integral = is_integral

    def equal(self, left: Term, right: Term, equal: Callable[[Term, Term], bool]) -> bool:
        return self.ring.equal(left, right, equal)

    def expansion(self, unifier: Unifier) -> Expansion:
        terms = OpenTerms(unifier)
        return Expansion(self.ring, terms.expose, terms.equal)

    def evaluate(self, unifier: Unifier, term: Term, depth: int = 0) -> Number | None:
        """A quick way to the value of a small term without variables."""
        term = exposed(unifier, term)
        if not isinstance(term, App):
            return None
        if not term.args:
            return self.ring.values.get(term.head)
        meaning = self.ring.meanings.get(term.head)
        if meaning is None or depth == _EVALUATED_DEPTH or self.ring.is_boolean:
            return None
        first = self.evaluate(unifier, term.args[0], depth + 1)
        if first is None or len(term.args) == 1:
            return None if first is None else -first
        second = self.evaluate(unifier, term.args[1], depth + 1)
        if second is None:
            return None
        return (
            bounded(first * second)
            if meaning.product
            else first + second
            if meaning.second > 0
            else first - second
        )

    def simplify(self, unifier: Unifier, term: App) -> Term:
        value = self.evaluate(unifier, term)
        if value is not None:
            return self.ring.literal(value)
        expansion = self.expansion(unifier)
        return self.term_of(expansion.of(term, 0), expansion.atoms)

    def term_of(self, polynomial: Polynomial, atoms: list[Term]) -> Term:
        """The constant comes first, as Twelf writes it."""
        constant = polynomial.get(ONE)
        result: Term | None = None if constant is None else self.ring.literal(constant)
        for monomial, coefficient in polynomial.items():
            if monomial:
                product: Term | None = None if coefficient == 1 else self.ring.literal(coefficient)
                for atom in monomial:
                    product = atoms[atom] if product is None else App(self._times, (product, atoms[atom]))
                assert product is not None
                result = product if result is None else App(self._plus, (result, product))
        return self.ring.literal(0) if result is None else result

    def unify(self, unifier: Unifier, left: Term, right: Term) -> bool:
        first, second = self.evaluate(unifier, left), self.evaluate(unifier, right)
        if first is not None and second is not None:
            return first == second
        expansion = self.expansion(unifier)
        return self._solve(unifier, expansion.difference(left, right), expansion.atoms)

    def _solve(self, unifier: Unifier, polynomial: Polynomial, atoms: list[Term]) -> bool:
        """Make the polynomial zero."""
        unifier.rewriter.step()
        monomials = [monomial for monomial in polynomial if monomial]
        if not monomials:
            return not polynomial
        if self._is_integral:
            divisor = gcd(*[int(polynomial[monomial]) for monomial in monomials])
            if polynomial.get(ONE, 0) % divisor:
                return False
            polynomial = {monomial: coefficient // divisor for monomial, coefficient in polynomial.items()}
        unknowns = _unknowns(monomials, atoms)
        for unknown in unknowns:
            coefficient = polynomial[(unknown,)]
            if not self._is_integral or coefficient == 1 or coefficient == -1:
                rest = _scaled(polynomial, unknown, _quotient(1 if self.ring.is_boolean else -1, coefficient))
                if assign(unifier, atoms[unknown], self.term_of(rest, atoms)):
                    return True
        zero = self.ring.literal(0)
        if self._is_integral and self._reduce(unifier, polynomial, atoms, unknowns):
            return unifier.equate(self.term_of(polynomial, atoms), zero, 0)
        if len(polynomial) == 2 and [len(monomial) for monomial in monomials] == [1, 1]:
            if self.ring.is_boolean or polynomial[monomials[0]] == -polynomial[monomials[1]]:
                return unifier.equate(atoms[monomials[0][0]], atoms[monomials[1][0]], 0)
        if polynomial[monomials[0]] < 0:
            polynomial = {monomial: -coefficient for monomial, coefficient in polynomial.items()}
        return postpone(unifier, self.term_of(polynomial, atoms), zero)

    def _reduce(
        self, unifier: Unifier, polynomial: Polynomial, atoms: list[Term], unknowns: list[int]
    ) -> bool:
        """A step of Euclid's algorithm: with a the least coefficient, X := T - Σ (b // a) Y for a new T.

        That leaves each other unknown Y with the coefficient b % a, and loses no solution.
        """
        if len(unknowns) < 2:
            return False
        least = min([(abs(int(polynomial[(unknown,)])), unknown) for unknown in unknowns])[1]
        flexible = atoms[least]
        meta = flexible_head(flexible)
        assert meta is not None and isinstance(flexible, App)
        value: Polynomial = {(len(atoms),): 1}
        for unknown in unknowns:
            if unknown != least:
                value[(unknown,)] = -(polynomial[(unknown,)] // polynomial[(least,)])
        fresh = App(Meta("", meta.context, meta.type, True), flexible.args)
        value = {monomial: coefficient for monomial, coefficient in value.items() if coefficient}
        return len(value) > 1 and assign(unifier, flexible, self.term_of(value, [*atoms, fresh]))


def _unknowns(monomials: list[tuple[int, ...]], atoms: list[Term]) -> list[int]:
    """The flexible atoms that occur in no product. Those without a name come first, so that an answer
    is in terms of the query's own variables."""
    in_products = {atom for monomial in monomials if len(monomial) > 1 for atom in monomial}
    named: list[int] = []
    unnamed: list[int] = []
    for monomial in monomials:
        meta = flexible_head(atoms[monomial[0]])
        if meta is not None and monomial[0] not in in_products:
            (named if meta.name else unnamed).append(monomial[0])
    return unnamed + named


def _quotient(numerator: int, denominator: Number) -> Number:
    if denominator == 1 or denominator == -1:
        return numerator * denominator
    return Fraction(numerator) / denominator


def _scaled(polynomial: Polynomial, without: int, factor: Number) -> Polynomial:
    dropped: tuple[int, ...] = (without,)
    return {each: coefficient * factor for each, coefficient in polynomial.items() if each != dropped}
