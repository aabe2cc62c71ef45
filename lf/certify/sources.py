"""Where a family's derivations come from: its constants, and the parameters of blocks."""

from __future__ import annotations

from collections.abc import Callable
from typing import final

from lf.kernel.constants import Constant
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import App, Head, Pi, Term
from lf.meta.environment import Environment
from lf.meta.families import Family
from lf.syntax.scope import Symbol
from lf.verify.logic import Binder, Block, Instance, Label, Variable
from lf.verify.shapes import enter, indexed, named
from lf.verify.splitting import settle
from lf.verify.store import Store


@final
class Derivation:
    """context ⊢ term : atom"""

    def __init__(self, context: list[Binder], term: Term, atom: App) -> None:
        self.context = context
        self.term = term
        self.atom = atom


@final
class Premise:
    """A `variable` for a derivation of the atom in the context."""

    def __init__(self, rewriter: Rewriter, type_: Term) -> None:
        self.context: list[Binder] = []
        self.atom = enter(rewriter, self.context, type_)
        self.variable = Variable("D", type_)

    def derivation(self, rewriter: Rewriter) -> Derivation:
        last = len(self.context) - 1
        spine = [indexed(rewriter, last - at, each.type) for at, each in enumerate(self.context)]
        return Derivation(self.context, App(self.variable, tuple(spine)), self.atom)


@final
class Source:
    """A head and its type, as a clause: from the `premises`, in the order that search solves them, it makes
    the `derivation` of the `conclusion`. A parameter comes with its block's `instance`.

    `choose` is asked, with the position and type of each of the type's variables, for a term to stand for it.
    """

    def __init__(
        self,
        rewriter: Rewriter,
        head: Head,
        type_: Term,
        instance: Instance | None,
        choose: Callable[[int, Term], Term | None] | None = None,
    ) -> None:
        self.head = head
        self.type = type_
        self.instance = instance
        self.has_choices = choose is not None
        self.variables: dict[Variable, int] = {}
        self.premises: list[Premise] = []
        args: list[Term] = []
        values: list[Term] = []
        while isinstance(type_, Pi):
            domain = rewriter.substitute(type_.domain, values)
            if not type_.binds:
                self.premises.append(Premise(rewriter, domain))
                args.append(named(rewriter, self.premises[-1].variable, domain))
            else:
                value = None if choose is None else choose(len(values), domain)
                if value is None:
                    variable = Variable(type_.name, domain)
                    self.variables[variable] = len(values)
                    value = named(rewriter, variable, domain)
                args.append(value)
                values.append(value)
            type_ = type_.body
        self.premises.reverse()
        conclusion = rewriter.substitute(type_, values)
        assert isinstance(conclusion, App)
        self.conclusion = conclusion
        self.derivation = App(head, tuple(args))

    @property
    def label(self) -> Label:
        head = self.head
        if isinstance(head, Constant):
            return head
        assert isinstance(head, Variable) and self.instance is not None
        return (self.instance.block, head.position)


def sources_of(
    env: Environment, store: Store, family: Family, clauses: list[Symbol], worlds: list[Block]
) -> list[Source]:
    rewriter = store.rewriter
    sources = [Source(rewriter, each.constant, env.type_of(each), None) for each in clauses]
    for block in worlds:
        for position, entry in enumerate(block.binders[block.some :]):
            if env.family_of(entry.type) is family:
                instance = _any_instance(store, block)
                parameter = instance.parameters[position]
                sources.append(Source(rewriter, parameter, parameter.type, instance))
    return sources


def case_of_block(store: Store, block: Block, type_: Term) -> Source:
    """A clause whose type lies under the block's entries. Its derivation is no term of the signature."""
    rewriter, instance = store.rewriter, _any_instance(store, block)
    values = instance.some + [named(rewriter, each, each.type) for each in instance.parameters]
    return Source(rewriter, Head(block.name, True), rewriter.substitute(type_, values), instance)


def _any_instance(store: Store, block: Block) -> Instance:
    some: list[Term] = []
    for each in block.binders[: block.some]:
        type_ = store.rewriter.substitute(each.type, some)
        some.append(named(store.rewriter, Variable(each.name, type_), type_))
    instance = Instance(block, some, [Variable(each.name, each.type) for each in block.binders[block.some :]])
    settle(store, instance)
    return instance
