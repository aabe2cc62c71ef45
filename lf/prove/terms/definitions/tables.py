"""What the search remembers: each context that it has entered, and each goal that it has met there."""

from __future__ import annotations

from typing import final

from lf.elaborate.metas import Context, Meta, entries_of, variables_of
from lf.elaborate.rebuilding import Renaming
from lf.elaborate.store import flexible_head
from lf.elaborate.unifier import Unifier
from lf.kernel.terms import App, Term
from lf.prove.terms.definitions.library import Library, Option
from lf.prove.terms.definitions.rules import Rule
from lf.prove.terms.variants import Key, Variant


@final
class Answer:
    """A proof of an instance of a goal, with the values that it gives to the goal's unknowns."""

    def __init__(self, unifier: Unifier, values: list[Term], proof: Term, weight: int, cost: int) -> None:
        renaming = Renaming(unifier)
        self.weight = weight
        self.cost = cost  # the bound at which the instance was first proved
        self._values = [renaming.term(value) for value in values]
        self._proof = renaming.term(proof)
        self._is_ground = not renaming.copies

    def adopt(self, unifier: Unifier, unknowns: list[Meta]) -> Term:
        """Give those values to the unknowns of a variant of the goal, and return its proof."""
        renaming = Renaming(unifier)
        for unknown, value in zip(unknowns, self._values, strict=True):
            head = flexible_head(value)
            if head is not None and head not in renaming.copies and _is_plain(unifier, value, unknown):
                renaming.copies[head] = unknown
            else:
                unifier.bind(unknown, value if self._is_ground else renaming.term(value))
        return self._proof if self._is_ground else renaming.term(self._proof)


@final
class Entry:
    """A goal up to the names of its unknowns. It has all its answers that cost at most `explored`."""

    def __init__(self, options: list[Option]) -> None:
        self.options = options  # less those that are known not to match
        self.explored = -1
        self.answers: list[Answer] = []  # the cheapest first
        self.instances: set[Key] = set()
        self.is_settled = False  # an answer holds whatever the unknowns are, so no other is needed
        self.is_polished = False  # a shorter proof for that answer has been looked for


@final
class Situation:
    """A context with the rules that its hypotheses give, and the case analyses that led to it.

    Entering the same hypothesis again leads to the same situation, unless its type has unknowns.
    """

    def __init__(self, context: Context | None) -> None:
        self.context = context
        self.options: list[Option] = []
        self.analysed: list[Rule] = []
        self.open_types: list[Term] = []
        self.entries: dict[Key, Entry] = {}
        self._children: dict[tuple[Key, Rule | None], Situation] = {}

    def assume(self, unifier: Unifier, library: Library, type_: Term, analysed: Rule | None) -> Situation:
        variant = Variant(unifier, [type_])
        child = self._children.get((variant.key, analysed))
        if child is None:
            child = self.enter(unifier, library, Context(self.context, "", unifier.resolve(type_)))
            if analysed is not None:
                child.analysed = [*self.analysed, analysed]
            if not variant.unknowns and not self.open_types:
                self._children[variant.key, analysed] = child
        return child

    def enter(self, unifier: Unifier, library: Library, context: Context) -> Situation:
        """The situation of a context that is one longer."""
        child = Situation(context)
        child.analysed = self.analysed
        child.options = self.options
        if context.name:  # the author's name may hide an earlier one, and `_` cannot be used
            hidden = {entry.depth for entry in entries_of(self.context) if entry.name == context.name}
            child.options = [each for each in self.options if each.rule.depth not in hidden]
        if context.name != "_":
            child.options = library.of_hypothesis(context) + child.options
        is_open = bool(Variant(unifier, [context.type]).unknowns)
        child.open_types = [*self.open_types, context.type] if is_open else self.open_types
        return child


def values_of(unifier: Unifier, unknowns: list[Meta]) -> list[Term]:
    """Each in its own context."""
    return [App(meta, variables_of(unifier.rewriter, meta.context)) for meta in unknowns]


def _is_plain(unifier: Unifier, value: Term, unknown: Meta) -> bool:
    """Whether the value is applied to just the variables of the unknown's context."""
    assert isinstance(value, App)
    count = len(variables_of(unifier.rewriter, unknown.context))
    return unifier.as_pattern(value.args) == list(range(count - 1, -1, -1))
