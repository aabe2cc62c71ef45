"""Constants, and the one interface through which a constraint domain extends the kernel."""

from __future__ import annotations

from collections.abc import Callable
from typing import final

from mypy_extensions import mypyc_attr

from lf.kernel.terms import Head, Term, is_kind


@final
class Constant(Head):
    """c : classifier, or c : classifier = definition. Two constants are the same only if identical."""

    def __init__(self, name: str, classifier: Term, definition: Term | None = None) -> None:
        super().__init__(name, True)
        self.classifier = classifier
        self.definition = definition
        self.is_defined = definition is not None
        self.is_family = is_kind(classifier)
        # Two hints for conversion. Wrong ones can make it miss an equality, never invent one.
        self.injective = definition is None
        self.rank = 0  # higher than that of every constant in the definition
        self.operation_of: Domain | None = None


@mypyc_attr(allow_interpreted_subclasses=True)
class Domain:
    """A constraint domain, such as the rationals. Whatever it answers is trusted."""

    def vouches_for(self, constant: Constant) -> bool:
        """Whether this is one of the domain's literals or proof objects, which no signature lists."""
        raise NotImplementedError

    def equal(self, left: Term, right: Term, equal: Callable[[Term, Term], bool]) -> bool:
        """Whether two objects are equal, when one is headed by an operation of the domain.

        `equal` is the kernel's conversion, for the parts that the domain does not interpret.
        """
        raise NotImplementedError
