"""Which rules to try on a goal, and at what price, given the goal's shape.

A goal with an introduction rule favours that. Otherwise a case analysis that can lose no proof is all
there is to try. A goal with unknowns favours the hypotheses, which make up nothing.
"""

from __future__ import annotations

from typing import Final

from lf.elaborate.heads import ANY
from lf.elaborate.store import flexible_head
from lf.elaborate.unifier import Unifier
from lf.kernel.terms import App
from lf.prove.terms.definitions.heads import Heads, heads_of
from lf.prove.terms.definitions.library import Library, Option
from lf.prove.terms.definitions.roles import Role
from lf.prove.terms.definitions.tables import Situation
from lf.prove.terms.variants import Variant

# The price of any rule but a hypothesis, on a goal of which nothing is known.
_IN_THE_DARK: Final = 3


def options_for(unifier: Unifier, library: Library, situation: Situation, goal: App) -> list[Option]:
    """The cheapest first."""
    heads = heads_of(unifier, goal, None)
    fitting = library.fitting(situation.options, heads) + library.lemmas_for(heads)
    if Variant(unifier, [goal]).unknowns:
        is_vague = _is_vague(unifier, goal)
        options = [
            each.dearer(_price_with_unknowns(each, heads) + (is_vague and not each.rule.depth))
            for each in fitting
            if each.form.role is not Role.CASES
        ]
    else:
        options = _focused([each for each in fitting if each.rule not in situation.analysed])
    return sorted(options, key=lambda each: (each.cost, len(each.rule.premises)))


def _focused(options: list[Option]) -> list[Option]:
    if any(_is_plain_introduction(each) for each in options):
        return [each.dearer(_price_out_of_focus(each)) for each in options]
    for option in options:
        if option.cost == 1 and option.rule.depth and option.form.is_invertible_split():
            return [
                *[each for each in options if not each.cost and not each.rule.premises],
                option.dearer(-1),
            ]
    return options


def _price_out_of_focus(option: Option) -> int:
    form, rule = option.form, option.rule
    if not rule.premises or form.role is Role.INTRODUCTION:
        return 0
    return 2 if form.guesses and form.role is Role.STEP and not rule.depth else 1


def is_blind(heads: Heads) -> bool:
    return len(heads) > 1 and all(head is ANY for head in heads[1:])


def _is_vague(unifier: Unifier, goal: App) -> bool:
    """Whether the goal is a connective whose last two operands are unknown."""
    args = [unifier.head_normal(arg) for arg in goal.args]
    operands = [each for arg in args if isinstance(arg, App) and arg.head.fixed for each in arg.args[-2:]]
    return bool(operands) and all(flexible_head(unifier.head_normal(each)) is not None for each in operands)


def _is_plain_introduction(option: Option) -> bool:
    return option.is_basic() and not option.cost


def _price_with_unknowns(option: Option, goal: Heads) -> int:
    """What a rule costs extra on a goal with unknowns, where it may go on inventing instances."""
    rule = option.rule
    if rule.depth and not rule.premises:
        return 0
    if is_blind(goal):
        return _IN_THE_DARK
    if _is_plain_introduction(option) and ANY not in goal:
        return 0
    return 1 if option.form.role is Role.REWRITING or not option.cost else 0
