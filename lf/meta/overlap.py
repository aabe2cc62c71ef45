"""For `%unique`: no two clauses, or entries of blocks, apply to the same inputs."""

from __future__ import annotations

from typing import final

from lf.elaborate.frames import Frame
from lf.elaborate.metas import Context, eta_expand
from lf.elaborate.store import Store
from lf.kernel.terms import TYPE, Term, variable
from lf.meta.claims import Blocks, Mode
from lf.meta.clauses import Entry, Telescope
from lf.meta.environment import Environment
from lf.meta.families import Family
from lf.meta.indexing import HeadIndex
from lf.meta.splitting import ExactUnifier
from lf.syntax.scope import Block, Symbol
from lf.syntax.source import Details, SourceError
from lf.syntax.statements import INPUT


def check_no_overlap(
    env: Environment, family: Family, mode: Mode, worlds: Blocks, start: int, end: int
) -> None:
    sources: list[Symbol | Entry] = [*family.symbol.clauses, *env.entries_of(family, worlds)]
    rows = [_inputs(env, mode, each) for each in sources]
    index, store = HeadIndex(list(range(len(sources))), rows), Store(env.rewriter)
    for number, one in enumerate(sources):
        first_other = number if isinstance(one, Entry) else number + 1
        for other in [sources[at] for at in index.candidates(store, rows[number]) if at >= first_other]:
            if _overlap(env, mode, one, other):
                first, second = _label(one), _label(other)
                which = f"two occurrences of {first}" if one is other else f"{first} and {second}"
                message = f"`{family.name}` is not unique: {which} can apply to the same inputs"
                error = SourceError("overlap", message, start, end)
                error.details = Details(family.name)
                raise error


def _inputs(env: Environment, mode: Mode, source: Symbol | Entry) -> list[Term]:
    """An entry's may be anything."""
    return [
        TYPE if isinstance(source, Entry) else env.telescope(source).target.args[at]
        for at in mode.positions(INPUT)
    ]


def _label(source: Symbol | Entry) -> str:
    return str(source) if isinstance(source, Entry) else f"`{source.name}` at {source.place}"


def _overlap(env: Environment, mode: Mode, one: Symbol | Entry, other: Symbol | Entry) -> bool:
    """Two entries may be in two occurrences of blocks, in either order, or in the same one."""
    if _Scene(env).overlap(mode, one, other):
        return True
    if isinstance(one, Symbol) or isinstance(other, Symbol) or one is other:
        return False
    if one.block is other.block:
        scene = _Scene(env)
        scene.enter(one.block)
        if scene.agree(mode, scene.types[one.index], scene.types[other.index]):
            return True
    return _Scene(env).overlap(mode, other, one)


@final
class _Scene:
    """A context of instances of blocks, with the `types` of what has been added kept valid in it."""

    def __init__(self, env: Environment) -> None:
        self.types: list[Term] = []
        self._env = env
        self._unifier = ExactUnifier(env)
        self._context: Context | None = None

    def overlap(self, mode: Mode, first: Symbol | Entry, second: Symbol | Entry) -> bool:
        one, other = self._add(first), self._add(second)
        return self.agree(mode, self.types[one], self.types[other])

    def _add(self, source: Symbol | Entry) -> int:
        position = len(self.types)
        if isinstance(source, Symbol):
            self.types.append(self._env.type_of(source))
            return position
        self.enter(source.block)
        return position + source.index

    def enter(self, block: Block) -> None:
        rewriter = self._env.rewriter
        values: list[Term] = []
        for index, (name, declared) in enumerate(self._env.block_context(block)):
            type_ = rewriter.substitute(declared, values)
            if index < len(block.some):
                values.append(self._unifier.fresh(self._context, type_))
            else:
                self._context = Context(self._context, name, type_)
                self.types = [rewriter.shift(each, 1) for each in [*self.types, type_]]
                values = [rewriter.shift(each, 1) for each in values]
                values.append(eta_expand(rewriter, variable(0), type_))

    def agree(self, mode: Mode, one: Term, other: Term) -> bool:
        """Whether two clauses can have the same inputs. Equations that stay open count as solved."""
        left, right = self._conclusion(one), self._conclusion(other)
        return all(self._unifier.unify(left[at], right[at]) for at in mode.positions(INPUT))

    def _conclusion(self, type_: Term) -> list[Term]:
        telescope = Telescope(type_)
        frame = Frame(self._unifier, self._context, telescope.binders)
        return [frame.instantiate(arg, len(telescope.binders)) for arg in telescope.target.args]
