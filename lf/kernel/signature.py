"""The signature: the constants that have been checked, each against those before it."""

from __future__ import annotations

from typing import final

from lf.kernel.checker import Checker
from lf.kernel.constants import Constant, Domain
from lf.kernel.terms import Term


@final
class Signature:
    """Invariant: every constant in it is well formed, and none is defined in terms of itself."""

    def __init__(self) -> None:
        self._constants: set[Constant] = set()
        self._domains: list[Domain] = []

    def __contains__(self, constant: Constant) -> bool:
        return constant in self._constants

    def checker(self) -> Checker:
        return Checker(self._constants, self._domains)

    def check(self, classifier: Term, term: Term | None = None) -> None:
        """Raise IllTyped unless the classifier is a type or a kind, and the term, if given, has it."""
        checker = self.checker()
        checker.check_classifier(classifier)
        if term is not None:
            checker.check(term, classifier)

    def add(self, constant: Constant) -> None:
        self.check(constant.classifier, constant.definition)
        self.add_checked_elsewhere(constant)

    def add_checked_elsewhere(self, constant: Constant) -> None:
        """For a run on several cores, whose verdict waits until some process has called `add`."""
        constant.rank = len(self._constants)
        self._constants.add(constant)

    def withdraw(self, constant: Constant) -> None:
        """For a constant that was only tried. Those that mention it must have been withdrawn."""
        self._constants.remove(constant)

    def trust(self, domain: Domain) -> None:
        self._domains.append(domain)
