"""The parameters under which a lemma can be called: whole blocks of its worlds."""

from __future__ import annotations

from typing import Final, final

from lf.elaborate.metas import Context, depth_of, entries_of, eta_expand, products_over
from lf.elaborate.store import Store
from lf.elaborate.unifier import Unifier
from lf.elaborate.variables import variables_in
from lf.kernel.terms import TYPE, Term, variable
from lf.meta.claims import Blocks
from lf.meta.clauses import same_shape
from lf.meta.environment import Environment
from lf.meta.families import Family
from lf.syntax.scope import Block
from lf.syntax.statements import OUTPUT

_MOST_BLOCKS: Final = 3
_MOST_ALTERNATIVES: Final = 3


def parameter_families(env: Environment, block: Block) -> list[Family]:
    return env.block_families(block)[len(block.some) :]


def is_padding(env: Environment, lemma: Family, family: Family) -> bool:
    """Whether a parameter of the family can be assumed just to complete a block: no output can mention it."""
    assert lemma.mode is not None
    products = env.telescope(lemma.symbol).products
    return not any(
        env.is_below(family, env.family_of(products[each].domain)) for each in lemma.mode.positions(OUTPUT)
    )


def could_fit_worlds(env: Environment, lemma: Family, context: Context | None) -> bool:
    """Whether the entries that concern the lemma are its blocks less padding, going by their families."""
    families = [env.family_of(entry.type) for entry in entries_of(context)]
    ends = {0}  # where the blocks so far can end
    for start, family in enumerate(families):
        if start in ends:
            ends.update([_end_of(env, lemma, block, families, start) for block in lemma.worlds or ()])
            if not env.is_below(family, lemma):
                ends.add(start + 1)
    return len(families) in ends


def _end_of(env: Environment, lemma: Family, block: Block, families: list[Family], start: int) -> int:
    """`start` if the block does not fit there."""
    end = start
    for family in parameter_families(env, block):
        if end < len(families) and families[end] is family:
            end += 1
        elif not is_padding(env, lemma, family):
            return start
    return end


@final
class Padded:
    """A `context` of whole blocks. `values` are the variables in it of the entries that it was made from."""

    def __init__(self, context: Context | None, values: list[Term]) -> None:
        self.context = context
        self.values = values


def padded(
    env: Environment, unifier: Unifier, lemma: Family, entries: list[Context], done: Padded
) -> Padded | None:
    """`done` with the remaining entries, and with the padding that makes them whole blocks of the lemma."""
    if len(done.values) == len(entries):
        return done
    for block in lemma.worlds or ():
        mark = unifier.mark()
        longer = _with_block(env, unifier, lemma, block, entries, done)
        unifier.undo(mark)
        whole = None if longer is None else padded(env, unifier, lemma, entries, longer)
        if whole is not None:
            return whole
    return None


def _with_block(
    env: Environment, unifier: Unifier, lemma: Family, block: Block, entries: list[Context], done: Padded
) -> Padded | None:
    rewriter = unifier.rewriter
    context, values = done.context, done.values
    for expected in entries_of(_open_block(env, unifier, block, context))[depth_of(context) :]:
        entry = entries[len(values)] if len(values) < len(entries) else None
        family = env.family_of(expected.type)
        is_given = entry is not None and env.family_of(entry.type) is family
        if entry is not None and is_given:
            type_ = rewriter.substitute(entry.type, values)
            if not same_shape(type_, expected.type) or not unifier.unify(type_, expected.type):
                return None
        elif not is_padding(env, lemma, family):
            return None
        context = Context(
            context, entry.name if entry is not None and is_given else expected.name, expected.type
        )
        values = [rewriter.shift(value, 1) for value in values]
        values += [eta_expand(rewriter, variable(0), expected.type)] * is_given
    if len(values) == len(done.values):
        return None
    context = resolved_context(unifier, context)
    is_determined = not any(each.flexible for each in variables_in(unifier, [products_over(context, TYPE)]))
    return Padded(context, values) if is_determined else None


def resolved_context(store: Store, context: Context | None) -> Context | None:
    if context is None:
        return None
    return Context(resolved_context(store, context.parent), context.name, store.resolve(context.type))


def blocks_for(env: Environment, lemma: Family, needed: list[Family]) -> list[list[Block]]:
    """The sequences of the lemma's blocks that supply parameters of these families, or of the first few."""
    sequences: list[list[Block]] = []
    _extend(env, lemma.worlds or (), needed, [], sequences)
    return sequences


def _extend(
    env: Environment, worlds: Blocks, needed: list[Family], chosen: list[Block], found: list[list[Block]]
) -> None:
    if not needed or len(chosen) == _MOST_BLOCKS:
        return
    fitting = [block for block in worlds if needed[0] in parameter_families(env, block)]
    if not fitting:
        _extend(env, worlds, needed[1:], chosen, found)
    fitting.sort(key=lambda block: len(without(needed, parameter_families(env, block))))
    for block in fitting[:_MOST_ALTERNATIVES]:
        found.append([*chosen, block])
        _extend(env, worlds, without(needed, parameter_families(env, block)), [*chosen, block], found)


def without(families: list[Family], removed: list[Family]) -> list[Family]:
    rest = families.copy()
    for family in removed:
        if family in rest:
            rest.remove(family)
    return rest


def open_blocks(env: Environment, store: Store, blocks: list[Block]) -> Context | None:
    """A context of one instance of each block, with unknowns for what follows `some`."""
    context: Context | None = None
    for block in blocks:
        context = _open_block(env, store, block, context)
    return context


def _open_block(env: Environment, store: Store, block: Block, context: Context | None) -> Context | None:
    rewriter = store.rewriter
    entries = env.block_context(block)
    values: list[Term] = []
    for name, type_ in entries[: len(block.some)]:
        values.append(store.fresh(context, rewriter.substitute(type_, values), name))
    for name, type_ in entries[len(block.some) :]:
        context = Context(context, name, rewriter.substitute(type_, values))
        values = [rewriter.shift(value, 1) for value in values]
        values.append(eta_expand(rewriter, variable(0), type_))
    return context
