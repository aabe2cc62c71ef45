"""Which families' objects can occur inside which: the one analysis that the passes share."""

from __future__ import annotations

from typing import final

from lf.kernel.constants import Constant
from lf.kernel.terms import SHARED_SIZE, App, Lam, Pi, Term


def conclusion(classifier: Term) -> App:
    """The atomic type, or `type`, in which a classifier or the body of a family ends."""
    while isinstance(classifier, Pi) or isinstance(classifier, Lam):
        classifier = classifier.body
    assert isinstance(classifier, App)
    return classifier


def constant_of(term: App) -> Constant:
    head = term.head
    assert isinstance(head, Constant)
    return head


@final
class Families:
    """`indexing`: the families whose objects can occur in a type.

    `simple`: the families without indices whose objects contain only objects of simple families.
    Every simply typed term of such a family is well typed.

    `unchecked`: the simple families that need no goals. No part of one has lemmas, which must be used in
    order, or may be empty, so that an unknown could stand for nothing.
    """

    def __init__(self, constants: list[Constant]) -> None:
        self._stands_for: dict[Constant, Constant] = {}
        self._parts: dict[Constant, set[Constant]] = {}
        self._visited: set[Term] = set()
        indices: set[Constant] = set()
        for constant in constants:
            definition = constant.definition
            if definition is not None:
                # A definition that is unfolded never has its arguments as parts.
                self._visit(constant.classifier, set())
                if constant.is_family:
                    self._stands_for[constant] = self.target(definition)
                    self._visit(definition, self._parts[self.target(definition)])
            elif constant.is_family:
                self._stands_for[constant] = constant
                self._parts[constant] = set()
                self._visit(constant.classifier, indices)
            else:
                self._visit(constant.classifier, self._parts[self.target(constant.classifier)])
        self.indexing = _reachable(indices, self._parts)

        for constant in constants:
            if self.is_lemma(constant):
                self._visit(constant.classifier, self._parts[self.target(constant.classifier)])
        wholes: dict[Constant, set[Constant]] = {family: set() for family in self._parts}
        for whole, parts in self._parts.items():
            for part in parts:
                wholes[part].add(whole)
        indexed = {family for family in self._parts if isinstance(family.classifier, Pi)}
        self.simple = set(self._parts) - _reachable(indexed, wholes)
        with_lemmas = {self.target(each.classifier) for each in constants if self.is_lemma(each)}
        doubtful = self.simple - self._inhabited(constants)
        self.unchecked = self.simple - _reachable(with_lemmas | doubtful, wholes)

    def target(self, type_: Term) -> Constant:
        """The declared family in which a type ends."""
        return self._stands_for[constant_of(conclusion(type_))]

    def is_lemma(self, constant: Constant) -> bool:
        """Whether this is a definition that no type can mention."""
        if constant.definition is None or constant.is_family:
            return False
        return self.target(constant.classifier) not in self.indexing

    def _inhabited(self, constants: list[Constant]) -> set[Constant]:
        """Simple families that have a closed object. One whose objects are all far-fetched may be missed."""
        waiting: dict[Constant, list[Constant]] = {}
        pending = [each for each in constants if not each.is_family and each.definition is None]
        inhabited: set[Constant] = set()
        while pending:
            constant = pending.pop()
            family = self.target(constant.classifier)
            if family in self.simple and family not in inhabited:
                missing = self._missing_argument(constant.classifier, inhabited)
                if missing is None:
                    inhabited.add(family)
                    pending += waiting.pop(family, [])
                else:
                    waiting.setdefault(missing, []).append(constant)
        return inhabited

    def _missing_argument(self, type_: Term, inhabited: set[Constant]) -> Constant | None:
        """The family of an argument that neither an object nor a function's own variable can supply."""
        while isinstance(type_, Pi):
            argument = type_.domain
            family = self.target(argument)
            is_supplied = family in inhabited
            while isinstance(argument, Pi):
                given = argument.domain
                is_supplied = is_supplied or (isinstance(given, App) and given.head is family)
                argument = argument.body
            if not is_supplied:
                return family
            type_ = type_.body
        assert isinstance(type_, App)
        definition = constant_of(type_).definition  # which may hide more arguments
        while isinstance(definition, Lam):
            definition = definition.body
        return None if definition is None else self._missing_argument(definition, inhabited)

    def _visit(self, classifier: Term, parts: set[Constant]) -> None:
        """Add the families of the arguments to `parts`. A functional argument has parts of its own."""
        while isinstance(classifier, Lam):
            classifier = classifier.body
        while isinstance(classifier, Pi):
            domain = classifier.domain
            family = self.target(domain)
            parts.add(family)
            if isinstance(domain, Pi) and domain not in self._visited:
                if domain.size >= SHARED_SIZE:
                    self._visited.add(domain)
                self._visit(domain, self._parts[family])
            classifier = classifier.body


def _reachable(starts: set[Constant], edges: dict[Constant, set[Constant]]) -> set[Constant]:
    found = set(starts)
    pending = list(starts)
    while pending:
        for family in edges[pending.pop()]:
            if family not in found:
                found.add(family)
                pending.append(family)
    return found
