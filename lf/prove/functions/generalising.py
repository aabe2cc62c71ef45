"""Makes a conjecture as general as the samples allow, since that is what an induction needs."""

from __future__ import annotations

from lf.prove.functions.samples import Tester
from lf.prove.functions.terms import Statement, Substitution, Term, calls, subterms


def normal(statement: Statement) -> Statement:
    """One form for most of the ways to write a statement."""
    premises = sorted(statement.premises, key=lambda each: _shape(each[0]))
    left, right = statement.left, statement.right
    if (left.has_call, left.size, _shape(left)) < (right.has_call, right.size, _shape(right)):
        left, right = right, left
    return Statement(premises, left, right).renumbered()


def _shape(term: Term) -> str:
    return "" if term.index >= 0 else f"{term.op.symbol.name}({' '.join([_shape(arg) for arg in term.args])})"


def generalised(statement: Statement, tester: Tester, known: dict[tuple[Term, ...], Statement]) -> Statement:
    """`known` remembers the results."""
    statement = normal(statement)
    key = tuple(statement.sides)
    found = known.get(key)
    if found is None:
        found = statement
        for wider in _wider(statement) + _through_invariants(statement, tester):
            if is_telling(wider) and tester.is_plausible(wider):
                found = generalised(wider, tester, known)
                break
        known[key] = found
    return found


def is_telling(statement: Statement) -> bool:
    """Whether each of its equations speaks of a call, but perhaps for a conclusion that has premises."""
    if statement.left is statement.right:
        return False
    return all(
        left.has_call or right.has_call
        for left, right in statement.premises or [(statement.left, statement.right)]
    )


def _wider(statement: Statement) -> list[Statement]:
    """With a variable for a repeated term, without a premise, or with a term's occurrences told apart."""
    premises, fresh = statement.premises, statement.width
    places: dict[Term, list[int]] = {}
    count = 0
    for side in statement.sides:
        count = _number(side, count, places)
    parts = sorted(subterms(statement.sides), key=lambda each: -each.size)
    compound = [each for each in parts if each.index < 0 and (each.has_call or each not in statement.sides)]
    found = [
        statement.replaced({each: each.op.sort.variable(fresh)}) for each in compound if len(places[each]) > 1
    ]
    found += [
        Statement(premises[:at] + premises[at + 1 :], statement.left, statement.right)
        for at in range(len(premises))
    ]
    for part in parts:
        own = places[part]
        choices = (
            [[each] for each in own]
            if part not in statement.sides and (part.index < 0 or len(own) > 1)
            else []
        )
        if 2 < len(own) <= 6:
            choices += [[a, b] for a in own for b in own if a < b]
        if 5 <= len(own) <= 6:
            choices += [[a, b, c] for a in own for b in own for c in own if a < b < c]
        found += [_abstracted(statement, chosen, part.op.sort.variable(fresh)) for chosen in choices]
    return found


def _through_invariants(statement: Statement, tester: Tester) -> list[Statement]:
    """With a variable for `reverse L`, where `length L` could as well be `length (reverse L)`."""
    unary = [each for each in calls(statement.sides) if each.size == 2]
    found: list[Statement] = []
    for inner in unary:
        by: Substitution = {}
        for outer in unary:
            if outer is not inner and outer.args == inner.args and inner.op.inputs == [inner.op.sort]:
                if tester.few.values(outer.op.of((inner,))) == tester.few.values(outer):
                    by[inner] = inner.op.sort.variable(statement.width)
                    by[outer] = outer.op.of((by[inner],))
        if by:
            found.append(statement.replaced(by))
    return found


def _number(term: Term, place: int, places: dict[Term, list[int]]) -> int:
    places.setdefault(term, []).append(place)
    place += 1
    for arg in term.args:
        place = _number(arg, place, places)
    return place


def _abstracted(statement: Statement, chosen: list[int], variable: Term) -> Statement:
    sides: list[Term] = []
    place = 0
    for side in statement.sides:
        sides.append(_put(side, place, chosen, variable))
        place += side.size
    return Statement([(sides[at], sides[at + 1]) for at in range(0, len(sides) - 2, 2)], sides[-2], sides[-1])


def _put(term: Term, place: int, chosen: list[int], variable: Term) -> Term:
    if place in chosen:
        return variable
    if place > chosen[-1] or place + term.size <= chosen[0]:
        return term
    args: list[Term] = []
    place += 1
    for arg in term.args:
        args.append(_put(arg, place, chosen, variable))
        place += arg.size
    return term.op.of(tuple(args))
