"""`%unique`: no two clauses apply to the same inputs, and each determines its `-1` outputs."""

# build: interpreted

from __future__ import annotations

from lf.elaborate.frames import Frame
from lf.elaborate.metas import Context, Meta, eta_expand
from lf.elaborate.unifier import Unifier
from lf.kernel.terms import Term, variable
from lf.meta.clauses import Telescope
from lf.meta.environment import Environment
from lf.meta.families import Family, Mode
from lf.meta.groundness import check_block_entry
from lf.syntax.scope import Block
from lf.syntax.source import SourceError
from lf.syntax.statements import INPUT


class _Source:
    """Where a derivation can come from: a constant's type, or the parameter at `index` of a block."""

    def __init__(self, label: str, type_: Term | None, block: Block | None, index: int) -> None:
        self.label = label
        self.type = type_
        self.block = block
        self.index = index


def check_no_overlap(
    env: Environment, family: Family, mode: Mode, worlds: list[Block], start: int, end: int
) -> None:
    sources = [
        _Source(f"`{symbol.name}` at {symbol.place}", env.type_of(symbol), None, 0)
        for symbol in family.symbol.clauses
    ]
    for block in worlds:
        context = env.block_context(block)
        for index in range(len(block.some), len(context)):
            if env.family_of(context[index][1]) is family:
                sources.append(
                    _Source(f"`{context[index][0]}` of the block `{block.name}`", None, block, index)
                )
    for number, one in enumerate(sources):
        for other in sources[number if one.block is not None else number + 1 :]:
            within_one = one is not other and one.block is not None and one.block is other.block
            if _overlap(env, mode, one, other, False) or (
                within_one and _overlap(env, mode, one, other, True)
            ):
                which = (
                    f"two occurrences of {one.label}" if one is other else f"{one.label} and {other.label}"
                )
                message = f"`{family.name}` is not unique: {which} can apply to the same inputs"
                raise SourceError("overlap", message, start, end)


def check_blocks(env: Environment, family: Family, worlds: list[Block], start: int, end: int) -> None:
    """One parameter gives many derivations if it takes arguments. They too must agree."""
    for block in worlds:
        values: list[Term] = []
        known: list[Meta] = []
        for index, (name, declared) in enumerate(env.block_context(block)):
            type_ = env.rewriter.substitute(declared, values)
            if index >= len(block.some) and env.family_of(type_) is family:
                try:
                    check_block_entry(env, env.open_clause(family.symbol, 0, type_), known)
                except SourceError as error:
                    message = f"{error.message}\nThe clause is `{name}` of the block `{block.name}`."
                    raise SourceError(error.code, message, start, end) from None
            known.append(env.rigid(name, type_, values))


def _overlap(env: Environment, mode: Mode, one: _Source, other: _Source, same_instance: bool) -> bool:
    """Equations that stay open count as an overlap. The two blocks may come in either order."""
    orders = [(one, other)] if same_instance or one.block is None else [(one, other), (other, one)]
    for first, second in orders:
        unifier = Unifier(env.rewriter)
        context, types = _enter(env, unifier, None, first.block, [])
        kept = len(types)
        if not same_instance:
            context, types = _enter(env, unifier, context, second.block, types)
        left = _conclusion(unifier, context, first.type or types[first.index])
        right = _conclusion(
            unifier, context, second.type or types[second.index + (0 if same_instance else kept)]
        )
        if all(
            unifier.unify(left[each], right[each]) for each in range(len(left)) if mode.modes[each] == INPUT
        ):
            return True
    return False


def _enter(
    env: Environment, unifier: Unifier, context: Context | None, block: Block | None, types: list[Term]
) -> tuple[Context | None, list[Term]]:
    """Extend the context by an instance of the block, and the types, kept valid in it, by the block's."""
    rewriter = env.rewriter
    values: list[Term] = []
    for index, (name, declared) in enumerate([] if block is None else env.block_context(block)):
        type_ = rewriter.substitute(declared, values)
        types = [*types, type_]
        if block is not None and index < len(block.some):
            values.append(unifier.fresh(context, type_))
        else:
            context = Context(context, name, type_)
            types = [rewriter.shift(each, 1) for each in types]
            values = [*[rewriter.shift(each, 1) for each in values], eta_expand(rewriter, variable(0), type_)]
    return context, types


def _conclusion(unifier: Unifier, context: Context | None, type_: Term) -> list[Term]:
    telescope = Telescope(type_)
    frame = Frame(unifier, context, telescope.binders)
    return [frame.instantiate(arg, len(telescope.binders)) for arg in telescope.target.args]
