"""Case analysis: the heads that a variable's value can have, and what each tells about the others."""

from __future__ import annotations

from typing import Final, final

from lf.kernel.constants import Constant
from lf.kernel.terms import App, Lam, Pi, Term, Var
from lf.verify.families import Families
from lf.verify.logic import Binder, Block, Instance, Label, Refused, Variable, require
from lf.verify.renaming import restricted
from lf.verify.shapes import Shape, abstracted, enter, family_of, indexed, named
from lf.verify.store import Store, arguments, flexible_head
from lf.verify.unifier import Equation, Unifier

_MANY_CONSTRUCTORS: Final = 200


@final
class Splitter:
    """For a Φ in the `worlds`. Invariant: each variable stands for an actual term, of its type."""

    def __init__(self, store: Store, families: Families, worlds: list[Block]) -> None:
        self.store = store
        self.unifier = Unifier(store)
        self._families = families
        self._worlds = worlds
        # The types of the blocks' parameters that take arguments.
        self._functions = self._with_arguments([each for it in worlds for each in it.binders[it.some :]])

    def fresh(self, name: str, context: list[Binder], type_: Term) -> Term:
        """Any term of the type in Φ and the context. It is not applied to what cannot occur in it."""
        store, rewriter = self.store, self.store.rewriter
        if not context and not isinstance(rewriter.expose(type_), Pi):
            return App(Variable(name, type_), ())
        inner = context.copy()
        atom = enter(rewriter, inner, type_)
        heads = self._functions + self._with_arguments(inner)
        possible = self._families.within(rewriter, self._families.below(atom.head), heads)
        keep = [family_of(rewriter, binder.type) in possible for binder in inner]
        body = restricted(store, name, inner, atom, keep)
        body = body or restricted(store, name, inner, atom, [True for _ in inner])
        assert body is not None
        return abstracted(len(inner) - len(context), body)

    def extend(self, values: list[Term], context: list[Binder], binders: list[Binder]) -> list[Term]:
        """Append a fresh term for each binder of a telescope that the values do not reach."""
        self.store.begin()
        for binder in binders[len(values) :]:
            type_ = self.store.rewriter.substitute(binder.type, values)
            values.append(self.fresh(binder.name, context, type_))
        return values

    def variable_at(self, terms: list[Term], path: list[int]) -> Variable:
        self.store.begin()
        args = tuple(terms)
        found: Variable | None = None
        for position in path:
            require(0 <= position < len(args), "a split's path leaves the terms")
            term = self.store.normal(args[position])
            while isinstance(term, Lam):
                term = self.store.normal(term.body)
            found, args = flexible_head(term), arguments(term)
        if found is None:
            raise Refused("a split's path does not lead to a variable")
        return found

    def labels(self, variable: Variable) -> list[Label]:
        """A canonical term is headed by one of its own binders, a constructor or an entry of Φ."""
        rewriter = self.store.rewriter
        shape = Shape(rewriter, variable.type)
        family = shape.target.head
        labels: list[Label] = []
        for position, product in enumerate(shape.products):
            if family_of(rewriter, product.domain) is family:
                labels.append(position)
        labels += self._constructors(shape.target)
        for block in self._worlds:
            for position in range(block.some, len(block.binders)):
                if family_of(rewriter, block.binders[position].type) is family:
                    labels.append((block, position - block.some))
        return labels

    def _constructors(self, atom: App) -> list[Constant]:
        """Of many, only those whose types have no other constant than the atom at the head of an index."""
        constructors = self._families.constructors_of(atom.head)
        fewest: list[Constant] | None = None
        for position in range(len(atom.args) if len(constructors) > _MANY_CONSTRUCTORS else 0):
            index = self.store.normal(atom.args[position])
            if isinstance(index, App) and isinstance(index.head, Constant):
                groups = self._families.grouped(atom.head, position)
                same, others = groups.get(index.head, []), groups.get(None, [])
                if fewest is None or len(same) + len(others) < len(fewest):
                    fewest = same + others
        return list(constructors) if fewest is None else fewest

    def choose(self, variable: Variable, label: Label) -> bool:
        """Suppose that the variable's value has this head. False only if it cannot."""
        rewriter = self.store.rewriter
        self.store.begin()
        context: list[Binder] = []
        atom = enter(rewriter, context, variable.type)
        head: Constant | Variable | int
        if isinstance(label, Constant):
            head, shape = label, self._families.constructors_of(atom.head)[label]
        elif isinstance(label, int):
            head = len(context) - 1 - label
            shape = Shape(rewriter, rewriter.shift(context[label].type, head + 1))
        else:
            head = self._instance(label[0]).parameters[label[1]]
            shape = Shape(rewriter, head.type)
        known: list[Term | None] = [None] * shape.binding
        if not self._read_off(shape.target, atom, known):
            return False
        args: list[Term] = []
        values: list[Term] = []
        for product in shape.products:
            arg = known[len(values)] if product.binds else None
            if arg is None:
                arg = self.fresh(product.name, context, rewriter.substitute(product.domain, values))
            args.append(arg)
            if product.binds:
                values.append(arg)
        last = len(context) - 1
        spine = tuple([indexed(rewriter, last - at, context[at].type) for at in range(last + 1)])
        value = Var(head, tuple(args)) if isinstance(head, int) else App(head, tuple(args))
        types = Equation(rewriter.substitute(shape.target, values), atom)
        return self.unifier.assume([types, Equation(App(variable, spine), value)])

    def _read_off(self, target: Term, term: Term, known: list[Term | None]) -> bool:
        """A shortcut: the arguments that the head's type shows outright. False if two constructors clash."""
        if isinstance(target, App):
            head = target.head
            if isinstance(head, Constant) and head.definition is None:
                term = self.store.normal(term)
                if isinstance(term, App) and isinstance(term.head, Constant):
                    if term.head is not head:
                        return False
                    for at in range(len(term.args)):
                        if not self._read_off(target.args[at], term.args[at], known):
                            return False
        else:
            index = self.store.as_index(target)
            if 0 <= index < len(known):
                known[len(known) - 1 - index] = term
        return True

    def _instance(self, block: Block) -> Instance:
        some = self.extend([], [], block.binders[: block.some])
        parameters = [Variable(each.name, each.type) for each in block.binders[block.some :]]
        instance = Instance(block, some, parameters)
        settle(self.store, instance)
        return instance

    def _with_arguments(self, binders: list[Binder]) -> list[Term]:
        return [binder.type for binder in binders if isinstance(self.store.rewriter.expose(binder.type), Pi)]


def settle(store: Store, instance: Instance) -> None:
    """Give the parameters of an instance their places in it, and their types."""
    store.instances.append(instance)
    values = instance.some.copy()
    for position, parameter in enumerate(instance.parameters):
        parameter.instance, parameter.position = instance, position
        parameter.type = store.rewriter.substitute(instance.block.binders[len(values)].type, values)
        values.append(named(store.rewriter, parameter, parameter.type))
