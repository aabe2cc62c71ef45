"""Substitution and β-reduction. Subterms without loose indices are never entered."""

from __future__ import annotations

from mypy_extensions import i64

from lf.kernel.depth import SAFE_DEPTH
from translate.lprolog.limits import check_depth
from translate.lprolog.store import SHARING_EFFORT, Store
from translate.lprolog.terms import (
    APPLY,
    BOUND,
    FLEXIBLE,
    LAM,
    MORE,
    REF,
    RIGID,
    VAR,
    Term,
    abstraction,
    application,
    arguments_of,
    bound,
    branch,
    rigid,
    unary,
)


def shift(store: Store, term: Term, amount: i64, under: i64, depth: i64) -> Term:
    """Add `amount` to the indices that are loose under `under` binders."""
    if term.loose <= under or amount == 0:
        return term
    if term.tag == BOUND:
        return bound(term.number + amount)
    if depth > SAFE_DEPTH:
        check_depth(depth)
    store.effort += 1
    remember = store.effort > SHARING_EFFORT
    if remember:
        store.check_effort()
        known = store.shifted.get((term, amount, under))
        if known is not None:
            return known
    if term.tag == LAM:
        result = abstraction(shift(store, term.left, amount, under + 1, depth + 1))
    else:
        left = shift(store, term.left, amount, under, depth + 1)
        if term.tag == APPLY:
            result = application(left, shift(store, term.right, amount, under, depth + 1))
        elif term.number == 1:
            result = unary(term.atom, left)
        else:
            result = branch(term.atom, term.number, left, shift(store, term.right, amount, under, depth + 1))
    if remember:
        store.shifted[term, amount, under] = result
    return result


def substitute(store: Store, term: Term, values: list[Term], under: i64, depth: i64) -> Term:
    """Replace the innermost loose indices by `values`, the last for index 0, and reduce new redexes."""
    if term.loose <= under:
        return term
    tag = term.tag
    if tag == BOUND:
        count: i64 = len(values)
        index = term.number - under
        if index >= count:
            return bound(term.number - count)
        value = values[count - 1 - index]
        return value if value.loose == 0 else shift(store, value, under, 0, depth + 1)
    if depth > SAFE_DEPTH:
        check_depth(depth)
    store.effort += 1
    remember = store.effort > SHARING_EFFORT
    if remember:
        store.check_effort()
        known = store.substituted.get((term, id(values), under))
        if known is not None:
            return known[0]
    if tag == LAM:
        result = abstraction(substitute(store, term.left, values, under + 1, depth + 1))
    else:
        left = term.left
        if left.loose > under:
            left = substitute(store, left, values, under, depth + 1)
        if tag == RIGID and term.number == 1:
            result = unary(term.atom, left)
        else:
            right = term.right
            if right.loose > under:
                right = substitute(store, right, values, under, depth + 1)
            if tag == RIGID:
                result = branch(term.atom, term.number, left, right)
            else:
                result = apply(store, left, right, depth + 1)
    if remember:
        store.substituted[term, id(values), under] = (result, values)  # keeps the id from being reused
    return result


def apply(store: Store, function: Term, spine: Term, depth: i64) -> Term:
    """A term applied to the arguments of a MORE node."""
    if depth > SAFE_DEPTH:
        check_depth(depth)
    if depth == 0 and function.tag == REF:
        function = _value_of(store, function)
    while function.tag == REF:
        function = function.left
    tag = function.tag
    if tag == LAM:
        if spine.number == 1:
            return substitute(store, function.left, [spine.left], 0, depth + 1)
        values = arguments_of(spine)
        taken: i64 = 0
        while taken < spine.number and function.tag == LAM:
            function = function.left
            taken += 1
        store.effort += spine.number
        if taken == spine.number:
            return substitute(store, function, values, 0, depth + 1)
        function = substitute(store, function, values[:taken], 0, depth + 1)
        return apply(store, function, rigid(MORE, values[taken:]), depth + 1)
    if tag == RIGID:
        if function.number > 0:
            store.effort += function.number + spine.number
            return rigid(function.atom, arguments_of(function) + arguments_of(spine))
        if spine.number == 1:
            return unary(function.atom, spine.left)
        return branch(function.atom, spine.number, spine.left, spine.right)
    if tag == APPLY:
        store.effort += function.right.number + spine.number
        store.check_effort()
        joined = rigid(MORE, arguments_of(function.right) + arguments_of(spine))
        return apply(store, function.left, joined, depth + 1)
    return application(function, spine)


def _value_of(store: Store, variable: Term) -> Term:
    """What the variable at the head of an outermost redex is bound to.

    A function that was found piece by piece holds a redex for each piece. One that is applied again
    and again is rebound to its reduct, at its 2nd, 4th, 8th... use, so that failed tries cost little.
    """
    while variable.left.tag == REF:
        variable = variable.left
    function = variable.left
    if function.tag == LAM and function.reach >= FLEXIBLE:
        uses = function.number + 1
        function.number = uses
        if uses > 1 and uses & (uses - 1) == 0:
            function = abstraction(substitute(store, function.left, [bound(0)], 0, 1))
            function.number = uses
            store.rebind(variable, function)
    return function


def head_normal(store: Store, term: Term) -> Term:
    """An equal term that is no REF, and if an APPLY then one of a VAR or a BOUND."""
    while True:
        if term.tag == REF:
            term = term.left
        elif term.tag == APPLY and term.left.tag != VAR and term.left.tag != BOUND:
            store.effort += 1
            store.check_effort()
            term = apply(store, term.left, term.right, 0)
        else:
            return term


def body_of(store: Store, function: Term) -> Term:
    """What stands under the binder of a function in head normal form, η-expanding it if need be."""
    if function.tag == LAM:
        return function.left
    return apply(store, shift(store, function, 1, 0, 0), unary(MORE, bound(0)), 0)
