"""Proof terms, built afterwards from the record of the steps that led to an answer."""

from __future__ import annotations

from typing import final

from lf.elaborate.metas import eta_expand
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import App, Lam, Term, Var, variable
from lf.search.clauses import Clause
from lf.search.worlds import World


@final
class Step:
    """An atomic goal was solved: by a clause with these slots, or else by the one term in `slots`.

    A domain's term is in the world's context, as slots are; a table's is a finished proof.
    """

    def __init__(self, previous: Step | None, world: World, clause: Clause | None, slots: list[Term]) -> None:
        self.previous = previous
        self.world = world
        self.clause = clause
        self.slots = slots
        self.assumption: World | None = None
        self.is_finished = False


@final
class ProofBuilder:
    """A proof lies under one variable for each entry of its world, assumptions too."""

    def __init__(self, rewriter: Rewriter) -> None:
        self._rewriter = rewriter
        self._parameters: dict[World, list[Term]] = {}

    def proof(self, last: Step | None, before: Step | None, world: World) -> Term:
        """The proof of the goal that the steps after `before` solved in `world`."""
        terms: list[Term] = []
        worlds: list[World] = []
        step = last
        # Read backwards, a step finds its premises' proofs on the stack, the first solved on top.
        while step is not None and step is not before:
            clause = step.clause
            if clause is None:
                term = step.slots[0] if step.is_finished else self._placed(step.slots[0], step.world)
            else:
                args: list[Term] = []
                for part in reversed(clause.spine):
                    if part is None:
                        args.append(_abstracted(terms.pop(), worlds.pop(), step.world))
                    else:
                        args.append(self._placed(step.slots[part.slot], step.world))
                args.reverse()
                term = eta_expand(self._rewriter, _applied(step, clause, tuple(args)), clause.shape)
            terms.append(term)
            worlds.append(step.world)
            step = step.previous
        return _abstracted(terms.pop(), worlds.pop(), world)

    def _placed(self, term: Term, world: World) -> Term:
        """From the world's context to the longer one of its proofs."""
        if not term.loose or world.length == world.parameters:
            return term
        values = self._parameters.get(world)
        if values is None:
            values = self._parameters[world] = []
            entry: World | None = world
            while entry is not None and entry.context is not None:
                if entry.clause is None:
                    index = world.length - entry.length
                    values.append(eta_expand(self._rewriter, variable(index), entry.context.type))
                entry = entry.parent
            values.reverse()
        return self._rewriter.substitute(term, values)


def _applied(step: Step, clause: Clause, args: tuple[Term, ...]) -> App | Var:
    if clause.constant is not None:
        return App(clause.constant, args)
    assert step.assumption is not None
    return Var(step.world.length - step.assumption.length, args)


def _abstracted(term: Term, inner: World, outer: World) -> Term:
    while inner is not outer and inner.parent is not None:
        term = Lam(inner.name, term)
        inner = inner.parent
    return term
