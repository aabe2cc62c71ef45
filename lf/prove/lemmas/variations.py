"""Conjectures that vary the statement which is being proved."""

from __future__ import annotations

from typing import Final

from lf.elaborate.metas import Meta
from lf.elaborate.variables import variables_in
from lf.elaborate.walks import constants_of
from lf.kernel.terms import App, Term
from lf.prove.lemmas.conjectures import Sequent, opened_family
from lf.prove.lemmas.shapes import single_steps_of
from lf.prove.prover import Prover
from lf.prove.terms.search import UNBOUNDED, Paused, Search
from lf.prove.terms.walks import Key, as_term, key_of, mentions

_MOST_ENDINGS: Final = 3
_LONGEST_ENDING: Final = 4
_ENDING_STEPS: Final = 200


def _stated(prover: Prover) -> Sequent:
    theorem = prover.theorem
    variables = opened_family(prover.unifier, prover.env.type_of(theorem.family.symbol), theorem.inputs)
    types = [each.closed_type() for each in variables]
    derivations = [each for each in variables if not any(mentions(type_, each) for type_ in types)]
    return Sequent([it for it in derivations if not it.flexible], [it for it in derivations if it.flexible])


def for_single_steps(prover: Prover) -> list[Sequent]:
    """With a single step in place of the first sequence of steps that is given, or of all that it has."""
    env, stated = prover.env, _stated(prover)
    singles: dict[Meta, Meta] = {}
    for each in stated.premises + stated.wanted:
        type_ = each.type
        for step in single_steps_of(env, prover.unifier, env.family_of(type_))[:1]:
            if isinstance(type_, App):
                singles[each] = Meta("", each.context, App(step.symbol.constant, type_.args), each.flexible)
    given = [each for each in stated.premises if each in singles]
    choices = [{each: singles[each]} for each in given[:1]] + [singles] * (len(singles) > 1 and bool(given))
    return [
        Sequent(
            [it.get(each, each) for each in stated.premises], [it.get(each, each) for each in stated.wanted]
        )
        for it in choices
    ]


def with_the_rest_assumed(prover: Prover) -> list[Sequent]:
    """For a machine that starts from constants, and runs to a result: it gets wherever its last steps do.

    So `run C emp (top N emp)` becomes `run C emp S`, given `run halt (top N emp) S`. That says no more, but
    its constants can be freed, which the first's cannot.
    """
    stated = _stated(prover)
    if len(stated.wanted) != 1 or stated.wanted[0].context is not None:
        return []
    goal, store = stated.wanted[0].type, prover.unifier
    if not isinstance(goal, App) or len(goal.args) < 2:
        return []
    if any(each.flexible for each in variables_in(store, [goal])):
        return []
    starts = constants_of([*goal.args[:-1], *[each.closed_type() for each in stated.premises]])
    if not any(not each.is_family and isinstance(each.classifier, App) for each in starts):
        return []
    last = opened_family(store, prover.env.type_of(prover.env.family_of(goal).symbol), [])[-1]
    if not last.closed_type().fixed:
        return []
    last.flexible = False
    result = as_term(store.rewriter, last)
    wanted = Meta("", None, App(goal.head, (*goal.args[:-1], result)), True)
    return [
        Sequent([*stated.premises, Meta("", None, App(goal.head, (*each, result)), False)], [wanted])
        for each in _endings(prover, goal)
    ]


def _endings(prover: Prover, goal: App) -> list[list[Term]]:
    """The other arguments, in the shortest derivations that have the goal's last one."""
    store, env = prover.unifier, prover.env
    unknowns = opened_family(store, env.type_of(env.family_of(goal).symbol), [])[:-1]
    args = [as_term(store.rewriter, each) for each in unknowns]
    derivation = Meta("", None, App(goal.head, (*args, goal.args[-1])), True)
    found: dict[Key, list[Term]] = {}

    def accept() -> bool:
        if not any(each.flexible for each in variables_in(store, args)):
            found.setdefault(key_of(store, args), [store.resolve(each) for each in args])
        return len(found) == _MOST_ENDINGS

    search = Search(prover.library, store, prover.budget, {}, None)
    try:
        for bound in range(1, _LONGEST_ENDING + 1):
            if search.run(search.goals_for([derivation], UNBOUNDED), [], bound, _ENDING_STEPS, accept):
                break
    except Paused:
        pass
    return list(found.values())
