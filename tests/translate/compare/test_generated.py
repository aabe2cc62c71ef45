"""Random higher-order rules and well-typed uses of them pass every checker, and their mutants agree."""

import itertools
import os
import random
import shutil

from translate.compare.comparison import ERASED, Comparison, Settings
from translate.compare.judges import AGREE
from translate.engines.choice import find_engine
from translate.engines.engine import Limits

# A simple type is the tuple of its arguments' types.
BASE = ()
TYPES = [BASE, BASE, (BASE,), (BASE,), (BASE, BASE), ((BASE,),), ((BASE,), BASE)]
CONSTANTS = [
    ("a", BASE),
    ("f", (BASE, BASE)),
    ("lam", ((BASE,),)),
    ("lam", ((BASE,),)),
    ("cc", (((BASE,),),)),
]
PRELUDE = """
tp : type.  i : tp.  j : tp.  tm : tp -> type.  %abbrev t = tm i.  wrong : tm j.
a : t.  f : t -> t -> t.  lam : (t -> t) -> t.  cc : ((t -> t) -> t) -> t.
p : t -> t -> type.
"""
RULES = int(os.environ.get("LFKIT_GENERATED_RULES", 40))


def written(type_):
    return "(" + "".join(written(each) + " -> " for each in type_) + "t)"


class Generator:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.counter = itertools.count()

    def variables(self, types):
        return [(f"v{next(self.counter)}", each) for each in types]

    def term(self, type_, parameters, local, depth):
        bound = self.variables(type_)
        local = local + bound
        heads = self.random.choice([CONSTANTS, CONSTANTS, parameters, local]) or CONSTANTS
        if depth <= 0:
            heads = [each for each in parameters + local if each[1] == BASE] or CONSTANTS[:1]
        name, arguments = self.random.choice(heads)
        texts = []
        for argument in arguments:
            variables = [each for each, its in local if its == argument]
            if heads is parameters and variables and self.random.random() < 0.7:  # often a pattern
                texts.append(self.random.choice(variables))
            else:
                texts.append(self.term(argument, parameters, local, depth - 1))
        return "(" + binders("[]", bound) + " ".join([name, *texts]) + ")"

    def rule_and_uses(self, name):
        parameters = self.variables(self.random.choices(TYPES, k=3))
        sides = " ".join(self.term(BASE, parameters, [], 4) for _ in range(2))
        rule = f"{binders('{}', parameters)}p {sides}"
        context = self.variables(self.random.choices(TYPES, k=2))
        arguments = " ".join(self.term(each, context, [], 2) for _, each in parameters)
        start = "%abbrev _ = " + binders("[]", context)
        return f"{name} : {rule}.\n{start}{name} {arguments}.\n{start}[h:{rule}] h {arguments}.\n"


def binders(brackets, variables):
    return "".join(f"{brackets[0]}{name}:{written(type_)}{brackets[1]} " for name, type_ in variables)


def test_generated_rules(unfolded, level):
    generator = Generator(RULES)
    text = PRELUDE + "".join(generator.rule_and_uses(f"rule{number}") for number in range(RULES))
    engines = [find_engine(key, Limits()) for key in ["lprolog"] + ["elpi"] * bool(shutil.which("elpi"))]
    rows = Comparison(unfolded(text), Settings(level, engines, mutants=5 * RULES)).run()
    assert len(rows) > 10 * RULES
    assert [
        (row.entry.number, row.change, row.rulings) for row in rows if row.outcome not in (AGREE, ERASED)
    ] == []
