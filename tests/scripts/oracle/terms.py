"""LF terms, β-normal and η-short, so that equal terms are `==`. A bound head is a de Bruijn index."""

import functools
from typing import NamedTuple

MOST_SUMMANDS = 100


class OutOfSteps(Exception):
    pass


class Name:
    """A constant, or a parameter of the context in which a claim is tested."""

    def __init__(self, text, type_=None):
        self.text, self.type = text, type_


class Local(Name):
    """A parameter that search introduced. An unknown can mention it only through its arguments."""

    def __init__(self, text, type_=None, is_clause=False):
        super().__init__(text, type_)
        self.is_clause = is_clause  # a query uses only the assumptions that its goal does not mention


class Numeral(Name):
    pass


class Unknown:
    text = "_"
    value = None


class App(NamedTuple):
    head: object
    args: tuple = ()


class Lam(NamedTuple):
    body: tuple


class Pi(NamedTuple):
    domain: tuple
    body: tuple


TYPE = App(Name("type"))
INTEGER = Name("integer", TYPE)
PLUS = Name("+", Pi(App(INTEGER), Pi(App(INTEGER), App(INTEGER))))


@functools.cache
def numeral(value):
    return Numeral(str(value), App(INTEGER))


def app(head, args):
    return _sum(args) if head is PLUS and len(args) == 2 else App(head, args)


def _sum(operands):
    """Nested to the right, in a fixed order, with at most one numeral."""
    parts = [part for operand in operands for part in _summands(operand)]
    if len(parts) > MOST_SUMMANDS:  # a clause that doubles a sum would soon overflow the stack
        raise OutOfSteps
    total = sum(int(part.head.text) for part in parts if type(part.head) is Numeral)
    parts = sorted((part for part in parts if type(part.head) is not Numeral), key=_order)
    if total or not parts:
        parts.append(App(numeral(total)))
    return functools.reduce(lambda rest, part: App(PLUS, (part, rest)), reversed(parts))


def _summands(term):
    return [part for arg in term.args for part in _summands(arg)] if term.head is PLUS else [term]


def _order(term):
    return [(str(head), 0) if type(head) is int else (head.text, id(head)) for head in heads(term)]


def lam(body):
    if type(body) is App and body.args and body.args[-1] == (0, ()):
        function = App(body.head, body.args[:-1])
        if not mentions(function, 0):
            return shift(function, -1)
    return Lam(body)


def rebuild(term, at_head, depth=0):
    """Bottom up, with `at_head(head, args, depth)` in place of each application."""
    if type(term) is App:
        head, args = term
        return at_head(head, tuple([rebuild(arg, at_head, depth) for arg in args]) if args else args, depth)
    if type(term) is Lam:
        return lam(rebuild(term.body, at_head, depth + 1))
    return Pi(rebuild(term.domain, at_head, depth), rebuild(term.body, at_head, depth + 1))


def shift(term, by):
    def at_head(head, args, depth):
        return app(head + by if type(head) is int and head >= depth else head, args)

    return rebuild(term, at_head) if by else term


def substitute(term, values):
    """The innermost loose variables get the values, of which the last is the innermost."""
    count = len(values)

    def at_head(head, args, depth):
        if type(head) is not int or head < depth:
            return app(head, args)
        if head - depth >= count:
            return App(head - count, args)
        return apply(shift(values[depth - head - 1], depth), args)

    return rebuild(term, at_head) if count else term


def apply(function, args):
    for position, arg in enumerate(args):
        if type(function) is App:
            return app(function.head, function.args + tuple(args[position:]))
        function = substitute(function.body, (arg,))
    return function


def bound(term, names):
    """With an index for each of these parameters, of which the last is the innermost."""
    indices = {name: index for index, name in enumerate(reversed(names))}

    def at_head(head, args, depth):
        return app(indices[head] + depth if head in indices else head, args)

    return rebuild(term, at_head) if names else term


def abstract(term, names):
    """The function of these parameters that gives the term."""
    term = bound(term, names)
    for _ in names:
        term = lam(term)
    return term


def resolve(term):
    """With each solved unknown replaced."""
    return rebuild(term, _resolve_head)


def _resolve_head(head, args, depth):
    if type(head) is Unknown and head.value is not None:
        return apply(resolve(head.value), args)
    return app(head, args)


def heads(term):
    if type(term) is App:
        yield term.head
    for part in term.args if type(term) is App else term:
        yield from heads(part)


def unknowns(term):
    return [head for head in heads(term) if type(head) is Unknown]


def mentions(term, index):
    if type(term) is App:
        return term.head == index or any(mentions(arg, index) for arg in term.args)
    return mentions(term.body, index + 1) or (type(term) is Pi and mentions(term.domain, index))


def is_closed(term, depth=0):
    if type(term) is App:
        is_bound = type(term.head) is not int or term.head < depth
        return is_bound and all(is_closed(arg, depth) for arg in term.args)
    return is_closed(term.body, depth + 1) and (type(term) is Lam or is_closed(term.domain, depth))


class Binder(NamedTuple):
    type: tuple
    is_premise: bool  # nothing after it mentions it


class Rule(NamedTuple):
    binders: tuple
    conclusion: App


@functools.lru_cache(4096)
def rule_of(type_):
    binders = []
    while type(type_) is Pi:
        binders.append(Binder(type_.domain, not mentions(type_.body, 0)))
        type_ = type_.body
    return Rule(tuple(binders), type_)


def family_of(type_):
    while type(type_) is Pi:
        type_ = type_.body
    return type_.head


def show(term, depth=0, implicit=None):
    """Twelf text with every argument written, but for as many as `implicit` gives for a constant's name."""
    if type(term) is Lam:
        return f"([x'{depth}] {show(term.body, depth + 1, implicit)})"
    if type(term) is Pi:
        domain = show(term.domain, depth, implicit)
        binder = f"{{x'{depth}:{domain}}}" if mentions(term.body, 0) else f"{domain} ->"
        return f"({binder} {show(term.body, depth + 1, implicit)})"
    head, args = term[0], [show(arg, depth, implicit) for arg in term.args]
    if head is PLUS:
        return f"({args[0]} + {args[1]})" if len(args) == 2 else show(_expanded(term), depth, implicit)
    text = f"x'{depth - head - 1}" if type(head) is int else head.text
    args = args[implicit.get(text, 0) :] if implicit else args
    return f"({text} {' '.join(args)})" if args else text


def _expanded(function):
    return Lam(apply(shift(function, 1), (App(0),)))
