"""Claims that an equation has no solution, made from a solution. They test unifiers, under any domain.

Both sides come from one term, whose variables have values. Each side replaces some of the variables by
their values, and adds parts that the values cancel. The claim is a theorem with no clause, which takes
a derivation of the equation, and one that each variable has its value. The kernel confirms that input.
"""

from typing import NamedTuple

import lf
from oracle.phrases import Bias, Scope, Shape, Typed, Vocabulary, applied, lambdas, under
from oracle.reading import text_of

MAX_VARIABLES = 5


class Domain(NamedTuple):
    use: str
    sort: str
    literals: tuple
    operators: tuple
    # Each equals {t}, whatever {u} is, if {0} and {1} have the two values; `x` in these is a bound variable.
    identities: tuple


_RING = (
    ("({t} + {0})", "0", ""),
    ("({t} * {0})", "1", ""),
    ("({t} + {0} * {u})", "0", ""),
    ("({t} + {u} - {0} * {u})", "1", ""),
    ("({t} + {0} + {1})", "x", "(~ x)"),
    ("({t} + 2 * {0} - 3 * {1})", "(3 * x)", "(2 * x)"),
)
_STRINGS = (("({t} ++ {0})", '""', ""), ("({0} ++ {t})", '""', ""), ("({0} ++ {t} ++ {1})", '""', '""'))
_BOOLEANS = (
    ("({t} & {0})", "true", ""),
    ("({t} | ({0} & {u}))", "false", ""),
    ("({t} & ({0} | {u}))", "true", ""),
    ("({t} || {0} || {1})", "x", "x"),
    ("({t} & ({0} | {1}))", "x", "(! x)"),
)
DOMAINS = (
    *[Domain("", "tm", (), (), ())] * 3,
    Domain("equality/integers", "integer", ("0", "1", "2"), ("+", "+", "-", "*"), _RING),
    Domain("inequality/rationals", "rational", ("0", "1", "1/2"), ("+", "+", "-", "*"), _RING),
    Domain("equality/strings", "string", ('""', '"a"', '"b"', '"ab"'), ("++",), _STRINGS),
    Domain("equality/booleans", "bool", ("true", "false"), ("&", "|", "||"), _BOOLEANS),
)


class Variable(NamedTuple):
    name: str
    shape: Shape
    value: str
    ignored: frozenset  # the positions of the arguments that the value does not use


class Node(NamedTuple):
    binders: tuple
    sort: str
    head: object  # a Variable, or a name
    args: tuple


def false_theorem(random):
    """Its text; or None if the attempt fails, as when the kernel does not confirm the solution."""
    try:
        return _Writer(random).equation()
    except _NoTerm:
        return None


class _NoTerm(Exception):
    pass


def _uses(node):
    ignored = node.head.ignored if isinstance(node.head, Variable) else ()
    return {node.head}.union(*(_uses(arg) for at, arg in enumerate(node.args) if at not in ignored))


class _Writer:
    def __init__(self, random):
        self._random, self._domain = random, random.choice(DOMAINS)
        self._words, self._variables = Vocabulary(random, Bias(slips=0)), []
        self._statements = [f"%use {self._domain.use}"] * bool(self._domain.use) + ["tm : type", "e : type"]
        tm, sort = Shape("tm"), Shape(self._domain.sort)
        body = random.choice(("tm", "e", "e", sort.result))
        binder = Shape(body, (random.choice((tm, Shape("e" if body == "e" else "tm", (tm,)))),))
        constants = {
            "z": tm,
            "s": Shape("tm", (sort,)),
            "p": Shape("tm", (tm, sort)),
            "k": Shape("tm", (binder,)),
        }
        if random.random() < 0.3:
            constants["size"] = Shape(sort.result, (tm,))
        for name, shape in constants.items():
            if name in "sp" and random.random() < 0.3:
                continue
            self._statements.append(f"{name} : {self._type(shape)}")
            self._words.constants.append(Typed(name, shape))
        self._words.constants += [Typed(each, sort) for each in self._domain.literals]
        self._words.constants += [
            Typed(each, Shape(sort.result, (sort, sort))) for each in self._domain.operators
        ]

    def equation(self):
        random, sort = self._random, Shape(self._domain.sort)
        shape = Shape(random.choice(("tm", sort.result, sort.result)), (sort,) * random.randrange(3))
        common = self._node(shape, (), random.randrange(3))
        sides = [self._side(common, ()), self._side(common, ())]
        goals = [(shape, sides)] + [(each.shape, [each.name, each.value]) for each in self._variables]
        goals = [goals[0], *(each for each in goals[1:] if random.random() < 0.6)]
        if random.random() < 0.2:  # coverage tends to split the first, and only that can lose a solution
            random.shuffle(goals)
        inputs = []
        for at, (type_, (left, right)) in enumerate(goals):
            self._statements += [f"eq{at} : {type_} -> {type_} -> type", f"refl{at} : eq{at} X X"]
            inputs.append(f"eq{at} {left} {right}")
        values = [f"%abbrev {each.name} : {each.shape} = {each.value}" for each in self._variables]
        solved = lf.loads(text_of(self._statements + values), only_types=True)
        if not all(solved.check(f"refl{at}", each) for at, each in enumerate(inputs)):
            return None
        binders = "".join(f"{{{each.name}:{self._type(each.shape)}}} " for each in self._variables)
        count = len(self._variables) + len(inputs)
        pattern = f"(absurd{' _' * count})"
        claim = [
            f"absurd : {binders}{' -> '.join(inputs)} -> type",
            "%mode absurd" + "".join(f" +A{at}" for at in range(count)),
            f"%worlds () {pattern}",
            f"%total {{}} {pattern}",
        ]
        solution = ", ".join(f"{each.name} = {each.value}" for each in self._variables)
        return f"% False: take {solution}.\n{text_of(self._statements + claim)}"

    def _type(self, shape):
        text = " -> ".join([*map(self._type, shape.args), shape.result])
        if shape.args and self._words.chance(0.4):
            name = self._words.name("t")
            self._statements.append(f"%abbrev {name} = {text}")
            return name
        return f"({text})" if shape.args else text

    def _node(self, shape, locals_, depth):
        binders = under(shape, locals_)
        locals_ += binders
        heads = [each for each in (*self._words.constants, *locals_ * 2) if each.shape.result == shape.result]
        heads = [
            each for each in heads if depth > 0 or not each.shape.args or (depth > -2 and each in locals_)
        ]
        variable = self._variable(shape.result, locals_) if depth > -1 and self._words.chance(0.45) else None
        if variable and self._words.chance(0.6) and variable.shape.args == tuple(y.shape for y in locals_):
            return Node(binders, shape.result, variable, tuple(Node((), "", y.name, ()) for y in locals_))
        if not variable and not heads:
            raise _NoTerm
        head = variable or self._random.choice(heads)
        args = tuple(self._node(each, locals_, depth - 1) for each in head.shape.args)
        return Node(binders, shape.result, variable or head.name, args)

    def _variable(self, sort, locals_):
        args = tuple(each.shape for each in locals_ if self._words.chance(0.8))
        alike = [
            each
            for each in self._variables
            if each.shape.result == sort and set(each.shape.args) <= set(args)
        ]
        if alike and (self._words.chance(0.4) or len(self._variables) >= MAX_VARIABLES):
            return self._random.choice(alike)
        scope = Scope(self._words)
        value = scope.term(Shape(sort, args), (), self._random.randrange(3))
        if len(args) == 2 and self._domain.operators and {*args} == {Shape(sort)} and self._words.chance(0.4):
            value = f"([y0] [y1] y0 {self._random.choice(self._domain.operators)} y1)"
        return None if scope.created else self._new(Shape(sort, args), value)

    def _new(self, shape, value):
        body = value.split("] ", len(shape.args))[-1]
        ignored = frozenset(at for at in range(len(shape.args)) if f"y{at}" not in body)
        self._variables.append(Variable(self._words.name("X"), shape, value, ignored))
        return self._variables[-1]

    def _side(self, node, locals_):
        locals_ += node.binders
        if node.args and self._words.chance(0.2):
            used = tuple(each for each in locals_ if each.name in _uses(node))
            value = lambdas(used, self._within(node._replace(binders=()), used))
            variable = self._new(Shape(node.sort, tuple(each.shape for each in used)), value)
            return lambdas(node.binders, applied(variable.name, [each.name for each in used]))
        args, head = list(node.args), node.head
        if isinstance(head, Variable):
            for at in sorted(head.ignored):
                if self._words.chance(0.5):
                    args[at] = self._node(head.shape.args[at], locals_, self._random.randrange(2))
            if self._words.chance(0.1):
                head = self._new(head.shape, head.value)
            if len(set(head.shape.args)) == 1 and self._words.chance(0.4):
                args.reverse()  # right only if the value is symmetric, which the kernel will tell
            head = f"({head.value} : {head.shape})" if self._words.chance(0.15) else head.name
        text = applied(head, [self._side(each, locals_) for each in args])
        if node.sort == self._domain.sort and self._domain.identities and self._words.chance(0.15):
            text = self._with_identity(text, node, locals_)
        return lambdas(node.binders, text)

    def _within(self, node, locals_):
        """An equal term, in which the arguments that are ignored mention only these variables."""
        locals_ += node.binders
        args, head = list(node.args), node.head
        if isinstance(head, Variable):
            for at in sorted(head.ignored):
                args[at] = self._node(head.shape.args[at], locals_, -1)
            head = head.name
        return lambdas(node.binders, applied(head, [self._within(each, locals_) for each in args]))

    def _with_identity(self, text, node, locals_):
        sort = Shape(node.sort)
        template, *values = self._random.choice(self._domain.identities)
        names = [each.name for each in locals_ if each.shape == sort]
        argument = self._random.choice(names or self._domain.literals)
        parts = []
        for value in filter(None, values):
            if "x" in value or self._words.chance(0.3):
                function = self._new(Shape(node.sort, (sort,)), f"([y0] {value.replace('x', 'y0')})")
                parts.append(f"({function.name} {argument})")
            else:
                parts.append(self._new(sort, value).name)
        other = self._random.choice(
            [text, argument, *(each.name for each in self._variables if each.shape == sort)]
        )
        return template.format(*parts, t=text, u=other)
