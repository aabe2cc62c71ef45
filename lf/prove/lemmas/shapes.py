"""Conjectures that follow from the shape of a relation."""

from __future__ import annotations

from typing import Final

from lf.elaborate.heads import clashes
from lf.elaborate.metas import Meta, eta_variable, meta_of, new_meta
from lf.elaborate.store import Store
from lf.elaborate.unifier import Unifier
from lf.elaborate.variables import variables_in
from lf.kernel.terms import App, Term
from lf.meta.clauses import Telescope
from lf.meta.environment import Environment
from lf.meta.families import Family
from lf.prove.lemmas.conjectures import Retitling, Sequent, opened_family
from lf.prove.terms.walks import as_term, key_of
from lf.syntax.scope import Symbol
from lf.syntax.statements import INPUT

_FEW_RULES: Final = 6  # then each is lifted, whatever the goal starts with


def shared_arguments(env: Environment, unifier: Unifier, one: Meta, other: Meta) -> list[bool] | None:
    """For two derivations of one relation that uniqueness might tell something about."""
    left, right = one.type, other.type
    if (
        one.context is not None
        or other.context is not None
        or not isinstance(left, App)
        or not isinstance(right, App)
    ):
        return None
    if left.head is not right.head:
        return None
    same = [key_of(unifier, [a]) == key_of(unifier, [b]) for a, b in zip(left.args, right.args, strict=True)]
    mode = env.family_of(left).mode
    if (
        mode is not None
        and INPUT in mode.signs
        and not all(same)
        and all(same[at] for at in mode.positions(INPUT))
    ):
        return [each is INPUT for each in mode.signs]
    return same if any(same) and not all(same) else None


def doubled(env: Environment, family: Family, shared: list[bool]) -> tuple[Sequent, list[tuple[Meta, Meta]]]:
    """Two derivations that agree in the `shared` arguments, with nothing wanted yet; and the other pairs."""
    rewriter = env.rewriter
    sides: list[list[Term]] = [[], []]
    bound: list[list[Term]] = [[], []]
    pairs: list[tuple[Meta, Meta]] = []
    for position, product in enumerate(env.telescope(family.symbol).products):
        for side in range(2):
            if side and shared[position]:
                value = sides[0][position]
            else:
                value = new_meta(
                    rewriter, None, rewriter.substitute(product.domain, bound[side]), product.name
                )
                meta_of(value).flexible = False
            sides[side].append(value)
            bound[side] += [value] * product.binds
        if not shared[position]:
            pairs.append((meta_of(sides[0][position]), meta_of(sides[1][position])))
    return Sequent(
        [Meta("", None, App(family.symbol.constant, tuple(each)), False) for each in sides], []
    ), pairs


def existence_of(env: Environment, store: Store, family: Family) -> Sequent | None:
    """That all inputs have a derivation. With no mode, the last of several arguments is the output."""
    count, mode = len(env.telescope(family.symbol).products), family.mode
    inputs = list(range(count - 1)) if mode is None else mode.positions(INPUT)
    if len(inputs) == count or count - family.symbol.implicit < 2 or family.symbol.is_built_in:
        return None
    indices = [as_term(env.rewriter, it) for it in opened_family(store, env.type_of(family.symbol), inputs)]
    return Sequent([], [Meta("", None, App(family.symbol.constant, tuple(indices)), True)])


def inversion_of(env: Environment, store: Store, rule: Symbol) -> Sequent | None:
    """From the rule's conclusion to its premises, if it has any."""
    telescope, variables = env.telescope(rule), opened_family(store, env.type_of(rule), [])
    pairs = list(zip(variables, telescope.products, strict=True))
    values = [as_term(env.rewriter, each) for each, product in pairs if product.binds]
    given = Meta("", None, env.rewriter.substitute(telescope.target, values), False)
    for variable in variables_in(store, [given.type]):
        variable.flexible = False
    premises = [each for each, product in pairs if not product.binds]
    return Sequent([given], premises) if premises else None


def closure_properties(env: Environment, unifier: Unifier, goal: App) -> list[Sequent]:
    """That the goal's relation is transitive, and has each single step that could start the goal."""
    family = env.family_of(goal)
    pairs = _sides(env, family)
    if not pairs or family.symbol.is_built_in:
        return []
    first, second, whole = _chain(env, family, pairs)
    whole.flexible = True
    sequents = [Sequent([first, second], [whole])]
    for step in env.subordination.calls.direct.get(family) or {}:
        kinds = [env.type_of(each.symbol) for each in (family, step)]
        if step is not family and key_of(unifier, kinds[:1]) == key_of(unifier, kinds[1:]):
            for symbol in [each for each in step.symbol.clauses if each.is_constructor]:
                start = env.telescope(symbol).target.args[pairs[-1][0]]
                if (
                    not clashes(unifier, start, goal.args[pairs[-1][0]], 0)
                    or len(step.symbol.clauses) <= _FEW_RULES
                ):
                    sequents += _lifted(env, unifier, symbol, family)
    return sequents


def _sides(env: Environment, family: Family) -> list[tuple[int, int]]:
    """The arguments before and after: those that a rule with no premise makes equal, or else the last two."""
    for symbol in family.symbol.clauses:
        rule = env.telescope(symbol)
        indices = [eta_variable(each) for each in rule.target.args]
        if len(rule.binders) == len(rule.products) and -1 not in indices and len(set(indices)) < len(indices):
            return [(indices.index(each), at) for at, each in enumerate(indices) if indices.index(each) < at]
    products = env.telescope(family.symbol).products[-2:]
    count = len(env.telescope(family.symbol).products)
    is_binary = len(products) == 2 and env.family_of(products[0].domain) is env.family_of(products[1].domain)
    return [(count - 2, count - 1)] if is_binary and count - family.symbol.implicit <= 3 else []


def _chain(env: Environment, family: Family, pairs: list[tuple[int, int]]) -> tuple[Meta, Meta, Meta]:
    """Derivations from A to B, from B to C, and from A to C."""
    rewriter, kind = env.rewriter, env.type_of(family.symbol)
    first = [as_term(rewriter, _given(each)) for each in opened_family(Store(rewriter), kind, [])]
    second, whole = first.copy(), first.copy()
    for before, after in pairs:
        middle = meta_of(first[after])
        second[before] = first[after]
        second[after] = whole[after] = as_term(
            rewriter, Meta(middle.name, middle.context, middle.type, False)
        )
    constant = family.symbol.constant
    one, two, three = [Meta("", None, App(constant, tuple(each)), False) for each in (first, second, whole)]
    return one, two, three


def _given(variable: Meta) -> Meta:
    variable.flexible = False
    return variable


def _lifted(env: Environment, unifier: Unifier, rule: Symbol, family: Family) -> list[Sequent]:
    """A rule of single steps, with the family in their place. One with no such premise says nothing new."""
    step = env.family(rule)
    lifted = Retitling(step, family).term(env.type_of(rule))
    products = Telescope(lifted).products
    if not any(env.family_of(each.domain) is family for each in products):
        return []
    variables = [_given(each) for each in opened_family(unifier, lifted, [])]
    values = [
        as_term(env.rewriter, each)
        for each, product in zip(variables, products, strict=True)
        if product.binds
    ]
    wanted = Meta("", None, env.rewriter.substitute(Telescope(lifted).target, values), True)
    return [
        Sequent(
            [each for each, product in zip(variables, products, strict=True) if not product.binds], [wanted]
        )
    ]
