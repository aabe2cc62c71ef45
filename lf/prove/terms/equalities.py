"""Judgements that say that two terms are the same."""

from __future__ import annotations

from lf.elaborate.frames import Frame
from lf.elaborate.metas import Meta, eta_variable
from lf.elaborate.unifier import Unifier
from lf.kernel.terms import App, Pi
from lf.meta.environment import Environment
from lf.meta.families import Family
from lf.prove.terms.walks import as_term


def equated_family(env: Environment, family: Family) -> Family | None:
    """If its one rule says no more than that its last two arguments are the same: their family."""
    clauses = family.symbol.clauses
    if len(clauses) != 1 or not clauses[0].is_constructor:
        return None
    rule, kind = env.telescope(clauses[0]), env.telescope(family.symbol).products
    indices = [eta_variable(each) for each in rule.target.args]
    if len(indices) < 2 or len(rule.products) != len(indices) - 1 or len(rule.binders) != len(rule.products):
        return None
    is_equality = indices[-1] == indices[-2] and sorted(indices[:-1]) == list(range(len(indices) - 1))
    return env.family_of(kind[-1].domain) if is_equality and not isinstance(kind[-1].domain, Pi) else None


def equation(env: Environment, unifier: Unifier, equality: Family, left: Meta, right: Meta) -> Meta | None:
    """A wanted derivation that the two variables are equal."""
    binders = [
        Pi(it.name, it.domain, it.domain, 1) for it in env.telescope(equality.symbol.clauses[0]).binders
    ]
    target, mark = env.telescope(equality.symbol.clauses[0]).target, unifier.mark()
    frame = Frame(unifier, None, binders)
    wanted: Meta | None = None
    type_ = frame.instantiate(binders[-1].domain, len(binders) - 1)
    if not isinstance(type_, Pi) and unifier.unify(type_, left.type) and unifier.unify(type_, right.type):
        indices = [unifier.resolve(frame.instantiate(each, len(binders))) for each in target.args[:-2]]
        sides = [as_term(unifier.rewriter, left), as_term(unifier.rewriter, right)]
        wanted = Meta("", None, App(target.head, tuple(indices + sides)), True)
    unifier.undo(mark)
    return wanted
