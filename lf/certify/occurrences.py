"""The variables in terms: which there are, where they stand, and copies of the terms with new ones."""

from __future__ import annotations

from typing import final

from lf.elaborate.rebuilding import Rebuilder
from lf.kernel.terms import Head, Lam, Pi, Term
from lf.meta.claims import Outside
from lf.verify.logic import Instance, Pattern, Variable
from lf.verify.splitting import settle
from lf.verify.store import Store, arguments, head_variable


def variables_in(store: Store, terms: list[Term]) -> list[Variable]:
    """The variables without a value, parameters apart, each after those of its type."""
    store.begin()
    found: list[Variable] = []
    gather(store, terms, set(), found)
    return [each for each in found if each.instance is None]


def gather(store: Store, terms: list[Term], seen: set[Variable], found: list[Variable]) -> None:
    """Add each variable that is not yet `seen` to both."""
    for term in terms:
        _gather(store, term, seen, found)


def _gather(store: Store, term: Term, seen: set[Variable], found: list[Variable]) -> None:
    while not term.fixed:
        if isinstance(term, Lam):
            term = term.body
            continue
        if isinstance(term, Pi):
            _gather(store, term.domain, seen, found)
            term = term.body
            continue
        head = head_variable(term)
        if head is not None and head.value is not None:
            term = store.normal(term)
            continue
        if head is not None and head not in seen:
            seen.add(head)
            gather(store, [head.type] if head.instance is None else head.instance.some, seen, found)
            found.append(head)
        store.rewriter.step()
        for arg in term.args:
            _gather(store, arg, seen, found)
        return


def path_to(store: Store, terms: list[Term], variable: Variable) -> list[int] | None:
    """The shortest path to an occurrence, other than in a type."""
    store.begin()
    level = [([at], term) for at, term in enumerate(terms)]
    for path, term in level:
        if not term.fixed:
            term = store.normal(term)
            while isinstance(term, Lam):
                term = store.normal(term.body)
            if head_variable(term) is variable:
                return path
            level += [([*path, at], arg) for at, arg in enumerate(arguments(term)) if not arg.fixed]
    return None


@final
class Copy(Rebuilder):
    """Terms as they now stand, with a new variable for each of theirs: a pattern that they match."""

    def __init__(self, store: Store, terms: list[Term]) -> None:
        super().__init__()
        store.begin()
        self._store = store
        self._copies: dict[Variable, Variable] = {}
        self._begun: set[Variable | Instance] = set()
        self._binders: list[Variable | Instance] = []
        self.pattern = Pattern(self._binders, self.terms(terms))

    def term(self, term: Term) -> Term:
        return term if term.fixed else self.node(self._store.normal(term))

    def head(self, head: Head) -> Head:
        return self._variable(head) if isinstance(head, Variable) else head

    def _variable(self, variable: Variable) -> Variable:
        if variable not in self._copies:
            instance = variable.instance
            if (instance or variable) in self._begun:
                raise Outside("a case has a variable whose type depends on it")
            self._begun.add(instance or variable)
            if instance is None:
                self._copies[variable] = Variable(variable.name, self.term(variable.type))
                self._binders.append(self._copies[variable])
            else:
                parameters = [Variable(each.name, each.type) for each in instance.parameters]
                copy = Instance(instance.block, self.terms(instance.some), parameters)
                settle(self._store, copy)
                self._copies.update(zip(instance.parameters, parameters, strict=True))
                self._binders.append(copy)
        return self._copies[variable]
