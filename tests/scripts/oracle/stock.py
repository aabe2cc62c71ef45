"""What a sequence has declared so far, and random terms, blocks and statements over it."""

from oracle.phrases import Bias, Scope, Shape, Typed, Vocabulary, applied
from oracle.reading import PROOFS, Mode
from oracle.relations import Context, Relation, Variable
from oracle.terms import TYPE, family_of, rule_of, show

VOID = "void"


class Stock:
    def __init__(self, random, signature):
        """It starts with the sorts, blocks and moded families of a signature."""
        self.words = Vocabulary(random, Bias(slips=0))
        self.sorts, self.relations, self.contexts = [], [], []
        self._random, self._chance, self._implicit = random, self.words.chance, signature.implicit
        known = {}
        for block in dict.fromkeys(each for blocks in signature.blocks.values() for each in blocks):
            variables = self._variables(block.binders, "x")
            known[block] = Context(block.name, tuple(variables[: block.some]), tuple(variables[block.some :]))
        self.contexts += known.values()
        for constant in signature.constants:
            if constant in signature.modes:
                worlds = tuple(known[each] for each in signature.worlds.get(constant, ()))
                self._adopt(signature, constant, worlds)
            elif constant.type == TYPE:
                self.sorts.append(constant.text)
            elif family_of(constant.type).text in self.sorts:
                self.words.constants.append(Typed(constant.text, _shape(constant.type)))

    def _adopt(self, signature, family, worlds):
        variables, modes = self._variables(rule_of(family.type).binders, "A"), signature.modes[family]
        signs = {v.name: "+" if mode is Mode.INPUT else "-" for v, mode in zip(variables, modes, strict=True)}
        relation = Relation(family.text, variables, signs, self._implicit[family.text], worlds)
        relation.has_worlds = family in signature.worlds
        relation.is_searched = any(x.family is family and x.keyword in PROOFS for x in signature.claims)
        self.relations.append(relation)

    def _variables(self, binders, stem):
        return [
            Variable(f"{stem}'{at}", show(each.type, at, self._implicit).replace("x'", f"{stem}'"))
            for at, each in enumerate(binders)
        ]

    def recent(self, items):
        """One of them, and most often the last."""
        return items[-1] if self._chance(0.55) else self._random.choice(items[-4:] + items)

    def sort(self, empty=0.15):
        if self._chance(empty):
            return self._random.choice([each for each in self.sorts if not self.has_terms(each)] or [VOID])
        return self._random.choice([each for each in self.sorts if self.has_terms(each)] or self.sorts)

    def has_terms(self, sort):
        return any(each.shape == Shape(sort) for each in self.words.constants)

    def term(self, sort, variables=(), depth=None):
        """Over the constants and the variables, or None if they make none."""
        known = [Typed(each.name, Shape(each.type)) for each in variables if each.type in self.sorts]
        scope = Scope(self.words, known)
        term = scope.term(Shape(sort), (), self._random.choice((0, 0, 1, 2)) if depth is None else depth)
        return None if scope.created else term

    def judgements(self):
        """The relations between terms of sorts, but for theorems if there are others."""
        simple = [each for each in self.relations if all(v.type in self.sorts for v in each.variables)]
        return [each for each in simple if not each.is_searched] or [
            each for each in simple if not each.implicit
        ]

    def judgement(self, variables, may_add):
        """A type. `may_add` is the chance that an argument is a new variable, which joins the others."""
        relation = self.recent(self.judgements())
        args = []
        for each in relation.explicit:
            term = None if self._chance(may_add) else self.term(each.type, variables)
            if term is None:
                variables.append(Variable(self.words.name("A"), each.type))
            args.append(term or variables[-1].name)
        return applied(relation.name, args)

    def context(self, about=None):
        """A new block, whose first parameter is one that the relation takes."""
        wanted = [each.type for each in about.moded("+") if each.type in self.sorts] if about else []
        sort = self._random.choice(wanted or [self.sort(0.5)])
        variables = [Variable(self.words.name("x"), sort)] * (
            not self._chance(0.15 * bool(self.judgements()))
        )
        entries = list(variables)
        if self.judgements() and (not entries or self._chance(0.4)):
            type_ = self.judgement(variables, 0.2)
            entries.append(Variable(self.words.name("d"), type_))
        some = [each for each in variables if each not in entries]
        return Context(self.words.name("ctx"), tuple(some), tuple(entries))

    def statement(self):
        """For all of a few terms and derivations there are some others: true about as often as not."""
        variables, modes = [], {}
        for mode, counts, empty in (("+", (0, 1, 1, 1, 2), 0.35), ("-", (0, 1, 1, 1, 1, 2), 0.2)):
            for _ in range(self._random.choice(counts)):
                if self.judgements() and self._chance(0.3):
                    type_ = self.judgement(variables, 0.6 if mode == "+" else 0.4)
                elif self._chance(0.06):
                    type_ = f"({self.sort(0.3)} -> {self.sort(empty)})"
                else:
                    type_ = self.sort(empty)
                variables.append(Variable(self.words.name("A"), type_))
            modes = {each.name: mode for each in variables} | modes
        relation = Relation(self.words.name("thm"), variables, modes)
        if len(variables) > 1 and variables[0].name in variables[1].type and self._chance(0.6):
            relation.implicit = 1
        elif variables and modes[variables[0].name] == "+" and self._chance(0.05):
            relation.implicit = 1
        inputs = [each.name for each in relation.explicit if modes[each.name] == "+"]
        relation.measure = self._random.choice(inputs) if inputs and self._chance(0.5) else None
        return relation


def _shape(type_):
    rule = rule_of(type_)
    return Shape(rule.conclusion.head.text, tuple(_shape(each.type) for each in rule.binders))
