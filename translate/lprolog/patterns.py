"""Equations with a variable at the head of one side: Miller's patterns are solved, the rest delayed.

A pattern is a variable applied to distinct names, and a name is a loose index or a constant of a
higher level than the variable.
"""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i64

from lf.kernel.depth import SAFE_DEPTH
from translate.lprolog.limits import check_depth
from translate.lprolog.reduce import head_normal, shift
from translate.lprolog.store import SHARING_EFFORT, WATCHED, Equation, Store
from translate.lprolog.terms import (
    APPLY,
    BOUND,
    FLEXIBLE,
    LAM,
    MORE,
    NOTHING,
    PLAIN,
    RIGID,
    VAR,
    Term,
    abstraction,
    application,
    arguments_of,
    bound,
    branch,
    constant,
    new_atom,
    rigid,
    same_literal,
    unary,
)

# What `Inversion.invert` gives in place of a term.
_NO_SOLUTION: Final = constant(new_atom("<no solution>", 0, PLAIN))
_STUCK: Final = constant(new_atom("<stuck>", 0, PLAIN))


def is_flexible(term: Term) -> bool:
    return term.tag == VAR or (term.tag == APPLY and term.left.tag == VAR)


def _head(flexible: Term) -> Term:
    return flexible if flexible.tag == VAR else flexible.left


def _applied(head: Term, arguments: list[Term]) -> Term:
    return application(head, rigid(MORE, arguments)) if arguments else head


def _abstracted(body: Term, count: i64) -> Term:
    for _ in range(count):
        body = abstraction(body)
    return body


def _as_name(store: Store, term: Term, depth: i64) -> Term:
    """The index or constant that a term is η-equal to, or NOTHING."""
    term = head_normal(store, term)
    if term.tag == BOUND or (term.tag == RIGID and term.number == 0):
        return term
    if depth > SAFE_DEPTH:
        check_depth(depth)
    binders: i64 = 0
    while term.tag == LAM:
        term = head_normal(store, term.left)
        binders += 1
    store.effort += binders
    store.check_effort()
    if term.tag == RIGID and term.number == binders:
        name, spine = constant(term.atom), term
    elif term.tag == APPLY and term.left.tag == BOUND and term.left.number >= binders == term.right.number:
        name, spine = bound(term.left.number - binders), term.right
    else:
        return NOTHING
    for argument in arguments_of(spine):
        binders -= 1
        inner = _as_name(store, argument, depth + 1)
        if inner.tag != BOUND or inner.number != binders:
            return NOTHING
    return name


def _rank(name: Term) -> i64:
    """Orders names by the age of their binders. Names in scope together have different ranks."""
    return FLEXIBLE - name.number if name.tag == BOUND else name.atom.level


def _same_name(one: Term, other: Term) -> bool:
    if one.tag == BOUND:
        return other.tag == BOUND and one.number == other.number
    return other.tag == RIGID and one.atom is other.atom


def _pattern_names(store: Store, flexible: Term) -> list[Term] | None:
    """The arguments of a flexible term, if it is a pattern."""
    if flexible.tag == VAR:
        return []
    names = arguments_of(flexible.right)
    store.effort += len(names)
    level = flexible.left.reach - FLEXIBLE
    highest = level
    for position in range(len(names)):
        name = _as_name(store, names[position], 0)
        rank = _rank(name)
        if rank <= level:
            return None
        if rank > highest:
            highest = rank
        else:
            store.effort += position >> 4
            for earlier in range(position):
                if _same_name(name, names[earlier]):
                    return None
        names[position] = name
    return names


@final
class Inversion:
    """Finds the body that makes `variable names = term` hold.

    One pass does the occurs check and the scope check, prunes arguments that other variables cannot
    use, and raises variables of a higher level over the names that they may use.
    """

    def __init__(self, store: Store, variable: Term, names: list[Term]) -> None:
        self.store = store
        self.variable = variable
        self.level: i64 = variable.reach - FLEXIBLE
        self.names = names
        self.done: dict[tuple[Term, int, bool], Term] | None = None

    def invert(self, term: Term, under: i64, firm: bool, depth: i64) -> Term:
        """`firm` says that no instantiation can make this subterm vanish, so that it may be pruned."""
        if term.loose <= under and term.reach <= self.level:
            return term
        if depth > SAFE_DEPTH:
            check_depth(depth)
        store = self.store
        store.effort += 1
        if store.effort <= SHARING_EFFORT:
            return self._invert(head_normal(store, term), under, firm, depth)
        store.check_effort()
        done = self.done
        if done is None:
            done = self.done = {}
        result = done.get((term, under, firm))
        if result is None:
            result = done[term, under, firm] = self._invert(head_normal(store, term), under, firm, depth)
        return result

    def _invert(self, term: Term, under: i64, firm: bool, depth: i64) -> Term:
        tag = term.tag
        if tag == LAM:
            body = self.invert(term.left, under + 1, firm, depth + 1)
            return body if _failed(body) else abstraction(body)
        if tag == BOUND:
            return self._rename(term, under)
        if tag == RIGID:
            if term.atom.level <= self.level:
                return self._arguments(term, False, under, firm, depth)
            head = self._rename(term, under)
            spine = term
        elif is_flexible(term):
            return self._flexible(term, under, firm, depth)
        else:
            head = self._rename(term.left, under)
            spine = term.right
        if _failed(head) or spine.number == 0:
            return head
        spine = self._arguments(spine, True, under, firm, depth)
        return spine if _failed(spine) else application(head, spine)

    def _arguments(self, term: Term, as_spine: bool, under: i64, firm: bool, depth: i64) -> Term:
        if term.number == 0:
            return term
        atom = MORE if as_spine else term.atom
        left = self.invert(term.left, under, firm, depth + 1)
        if _failed(left):
            return left
        if term.number == 1:
            return unary(atom, left)
        right = self.invert(term.right, under, firm, depth + 1)
        return right if _failed(right) else branch(atom, term.number, left, right)

    def _rename(self, name: Term, under: i64) -> Term:
        """What stands in the body for an index, or for the constant at the head of `name`."""
        if name.tag == BOUND:
            if name.number < under:
                return name
            if under > 0:
                name = bound(name.number - under)
        elif name.atom.level <= self.level:
            return name
        names = self.names
        count: i64 = len(names)
        self.store.effort += count >> 4
        for index in range(count):
            if _same_name(name, names[count - 1 - index]):
                return bound(under + index)
        return _NO_SOLUTION

    def _flexible(self, term: Term, under: i64, firm: bool, depth: i64) -> Term:
        other = _head(term)
        names = _pattern_names(self.store, term)
        if other is self.variable:
            return _STUCK if names is None else _NO_SOLUTION
        if names is not None and firm:
            return self._restrict(other, names, under)
        if other.reach > self.variable.reach:
            is_closing = self.store.is_closing
            if not firm and not is_closing:
                return _STUCK
            if is_closing or not self._can_discard(term.right):
                self._restrict(other, [], under)
                return self._flexible(head_normal(self.store, term), under, firm, depth + 1)
        elif term.tag == VAR:
            return term
        else:
            spine = self.invert(term.right, under, False, depth + 1)
            if not _failed(spine):
                return application(other, spine)
        return self._postpone(term, under) if firm and depth > 0 else _STUCK

    def _can_discard(self, spine: Term) -> bool:
        """Whether one of these arguments, given a constant that is out of scope, might drop it."""
        for argument in arguments_of(spine):
            argument = head_normal(self.store, argument)
            if argument.tag == LAM or is_flexible(argument):
                return True
        return False

    def _restrict(self, other: Term, names: list[Term], under: i64) -> Term:
        """Invert the pattern `other names`, first binding `other` if it could use too much."""
        inside: list[Term] = []  # the new variable's arguments in `other`'s value
        outside: list[Term] = []  # and in the result
        level = other.reach - FLEXIBLE
        if level > self.level:
            index = under + len(self.names)
            for name in self.names:
                index -= 1
                if name.tag == RIGID and name.atom.level <= level:
                    inside.append(name)
                    outside.append(bound(index))
            self.store.effort += len(self.names)
        count: i64 = len(names)
        for position in range(count):
            renamed = self._rename(names[position], under)
            if renamed is not _NO_SOLUTION:
                inside.append(bound(count - 1 - position))
                outside.append(renamed)
        if level <= self.level and len(outside) == count:
            return _applied(other, outside)
        fresh = self.store.variable(level if level < self.level else self.level)
        self.store.bind(other, _abstracted(_applied(fresh, inside), count))
        return _applied(fresh, outside)

    def _postpone(self, term: Term, under: i64) -> Term:
        """Put a new variable in the place of a subterm that is no pattern, and delay just that."""
        store = self.store
        fresh = store.variable(self.level)
        total = under + len(self.names)
        store.effort += total
        indices = [bound(total - 1 - position) for position in range(total)]
        names = [shift(store, name, under, 0, 0) for name in self.names]
        delay(store, _applied(fresh, names + indices[len(names) :]), term)
        return _applied(fresh, indices)


def _failed(result: Term) -> bool:
    return result is _NO_SOLUTION or result is _STUCK


def solve_flexible(store: Store, one: Term, other: Term) -> bool:
    """Solve or delay an equation. Both sides are head normal, `one` is flexible and `other` no LAM."""
    if not is_flexible(other):
        result = _assign(store, one, other)
    elif _head(one) is _head(other):
        result = _intersect(store, one, other)
    else:
        if _head(one).reach < _head(other).reach:
            one, other = other, one
        result = _assign(store, one, other)
        if result is _STUCK:
            result = _assign(store, other, one)
    if result is _STUCK:
        delay(store, one, other)
    return result is not _NO_SOLUTION


def _assign(store: Store, flexible: Term, term: Term) -> Term:
    names = _pattern_names(store, flexible)
    if names is None:
        return _STUCK
    variable = _head(flexible)
    delayed = store.delayed
    body = Inversion(store, variable, names).invert(term, 0, True, 0)
    if body is _STUCK:
        store.delayed = delayed  # the whole equation will wait, so its postponed parts add nothing
    elif body is not _NO_SOLUTION:
        store.bind(variable, _abstracted(body, len(names)))
    return body


def _intersect(store: Store, one: Term, other: Term) -> Term:
    """The same variable on both sides can use only the arguments on which they agree."""
    names = _pattern_names(store, one)
    other_names = _pattern_names(store, other)
    if names is None or other_names is None or len(names) != len(other_names):
        return NOTHING if _identical(store, one, other, 0) else _STUCK
    count: i64 = len(names)
    kept = [bound(count - 1 - at) for at in range(count) if _same_name(names[at], other_names[at])]
    if len(kept) < count:
        variable = _head(one)
        store.bind(variable, _abstracted(_applied(store.variable(variable.reach - FLEXIBLE), kept), count))
    return NOTHING


def _identical(store: Store, one: Term, other: Term, depth: i64) -> bool:
    """Equality up to β, binding nothing."""
    if depth > SAFE_DEPTH:
        check_depth(depth)
    store.effort += 1
    store.check_effort()
    one = head_normal(store, one)
    other = head_normal(store, other)
    tag = one.tag
    if one is other:
        return True
    if tag == LAM and other.tag == LAM:
        return _identical(store, one.left, other.left, depth + 1)
    if tag != other.tag or tag == VAR or one.number != other.number:
        return False
    if tag == RIGID and one.atom is not other.atom:
        return same_literal(one.atom, other.atom)
    if tag == BOUND or (tag == RIGID and one.number == 0):
        return True
    if not _identical(store, one.left, other.left, depth + 1):
        return False
    return one.number == 1 or _identical(store, one.right, other.right, depth + 1)


def delay(store: Store, one: Term, other: Term) -> None:
    """Set an equation aside until one of its variables is bound."""
    store.delayed = Equation(one, other, store.delayed)
    seen: set[Term] = set()
    pending = [one, other]
    while pending:
        term = pending.pop()
        if term.reach < FLEXIBLE or term in seen:
            continue
        seen.add(term)
        store.effort += 4
        if term.tag == VAR:
            term.number = WATCHED
        else:
            pending.append(term.left)
            if term.tag == APPLY or (term.tag == RIGID and term.number > 1):
                pending.append(term.right)
