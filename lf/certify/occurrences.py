"""The variables in terms: which there are, where they stand, and copies of the terms with new ones."""

from __future__ import annotations

from typing import final

from lf.elaborate.rebuilding import Rebuilder
from lf.elaborate.variables import VariableWalk
from lf.kernel.terms import App, Head, Lam, Term
from lf.meta.claims import Outside
from lf.verify.logic import Instance, Pattern, Variable
from lf.verify.splitting import settle
from lf.verify.store import Store, arguments, head_variable


@final
class Occurrences(VariableWalk[Variable]):
    """The verifier's variables that have no value. A parameter comes after those of its block's instance."""

    def __init__(self, store: Store) -> None:
        super().__init__(store.rewriter, {})
        self._store = store
        self._new: list[Variable] = []

    def new_in(self, terms: list[Term]) -> list[Variable]:
        """Those that had not been `found`."""
        new = self._new = []
        self._store.begin()
        for term in terms:
            self.walk(term)
        return new

    def resolved(self, term: App) -> Term:
        head = term.head
        return self._store.normal(term) if isinstance(head, Variable) and head.value is not None else term

    def meet(self, head: Head, nesting: int) -> None:
        if isinstance(head, Variable) and head not in self.found:
            self.found[head] = None  # at once, as a case may put a variable in its own type
            if head.instance is None:
                self.walk(head.type, nesting)
            else:
                for term in head.instance.some:
                    self.walk(term, nesting)
            self._new.append(head)


def splittable_in(store: Store, terms: list[Term]) -> list[Variable]:
    return [each for each in Occurrences(store).new_in(terms) if each.instance is None]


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
