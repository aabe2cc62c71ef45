"""Goals of the `word32` relations. One waits until enough of its arguments are numbers."""

# build: interpreted

from __future__ import annotations

from lf.elaborate.metas import Context
from lf.elaborate.unifier import Unifier
from lf.kernel.terms import App, Term
from lf.search.clauses import DelayedGoals, Procedure
from lf.search.domains.solving import blockers_in, exposed
from lf.search.domains.trusted.theory import constant_of
from lf.search.domains.trusted.words import Words


class Relation(Procedure):
    """`+ X Y Z`, `* X Y Z` or `/ X Y Z`"""

    def __init__(self, words: Words, sign: str) -> None:
        super().__init__(False)
        self.words = words
        self.sign = sign

    def solve(
        self, unifier: Unifier, context: Context | None, args: tuple[Term, ...], attempt: int, proves: bool
    ) -> Term | None:
        terms = [exposed(unifier, arg) for arg in args]
        x, y, z = [self.words.values.get(term.head) if isinstance(term, App) else None for term in terms]
        if z is not None and self.sign != "/":
            if x is None and y is not None:
                x = self._operand(y, z)
            elif y is None and x is not None:
                y = self._operand(x, z)
        goal = App(self.words.relations[self.sign], args)
        if x is None or y is None:
            proof = unifier.fresh(context, goal)
            unifier.postpone(_Waiting(self, context, goal, proof))
            return proof
        witness = self.words.witness(self.sign, x, y)
        if witness is None or not unifier.equate(goal, constant_of(witness).classifier, 0):
            return None
        return witness

    def _operand(self, other: int, result: int) -> int:
        """The only candidate for the missing operand; for `* X 0 0`, as in Twelf, 0."""
        return result - other if self.sign == "+" else result // (other or 1)


class _Waiting(DelayedGoals):
    def __init__(self, relation: Relation, context: Context | None, goal: App, proof: Term) -> None:
        super().__init__(blockers_in([goal]))
        self._relation = relation
        self._context = context
        self._goal = goal
        self._proof = proof

    def retry(self, unifier: Unifier) -> bool:
        proof = self._relation.solve(unifier, self._context, self._goal.args, 0, True)
        return proof is not None and unifier.equate(self._proof, proof, 0)

    def goals(self) -> list[App]:
        return [self._goal]


class Prover(Procedure):
    """`prove+ X Y Z P` and the like, which solve the relation and give its proof as P."""

    def __init__(self, relation: Relation) -> None:
        super().__init__(False)
        self._relation = relation

    def solve(
        self, unifier: Unifier, context: Context | None, args: tuple[Term, ...], attempt: int, proves: bool
    ) -> Term | None:
        relation = self._relation
        proof = relation.solve(unifier, context, args[:3], 0, True)
        if proof is None or not unifier.equate(args[3], proof, 0):
            return None
        return App(relation.words.proofs[relation.sign], args)
