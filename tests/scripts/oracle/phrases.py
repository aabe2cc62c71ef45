"""Random terms and patterns as Twelf text. They are simply typed; reconstruction does the rest."""

import itertools
import re
from typing import NamedTuple

MAX_ARITY = 3
INFIX = ("+", "-", "*", "++", "&", "|", "||")


class Shape(NamedTuple):
    """A simple type."""

    result: str
    args: tuple = ()

    def __str__(self):
        return f"({' -> '.join([*map(str, self.args), self.result])})" if self.args else self.result


class Typed(NamedTuple):
    name: str
    shape: Shape


class Split(NamedTuple):
    """A pattern: a head, and for each argument a Split, or None for a variable."""

    head: Typed
    parts: tuple


class Bias(NamedTuple):
    """How often a signature uses each feature."""

    slips: float = 0.05  # a choice that is probably wrong
    worlds: float = 0.0  # a family has an open world
    assumed_premises: float = 0.1  # a block's clause has premises
    empty: float = 0.1  # a type is `void`
    loose: float = 0.2  # a premise gives a `some` variable no value, or a function drops an argument
    functions: float = 0.1  # an argument is a function
    hiding: float = 0.0  # a type is written through an abbreviation
    arithmetic: float = 0.05  # the signature has integers
    uniqueness: float = 0.2  # the main claim is %unique


def applied(head, args):
    if head in INFIX:
        return f"({args[0]} {head} {args[1]})"
    return f"({head} {' '.join(args)})" if args else head


def under(shape, locals_):
    return tuple(Typed(f"y{len(locals_) + at}", each) for at, each in enumerate(shape.args))


def lambdas(binders, body):
    return f"({''.join(f'[{each.name}] ' for each in binders)}{body})" if binders else body


class Vocabulary:
    """The constants so far, and the dice."""

    def __init__(self, random, bias):
        self.random, self.bias = random, bias
        self.constants = []
        self._numbers = itertools.count(1)

    def chance(self, probability):
        return self.random.random() < probability

    def slip(self):
        return self.chance(self.bias.slips)

    def name(self, stem):
        return f"{stem}{next(self._numbers)}"

    def splits(self, shape, locals_=(), depth=1):
        """Patterns that between them cover the shape's closed terms."""
        locals_ += under(shape, locals_)
        found = []
        for head in (each for each in (*self.constants, *locals_) if each.shape.result == shape.result):
            options = [[None] for _ in head.shape.args]
            if options and depth > 1 and self.chance(0.5):
                at = self.random.randrange(len(options))
                options[at] = self.splits(head.shape.args[at], locals_, depth - 1)
            found += [Split(head, parts) for parts in itertools.product(*options)]
        return found


class Scope:
    """The variables of one clause. Those in `known` are ground, as far as the generator means them to be."""

    def __init__(self, vocabulary, known=()):
        self.known, self.created = list(known), []
        self.forgetful = vocabulary.bias.slips  # the chance that a new function drops or exchanges arguments
        self._words, self._random = vocabulary, vocabulary.random

    def variable(self, shape, locals_=()):
        """A new variable, applied to the parameters in scope; or, by a slip, to something else."""
        binders = under(shape, locals_)
        args = [(each.name, each.shape) for each in locals_ + binders if each.name[0] != "d"]
        if args and self._words.chance(self.forgetful):
            args = self._random.sample(args, self._random.choice((0, self._random.randint(0, len(args)))))
        elif args and self._words.slip():
            at = self._random.randrange(len(args))
            args[at] = (self.term(args[at][1], locals_ + binders, 1), args[at][1])
        variable = Typed(self._words.name("X"), Shape(shape.result, tuple(each for _, each in args)))
        self.created.append(variable)
        return lambdas(binders, applied(variable.name, [text for text, _ in args]))

    def learn(self):
        self.known += [each for each in self.created if each not in self.known]

    def has(self, result):
        constants = [each for each in self._words.constants if not each.shape.args]
        return any(each.shape.result == result for each in self.known + constants)

    def pattern(self, split, shape, locals_=()):
        if split is None:
            self.learn()
            return self.term(shape, locals_, 1, 0.3) if self._words.slip() else self.variable(shape, locals_)
        binders = under(shape, locals_)
        pairs = zip(split.parts, split.head.shape.args, strict=True)
        return lambdas(
            binders, applied(split.head.name, [self.pattern(*p, locals_ + binders) for p in pairs])
        )

    def with_other_arguments(self, text, shape):
        """The function, with other terms where it uses its variables."""
        binders = {each.name: each for each in under(shape, ())}

        exchanged = dict(zip(binders, reversed(binders), strict=True)) if self._words.chance(0.5) else {}

        def other(use):
            if use[0] not in binders or (len(binders) > 1 and exchanged):
                return exchanged.get(use[0], use[0])
            return self.term(binders[use[0]].shape, tuple(binders.values()), self._random.choice((0, 1)))

        return re.sub(r"(?<= )y\d+", other, text)

    def term(self, shape, locals_=(), depth=1, fresh=0.0, favourites=()):
        """`fresh` is the chance of a new variable at each position."""
        binders = under(shape, locals_)
        inner = locals_ + binders
        if shape.args and depth >= 0 and self._words.chance(0.5):
            alike = [each.name for each in self.known if each.shape == shape]
            if alike and not self._words.chance(fresh):
                return self._random.choice(alike)
        heads = [*favourites] * 12 + [*self.known, *inner] * 3 + self._words.constants
        heads = [each for each in heads if each.shape.result == shape.result]
        if depth <= 0:
            heads = [each for each in heads if not each.shape.args or (depth == 0 and each in self.known)]
        heads = [each for each in heads if len(each.shape.args) <= MAX_ARITY]
        if not heads or self._words.chance(fresh):
            return self.variable(shape, locals_)
        head = self._random.choice(heads)
        args = [self.term(each, inner, depth - 1, fresh, binders) for each in head.shape.args]
        return lambdas(binders, applied(head.name, args))
