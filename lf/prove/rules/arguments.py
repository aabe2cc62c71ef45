"""Finding the inputs for a call of a lemma among what is known."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, final

from lf.elaborate.frames import Frame
from lf.elaborate.heads import clashes
from lf.elaborate.metas import Context, Meta, depth_of, products_over
from lf.elaborate.occurrences import occurs
from lf.elaborate.walks import target_of
from lf.kernel.terms import TYPE, Pi, Term
from lf.meta.clauses import Telescope
from lf.meta.families import Family
from lf.prove.prover import Prover
from lf.prove.rules.hoisting import Hoister, OutsideWorlds, call_with_outputs
from lf.prove.terms.blocks import blocks_for, open_blocks, without
from lf.prove.terms.library import Lemma
from lf.prove.terms.rules import Rule, RuleIndex
from lf.prove.terms.search import UNBOUNDED, Paused, Search
from lf.prove.terms.walks import Copier
from lf.prove.tree import Call
from lf.syntax.scope import Block

_STEPS_PER_BOUND: Final = 100
_CALLS_PER_SEARCH: Final = 8


@final
class Sought:
    """The calls of `lemma` under `blocks`, with `choices` for some inputs, and `bound` for the others."""

    def __init__(self, lemma: Lemma, blocks: list[Block], choices: dict[int, list[Rule]]) -> None:
        self.lemma = lemma
        self.blocks = blocks
        self.choices = choices
        self.bound = 3 if blocks else 1  # to apply a fact to their parameters


@final
class Found:
    """A call, and those `before` it that make its inputs."""

    def __init__(self, before: list[Call], call: Call) -> None:
        self.before = before
        self.call = call


@final
class Caller:
    def __init__(self, prover: Prover, facts: RuleIndex) -> None:
        self._prover = prover
        self._env = prover.env
        self._unifier = prover.unifier
        self._search = Search(prover.library, prover.unifier, prover.budget, facts, {})
        self._lookup = Search(prover.library, prover.unifier, prover.budget, facts, None)

    def forget_failures(self) -> None:
        self._search.forget_failures()
        self._lookup.forget_failures()

    def may_take(self, lemma: Lemma, position: int, fact: Rule) -> bool:
        pattern = target_of(lemma.binders[position].domain)
        return bool(fact.binders) or not clashes(self._unifier, pattern, fact.target, 0)

    def blocks_for(self, lemma: Lemma, position: int, fact: Rule) -> list[list[Block]]:
        """Under which the fact could be that input, with parameters for the binders that it has to spare."""
        if not fact.binders or not lemma.family.worlds:
            return []
        own = self._families(Telescope(lemma.binders[position].domain).products)
        return blocks_for(self._env, lemma.family, without(self._families(fact.binders), own))

    def _families(self, binders: list[Pi]) -> list[Family]:
        return [self._env.family_of(binder.domain) for binder in binders]

    def seek(self, sought: Sought, is_new: Callable[[Found], bool]) -> bool:
        """Show the calls to `is_new` until enough are. The result is whether a higher bound may find more."""
        unifier, search, lemma = self._unifier, self._search, sought.lemma
        context = open_blocks(self._env, unifier, sought.blocks)
        frame = Frame(unifier, context, lemma.binders)
        inputs = [frame.value(position) for position in range(len(lemma.binders))]
        positions = [*sought.choices, *[each for each in lemma.premises if each not in sought.choices]]
        goals = [search.subgoal(frame, each, sought.choices.get(each), UNBOUNDED) for each in positions]
        for goal in goals:
            goal.is_shared = not goal.type.args
        count = 0

        def accept() -> bool:
            nonlocal count
            found = self._found(sought, frame, inputs)
            count += found is not None and is_new(found)
            return count == _CALLS_PER_SEARCH

        cuts = search.cuts
        search.slack = 1
        roots = [products_over(context, TYPE), *inputs]
        try:
            return (
                search.run(goals, roots, sought.bound, _STEPS_PER_BOUND * sought.bound, accept)
                or search.cuts > cuts
            )
        except Paused:
            return True

    def _found(self, sought: Sought, frame: Frame, inputs: list[Term]) -> Found | None:
        unifier = self._unifier
        inputs = [unifier.resolve(each) for each in inputs]
        if not _uses_every_block(sought.blocks, frame.context, inputs):
            return None
        hoister = Hoister(self._prover.library, unifier)
        try:
            context = self._hoisted(hoister, frame.context)
            for position, binder in enumerate(frame.binders):
                if hoister.has_call(inputs[position]):
                    type_ = unifier.rewriter.substitute(binder.domain, inputs[:position])
                    inputs[position] = hoister.term(context, inputs[position], type_)
        except OutsideWorlds:
            return None
        for call in hoister.calls:
            call.may_be_inverted = False
        return Found(hoister.calls, call_with_outputs(self._env, sought.lemma, context, inputs))

    def _hoisted(self, hoister: Hoister, context: Context | None) -> Context | None:
        if context is None:
            return None
        parent = self._hoisted(hoister, context.parent)
        return Context(parent, context.name, hoister.term(parent, self._unifier.resolve(context.type), TYPE))

    def is_known(self, found: Found, known: list[Meta]) -> bool:
        """Whether the outputs can be had without the call."""
        search = self._lookup
        copier = Copier(self._unifier)
        copier.copies = {each: each for each in known}
        copier.makes_flexible = True
        wanted = [copier.meta(each) for each in found.call.made]
        try:
            return search.run(search.goals_for(wanted, UNBOUNDED), [], 1, _STEPS_PER_BOUND, lambda: True)
        except Paused:
            return False


def _uses_every_block(blocks: list[Block], context: Context | None, inputs: list[Term]) -> bool:
    end = depth_of(context)
    for block in blocks:
        start, end = end, end - len(block.parameters)
        if not any(occurs(index, each) for index in range(end, start) for each in inputs):
            return False
    return True
