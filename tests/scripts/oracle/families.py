"""Random sorts, and the kinds and modes of random relations."""

import enum
import re
from dataclasses import dataclass
from typing import NamedTuple

from oracle.phrases import Scope, Shape, Typed, applied

VOID, INTEGER = Shape("void"), Shape("integer")
VARIABLE = re.compile(r"\b[Xxd]\d+\b")


class Role(enum.Enum):
    FACTS = enum.auto()  # arbitrary conclusions
    EQUATION = enum.auto()  # one conclusion, which relates two terms of one type
    FUNCTION = enum.auto()  # cases on an input
    ORDER = enum.auto()  # likewise, between two terms of one type
    INVERSION = enum.auto()  # takes derivations
    CLIENT = enum.auto()  # calls the others, in the empty world


class Parameter(NamedTuple):
    mode: str
    shape: Shape
    is_derivation: bool = False


@dataclass(eq=False)
class Family:
    name: str
    role: Role
    parameters: list
    measure: int | None = None  # the input that is split
    world: tuple = ()
    smaller: int | None = None  # in an order, the argument that is below the measure

    def positions(self, mode):
        return [at for at, each in enumerate(self.parameters) if each.mode == mode]

    def gives(self, result):
        return any(self.parameters[at].shape.result == result for at in self.positions("-"))


class Declarer:
    """Writes types. What it declares on the way goes to `statements`."""

    def __init__(self, words):
        self.statements, self.families = [], []
        self._sorts, self._functions = [], []
        self._words, self._random, self._chance, self._bias = words, words.random, words.chance, words.bias

    def declare_sorts(self):
        tm, nat = Shape("tm"), Shape("nat")
        syntax = {"c": (), "un": (tm,), "app": (tm, tm), "lam": (Shape("tm", (tm,)),)}
        menu = [
            (Shape("bit"), {"o": (), "i": ()}),
            (nat, {"z": (), "s": (nat,)}),
            (tm, {name: args for name, args in syntax.items() if self._chance(0.85 if name == "c" else 0.5)}),
        ]
        chosen = self._random.sample(menu, self._random.choice((1, 1, 2)))
        self._sorts += [sort for sort, _ in chosen] * 3 + [Shape("name")] * 3 * self._chance(0.3)
        self.statements += [f"{sort.result} : type" for sort in dict.fromkeys([VOID, *self._sorts])]
        for sort, constructors in chosen:
            for name, args in constructors.items():
                self._declare_constructor(name, Shape(sort.result, args))
        main = chosen[0][0]
        if self._chance(self._bias.arithmetic):
            main = INTEGER
            self.statements.append("%use equality/integers")
            self._sorts += [INTEGER] * 30
            self._words.constants += [Typed(text, INTEGER) for text in "012"]
            self._words.constants.append(Typed("+", Shape("integer", (INTEGER, INTEGER))))
        elif self._chance(self._bias.functions):
            body = self.any_sort().result
            bound = Shape(self._random.choice((body, self._sort())), (main,) * self._chance(0.7))
            self._declare_constructor("k", Shape(main.result, (Shape(body, (bound,)),)))
        for result, args in (
            (main, [main]),
            (main, [main, main]),
            *[(Shape(self._sort()), [self.any_sort()])] * 2,
        ):
            self._functions.append(Shape(result.result, tuple(args)))
        # A later family could not add this subordination, as the sorts will be frozen.
        self.statements.append(f"functions : {' -> '.join(map(str, self._functions[:3]))} -> type")

    def _declare_constructor(self, name, shape):
        self.statements.append(f"{name} : {self.type(shape)}")
        self._words.constants.append(Typed(name, shape))

    def _sort(self):
        return self._random.choice(self._sorts).result

    def can_occur(self, lower, upper):
        shapes = self._functions + [each.shape for each in self._words.constants]
        return any(each.result == upper.result and lower in each.args for each in shapes)

    def any_sort(self):
        return VOID if self._chance(self._bias.empty) else Shape(self._sort())

    def shape(self):
        """Its result is not `void`, since a claim about no inputs is true for a dull reason."""
        return (
            self._random.choice(self._functions)
            if self._chance(self._bias.functions)
            else Shape(self._sort())
        )

    def type(self, shape):
        if not shape.args:
            return shape.result
        text = f"{self.type(shape.args[0])} -> {self.type(Shape(shape.result, shape.args[1:]))}"
        return self.abbreviated(text) if self._chance(self._bias.hiding) else f"({text})"

    def abbreviated(self, type_):
        """A new name for the type, applied to its free variables."""
        bound = re.findall(r"\{(\w+)", type_)
        free = [each for each in dict.fromkeys(VARIABLE.findall(type_)) if each not in bound]
        name, keyword = self._words.name("t"), self._random.choice(("%abbrev ", "%abbrev ", ""))
        self.statements.append(f"{keyword}{name} = {''.join(f'[{each}] ' for each in free)}{type_}")
        return applied(name, free)

    def declare_family(self, role, parameters=None):
        family = Family(self._words.name("p"), role, parameters or self._parameters(role))
        family.measure = self._random.choice(family.positions("+") or [None])
        if role is Role.ORDER:
            family.smaller = self._random.choice(
                [at for at in range(len(family.parameters)) if at != family.measure]
            )
        scope, kind = Scope(self._words), ""
        for parameter in family.parameters:
            if parameter.is_derivation:
                kind += f"{self.derivation_type(parameter.shape, scope)} -> "
            else:
                scope.known.append(Typed(self._words.name("X"), parameter.shape))
                kind += f"{{{scope.known[-1].name}:{self.type(parameter.shape)}}} "
        modes = [f"{each.mode}A{at}" for at, each in enumerate(family.parameters)]
        self.statements += [f"{family.name} : {kind}type", " ".join(["%mode", family.name, *modes])]
        self.families.append(family)
        return family

    def _parameters(self, role):
        choice = self._random.choice
        earlier = [each for family in self.families for each in family.parameters if not each.is_derivation]
        if role is Role.EQUATION:
            shape = (
                choice((self.shape(), *self._functions[:2]))
                if self._chance(self._bias.functions)
                else self.shape()
            )
            return [Parameter(mode, shape) for mode in choice(("++", "+-", "**"))]
        if role is Role.ORDER:
            shape = self.shape()
            return [Parameter(mode, shape) for mode in choice(("+-", "-+", "++", "++--"))]
        if role is Role.INVERSION:
            return self._inversion()
        if role is Role.CLIENT:
            outputs = [each for each in earlier if each.mode == "-"]
            return [Parameter("+", self.shape())] * self._chance(0.2) + self._random.sample(
                outputs, bool(outputs) and self._chance(0.8)
            )
        inputs = [each for each in earlier if each.shape != VOID]
        first = choice(inputs).shape if inputs and self._chance(0.7) else self.shape()
        modes = choice(("+", "+-", "+-", "++", "++-", "+--", "-", "") + ("+", "+*") * (role is Role.FACTS))
        modes = choice(("+-", "++-")) if self._chance(self._bias.uniqueness) else modes
        shapes = [first, *(choice((first, Shape(first.result), self.shape())) for _ in modes[1:])]
        if modes and (role is Role.FACTS or modes[-1] == "-") and self._chance(self._bias.empty):
            shapes[-1] = VOID
        return [Parameter(*pair) for pair in zip(modes, shapes, strict=False)]

    def _inversion(self):
        choice = self._random.choice
        judgements = [
            Shape(each.name)
            for each in self.families
            if each.role not in (Role.INVERSION, Role.CLIENT) or self._chance(0.3)
        ]
        judged = choice(judgements + judgements[:1] * 2)
        inputs = [Parameter("+", self.shape())] * self._chance(0.15)
        for _ in range(1 + self._chance(self._bias.uniqueness)):
            mode = "*" if self._words.slip() else "+"
            inputs.append(Parameter(mode, choice((judged, judged, choice(judgements))), True))
        outputs = ([], [Parameter("-", VOID)], [Parameter("-", choice(judgements), True)])
        return inputs + choice(outputs)

    def derivation_type(self, shape, scope):
        family = next(each for each in self.families if each.name == shape.result)
        args, general = [], self._chance(0.6)
        scope.forgetful = self._bias.loose
        for parameter in family.parameters:
            alike = [each.name for each in scope.known if each.shape == parameter.shape]
            if args and family.role is Role.EQUATION and self._chance(0.6):
                args.append(
                    scope.with_other_arguments(args[0], parameter.shape) if self._chance(0.5) else args[0]
                )
            elif general:  # two derivations then tend to share their inputs, as a use of %unique needs
                shared = alike and self._chance(0.7 if parameter.mode == "+" else 0.3)
                args.append(self._random.choice(alike) if shared else scope.variable(parameter.shape))
            else:
                args.append(scope.term(parameter.shape, (), self._random.choice((0, 0, 1)), 0.3))
            scope.learn()
        scope.forgetful = self._bias.slips
        return applied(family.name, args)
