"""Unification up to β and η, with the occurs check and the scope check."""

from __future__ import annotations

from typing import Final

from mypy_extensions import i64

from lf.kernel.depth import SAFE_DEPTH
from translate.lprolog.limits import check_depth
from translate.lprolog.patterns import is_flexible, solve_flexible
from translate.lprolog.reduce import body_of, head_normal
from translate.lprolog.store import SHARING_EFFORT, Equation, Store
from translate.lprolog.terms import APPLY, BOUND, FLEXIBLE, LAM, REF, RIGID, VAR, Term, same_literal

_FITS: Final = 0
_CLASHES: Final = 1
_HIGHER_ORDER: Final = 2


def unify(store: Store, one: Term, other: Term, depth: i64) -> bool:
    """False if the terms have no unifier. Otherwise they are equal given `store.delayed`."""
    while one is not other:
        tag = one.tag
        other_tag = other.tag
        if tag == RIGID and other_tag == RIGID:
            count = one.number
            if one.atom is not other.atom:
                return same_literal(one.atom, other.atom)
            if count != other.number:
                return False
            if count == 0:
                return True
            store.effort += 1
            if store.effort > SHARING_EFFORT and _already_unified(store, one, other):
                return True
            if count == 1:
                one = one.left
                other = other.left
                continue
            if one.left is not other.left:
                if depth > SAFE_DEPTH:
                    check_depth(depth)
                if not unify(store, one.left, other.left, depth + 1):
                    return False
            one = one.right
            other = other.right
        elif tag == REF:
            one = one.left
        elif other_tag == REF:
            other = other.left
        elif tag == VAR:
            if other_tag == VAR:
                if one.reach > other.reach or (one.reach == other.reach and one.number >= other.number):
                    store.bind(one, other)
                else:
                    store.bind(other, one)
                return True
            return assign(store, one, other, depth)
        elif other_tag == VAR:
            return assign(store, other, one, depth)
        elif tag == LAM and other_tag == LAM:
            store.effort += 1
            one = one.left
            other = other.left
        else:
            return _unify_higher_order(store, one, other, depth + 1)
    return True


def _already_unified(store: Store, one: Term, other: Term) -> bool:
    store.check_effort()
    size = len(store.unified)
    store.unified.add((one, other))
    return len(store.unified) == size


def _unify_higher_order(store: Store, one: Term, other: Term, depth: i64) -> bool:
    if depth > SAFE_DEPTH:
        check_depth(depth)
    left = head_normal(store, one)
    right = head_normal(store, other)
    if left is not one or right is not other:
        return unify(store, left, right, depth)
    if left.tag == LAM or right.tag == LAM:
        store.effort += 1
        store.check_effort()
        return unify(store, body_of(store, left), body_of(store, right), depth)
    if is_flexible(left):
        return solve_flexible(store, left, right)
    if is_flexible(right):
        return solve_flexible(store, right, left)
    if left.tag != right.tag:
        return False
    if left.tag == BOUND:
        return left.number == right.number
    return left.left.number == right.left.number and unify(store, left.right, right.right, depth)


def assign(store: Store, variable: Term, term: Term, depth: i64) -> bool:
    """Unify an unbound variable with a term that is not a variable."""
    if term.loose == 0:
        level = variable.reach - FLEXIBLE
        verdict: i64 = _FITS
        if term.reach > level:
            if store.effort > SHARING_EFFORT:
                store.visited.clear()
            verdict = _check(store, variable, level, term, depth)
        if verdict == _FITS:
            store.bind(variable, term)
            return True
        if verdict == _CLASHES:
            return False
    return _unify_higher_order(store, variable, term, depth + 1)


def _check(store: Store, variable: Term, level: i64, term: Term, depth: i64) -> i64:
    """The occurs and scope checks for a first-order term, which need not be copied."""
    while term.reach > level:
        tag = term.tag
        if tag == RIGID:
            if term.atom.level > level:
                return _CLASHES
            store.effort += 1
            if term.number == 1:
                term = term.left
                continue
            if term.number == 0 or (store.effort > SHARING_EFFORT and _already_checked(store, term)):
                break
            if term.left.reach > level:
                if depth > SAFE_DEPTH:
                    check_depth(depth)
                verdict = _check(store, variable, level, term.left, depth + 1)
                if verdict != _FITS:
                    return verdict
            term = term.right
        elif tag == REF or tag == LAM:
            term = term.left
        elif tag == VAR:
            if term is variable:
                return _CLASHES
            if term.reach > variable.reach:
                store.bind(term, store.variable(level))
            break
        elif tag == APPLY and term.left.tag == BOUND:
            term = term.right
        else:
            return _HIGHER_ORDER
    return _FITS


def _already_checked(store: Store, term: Term) -> bool:
    store.check_effort()
    size = len(store.visited)
    store.visited.add(term)
    return len(store.visited) == size


def resume(store: Store) -> bool:
    """Try the delayed equations again, oldest first, until no variable of theirs gets bound."""
    while store.woken:
        store.woken = False
        store.unified.clear()
        equations = listed(store.delayed)
        store.delayed = None
        for equation in equations:
            store.check_effort()
            if not unify(store, equation.left, equation.right, 0):
                return False
    return True


def close_scopes(store: Store) -> None:
    """At the end of a proof, solve the delayed equations if only scope has kept them waiting.

    `R = C Y` waits while C may use a constant that R may not, which Y might drop. Once the goal is
    solved no such use can be needed, so every variable can take the narrower scope.
    """
    delayed, trail = store.delayed, store.trail
    store.is_closing = store.woken = True
    try:
        if not resume(store) or store.delayed is not None:
            store.undo(trail)  # every variable of a delayed equation is trailed
            store.delayed = delayed
    finally:
        store.is_closing = False


def listed(equation: Equation | None) -> list[Equation]:
    equations: list[Equation] = []
    while equation is not None:
        equations.append(equation)
        equation = equation.rest
    equations.reverse()
    return equations
