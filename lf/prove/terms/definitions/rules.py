"""Constants and hypotheses as rules of inference, and how a rule's proof term is put together."""

from __future__ import annotations

from typing import final

from lf.elaborate.frames import UNSET, Frame
from lf.elaborate.metas import Context, variables_of
from lf.elaborate.unifier import Unifier
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import TYPE, App, Head, Pi, Term, Var


class Derivation:
    """Why a rule holds. `weight` is the number of constants and hypotheses that a use of it names."""

    def __init__(self, weight: int) -> None:
        self.weight = weight

    def proof(self, rewriter: Rewriter, slots: list[Term], proofs: list[Term], depth: int) -> Term:
        """The term for the rule's conclusion in a context of `depth`, given its slots and premises."""
        raise NotImplementedError


@final
class Rule:
    """{variables} premises -> conclusion, in a context of `depth` variables.

    The premises and the conclusion lie under all the variables. The rule's slots are the context's
    variables and then its own, so it can be used in any longer context without being shifted.
    """

    def __init__(
        self, depth: int, variables: list[Pi], premises: list[Term], conclusion: App, derivation: Derivation
    ) -> None:
        self.depth = depth
        self.variables = variables
        self.premises = premises
        self.conclusion = conclusion
        self.derivation = derivation
        self.count: int = depth + len(variables)
        self._binders = [Pi("", TYPE, TYPE, 1)] * depth + variables if depth else variables

    def frame(self, unifier: Unifier, context: Context | None) -> Frame:
        frame = Frame(unifier, context, self._binders)
        if self.depth:
            frame.slots[: self.depth] = variables_of(unifier.rewriter, context)[: self.depth]
        return frame

    def is_variable(self, term: Term, binders: int = 0) -> bool:
        """Whether one of the rule's own variables heads a term that lies under so many more binders."""
        return isinstance(term, Var) and binders <= term.index < binders + len(self.variables)


@final
class _Given(Derivation):
    """A head, or else the last variable of the rule's context. `binds` has a flag for each argument."""

    def __init__(self, head: Head | None, depth: int, binds: list[int]) -> None:
        super().__init__(1)
        self._head = head
        self._depth = depth
        self._binds = binds

    def proof(self, rewriter: Rewriter, slots: list[Term], proofs: list[Term], depth: int) -> Term:
        args: list[Term] = []
        values = 0
        for binds in self._binds:
            args.append(slots[self._depth + values] if binds else proofs[len(args) - values])
            values += binds
        if self._head is None:
            return Var(depth - self._depth, tuple(args))
        return App(self._head, tuple(args))


@final
class Elimination(Derivation):
    """An eliminator whose premise number `major` is proved by the rule `fact`.

    The derived rule has the fact's slots and premises first. `values` are the eliminator's slots.
    """

    def __init__(self, eliminator: Rule, major: int, fact: Rule, values: list[Term]) -> None:
        super().__init__(fact.derivation.weight + eliminator.derivation.weight)
        self._eliminator = eliminator
        self._major = major
        self._fact = fact
        self._values = values

    def proof(self, rewriter: Rewriter, slots: list[Term], proofs: list[Term], depth: int) -> Term:
        fact = self._fact
        taken = len(fact.premises)
        premises = proofs[taken:]
        premises.insert(
            self._major, fact.derivation.proof(rewriter, slots[: fact.count], proofs[:taken], depth)
        )
        values = [rewriter.substitute(value, slots) for value in self._values]
        return self._eliminator.derivation.proof(rewriter, values, premises, depth)


def rule_of(rewriter: Rewriter, head: Head | None, type_: Term, depth: int) -> Rule:
    """The rule of a head or, given None, of the last of `depth` variables. The type is under them all."""
    products: list[Pi] = []
    type_ = rewriter.expose(type_)
    while isinstance(type_, Pi):
        products.append(type_)
        type_ = rewriter.expose(type_.body)
    assert isinstance(type_, App)
    variables = [product for product in products if product.binds]
    premises: list[Term] = []
    later = len(variables)
    for product in products:
        later -= product.binds
        if not product.binds:
            premises.append(rewriter.shift(product.domain, later))
    binds = [product.binds for product in products]
    return Rule(depth, variables, premises, type_, _Given(head, depth, binds))


def filled_slots(frame: Frame) -> list[Term]:
    if UNSET in frame.slots:
        for position in range(len(frame.slots)):
            frame.value(position)
    return frame.slots


def target(rewriter: Rewriter, type_: Term) -> App:
    """The atomic type in which a type ends, under its binders."""
    type_ = rewriter.expose(type_)
    while isinstance(type_, Pi):
        type_ = rewriter.expose(type_.body)
    assert isinstance(type_, App)
    return type_
