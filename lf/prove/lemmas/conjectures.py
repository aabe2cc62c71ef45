"""A conjecture: a closed statement, made of some of a goal's facts and of what it wants."""

from __future__ import annotations

from typing import final

from lf.elaborate.arrows import with_arrows
from lf.elaborate.metas import Meta, meta_of, new_meta
from lf.elaborate.rebuilding import Rebuilder
from lf.elaborate.store import Store
from lf.elaborate.unifier import Unifier
from lf.elaborate.variables import variables_in
from lf.elaborate.walks import target_of
from lf.kernel.terms import TYPE, Head, Pi, Term
from lf.meta.clauses import same_shape
from lf.meta.families import Family
from lf.prove.terms.closing import quantified
from lf.prove.terms.walks import Key, as_term, key_of, mentions


@final
class Conjecture:
    """For all of the first `inputs` arguments of the `kind`, there are the others.

    The first `indices` are in the types of its premises. Two with one `key` say the same.
    """

    def __init__(self, store: Store, kind: Term, variables: list[Meta], indices: int, inputs: int) -> None:
        self.kind = kind
        self.variables = variables  # of the goal that it was made from
        self.names = [each.name for each in variables]
        self.families = [target_of(each.type).head for each in variables]
        self.indices = indices
        self.inputs = inputs
        self.key: Key = (inputs, *key_of(store, [kind]))


@final
class Sequent:
    """From the `premises` and whatever else is given in their types, find the flexible variables `wanted`."""

    def __init__(self, premises: list[Meta], wanted: list[Meta]) -> None:
        self.premises = premises
        self.wanted = wanted


def conjecture_of(store: Store, sequent: Sequent) -> Conjecture:
    """The premises are sorted by their shapes, so that the order of a goal's facts makes no difference."""
    premises = sorted(sequent.premises, key=lambda each: _shape(store, each))
    indices = list(variables_in(store, [each.closed_type() for each in premises]))
    wanted = variables_in(store, [as_term(store.rewriter, each) for each in sequent.wanted])
    inputs = list(dict.fromkeys([*indices, *premises, *[each for each in wanted if not each.flexible]]))
    outputs = [each for each in wanted if each.flexible]
    types = [each.closed_type() for each in outputs]
    outputs.sort(key=lambda each: not any(mentions(type_, each) for type_ in types))
    variables = inputs + outputs
    kind = with_arrows(store.rewriter, quantified(store, variables, TYPE))
    return Conjecture(store, kind, variables, len(indices), len(inputs))


def _shape(store: Store, variable: Meta) -> list[str]:
    parts = key_of(store, [variable.closed_type()])
    return [each.name if isinstance(each, Head) and each.fixed else "" for each in parts]


def opened(store: Store, conjecture: Conjecture) -> list[Meta]:
    return opened_family(store, conjecture.kind, list(range(conjecture.inputs)))


def opened_family(store: Store, kind: Term, inputs: list[int]) -> list[Meta]:
    """A variable for each argument. Those of the outputs are flexible."""
    rewriter = store.rewriter
    variables: list[Meta] = []
    values: list[Term] = []
    while isinstance(kind, Pi):
        value = new_meta(rewriter, None, rewriter.substitute(kind.domain, values), kind.name)
        meta_of(value).flexible = len(variables) not in inputs
        variables.append(meta_of(value))
        values += [value] * kind.binds
        kind = kind.body
    return variables


@final
class Retitling(Rebuilder):
    def __init__(self, old: Family, new: Family) -> None:
        super().__init__()
        self._old = old.symbol.constant
        self._new = new.symbol.constant

    def head(self, head: Head) -> Head:
        return self._new if head is self._old else head


def is_instance(unifier: Unifier, special: Conjecture, general: Conjecture) -> bool:
    """Whether the one follows from the other at once. It may miss that, but is quick to say no."""
    if special.families[special.inputs :] != general.families[general.inputs :]:
        return False
    if not set(general.families).issubset(special.families):
        return False
    ours, theirs = opened(unifier, special), opened_family(unifier, general.kind, [])
    for each in ours:
        each.flexible = False
    mark = unifier.mark()
    pairs = zip(theirs[general.inputs :], ours[special.inputs :], strict=True)
    holds = all(stands_for(unifier, one, other) for one, other in pairs)
    for premise in [each for each in theirs[general.indices : general.inputs] if target_of(each.type).args]:
        holds = holds and any(stands_for(unifier, premise, each) for each in ours[: special.inputs])
    holds = holds and not unifier.constraints
    unifier.undo(mark)
    return holds


def stands_for(unifier: Unifier, pattern: Meta, variable: Meta) -> bool:
    rewriter, mark = unifier.rewriter, unifier.mark()
    one, other = pattern.closed_type(), variable.closed_type()
    if same_shape(one, other) and unifier.unify(one, other):
        if unifier.unify(as_term(rewriter, pattern), as_term(rewriter, variable)):
            return True
    unifier.undo(mark)
    return False
