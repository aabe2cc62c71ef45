"""Whether every instance of some terms is an instance of a pattern.

A variable of the pattern takes its value from a strict occurrence: one that is applied to distinct bound
variables, under heads that no substitution can change. A subterm of a well-typed term at such a place has
the variable's type, so the values need no check.
"""

from __future__ import annotations

from typing import final

from lf.kernel.terms import Lam, Term
from lf.verify.logic import Instance, Pattern, Variable
from lf.verify.renaming import Renaming, is_identity
from lf.verify.shapes import abstracted, named
from lf.verify.store import Store, arguments, head_variable, same_head
from lf.verify.unifier import Equation


def matches(store: Store, pattern: Pattern, terms: list[Term]) -> bool:
    """The pattern's own variables must not occur in the terms."""
    store.begin()
    return _Match(store, pattern).run(terms)


@final
class _Match:
    def __init__(self, store: Store, pattern: Pattern) -> None:
        self._store = store
        self._pattern = pattern
        self._values: dict[Variable, Term | None] = {}
        for binder in pattern.binders:
            if isinstance(binder, Variable):
                self._values[binder] = None
            else:
                for parameter in binder.parameters:
                    self._values[parameter] = None
        self._instances: dict[Instance, Instance] = {}
        self._later: list[Equation] = []  # to be compared once all the values are known

    def run(self, terms: list[Term]) -> bool:
        store = self._store
        patterns = self._pattern.terms
        if not all(self._match(patterns[at], terms[at]) for at in range(len(patterns))):
            return False
        mark = len(store.trail)
        holds = True
        for variable, value in self._values.items():
            if value is None:
                holds = False
            else:
                store.bind(variable, value)
        for equation in self._later:
            holds = holds and store.equal(equation.left, equation.right)
        store.undo(mark)
        return holds

    def _match(self, pattern: Term, term: Term) -> bool:
        store = self._store
        pattern = store.normal(pattern)
        head = head_variable(pattern)
        if head is not None and head.instance is None:
            if head in self._values and self._values[head] is None:
                indices = store.as_pattern(arguments(pattern))
                if indices is not None:
                    return self._assign(head, indices, term)
            self._later.append(Equation(pattern, term))
            return True
        term = store.normal(term)
        if isinstance(pattern, Lam):
            return isinstance(term, Lam) and self._match(pattern.body, term.body)
        if not (self._same_entry(head, term) if head in self._values else same_head(pattern, term)):
            return False
        patterns, args = arguments(pattern), arguments(term)
        for at in range(len(patterns)):
            if not self._match(patterns[at], args[at]):
                return False
        return True

    def _assign(self, variable: Variable, indices: list[int], term: Term) -> bool:
        is_ready = is_identity(indices, term)
        body = term if is_ready else Renaming(self._store, indices, None).term(term, 0, False)
        if body is not None:
            self._values[variable] = abstracted(len(indices), body)
        return body is not None

    def _same_entry(self, parameter: Variable | None, term: Term) -> bool:
        """A parameter matches one at its position in its block, and that settles its whole instance."""
        found = head_variable(term)
        if parameter is None or found is None or parameter.position != found.position:
            return False
        wanted, given = parameter.instance, found.instance
        if wanted is None or given is None or wanted.block is not given.block:
            return False
        if wanted in self._instances:
            return self._instances[wanted] is given
        self._instances[wanted] = given
        for one, other in zip(wanted.parameters, given.parameters, strict=True):
            self._values[one] = named(self._store.rewriter, other, other.type)
        return all(self._match(a, b) for a, b in zip(wanted.some, given.some, strict=True))
