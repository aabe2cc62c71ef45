"""One input of a claim, copied out of the search that found it."""

from __future__ import annotations

from typing import Final, final

from lf.elaborate.metas import Meta
from lf.elaborate.store import Store
from lf.kernel.constants import Constant
from lf.kernel.terms import App, Head, Lam, LimitExceeded, Pi, Term, Var
from lf.refute.goals import Instance

_MOST_NODES: Final = 20_000


@final
class Sample:
    """A context, and a closed term for each argument, or TYPE if it is an output or was not wanted.

    Each part that was left open is one of the `opaque` constants, which are numbered.
    """

    def __init__(self, instances: list[Instance], values: list[Term], opaque: dict[Head, int]) -> None:
        self.instances = instances
        self.values = values
        self.opaque = opaque


@final
class Reader:
    """Lists terms as they are solved so far, so that terms that differ only in names list alike."""

    def __init__(self, store: Store) -> None:
        self.words: list[object] = []
        self.unknowns: list[Meta] = []
        self._store = store
        self._numbers: dict[Head, int] = {}

    def start(self, instances: list[Instance]) -> None:
        self.words, self.unknowns = [], []
        self._numbers.clear()
        for instance in instances:
            self.words.append(instance.block)
            for parameter in instance.parameters:
                self._numbers[parameter] = -1 - len(self._numbers)
        for instance in instances:
            for term in instance.some:
                self.read(term)

    def key(self) -> int:
        """Two inputs with one key are taken to be the same. A clash could only hide a counterexample."""
        return hash(tuple(self.words))

    def read(self, term: Term) -> None:
        while True:
            if not term.fixed:
                term = self._store.head_normal(term)
            if not isinstance(term, Lam):
                break
            term = term.body
        if len(self.words) > _MOST_NODES:
            raise LimitExceeded("an input is too large")
        if isinstance(term, App):
            head = term.head
            number = self._numbers.get(head, 0) if self._numbers else 0
            if not number and isinstance(head, Meta):
                number = self._numbers[head] = -1 - len(self._numbers)
                self.unknowns.append(head)
            self.words.append(2 * number if number else head)  # as -1 hashes like -2
            for arg in term.args:
                self.read(arg)
        elif isinstance(term, Var):
            self.words.append(term.index)
            for arg in term.args:
                self.read(arg)


@final
class Freezer:
    """Copies terms as they are solved so far, with a new constant for each unknown and each parameter."""

    def __init__(self, store: Store, instances: list[Instance]) -> None:
        self._store = store
        self._instances = instances
        self._constants: dict[Head, Constant] = {
            each: Constant(each.name, each.classifier)
            for instance in instances
            for each in instance.parameters
        }

    def sample(self, values: list[Term], unknowns: list[Meta]) -> Sample:
        instances: list[Instance] = []
        for instance in self._instances:
            parameters = [self._constants[each] for each in instance.parameters]
            for parameter in parameters:
                parameter.classifier = self._term(parameter.classifier)
            instances.append(
                Instance(instance.block, [self._term(each) for each in instance.some], parameters)
            )
        frozen = [self._term(each) for each in values]
        opaque: dict[Head, int] = {}
        for number, unknown in enumerate(unknowns):
            opaque[self._opaque(unknown)] = number
        return Sample(instances, frozen, opaque)

    def _term(self, term: Term) -> Term:
        if term.fixed and not self._instances:
            return term
        term = self._store.head_normal(term)
        if isinstance(term, App):
            head = term.head
            head = self._opaque(head) if isinstance(head, Meta) else self._constants.get(head) or head
            return App(head, tuple([self._term(arg) for arg in term.args]))
        if isinstance(term, Var):
            return Var(term.index, tuple([self._term(arg) for arg in term.args])) if term.args else term
        if isinstance(term, Lam):
            return Lam(term.name, self._term(term.body))
        return Pi(term.name, self._term(term.domain), self._term(term.body), term.binds)

    def _opaque(self, unknown: Meta) -> Constant:
        constant = self._constants.get(unknown)
        if constant is None:
            constant = self._constants[unknown] = Constant("", unknown.type)
            constant.classifier = self._term(unknown.closed_type())
        return constant
