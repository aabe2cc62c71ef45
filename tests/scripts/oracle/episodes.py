"""Sequences of directives, in which something is said and then relied on.

A wrong fact does harm only if a later theorem uses it. So each episode that states a mode, worlds, an order,
uniqueness or a proof is likely to be followed by a theorem that holds if the statement does.
"""

import itertools
from dataclasses import replace
from typing import NamedTuple

from oracle import relations
from oracle.phrases import Scope, Shape, Typed
from oracle.reading import USE, tokens_of
from oracle.relations import Relation, Variable, filled
from oracle.stock import VOID, Stock


class Habits(NamedTuple):
    """The chances in one sequence. Many are 0, so that the others meet often."""

    theorems: float  # a statement is a %theorem, to be proved by search
    worlds: float
    trust: float
    thaw: float
    company: float  # a directive has a second family, on which it may fail half-way
    omission: float

    @classmethod
    def drawn(cls, random):
        trust, thaw = random.choice(((0, 0),) * 4 + ((0.8, 0), (0, 0.9), (0.8, 0.9), (0.8, 0.9), (0.3, 0.3)))
        return cls(
            theorems=random.choice((0, 0, 0.3, 0.6) if trust or thaw else (0, 0.5, 1, 1)),
            worlds=random.choice((0, 0, 0.2, 0.6)),
            trust=trust,
            thaw=thaw,
            company=random.choice((0, 0, 0.2, 0.8)),
            omission=random.choice((0, 0, 0, 0.05)),
        )


class Clause(NamedTuple):
    values: dict
    premises: tuple = ()


def _is_key(marks, rows):
    """Whether no two rows are written alike in their inputs."""
    inputs = [tuple(row.get(name) for name, mark in marks.items() if mark == "+") for row in rows]
    return len(set(inputs)) == len(inputs)


class Author:
    def __init__(self, random, signature):
        self._stock, self._habits = Stock(random, signature), Habits.drawn(random)
        self._words = self._stock.words
        self._random, self._chance, self._name = random, self._words.chance, self._words.name
        self._statements = []

    def write(self):
        random, stock = self._random, self._stock
        for sort in [VOID] * (VOID not in stock.sorts) + [self._name("sort")]:
            self._declare_sort(sort)
        adopted = stock.relations[-4:]
        openings, remarks = random.choice(self._themes())
        for _ in range(random.choice((1, 1, 1, 2, 3))):
            random.choice(openings)()
            if self._chance(0.3):
                self._rely(stock.relations[-1])
            subject = random.choice(adopted if adopted and self._chance(0.6) else stock.relations[-1:])
            for _ in range(random.choice((1, 1, 2, 3))):
                random.choice(remarks)(subject if self._chance(0.8) else stock.recent(stock.relations))
        return self._statements

    def _themes(self):
        """For each kind of fact, the theorems that depend on it, and the remarks that change it."""
        openings = [self._facts, self._function, self._theorem, self._emptiness]
        remarks = [self._mode, self._worlds, self._unique, self._reduces, self._claim, self._rely]
        remarks += [self._extend, self._shadow, self._freeze, self._integers]
        themes = [
            ([self._theorem, self._emptiness, self._function], [self._mode]),
            ([self._emptiness, self._emptiness, self._function], [self._worlds]),
            ([self._facts], [self._unique]),
            ([self._function], [self._reduces]),
            (openings, [self._extend]),
            (openings, [self._claim]),
            *[(openings, remarks)] * 2,
        ]
        stray = self._random.choice(remarks)
        return [(first, later * 3 + [stray]) for first, later in themes]

    # Declarations

    def _declare_sort(self, name):
        self._stock.sorts.append(name)
        self._statements.append(f"{name} : type")

    def _facts(self):
        """A table, of which some columns may determine others."""
        sorts = [self._stock.sort(0.05) for _ in range(self._random.choice((1, 2, 2, 2, 3)))]
        relation = self._over(sorts, [self._random.choice("+-") for _ in sorts])
        clauses = []
        for _ in range(self._random.choice((0, 1, 2, 2, 3, 3, 4))):
            general = [Variable("X", self._random.choice(sorts))] * self._chance(0.1)
            values = {each.name: self._stock.term(each.type, general) or "_" for each in relation.variables}
            clauses += [Clause(values)] * (Clause(values) not in clauses)
        self._statements.append(relation.kind())
        if self._chance(0.3):
            self._statements += self._clauses(relation, clauses)
        else:
            self._statements += [
                f"%mode {relation.marked(relation.modes)}",
                *self._clauses(relation, clauses),
            ]
        self._stock.relations.append(relation)
        if self._chance(0.8):
            self._draw_worlds(relation)
            self._give_worlds(relation)
            keys = [self._determined(relation) for _ in range(6 * self._chance(0.8))]
            keys = [each for each in keys if _is_key(each, relation.rows.values())]
            self._statements += [f"%unique {relation.marked(each)}" for each in keys[:1]]

    def _give_worlds(self, relation):
        self._statements += [relations.worlds([relation], relation.worlds)] * (not relation.has_worlds)
        relation.has_worlds = True

    def _function(self):
        """By cases on its input, of which an empty sort has none."""
        source = self._stock.sort(0.3)
        target = (
            source if self._chance(0.5) else self._stock.sort(0.1 if self._stock.has_terms(source) else 0.7)
        )
        relation = self._over([source, target], "+-")
        given, found = relation.variables
        relation.measure, clauses = given.name, []
        has_parameters = self._draw_worlds(relation) and self._chance(0.9)
        for split in [None] if has_parameters else self._words.splits(Shape(source)):
            scope = Scope(self._words)
            pattern = scope.pattern(split, Shape(source))
            known = [Variable(each.name, str(each.shape)) for each in scope.created]
            parts = [each.name for each in known if each.type == source]
            premises = ()
            if parts and split and self._chance(0.5):
                premises = (relation.applied({given.name: self._random.choice(parts)}),)
                known = [found]
            value = self._stock.term(target, known) or "_"
            clauses.append(Clause({given.name: pattern, found.name: value}, premises))
        self._state(relation, clauses, 0.6 * self._habits.theorems)

    def _theorem(self):
        relation = self._stock.statement()
        self._draw_worlds(relation)
        inputs = relation.moded("+")
        values = {each.name: self._stock.term(each.type, inputs) or "_" for each in relation.moded("-")}
        is_vacuous = any(
            each.type in self._stock.sorts and not self._stock.has_terms(each.type) for each in inputs
        )
        is_hard = "_" in values.values() and not is_vacuous
        as_theorem = max(self._habits.theorems, 0.9 if is_hard else 0.3)
        self._state(relation, [Clause(values)] * (not is_vacuous), as_theorem, 0.7)

    def _emptiness(self):
        """That a type has no term: a parameter or a new constant easily makes this false."""
        stock, variables = self._stock, []
        if stock.judgements() and self._chance(0.4):
            type_ = stock.judgement(variables, 0.2)
        else:
            type_ = self._random.choice(
                [x for x in stock.sorts if x != VOID and not stock.has_terms(x)] or [VOID]
            )
        implicit = len(variables)
        variables += [Variable(self._name("A"), type_), Variable(self._name("A"), VOID)]
        modes = {each.name: "-" if each is variables[-1] else "+" for each in variables}
        relation = Relation(self._name("none"), variables, modes, implicit)
        self._draw_worlds(relation, self._habits.theorems / 2)
        self._state(relation, [], claimed=0.6 if relation.worlds else 0.95)

    def _over(self, sorts, modes):
        variables = [Variable(self._name("A"), each) for each in sorts]
        return Relation(
            self._name("rel"), variables, dict(zip((v.name for v in variables), modes, strict=True))
        )

    def _draw_worlds(self, relation, chance=None):
        stock, relation.worlds = self._stock, ()
        if self._chance(self._habits.worlds if chance is None else chance):
            if not stock.contexts or self._chance(0.6):
                stock.contexts.append(stock.context(relation))
                self._statements.append(stock.contexts[-1].declaration())
            drawn = [stock.recent(stock.contexts) for _ in range(1 + self._chance(0.2))]
            relation.worlds = tuple(dict.fromkeys(drawn))
        return relation.worlds

    def _state(self, relation, clauses, as_theorem=None, claimed=1.0):
        """With its proof: the clauses, or a search."""
        is_searched = self._chance(self._habits.theorems if as_theorem is None else as_theorem)
        if self._chance(0.8 if is_searched else 0.1):
            lines = [relation.as_theorem()]
        else:  # a %prove takes any family with a mode, in the worlds that it has
            lines = [relation.kind(), f"%mode {relation.marked(relation.modes)}"]
        relation.is_searched = is_searched
        if not is_searched or self._chance(0.1):
            lines += [*self._clauses(relation, clauses), relations.worlds([relation], relation.worlds)]
            relation.has_worlds = True
        if self._chance(claimed):
            keyword = self._prove() if is_searched else "%total"
            lines.append(
                "%trustme " * self._chance(self._habits.trust / 6) + relations.ordered(keyword, [relation])
            )
        self._statements += [each for each in lines if not self._chance(self._habits.omission)]
        self._stock.relations.append(relation)

    def _clauses(self, relation, clauses):
        lines = []
        for values, premises in clauses:
            name = self._name("rule")
            lines.append(" <- ".join([f"{name} : {relation.applied(values)}", *premises]))
            relation.rows |= {} if premises else {name: values}
        return lines

    def _prove(self):
        return f"{'%establish' if self._chance(0.15) else '%prove'} {self._random.choice((2, 3, 5))}"

    # Remarks about a relation that is already there

    def _say(self, relation, directive, company=0.0):
        """`directive` writes it for a group of relations."""
        group = [relation]
        if self._chance(max(company, self._habits.company)):
            group.insert(not self._chance(0.2), self._companion(relation))
        self._emit(directive(group), relation.name)

    def _emit(self, statement, family):
        self._statements += [f"%thaw {family}"] * self._chance(self._habits.thaw)
        self._statements.append("%trustme " * self._chance(self._habits.trust) + statement)

    def _companion(self, relation):
        """An earlier relation; or a twin, which lacks a mode, worlds, or even a declaration."""
        others = [each for each in self._stock.relations if each is not relation or self._chance(0.2)]
        if others and self._chance(0.3):
            return self._stock.recent(others)
        twin = replace(relation, name=self._name("twin"), rows={})
        lines = [twin.kind(), f"%mode {twin.marked(twin.modes)}", relations.worlds([twin], twin.worlds)]
        self._statements += lines[: self._random.choice((0, 1, 1, 2, 2, 3))]
        return twin

    def _mode(self, relation):
        flipped = {
            name: {"+": "-", "-": "+"}[m] if self._chance(0.6) else m for name, m in relation.modes.items()
        }
        relation.modes = relation.with_dependencies(flipped)
        relation.measure = relation.measure if relation.modes.get(relation.measure) == "+" else None
        self._say(relation, lambda group: " ".join(["%mode", *(each.marked(each.modes) for each in group)]))
        self._follow_up(relation)

    def _worlds(self, relation):
        contexts = self._draw_worlds(relation, 0.3 if relation.worlds else 0.85)
        self._say(relation, lambda group: relations.worlds(group, contexts))
        relation.has_worlds = True
        self._follow_up(relation)

    def _claim(self, relation):
        keywords = ["%total"] * 3 + ["%terminates"] + [self._prove()] * (12 if relation.is_searched else 1)
        keyword = self._random.choice(keywords)
        if keyword == "%total" and self._chance(0.8):
            self._give_worlds(relation)
        if self._chance(self._habits.trust / 3):
            self._statements.append(f"%assert {relation.pattern()}")
        else:
            self._say(relation, lambda group: relations.ordered(keyword, group))
        if self._chance(0.7):
            self._rely(relation)

    def _unique(self, relation):
        drawn = [self._determined(relation) for _ in range(self._random.choice((1, 4)))]
        marks = min(drawn, key=lambda each: _is_key(each, relation.rows.values()))
        if self._chance(0.9):
            self._give_worlds(relation)

        def directive(group):
            marked = [each.marked(marks if each is relation else self._determined(each)) for each in group]
            return " ".join(["%unique", *marked])

        self._say(relation, directive, 0.6)  # alone, a false one is seldom believed
        if "-1" in marks.values() and not relation.implicit:
            self._invert(relation, marks)

    def _determined(self, relation):
        marks = {
            each.name: self._random.choice(("+", "+", "+", "+", "-1", "-")) for each in relation.explicit
        }
        return marks | {each.name: "-1" for each in self._random.sample(relation.explicit, bool(marks))}

    def _reduces(self, relation):
        sides = self._sides(relation)
        if sides is None:
            return self._rely(relation)
        sign = self._random.choice(("<", "<", "<", "<=", "="))
        self._say(
            relation,
            lambda group: relations.reduces(
                {each: pair for each in group if (pair := sides if each is relation else self._sides(each))},
                sign,
            ),
        )
        return self._descend(relation, *sides)

    def _sides(self, relation):
        pairs = [
            (small.name, large.name)
            for small in relation.explicit
            for large in relation.explicit
            if small.type == large.type and relation.modes[small.name] + relation.modes[large.name] == "-+"
        ]
        return self._random.choice(pairs) if pairs else None

    def _extend(self, relation):
        """A new constant of the relation, or of a family that it is about, however indirectly."""
        stock, name = self._stock, self._name("late")
        mentioned = {word for each in relation.variables for word in tokens_of(each.type)}
        sorts = [each for each in stock.sorts if each in mentioned]
        judged = [each for each in stock.judgements() if each.name in mentioned]
        if sorts and self._chance(0.5 if judged else 0.75):
            sort = self._random.choice(sorts if self._chance(0.8) else stock.sorts)
            shape = Shape(sort, (Shape(stock.sort(0.5)),) * self._chance(0.35))
            self._emit(f"{name} : {shape}", sort)
            self._words.constants.append(Typed(name, shape))
            if shape.args and self._chance(0.5):
                self._emit(f"{name}/arg : {shape.args[0]}", shape.args[0].result)
        else:
            family = self._random.choice(judged or [relation])
            values = {each.name: stock.term(each.type) or "_" for each in family.variables}
            self._emit(f"{name} : {family.applied(values)}", family.name)
            family.rows[name] = values
        self._follow_up(relation)

    def _shadow(self, relation):
        """Its name, or that of one of its sorts or blocks, is declared again."""
        sorts = [each.type for each in relation.variables if each.type in self._stock.sorts]
        if relation.worlds and self._chance(0.4):
            self._statements.append(
                self._stock.context(relation)._replace(name=relation.worlds[0].name).declaration()
            )
        elif sorts and self._chance(0.4):
            self._statements.append(f"{self._random.choice(sorts)} : type")
        else:
            self._state(
                replace(relation, rows={}), [Clause(each) for each in relation.rows.values()], claimed=0.5
            )
        self._follow_up(relation)

    def _freeze(self, relation):
        other = self._random.choice(self._stock.sorts)
        directives = [f"%freeze {relation.name}", f"%freeze {other}", f"%subord ({other} {relation.name})"]
        self._emit(self._random.choice(directives), relation.name)
        self._extend(relation)

    def _integers(self, relation):
        """Some of what follows is about them, perhaps only through a constructor, and some is not."""
        stock = self._stock
        self._statements.append(USE)
        if "integer" not in stock.sorts and self._chance(0.7):
            self._declare_sort(boxed := self._name("boxed"))
            self._statements.append(f"{boxed}/in : integer -> {boxed}")
            stock.sorts.append("integer")
            self._words.constants += [Typed(each, Shape("integer")) for each in "01"]
            self._words.constants.append(Typed(f"{boxed}/in", Shape(boxed, (Shape("integer"),))))
        self._random.choice((self._function, self._theorem))()
        self._rely(relation)

    # Theorems that hold if what was last said of a relation does

    def _follow_up(self, relation):
        if self._chance(0.6) and (relation.is_searched or relation.has_worlds):
            keyword = self._prove() if relation.is_searched and self._chance(0.85) else "%total"
            self._statements.append(relations.ordered(keyword, [relation]))
        if self._chance(0.75):
            self._rely(relation)

    def _rely(self, relation):
        """The same statement; or its instance at some inputs, which may be the parameters of a block."""
        values, assumed, worlds = {}, [], relation.worlds
        if worlds and self._chance(0.4):
            context = self._random.choice(worlds)
            some = {each.name: self._stock.term(each.type) or "_" for each in context.some}
            assumed = [each._replace(type=filled(each.type, some)) for each in context.entries]
            worlds = worlds * self._chance(0.3)
        if assumed or self._chance(0.7 if relation.example else 0.3):
            for each in relation.moded("+"):
                term = relation.example.get(each.name) or self._stock.term(each.type, assumed * 5, 0)
                values |= {each.name: term} if term else {}
        variables = [
            v._replace(type=filled(v.type, values)) for v in relation.variables if v.name not in values
        ]
        if any(each.name in tokens_of(v.type) for each in assumed for v in variables):
            return self._rely(relation)  # a parameter would escape
        hidden = sum(each.name not in values for each in relation.variables[: relation.implicit])
        client = Relation(
            self._name("use"), variables, {v.name: relation.modes[v.name] for v in variables}, hidden
        )
        client.worlds, call = worlds, " ".join([*map(str, assumed), relation.applied(values)])
        if (
            self._chance(0.12) and not relation.implicit
        ):  # a %total gives a derivation too, and a %prove does not
            client.variables.append(Variable("D", call))
            client.modes["D"] = "-"
            return self._state(client, [], 1)
        return self._state(client, [Clause({}, (f"({call})",))], 0.9 if relation.is_searched else None)

    def _descend(self, relation, small, large):
        """An endless descent, from which anything follows."""
        type_ = next(each.type for each in relation.variables if each.name == large)
        variables = [Variable(large, type_), Variable("V", VOID)]
        client = Relation(self._name("down"), variables, {large: "+", "V": "-"}, 0, relation.worlds, large)
        others = {v.name: self._stock.term(v.type) or "_" for v in relation.moded("+") if v.name != large}
        self._state(
            client,
            [Clause({}, (relation.applied(others), client.applied({large: small})))],
            0.9 if relation.is_searched else None,
        )

    def _invert(self, relation, marks):
        """Two derivations with the same inputs cannot have these outputs."""
        pairs = list(itertools.combinations(relation.rows, 2))
        clashing = [each for each in pairs if not _is_key(marks, map(relation.rows.get, each))]
        rows = self._random.choice(clashing or pairs or [(None, None)])
        variables = [each for each in relation.variables if marks[each.name] == "+"]
        derivations = []
        for side, row in zip("LR", rows, strict=True):
            values = {}
            for each in (each for each in relation.variables if marks[each.name] != "+"):
                term = relation.rows[row].get(each.name) if row else self._stock.term(each.type)
                if marks[each.name] == "-" or term is None or any(w[0] in "AX_" for w in tokens_of(term)):
                    term = each.name + side
                    variables.append(Variable(term, filled(each.type, values)))
                values[each.name] = term
            derivations.append(Variable(side, relation.applied(values)))
        client = Relation(
            self._name("clash"), [*variables, *derivations, Variable("V", VOID)], {}, len(variables)
        )
        client.modes = {each.name: "-" if each.name == "V" else "+" for each in client.variables}
        client.worlds = relation.worlds
        if rows[0]:
            client.example = {each.name: "_" for each in variables} | dict(zip("LR", rows, strict=True))
        self._state(client, [], self._habits.theorems / 2)
        if self._chance(0.7):
            self._rely(client)
