"""Conjectures that follow from the shape of a relation."""

from __future__ import annotations

from itertools import permutations
from typing import Final

from lf.elaborate.arrows import with_arrows
from lf.elaborate.heads import clashes
from lf.elaborate.metas import Meta, eta_variable, meta_head, meta_of, new_meta
from lf.elaborate.store import Store
from lf.elaborate.unifier import Unifier
from lf.elaborate.variables import variables_in
from lf.elaborate.walks import target_of
from lf.kernel.terms import App, Pi, Term
from lf.meta.clauses import Telescope
from lf.meta.environment import Environment
from lf.meta.families import Family
from lf.prove.lemmas.conjectures import Retitling, Sequent, opened_family, stands_for
from lf.prove.terms.walks import argument_types, as_term, key_of
from lf.syntax.scope import Symbol
from lf.syntax.statements import INPUT

_FEW_RULES: Final = 6  # then each is lifted, whatever the goal starts with
_MOST_RELATED: Final = 3  # arguments of a consequence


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


def existence_of(env: Environment, store: Store, family: Family, outputs: int = 1) -> Sequent | None:
    """That all inputs have a derivation. With no mode, the last so many arguments are the outputs."""
    count, mode = len(env.telescope(family.symbol).products), family.mode
    inputs = list(range(count - outputs)) if mode is None else mode.positions(INPUT)
    if len(inputs) == count or count - family.symbol.implicit <= outputs or family.symbol.is_built_in:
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
    for step in single_steps_of(env, unifier, family):
        for symbol in [each for each in step.symbol.clauses if each.is_constructor]:
            start = env.telescope(symbol).target.args[pairs[-1][0]]
            if (
                not clashes(unifier, start, goal.args[pairs[-1][0]], 0)
                or len(step.symbol.clauses) <= _FEW_RULES
            ):
                sequents += _lifted(env, unifier, symbol, family)
    return sequents


def single_steps_of(env: Environment, store: Store, family: Family) -> list[Family]:
    """The other relations of its kind that its rules have as premises."""
    kind = key_of(store, [env.type_of(family.symbol)])
    return [
        each
        for each in env.subordination.calls.direct.get(family) or {}
        if each is not family and len(kind) > 1 and key_of(store, [env.type_of(each.symbol)]) == kind
    ]


def consequences(env: Environment, unifier: Unifier, known: Family, other: Family) -> list[Sequent]:
    """That a derivation of the one gives a derivation of the other, about some of the same terms."""
    rewriter = env.rewriter
    given = [_given(each) for each in opened_family(unifier, env.type_of(known.symbol), [])]
    premise = Meta(
        "", None, App(known.symbol.constant, tuple([as_term(rewriter, it) for it in given])), False
    )
    unknowns = opened_family(unifier, env.type_of(other.symbol), [])
    conclusion = App(other.symbol.constant, tuple([as_term(rewriter, each) for each in unknowns]))
    explicit = unknowns[other.symbol.implicit :]
    sequents: list[Sequent] = []
    for chosen in permutations(given, len(explicit)) if 0 < len(explicit) <= _MOST_RELATED else []:
        mark = unifier.mark()
        if all(stands_for(unifier, each, one) for each, one in zip(explicit, chosen, strict=True)):
            if not any(each.flexible for each in variables_in(unifier, [conclusion])):
                sequents.append(Sequent([premise], [Meta("", None, unifier.resolve(conclusion), True)]))
        unifier.undo(mark)
    return sequents


def substitution_in(env: Environment, store: Store, fact: Meta) -> Sequent | None:
    """From `{x} R x x -> R (F x) (G x)`, with or without the assumption, and `R A B`, to `R (F A) (G B)`."""
    rewriter = env.rewriter
    type_ = with_arrows(rewriter, fact.closed_type())
    if not isinstance(type_, Pi) or not type_.binds or not isinstance(type_.domain, App):
        return None
    terms = [as_term(rewriter, Meta(type_.name, None, type_.domain, False)) for _ in range(2)]
    left, right = [rewriter.substitute(type_.body, [each]) for each in terms]
    premise: Term | None = App(target_of(left).head, tuple(terms))
    if isinstance(left, Pi) and isinstance(right, Pi) and not left.binds:
        premise, left, right = _between(store, left.domain, right.domain), left.body, right.body
    conclusion = _between(store, left, right)
    if premise is None or conclusion is None or target_of(premise).head is not conclusion.head:
        return None
    if not all(each.fixed or meta_head(each) is not None for each in conclusion.args):
        return None
    return Sequent([fact, Meta("", None, premise, False)], [Meta("", None, conclusion, True)])


def dependent_place(fact: Meta) -> int | None:
    """The one argument of a judgement under binders that mentions them, if it is a variable."""
    places = [at for at, each in enumerate(target_of(fact.type).args) if each.loose]
    is_lone = len(places) == 1 and len(target_of(fact.type).args) > 1
    return places[0] if is_lone and meta_head(target_of(fact.type).args[places[0]]) is not None else None


def strengthening_of(env: Environment, fact: Meta, place: int, equality: Family) -> Sequent | None:
    """From `{x} R A (F x)`, to `R A B` and `{x} eq (F x) B`: the rest decides it, so it cannot use `x`."""
    type_ = target_of(fact.type)
    kind = argument_types(env, fact.context, type_)[place]
    if kind.loose or len(env.telescope(equality.symbol).products) != 2:
        return None
    term = as_term(env.rewriter, Meta("", None, kind, True))
    bare = App(type_.head, (*type_.args[:place], term, *type_.args[place + 1 :]))
    same = App(equality.symbol.constant, (type_.args[place], term))
    return Sequent([fact], [Meta("", None, bare, True), Meta("", fact.context, same, True)])


def _between(store: Store, left: Term, right: Term) -> App | None:
    """If two judgements differ in just two arguments: the first, up to the second of those."""
    if not isinstance(left, App) or not isinstance(right, App):
        return None
    pairs = enumerate(zip(left.args, right.args, strict=True))
    places = [at for at, (one, other) in pairs if key_of(store, [one]) != key_of(store, [other])]
    return App(left.head, left.args[: places[1]] + right.args[places[1] :]) if len(places) == 2 else None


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
