"""What a stranger's file adds to the policy. Every verdict on a file rests on this module and the kernel.

Invariant: each constant that is added has a body, which the kernel has checked against the constants
before it. Definitions can be unfolded away, so whatever has a proof here has one in the policy alone.
"""

from __future__ import annotations

from dataclasses import dataclass

from lf.kernel.checker import IllTyped
from lf.kernel.constants import Constant
from lf.kernel.terms import Term
from lf.receive.limits import Budget
from lf.receive.policy import Policy
from lf.receive.restoring import instances
from lf.syntax.scope import Place, Symbol
from lf.syntax.source import SourceError


@dataclass(frozen=True)
class Definition:
    constant: Constant
    implicit: int
    place: Place  # of its name

    def symbol(self) -> Symbol:
        return Symbol(self.constant.name, "", self.implicit, self.place)


class Development:
    def __init__(self, policy: Policy, budget: Budget) -> None:
        self.policy = policy
        self.budget = budget
        self.definitions: list[Definition] = []

    def require_new(self, name: str, place: Place) -> None:
        """Constants are told apart by identity, so this only keeps the file from misleading its readers."""
        if self.policy.meaning(name) is not None:
            message = f"`{name}` belongs to the policy, and a proof may not give it a new meaning"
            raise SourceError("accept-redefines", message, place.start, place.end)

    def add(self, definition: Definition) -> None:
        constant, place = definition.constant, definition.place
        if constant.definition is None:
            raise declares(constant.name, place)
        self.require_new(constant.name, place)
        try:
            self._check(constant.classifier, constant.definition)
        except IllTyped as fault:
            message = f"the kernel rejects `{constant.name}`: {fault}"
            raise SourceError("kernel", message, place.start, place.end) from None
        self.policy.admit(constant)
        self.definitions.append(definition)

    def proof_by(self, theorem: Definition, goal: Term) -> Term | None:
        """A closed use of the theorem, which the kernel has checked against the goal; or None."""
        for term in instances(self.budget.rewriter, theorem.constant, theorem.implicit, goal):
            try:
                self._check(goal, term)
            except IllTyped:
                continue
            return term
        return None

    def _check(self, classifier: Term, term: Term) -> None:
        checker = self.policy.signature.checker()
        with self.budget.lent_to(checker.rewriter):
            checker.check_classifier(classifier)
            checker.check(term, classifier)


def declares(name: str, place: Place) -> SourceError:
    message = f"`{name}` is declared without a definition, and a proof may assume nothing beyond the policy"
    return SourceError("accept-declares", message, place.start, place.end)
