"""Each family's constructors, and subordination: which families' terms can occur in which."""

from __future__ import annotations

from collections.abc import Callable
from typing import final

from lf.kernel.constants import Constant
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import App, Head, Term
from lf.verify.logic import Statement
from lf.verify.shapes import Shape, family_of


@final
class Families:
    """`declared` gives every constant of the signature whose type ends in a family.

    The answers are kept, so they hold until a family in `constructors` gains a constant.
    """

    def __init__(self, declared: Callable[[Head], list[Constant]]) -> None:
        self.constructors: dict[Head, dict[Constant, Shape]] = {}
        self._declared = declared
        self._groups: dict[tuple[Head, int], dict[Head | None, list[Constant]]] = {}
        self._direct: dict[Head, set[Head]] = {}
        self._below: dict[Head, set[Head]] = {}
        self._concerns: dict[Statement, set[Head]] = {}

    def constructors_of(self, family: Head) -> dict[Constant, Shape]:
        """The constants that can head a term of the family once definitions are unfolded."""
        found = self.constructors.get(family)
        if found is None:
            rewriter = Rewriter()
            found = self.constructors[family] = {
                constant: Shape(rewriter, constant.classifier)
                for constant in self._declared(family)
                if constant.definition is None
            }
        return found

    def grouped(self, family: Head, position: int) -> dict[Head | None, list[Constant]]:
        """The constructors, by the undefined constant that heads this index of their type, if one does."""
        groups = self._groups.get((family, position))
        if groups is None:
            groups = self._groups[family, position] = {}
            for constructor, shape in self.constructors_of(family).items():
                index = shape.target.args[position]
                head = index.head if isinstance(index, App) and not index.head.is_defined else None
                groups.setdefault(head, []).append(constructor)
        return groups

    def below(self, family: Head) -> set[Head]:
        """The least set that has the family, and all that the kinds and constructors of its members mention.

        If the variables in scope take no arguments, every head in a term or type of the family is of one.
        """
        found = self._below.get(family)
        if found is None:
            found = {family}
            pending = [family]
            while pending:
                for lower in self._directly_below(pending.pop()):
                    if lower not in found:
                        found.add(lower)
                        pending.append(lower)
            self._below[family] = found
        return found

    def within(self, rewriter: Rewriter, lower: set[Head], heads: list[Term]) -> set[Head]:
        """A union of `below` sets, widened for the variables in scope, whose types are `heads`."""
        settled = False
        while not settled:
            settled = True
            for type_ in heads:
                if family_of(rewriter, type_) in lower:
                    for family in _mentioned(rewriter, [type_]):
                        if family not in lower:
                            lower = lower | self.below(family)
                            settled = False
        return lower

    def concerns(self, rewriter: Rewriter, statement: Statement) -> set[Head]:
        """The families of all that can occur in the statement's inputs, outputs and `some` terms.

        Entries of other families can be left out of its Φ, and constants of others added to the signature.
        """
        found = self._concerns.get(statement)
        if found is None:
            types = [binder.type for binder in statement.binders]
            entries: list[Term] = []
            for block in statement.worlds:
                types += [binder.type for binder in block.binders[: block.some]]
                entries += [binder.type for binder in block.binders[block.some :]]
            lower: set[Head] = set()
            for family in _mentioned(rewriter, types):
                if family not in lower:
                    lower |= self.below(family)
            found = self._concerns[statement] = self.within(rewriter, lower, entries)
        return found

    def _directly_below(self, family: Head) -> set[Head]:
        found = self._direct.get(family)
        if found is None:
            assert isinstance(family, Constant)
            rewriter = Rewriter()
            shapes = [Shape(rewriter, family.classifier), *self.constructors_of(family).values()]
            domains = [product.domain for shape in shapes for product in shape.products]
            found = self._direct[family] = _mentioned(rewriter, domains)
        return found


def _mentioned(rewriter: Rewriter, types: list[Term]) -> set[Head]:
    """The families of the types, of their binders' types, and so on. It empties the list."""
    found: set[Head] = set()
    while types:
        rewriter.step()
        shape = Shape(rewriter, types.pop())
        found.add(shape.target.head)
        types += [product.domain for product in shape.products]
    return found
