"""Random clauses and blocks, which are mostly well moded, covering and decreasing."""

import itertools
from typing import NamedTuple

from oracle.families import INTEGER, VARIABLE, VOID, Role
from oracle.phrases import Scope, Shape, Typed

MAX_CASES = 7


class Block(NamedTuple):
    name: str
    some: list
    entries: list
    text: str


class Premise(NamedTuple):
    text: str
    shape: Shape


class Clause(NamedTuple):
    head: str
    args: list
    premises: list

    def __str__(self):
        return " <- ".join([" ".join([self.head, *self.args]), *(each.text for each in self.premises)])


class Definer:
    """Writes the blocks and clauses of a group of families that may call each other."""

    def __init__(self, words, declarer, group, lemmas, blocks):
        self.blocks = list(blocks)  # those that a premise may assume
        self.derived = []  # `%clause`s, for after the claims
        self._words, self._declarer, self._group, self._lemmas = words, declarer, group, lemmas
        self._random, self._chance, self._slip, self._bias = (
            words.random,
            words.chance,
            words.slip,
            words.bias,
        )

    def declare_block(self, base=None):
        """With assumptions about the group, after those of `base`."""
        _, some, entries, text = base or self._bare_block()
        some, entries = list(some), list(entries)
        shapes = [
            each.shape for family in self._group for each in family.parameters if not each.is_derivation
        ]
        for _ in range(self._random.choice((0, 0, 1) if base else (0, 1, 1, 1, 2))):
            shape = self._random.choice([self._declarer.shape(), self._declarer.any_sort(), *shapes * 2])
            needed = [VOID] * (VOID in shape.args)  # else the function could not be applied
            some += [Typed(self._words.name("X"), each) for each in (shape, *needed)]
        others = self._random.sample(self._declarer.families, self._chance(0.3))
        for family in ([] if base else others) + self._group * (1 + self._chance(self._bias.uniqueness)):
            if self._chance(0.2 if family.role is Role.INVERSION else 0.9) or not text:
                assumption = self._assumption(family, some, entries)
                entries.append(Typed(self._words.name("d"), assumption.shape))
                text += f" {{{entries[-1].name}:{assumption.text}}}"
        block = Block(self._words.name("b"), some, entries, text)
        binders = "".join(f"{{{each.name}:{self._declarer.type(each.shape)}}} " for each in some)
        self._declarer.statements.append(
            f"%block {block.name} : {f'some {binders}' * bool(some)}block {text}"
        )
        self.blocks.append(block)
        return block

    def _bare_block(self):
        family = self._group[0]
        if family.measure is None or self._chance(0.25):
            return Block("", [], [], "")
        measure = family.parameters[family.measure]
        shape = (
            self._declarer.shape() if measure.is_derivation or self._slip() else Shape(measure.shape.result)
        )
        if shape.result == INTEGER.result:  # which no premise may assume
            return Block("", [], [], "")
        parameter = Typed(self._words.name("x"), shape)
        return Block("", [], [parameter], f"{{{parameter.name}:{self._declarer.type(shape)}}}")

    def _assumption(self, family, some, entries):
        scope, inputs = Scope(self._words, some * 3 + entries), {}
        for at in family.positions("+"):
            shape = family.parameters[at].shape
            if at == family.measure and entries and entries[0].shape == shape and not self._slip():
                inputs[at] = entries[0].name
            else:
                inputs[at] = scope.term(shape, (), self._random.randrange(2), 0.8 * self._chance(0.2), some)
        scope.learn()
        clause = self._clause(
            family, inputs, scope, self._chance(self._bias.assumed_premises) * self._random.randint(1, 2)
        )
        text = "".join(f"{{{each.name}}} " for each in scope.created) + str(clause)
        args = [each.shape for each in scope.created + clause.premises[::-1]]
        return Premise(self._perhaps_abbreviated(text), Shape(family.name, tuple(args)))

    def _perhaps_abbreviated(self, type_):
        return self._declarer.abbreviated(type_) if self._chance(self._bias.hiding / 2) else type_

    def define(self, family):
        if family.role is Role.EQUATION:
            return self._define_equation(family)
        if family.role is Role.ORDER and self._chance(0.5):
            return self._define_subterms(family)
        counts = {Role.FACTS: (0, 0, 0, 1), Role.CLIENT: (1, 1, 1, 2)}.get(family.role, (0, 0, 1, 1, 2, 2))
        for splits in self._cases(family):
            scope, inputs = Scope(self._words), {}
            for at in family.positions("+"):
                inputs[at] = self._input(family, family.parameters[at], splits.get(at), scope)
            scope.learn()
            self._declare(family, self._clause(family, inputs, scope, self._random.choice(counts)))

    def _define_equation(self, family):
        """The sides are equal, or differ in a variable's arguments, so that unifiers are hard to find."""
        scope, shape = Scope(self._words), family.parameters[0].shape
        splits = [each for each in self._words.splits(shape) if each.parts and each.head.name != "+"]
        left = right = scope.pattern(self._random.choice([None, *splits, *splits[-1:]]), shape)
        scope.learn()
        if self._chance(0.2):
            right = scope.term(shape, (), 2, 0.1)
        elif self._chance(0.7):
            right = scope.with_other_arguments(left, shape)
        self._declare(family, Clause(family.name, self._random.sample([left, right], 2), []))

    def _define_subterms(self, family):
        """Each clause relates a pattern to one of its parts, or to itself."""
        shape = family.parameters[0].shape
        for split in self._words.splits(shape):
            scope = Scope(self._words)
            whole = scope.pattern(split, shape)
            scope.learn()
            if scope.created or self._chance(0.3):
                args = [
                    scope.term(shape, (), 0, 0, scope.created * 3) if scope.created else whole
                    for _ in family.parameters
                ]
                args[family.measure] = whole
                self._declare(family, Clause(family.name, args, []))

    def _cases(self, family):
        """For each clause, the splits of its inputs."""
        inputs = family.positions("+")
        if family.role is Role.FACTS:
            return [{}] * self._random.choice((0, 0, 1, 1, 2) if self.blocks else (1, 1, 2))
        if family.role is Role.INVERSION and self._chance(0.8 if family.gives("void") else 0.2):
            return []
        if not inputs or self._chance({Role.CLIENT: 0.9, Role.INVERSION: 0.1}.get(family.role, 0.3)):
            return [{}]
        split = sorted({family.measure, self._random.choice([family.measure, *inputs])})
        options = [self._words.splits(family.parameters[at].shape, (), 1 + self._chance(0.3)) for at in split]
        cases = [dict(zip(split, each, strict=True)) for each in itertools.product(*options)]
        return [each for each in cases[:MAX_CASES] if not self._slip()] or [{}] * (not self.blocks)

    def _input(self, family, parameter, split, scope):
        if family.role is Role.FACTS:
            scope.learn()
            return scope.term(parameter.shape, (), 2, 0.4)
        pattern = scope.pattern(split, parameter.shape)
        if parameter.is_derivation and self._chance(0.4):
            return f"({pattern} : {self._declarer.derivation_type(parameter.shape, scope)})"
        return pattern

    def _clause(self, family, inputs, scope, count):
        lemmas = self._lemmas * 2 + self._lemmas[-1:] * 2
        recursive = [] if family.role is Role.CLIENT else self._group * 3
        premises = self._descent(family, inputs, scope) if count and family.role is not Role.CLIENT else []
        for step in range(count - len(premises)):
            callees = (lemmas if step < count - 1 else []) or lemmas + recursive
            callee = self._random.choice(callees) if callees else None
            if callee in lemmas or (callee and self._may_recurse(callee, inputs, scope, premises)):
                premises.append(self._premise(family, callee, scope))
        for wanted in (family.parameters[at].shape.result for at in family.positions("-")):
            givers = [each for each in lemmas or self._group if each.gives(wanted)]
            if givers and not scope.has(wanted) and not self._slip():
                premises.append(self._premise(family, self._random.choice(givers), scope))
        found = scope.created[-1:] if premises else []
        args = [
            inputs.get(at)
            or scope.term(each.shape, (), self._random.randrange(3), self._bias.slips / 2, found)
            for at, each in enumerate(family.parameters)
        ]
        return Clause(family.name, args, premises)

    def _descent(self, family, inputs, scope):
        """A call of an order on the measure, and then a recursive call on what the order says is smaller."""
        shape = None if family.measure is None else family.parameters[family.measure].shape
        orders = [
            each for each in self._lemmas if each.smaller is not None and each.parameters[0].shape == shape
        ]
        if not orders or self._chance(0.3):
            return []
        order, callee = self._random.choice(orders), self._random.choice(self._group)
        is_output = order.parameters[order.smaller].mode == "-"
        smaller = scope.variable(shape) if is_output else scope.term(shape, (), 0, 0, scope.created)
        first = self._premise(
            family, order, scope, {order.measure: inputs[family.measure], order.smaller: smaller}
        )
        return [first, self._premise(family, callee, scope, {callee.measure: smaller})]

    def _may_recurse(self, callee, inputs, scope, premises):
        """Whether something smaller may be at hand: a part of an input, or a premise's output."""
        if self._slip():
            return True
        if callee.measure is None:
            return False
        sort = callee.parameters[callee.measure].shape.result
        at_hand = any(each.shape.result == sort for each in scope.created)
        return at_hand and (premises or len(self._group) > 1 or " " in inputs.get(callee.measure, ""))

    def _premise(self, caller, callee, scope, given=()):
        blocks = self.blocks if self._slip() else callee.world
        assumes = blocks and self._chance(0.9 if caller.role is Role.CLIENT else 0.2)
        block = self._random.choice(blocks) if assumes else None
        parameters = tuple(block.entries) if block else ()
        favourites = [*scope.created[-3:], *scope.created[-1:] * 2, *parameters * 2]
        args = []
        for at, each in enumerate(callee.parameters):
            if at in given:
                args.append(given[at])
            elif (
                at == callee.measure
                and parameters
                and parameters[0].shape == each.shape
                and self._chance(0.8)
            ):
                args.append(parameters[0].name)
            elif each.mode == "+":
                args.append(scope.term(each.shape, parameters, int(self._chance(0.3)), 0, favourites))
            elif self._slip() and self._chance(0.5):
                args.append(scope.term(each.shape, parameters, 1, 0.6))
            else:
                seen = [
                    p
                    for p in parameters
                    if self._declarer.can_occur(p.shape, each.shape) and not self._slip()
                ]
                args.append(scope.variable(each.shape, tuple(seen)))
        text = " ".join([callee.name, *args])
        if block:
            values = {each.name: self._value(each.shape, scope) for each in block.some}
            assumptions = VARIABLE.sub(lambda match: values.get(match[0], match[0]), block.text)
            text = self._perhaps_abbreviated(f"({assumptions} {text})")
        scope.learn()
        return Premise(text, Shape(callee.name, tuple(each.shape for each in parameters)))

    def _value(self, shape, scope):
        """For a `some` variable. A new variable stays unknown to the rest of the clause."""
        value = Scope(self._words, scope.known).term(shape, (), 1, 0.8 * self._chance(self._bias.loose))
        return f"({value} : {shape})" if shape.args else value

    def _declare(self, family, clause):
        name = self._words.name("r")
        shapes = tuple(each.shape for each in reversed(clause.premises))
        simple = [at for at, each in enumerate(family.parameters) if not each.is_derivation]
        if simple and self._chance(self._bias.hiding / 2):
            text, shapes = self._with_vacuous_binder(family, clause, self._random.choice(simple), shapes)
        else:
            text = self._perhaps_abbreviated(str(clause))
            if len(shapes) == 2:
                swapped = clause._replace(premises=clause.premises[::-1])
                self.derived.append(f"%clause {name}/swapped : {swapped} = [u] [v] {name} v u")
        self._declarer.statements.append(f"{name} : {text}")
        self._words.constants.append(Typed(name, Shape(family.name, shapes)))

    def _with_vacuous_binder(self, family, clause, at, shapes):
        """The conclusion mentions a new binder, until an abbreviation is expanded."""
        name, args = self._words.name("t"), list(clause.args)
        if clause.premises:
            *others, last = clause.premises
            type_ = self._declarer.type(family.parameters[at].shape)
            self._declarer.statements.append(
                f"%abbrev {name} : {last.text} -> {type_} -> {type_} = [u] [v] v"
            )
            args[at] = f"({name} u {args[at]})"
            return f"{{u:{last.text}}} {Clause(clause.head, args, others)}", shapes
        sort = self._declarer.any_sort()
        names = [f"A{position}" for position in range(len(args))]
        body = " ".join([family.name, *names[:at], f"(A{at} u)", *names[at + 1 :]])
        binders = "".join(f"[{each}] " for each in names)
        self._declarer.statements.append(f"%abbrev {name} = {binders}{{u:{sort.result}}} {body}")
        args[at] = f"([u] {args[at]})"
        return str(Clause(name, args, [])), (sort,)
