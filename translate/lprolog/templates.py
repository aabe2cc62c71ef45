"""The terms of a compiled clause: matching a goal against one, and building an instance of one."""

from __future__ import annotations

from mypy_extensions import i64

from translate.lprolog.reduce import apply, head_normal
from translate.lprolog.store import Store
from translate.lprolog.terms import (
    APPLY,
    FIRST,
    FLEXIBLE,
    LAM,
    REF,
    RIGID,
    SLOT,
    SLOTTED,
    VAR,
    Term,
    abstraction,
    branch,
    unary,
)
from translate.lprolog.unify import assign, unify


def slot(position: i64) -> Term:
    return Term(SLOT, position, 0, SLOTTED)


def first_slot(position: i64, levels_out: i64) -> Term:
    """A first occurrence, of a variable whose quantifier is outside `levels_out` of the `pi`s around it."""
    return Term(FIRST, position, 0, SLOTTED + levels_out)


def build(store: Store, template: Term, values: list[Term], level: i64) -> Term:
    """The template's instance. Variables that occur first in it are made, at `level`."""
    tag = template.tag
    if tag == SLOT:
        value = values[template.number]
        while value.tag == REF:
            value = value.left
        return value
    if template.reach < SLOTTED:
        return template
    if tag == FIRST:
        level -= template.reach - SLOTTED
        if level < 0:
            level = 0
        value = store.variable(level)
        values[template.number] = value
        return value
    store.effort += 1
    if tag == RIGID:
        left = build(store, template.left, values, level)
        if template.number == 1:
            return unary(template.atom, left)
        return branch(template.atom, template.number, left, build(store, template.right, values, level))
    if tag == LAM:
        return abstraction(build(store, template.left, values, level))
    # A function may drop its arguments, so their variables are not confined to a lower level.
    if template.left.tag == SLOT:
        function = values[template.left.number]  # as it is, for `apply` may simplify a variable's value
    else:
        function = build(store, template.left, values, store.level)
    return apply(store, function, build(store, template.right, values, store.level), 0)


def match(store: Store, template: Term, term: Term, values: list[Term]) -> bool:
    """Unify a term with the template's instance, building only the parts that a variable is bound to."""
    while True:
        tag = template.tag
        if tag == FIRST:
            values[template.number] = term
            return True
        if tag == SLOT:
            value = values[template.number]
            return value is term or unify(store, value, term, 0)
        if template.reach < SLOTTED:
            return template is term or unify(store, template, term, 0)
        if tag != RIGID:
            break
        while term.tag == REF:
            term = term.left
        if term.tag == APPLY:
            term = head_normal(store, term)
        if term.tag == VAR:
            return assign(store, term, build(store, template, values, term.reach - FLEXIBLE), 0)
        if term.tag != RIGID:
            break
        if term.atom is not template.atom or term.number != template.number:
            return False
        if template.number == 1:
            template = template.left
            term = term.left
            continue
        if template.left.tag == FIRST:
            values[template.left.number] = term.left
        elif not match(store, template.left, term.left, values):
            return False
        template = template.right
        term = term.right
    return unify(store, build(store, template, values, store.level), term, 0)
