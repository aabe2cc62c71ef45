"""Building a telescope from the binders of another, in a new order, with some left out or doubled."""

from __future__ import annotations

from typing import Final, final

from lf.elaborate.occurrences import occurs
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import TYPE, Term
from lf.meta.claims import Outside
from lf.verify.logic import Binder
from lf.verify.shapes import indexed

ABSENT: Final = -1


@final
class Rearrangement:
    """`places` says where in the new telescope each old binder stands."""

    def __init__(self, rewriter: Rewriter, old: list[Binder]) -> None:
        self.binders: list[Binder] = []
        self.places = [ABSENT for _ in old]
        self._rewriter = rewriter
        self._old = old

    def add(self, position: int, name: str) -> None:
        """Append an old binder. What is added later refers to this copy of it."""
        self.binders.append(Binder(name, self.moved(self._old[position].type, position)))
        self.places[position] = len(self.binders) - 1

    def moved(self, term: Term, under: int) -> Term:
        """A term that lay under the first old binders, under all the new ones."""
        values: list[Term] = []
        for position in range(under - term.loose, under):
            place = self.places[position]
            if place != ABSENT:
                values.append(
                    indexed(self._rewriter, len(self.binders) - 1 - place, self._old[position].type)
                )
            elif occurs(under - 1 - position, term):
                raise Outside(
                    f"the type of an input mentions `{self._old[position].name}`, which is no input"
                )
            else:
                values.append(TYPE)
        return self._rewriter.substitute(term, values)
