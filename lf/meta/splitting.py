"""Splitting a variable of a coverage goal into a case for each head that its value can have.

    A canonical term of an atomic type is headed by a constant of the type's family, a variable of its
    own context, or a parameter of a block of the worlds. Each head whose type unifies gives one case.

Goals are refined in place and restored from the trail, so no goal is ever copied.
"""

from __future__ import annotations

from enum import Enum, auto
from typing import Final, TypeAlias, final

from lf.elaborate.frames import Frame
from lf.elaborate.heads import clashes
from lf.elaborate.inversion import prune
from lf.elaborate.metas import (
    Context,
    Meta,
    depth_of,
    entries_of,
    eta_expand,
    meta_of,
    new_meta,
    variables_of,
)
from lf.elaborate.store import Store, Undo, keeps_arguments
from lf.elaborate.unifier import Unifier
from lf.elaborate.walks import body_of, parts_of
from lf.kernel.constants import Constant
from lf.kernel.terms import SHARED_SIZE, TYPE, App, Head, Pi, Term, Var
from lf.meta.claims import Blocks
from lf.meta.clauses import Entry, Telescope
from lf.meta.environment import Environment
from lf.meta.families import Family
from lf.meta.indexing import HeadIndex
from lf.syntax.scope import Block

_MANY_OPTIONS: Final = 200


class Reach(Enum):
    """Which of a term's variables are wanted."""

    RIGID = auto()  # those that every instance of the term still holds
    TERM = auto()  # also the arguments of variables and of a domain's operations
    TYPES = auto()  # also those in the types of all these


@final
class BlockInstance:
    """An occurrence of a block in the context. Two may turn out to be the same one."""

    def __init__(self, block: Block, some: list[Term], parameters: list[Meta]) -> None:
        self.block = block
        self.some = some
        self.parameters = parameters


@final
class _ForgetInstance(Undo):
    def undo_in(self, store: Store) -> None:
        assert isinstance(store, Splitter)
        for parameter in store.instances.pop().parameters:
            del store.instance_of[parameter]


@final
class Constructor:
    def __init__(self, constant: Constant, telescope: Telescope) -> None:
        self.constant = constant
        self.telescope = telescope


@final
class LocalVariable:
    """One of the context of the variable that is split."""

    def __init__(self, index: int, telescope: Telescope) -> None:
        self.index = index
        self.telescope = telescope


Option: TypeAlias = Constructor | LocalVariable | Entry  # a head to try


class ExactUnifier(Unifier):
    """For checks that draw conclusions from a unifier: it loses no solution, and meets no definition."""

    def __init__(self, env: Environment) -> None:
        super().__init__(env.rewriter)
        self.env = env

    def classifier_of(self, constant: Constant) -> Term:
        symbol = self.env.scope.by_constant.get(constant)  # a literal has none
        return constant.classifier if symbol is None else self.env.type_of(symbol)

    def may_be_symmetric(self, meta: Meta) -> bool:
        env = self.env
        below = env.subordination.below.reached(env.family_of(meta.type)) if env.scope.literal_readers else []
        return any(family.symbol.is_built_in for family in below)


@final
class Splitter(ExactUnifier):
    """The goal's variables are flexible metavariables, and the parameters of blocks rigid ones."""

    def __init__(self, env: Environment, worlds: Blocks) -> None:
        super().__init__(env)
        self.instances: list[BlockInstance] = []
        self.instance_of: dict[Meta, BlockInstance] = {}
        self.worlds = worlds
        self._options: dict[Family, list[Option]] = {}
        self._indexes: dict[Family, HeadIndex[Option]] = {}
        self._seen: set[Term] = set()
        self._walk = 0

    def fresh(self, context: Context | None, type_: Term, name: str = "") -> Term:
        """Strengthened: it does not depend on variables that cannot occur in its family."""
        term = new_meta(self.rewriter, context, type_, name)
        if context is not None:
            env = self.env
            meta = meta_of(term)
            family = env.family_of(meta.type)
            keep = [env.is_below(env.family_of(entry.type), family) for entry in entries_of(meta.context)]
            if not all(keep):
                prune(self, meta, keep)
        return term

    def fresh_for(self, binder: Pi, context: Context | None, type_: Term) -> Term:
        return self.fresh(context, type_, binder.name)

    def identify(self, left: App, right: App) -> bool:
        """Two parameters are the same if they have the same place in one occurrence of a block."""
        one, other = left.head, right.head
        if not isinstance(one, Meta) or not isinstance(other, Meta):
            return False
        newer, older = self.instance_of.get(one), self.instance_of.get(other)
        if newer is None or older is None:
            return False
        if newer.block is not older.block or newer.parameters.index(one) != older.parameters.index(other):
            return False
        for parameter, same in zip(newer.parameters, older.parameters, strict=True):
            self.bind(parameter, body_of(eta_expand(self.rewriter, App(same, ()), same.type)))
        return all(self.equate(a, b, 0) for a, b in zip(newer.some, older.some, strict=True))

    def options(self, meta: Meta) -> list[Option]:
        """Every head that the variable's value can have. Its family must not be built in."""
        env = self.env
        family = env.family_of(meta.type)
        options = self._options.get(family)
        if options is None:
            options = self._options[family] = []
            for symbol in family.symbol.clauses:
                if not symbol.is_defined:
                    options.append(Constructor(symbol.constant, env.telescope(symbol)))
            options += env.entries_of(family, self.worlds)
        if len(options) > _MANY_OPTIONS and isinstance(meta.type, App) and meta.type.args:
            options = self._index(family, options).candidates(self, list(meta.type.args))
        if meta.context is None:
            return options
        depth = depth_of(meta.context)
        local: list[Option] = []
        for entry in entries_of(meta.context):
            if env.family_of(entry.type) is family:
                index = depth - entry.depth
                local.append(LocalVariable(index, Telescope(self.rewriter.shift(entry.type, index + 1))))
        return local + options if local else options

    def _index(self, family: Family, options: list[Option]) -> HeadIndex[Option]:
        index = self._indexes.get(family)
        if index is None:
            anything: list[Term] = [TYPE for _ in self.env.telescope(family.symbol).products]
            rows = [
                list(it.telescope.target.args) if isinstance(it, Constructor) else anything for it in options
            ]
            index = self._indexes[family] = HeadIndex(options, rows)
        return index

    def choose(self, meta: Meta, option: Option) -> bool:
        """Give the variable this head and fresh arguments, unless the types rule that out."""
        self.rewriter.step()
        head: Head = TYPE.head  # a local variable needs none
        if isinstance(option, Entry):
            parameter = self.new_instance(option.block).parameters[option.index]
            head, telescope = parameter, Telescope(parameter.type)
        else:
            telescope = option.telescope
            if isinstance(option, Constructor):
                if clashes(self, telescope.target, meta.type, 0):
                    return False
                head = option.constant
        context = meta.context
        frame = Frame(self, context, telescope.binders)
        if not (frame.match(telescope.target, len(telescope.binders), meta.type) and self.wake()):
            return False
        args: list[Term] = []
        count = 0
        for product in telescope.products:
            if product.binds:
                args.append(frame.value(count))
                count += 1
            else:
                args.append(self.fresh(context, frame.instantiate(product.domain, count), product.name))
        value = (
            Var(option.index, tuple(args)) if isinstance(option, LocalVariable) else App(head, tuple(args))
        )
        # The variable can be in its own type, and so in its value, after `Y = F X` with `X : t Y`.
        if meta.value is not None or self.constraints or self.may_occur(meta, meta.type):
            return self.unify(App(meta, variables_of(self.rewriter, context)), value)
        self.bind(meta, value)
        return True

    def new_instance(self, block: Block) -> BlockInstance:
        context = self.env.block_context(block)
        values: list[Term] = []
        for name, type_ in context[: len(block.some)]:
            values.append(self.fresh(None, self.rewriter.substitute(type_, values), name))
        instance = BlockInstance(block, values.copy(), [])
        for name, type_ in context[len(block.some) :]:
            parameter = self.env.rigid(name, self.rewriter.substitute(type_, values), values)
            instance.parameters.append(parameter)
            self.instance_of[parameter] = instance
        self.instances.append(instance)
        self.trail.append(_ForgetInstance())
        return instance

    def variables(self, terms: list[Term], reach: Reach) -> list[Meta]:
        """The unsolved variables in order of first occurrence, each after those of its type."""
        found: list[Meta] = []
        self._walk = self.new_stamp()
        for term in terms:
            self._gather(term, reach, found)
        if self._seen:
            self._seen.clear()
        return found

    def _gather(self, term: Term, reach: Reach, found: list[Meta]) -> None:
        if term.fixed:
            return
        if term.size >= SHARED_SIZE:
            if term in self._seen:
                return
            self._seen.add(term)
        if isinstance(term, App):
            head = term.head
            if isinstance(head, Meta):
                if head.value is not None:
                    if head.stamp != self._walk or not _are_variables(term.args):
                        head.stamp = self._walk
                        self.rewriter.step()
                        self._gather(self.head_normal(term), reach, found)
                    return
                if head.stamp != self._walk:
                    head.stamp = self._walk
                    if reach is Reach.TYPES:
                        self._gather_type(head, found)
                    if head.flexible:
                        found.append(head)
            if reach is Reach.RIGID and not keeps_arguments(term):
                return
        for arg in parts_of(term):
            self._gather(arg, reach, found)

    def _gather_type(self, meta: Meta, found: list[Meta]) -> None:
        if not meta.flexible:
            for value in reversed(self.instance_of[meta].some):
                self._gather(value, Reach.TYPES, found)
            return
        if meta.context is not None:
            for entry in entries_of(meta.context):
                self._gather(entry.type, Reach.TYPES, found)
        self._gather(meta.type, Reach.TYPES, found)


def _are_variables(args: tuple[Term, ...]) -> bool:
    for arg in args:
        if not isinstance(arg, Var) or arg.args:
            return False
    return True
