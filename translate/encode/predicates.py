"""Which families a program without proofs needs as predicates, and which as data."""

from __future__ import annotations

from typing import final

from lf.kernel.terms import Head, Pi, Term
from translate.encode.definitions import Entry, Unfolded
from translate.encode.families import conclusion
from translate.encode.raw import parameters_of


def searched_in(type_: Term) -> list[Head]:
    """The families that a goal or a clause of this type proves or assumes."""
    found = [conclusion(type_).head]
    for product in parameters_of(type_):
        if not product.binds:
            found += searched_in(product.domain)
    return found


def is_clause(entry: Entry) -> bool:
    return not entry.constant.is_family and (entry.body is None or entry.symbol.keyword == "%clause")


@final
class Needs:
    """`data` has the families whose objects can occur in a type, so that something depends on them.

    Such a family with no index is syntax, and is a predicate only if one of the `goals` or a clause needs it.
    """

    def __init__(self, signature: Unfolded, goals: list[Term]) -> None:
        self.data: set[Head] = set(signature.families.indexing)
        clauses: dict[Head, list[Term]] = {}
        waiting = [family for goal in goals for family in searched_in(goal)]
        for entry in signature.entries:
            if is_clause(entry):
                clauses.setdefault(conclusion(entry.classifier).head, []).append(entry.classifier)
            elif entry.constant.is_family and entry.body is None:
                if isinstance(entry.classifier, Pi) or entry.constant not in self.data:
                    waiting.append(entry.constant)
        self.predicates: set[Head] = set()
        while waiting:
            family = waiting.pop()
            if family not in self.predicates:
                self.predicates.add(family)
                waiting += [each for clause in clauses.get(family, []) for each in searched_in(clause)]
