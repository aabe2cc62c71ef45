"""Checks random declarations and directives: nothing may crash, and what is accepted must print and load."""

from support.cases import prelude
from support.generator import Generator, load
from support.running import check_diagnostics, fuzz

from lf.export.listing import listing

PRELUDE = prelude("corners")
LOADED = load(PRELUDE)
NAMES = ["a", "b", "c", "z", "s", "nil", "X0", "x1", "+", "1"]
DOMAINS = ["equality/integers", "inequality/rationals", "equality/strings", "word32"]


class Program:
    """A relation over the prelude's types, with clauses and whatever can be said about it."""

    def __init__(self, random):
        self.random = random
        self.terms = Generator(LOADED, random)
        self.terms.holes = 0.05
        self.shapes = [random.choice(["i", "i", "i", "v", ("i", "i")]) for _ in range(random.randint(1, 3))]
        self.variables = [f"A{number}" for number in range(len(self.shapes))]

    def goal(self, context=()):
        return self.terms.applied("rel", self.shapes, list(context), self.random.randint(1, 3))

    def premise(self):
        if self.random.random() < 0.7:
            return self.goal()
        context = [("y", "i")]
        return f"({{y:i}} {self.goal(context)} -> {self.goal(context)})"

    def clause(self):
        self.terms.free = []
        return (
            f"- : {' <- '.join([self.goal(), *[self.premise() for _ in range(self.random.randint(0, 2))]])}."
        )

    def modes(self):
        return " ".join(
            self.random.choice(["+", "+", "+", "-", "-", "*", "-1"]) + each for each in self.variables
        )

    def order(self):
        first, second = self.random.choice(self.variables), self.random.choice(self.variables)
        return self.random.choice([first, first, "{}", f"{{{first} {second}}}", f"[{first} {second}]"])

    def directive(self):
        random, terms = self.random, self.terms
        terms.free = []
        pattern = f"(rel {' '.join(self.variables)})"
        family = random.choice(["rel", "rel", "v", "i", "fn", "vz", "z"])
        return random.choice(
            [
                lambda: f"%total {self.order()} {pattern}.",
                lambda: f"%terminates {self.order()} {pattern}.",
                lambda: (
                    f"%reduces {self.order()} {random.choice(['<', '<=', '='])} {self.order()} {pattern}."
                ),
                lambda: f"%covers rel {self.modes()}.",
                lambda: f"%unique rel {self.modes()}.",
                lambda: f"%mode +{{x:i}} -{{y:{terms.type('v', [('x', 'i')], 1)}}} {family} y.",
                lambda: f"%{random.choice(['query', 'querytabled'])} {random.choice('01*')} 2 {self.goal()}.",
                lambda: f"%fquery {self.goal()}.",
                lambda: f"%define found = X0 %solve proof : {self.goal()}.",
                lambda: f"%solve {random.choice(NAMES)} : {terms.type(terms.shape(1), [], 2)}.",
                lambda: (
                    f"%{random.choice(['tabled', 'deterministic', 'freeze', 'thaw', 'compile'])} {family}."
                ),
                lambda: f"%subord (i {family}).",
                lambda: f"%theorem thm : forall* {{X:i}} forall {{D:{self.goal([('X', 'i')])}}} true.",
                lambda: f"%{random.choice(['prove', 'establish'])} 2 D (thm D).",
                lambda: "%assert (thm _).",
                lambda: f"%trustme {self.directive()}",
                lambda: f"%name {family} {random.choice(['X', 'N n', 'X0 z'])}.",
                lambda: f"%{random.choice(['infix left', 'prefix', 'postfix'])} 3 {random.choice(NAMES)}.",
                lambda: f"%use {random.choice(DOMAINS)}.",
            ]
        )()

    def lines(self):
        random = self.random
        kind = " -> ".join([*[self.terms.type(shape, [], 1) for shape in self.shapes], "type"])
        lines = [f"rel : {kind}.", f"%mode rel {self.modes()}."]
        lines += [self.clause() for _ in range(random.randint(0, 4))]
        self.terms.holes, self.terms.free = 0, []
        assumption = self.goal([("w", "i"), ("y", "i")])
        lines.append(f"%block b1 : some {{w:i}} block {{y:i}} {{u:{assumption}}}.")
        lines.append("%block b2 : block {y:i}. %block b3 = (b1 | b2).")
        worlds = random.choice(["", "", "b1", "b2", "b3"])
        lines.append(f"%worlds ({worlds}) (rel{' _' * len(self.shapes)}).")
        return lines + [self.directive() for _ in range(random.randint(1, 4))]


def generate(random):
    program = Program(random)
    lines = program.lines() if random.random() < 0.6 else []
    for _ in range(random.randint(1, 6)):
        line = (
            program.terms.declaration(random.choice(NAMES)) if random.random() < 0.8 else program.directive()
        )
        lines.insert(random.choice([len(lines), random.randint(0, len(lines))]), line)
    return "\n".join(lines)


def complaints(loader):
    """Generated definitions leave holes on purpose, and each gets a warning."""
    return [each for each in loader.report.diagnostics if each.code != "hole"]


def examine(text):
    loader = load(PRELUDE + text, False, unsafe=True, step_limit=200)
    check_diagnostics(loader)
    for explicit in (False, True):
        again = load("\n".join(listing(loader.scope, explicit)))
        assert not complaints(again), str(complaints(again)[0])
        assert len(again.report.constants) == len(loader.report.constants)
    return loader.report.status


if __name__ == "__main__":
    fuzz(__doc__, generate, examine)
