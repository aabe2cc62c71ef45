"""A seeded fuzzer for the λProlog parser, type checker and engine.

    python tests/scripts/fuzz_lprolog.py [--minutes N] [--seed S] [--only CHECK] [--elpi PATH]

Each check takes a seed, and raises if it finds a fault.
"""

import argparse
import faulthandler
import functools
import random
import re
import subprocess
import sys
import tempfile
import time
import traceback
from pathlib import Path

import lark

from lf.loading.diagnostics import Diagnostic
from lf.loading.stack import on_large_stack
from lf.syntax.source import SourceError
from translate.lprolog import parser as syntax
from translate.lprolog.program import Program

# A type is "i", "o", or a pair for a function.
I2 = ("i", "i")
CONSTANTS = {
    "a": "i",
    "b": "i",
    "f": I2,
    "g": ("i", I2),
    "h": ("i", ("i", ("i", I2))),
    "lam": (I2, "i"),
    "mu": ((I2, "i"), "i"),
}
PREDICATES = {"p": ("i", "o"), "q": ("i", ("i", "o")), "r": (I2, ("i", ("i", ("i", "o"))))}
VARIABLES = {"X": "i", "Y": "i", "Z": "i", "F": I2, "G": ("i", I2), "H": (I2, "i")}


def _written(type):
    return type if isinstance(type, str) else f"({_written(type[0])} -> {_written(type[1])})"


PRELUDE = "kind i type.\n" + "".join(
    f"type {name} {_written(type)}.\n" for name, type in (CONSTANTS | PREDICATES).items()
)
SPELLINGS = {
    "HEADER": "module sig",
    "INCLUDE": "accumulate accum_sig use_sig import",
    "DECLARE": "kind type type type",
    "QUALIFY": "local localkind closed exportdef useonly",
    "FIXITY": "infix infixl infixr prefix prefixr postfix postfixl",
    "TYPEABBREV": "typeabbrev",
    "ARROW": "->",
    "OPERATOR": ":- :: ; => =< >= = < + - * / & ~ !",
    "NAME": "a f g p q i o x X Y _ _Z A list int pi sigma not is nil print read m n --> =>> x' -1 <=",
    "REAL": "1.5 .25",
    "INTEGER": "0 7 255 99999999999999999999",
    "STRING": r'"" "a\n" "%" "/*" "\"." "a""b"',
}


class Writer:
    """Random well-typed terms and goals. `scope` maps the names that may be used to their types."""

    def __init__(self, seed, patterns_only=False, control=False):
        self.chance = random.Random(seed)
        self.patterns_only = patterns_only
        self.control = control
        self.count = 0

    def fresh(self, prefix):
        self.count += 1
        return f"{prefix}{self.count}"

    def term(self, type, scope, size):
        chance = self.chance
        if type not in ("i", "o"):
            short = [name for name in scope if scope[name] == type]
            if short and chance.random() < 0.3 and not self.patterns_only:
                return chance.choice(short)
            name = self.fresh("x")
            return f"({name}\\ {self.term(type[1], scope | {name: type[0]}, size)})"
        if size > 0 and chance.random() < 0.05 and not self.patterns_only:
            return f"({self.term(I2, scope, size - 1)} {self.term('i', scope, size - 1)})"
        names = [name for name in scope if size > 0 or scope[name] == "i"]
        head = chance.choice(names + [name for name in names if name not in CONSTANTS])
        return self.applied(head, scope[head], scope, size - 1)

    def applied(self, head, type, scope, size):
        parts = [head]
        if self.patterns_only and head[0].isupper() and type != "i":
            # Only the binders of abstractions are sure to be younger than every variable.
            names = [name for name in scope if name[0] == "x" and scope[name] == "i"]
            wanted = {I2: 1, ("i", I2): 2}.get(type, len(names) + 1)
            return f"({head} {' '.join(self.chance.sample(names, wanted))})" if wanted <= len(names) else "a"
        while not isinstance(type, str):
            parts.append(self.term(type[0], scope, size - self.chance.randint(0, 1)))
            type = type[1]
        return head if len(parts) == 1 else f"({' '.join(parts)})"

    def atom(self, scope, predicates):
        name = self.chance.choice(predicates)
        return self.applied(name, PREDICATES[name], scope, self.chance.randint(0, 1))

    def goal(self, scope, predicates, size):
        """Clauses call only the predicates before their own, so every search is finite."""
        chance = self.chance
        shapes = ["=", "atom", "atom"] + ["!"] * self.control
        if size > 0:
            shapes += [",", ",", ";", ";", "pi", "sigma", "=>", "=>"] + ["not"] * self.control
        shape = chance.choice(shapes)
        if shape in (",", ";"):
            left, right = (self.goal(scope, predicates, size - 1) for _ in range(2))
            return f"({left} {shape} {right})"
        if shape in ("pi", "sigma"):
            name = self.fresh("c" if shape == "pi" else "V")
            return f"({shape} {name}\\ {self.goal(scope | {name: 'i'}, predicates, size - 1)})"
        if shape == "not":
            return f"(not {self.goal(scope, predicates, size - 1)})"
        if shape == "=>" and predicates:
            return f"({self.clause(scope, size - 2)} => {self.goal(scope, predicates, size - 1)})"
        if shape == "atom" and predicates:
            return self.atom(scope, predicates)
        return "!" if shape == "!" else f"({self.term('i', scope, 0)} = {self.term('i', scope, 2)})"

    def clause(self, scope, size):
        if self.chance.random() < 0.3:
            name = self.fresh("V")
            return f"(pi {name}\\ {self.clause(scope | {name: 'i'}, size)})"
        position = self.chance.randrange(len(PREDICATES))
        head = self.atom(scope, list(PREDICATES)[position : position + 1])
        if size < 0 or self.chance.random() < 0.4:
            return head
        return f"({head} :- {self.goal(scope, list(PREDICATES)[:position], size)})"

    def program(self):
        return [self.clause(CONSTANTS | VARIABLES, 2) for _ in range(self.chance.choice([6, 12, 30]))]

    def query(self):
        return self.goal(CONSTANTS | VARIABLES, list(PREDICATES), 3)


def _loaded(text):
    program = Program()
    program.load_text(PRELUDE + text)
    return program


def _first_answers(program, query):
    found = []
    for answer in program.answers(query, 20_000):
        found.append((answer.status, answer.bindings if answer.status == "success" else {}))
        if len(found) == 8:
            break
    return found


def check_equations(seed):
    """Equations whose variables all get ground values have one verdict, in whatever order they come."""
    writer = Writer(seed)
    chance = writer.chance
    program = _loaded("type same A -> A -> o. same X X.")
    for _ in range(30):
        prefix, scope, values, unknowns = "", dict(CONSTANTS), [], {}
        for _ in range(chance.randint(2, 6)):
            type = chance.choice(["i", "i", I2, I2, ("i", I2), (I2, "i")])
            name = writer.fresh(chance.choice("cV"))
            prefix += f"{'pi' if name[0] == 'c' else 'sigma'} {name} : {_written(type)}\\ "
            if name[0] == "c":
                scope[name] = type
            else:
                unknowns[name] = type
                values.append((name, writer.term(type, scope, chance.randint(0, 2))))
        left = writer.term("i", scope | unknowns, 3)
        right = left
        for name, value in values:
            right = re.sub(rf"\b{name}\b", lambda found, v=value: chance.choice([found[0], v, v]), right)
        if chance.random() < 0.4:
            leaves = [name for name, type in (scope | unknowns).items() if type == "i"]
            right = re.sub(r"\b[ab]\b", lambda _, names=leaves: chance.choice(names), right, count=1)
            expected = None
        else:
            expected = "success"
        solution = [f"{name} = {value}" for name, value in values]
        expected = expected or program.ask(prefix + ", ".join([*solution, f"{left} = {right}"])).status
        chance.shuffle(solution)
        for equation in (f"{left} = {right}", f"same {right} {left}"):
            query = prefix + ", ".join([equation, *solution])
            assert program.ask(query).status == expected in ("success", "failure"), query


def check_routes(seed):
    """Compiled clauses, assumed clauses and clauses made at run time give the same answers."""
    writer = Writer(seed, control=seed % 2 == 0)
    clauses = writer.program()
    direct = _loaded("".join(f"{clause}.\n" for clause in clauses))
    quantifiers = "".join(f"pi {name}\\ " for name in VARIABLES)
    closed = ", ".join(f"({quantifiers}{clause})" for clause in clauses)
    indirect = _loaded(f"type fixed, given o -> o. fixed G' :- ({closed}) => G'."
                       f"given G' :- D = ({closed}), D => G'.")  # fmt: skip
    names = " ".join(VARIABLES)
    typed = functools.reduce(lambda rest, type: (type, rest), reversed(VARIABLES.values()), "o")
    mention = ", ".join(f"{name} = ({name} : {_written(type)})" for name, type in VARIABLES.items())
    for number in range(10):
        goal = writer.query()
        direct.load_text(f"type t{number} {_written(typed)}. t{number} {names} :- {goal}.")
        routes = [(direct, goal), (direct, f"t{number} {names}")]
        routes += [(indirect, f"fixed {goal}"), (indirect, f"given {goal}")]
        results = [_first_answers(program, f"{mention}, {query}") for program, query in routes]
        # Which equations wait depends on the order of unification, which the routes need not share.
        if all(status in ("success", "failure") for result in results for status, _ in result):
            shapes = [[status for status, _ in result] for result in results]
            firsts = [[[each.get(name) for name in "XYZ"] for _, each in result] for result in results]
            grounds = [re.sub(r"'[^']*(_T|[XYZFGH])[^']*'", "open", str(each)) for each in firsts]
            assert shapes[1:] == shapes[:-1] and grounds[1:] == grounds[:-1], (clauses, goal, results)


def check_answers(seed):
    """An answer, printed and read back with new constants for its variables, satisfies the query."""
    writer = Writer(seed)
    clauses = writer.program()
    program = _loaded("".join(f"{clause}.\n" for clause in clauses))
    for _ in range(10):
        goal = writer.query()
        for status, bindings in _first_answers(program, goal):
            if status == "success":
                values = "".join(f"_{name} = ({value}), " for name, value in bindings.items())
                frozen = "".join(
                    f"pi {name}\\ " for name in sorted(set(re.findall(r"_T\d+|\b[XYZFGH]\b", values)))
                )
                unknowns = "".join(f"sigma _{name}\\ " for name in bindings)
                query = frozen + unknowns + values + re.sub(r"\b([XYZFGH])\b", r"_\1", goal)
                assert program.ask(query, 100_000).status != "failure", (clauses, goal, query)


@functools.cache
def _lark():
    text = Path(syntax.grammar_path()).read_text(encoding="utf-8")
    return lark.Lark(text, parser="lalr", lexer="basic", start=["start_statement", "start_query"])


def _derive(chance, symbol, depth):
    if symbol.isupper():
        spellings = SPELLINGS.get(symbol) or _lark().get_terminal(symbol).pattern.value
        return [chance.choice(spellings.split())]
    rules = [rule for rule in _lark().rules if rule.origin.name == symbol]
    rule = rules[0] if depth <= 0 or chance.random() < 0.3 else chance.choice(rules)
    return [token for part in rule.expansion for token in _derive(chance, str(part.name), depth - 1)]


def _mutated(chance, tokens):
    tokens = list(tokens)
    position = chance.randrange(len(tokens))
    spare = [*tokens, *"()[]|.,:\\", *" ".join(SPELLINGS.values()).split()]
    tokens[position : position + chance.randint(0, 1)] = chance.sample(spare, chance.randint(0, 1))
    return tokens


def _our_shape(node):
    parts = [_our_shape(child) for child in node.children()]
    if node.kind < syntax.SEQUENCE:
        return "leaf"
    names = {syntax.SEQUENCE: "sequence", syntax.ABSTRACTION: "abstraction", syntax.LIST: "list"}
    names |= {syntax.ANNOTATION: "annotation", syntax.FUNCTION_TYPE: "arrow"}
    return [names.get(node.kind, "declaration"), *parts]


def _lark_shape(tree):
    if isinstance(tree, lark.Token):
        return "leaf"
    parts = [_lark_shape(child) for child in tree.children]
    if tree.data in ("first", "brackets"):
        return parts[tree.data == "brackets"]
    if tree.data.endswith("sequence"):
        return [*parts[0], parts[-1]] if tree.data == "extend_sequence" else ["sequence", *parts]
    kept = {"list": parts[1:-1:2], "declaration": parts[1:]}.get(tree.data, [parts[0], parts[-1]])
    return [str(tree.data), *kept]


def check_grammar(seed):
    """Our scanner and driver accept what Lark accepts, with the same tree."""
    chance = random.Random(seed)
    grammar = syntax.Grammar()
    for _ in range(30):
        tokens = _derive(chance, "start_statement", chance.randint(3, 12))
        tokens = _mutated(chance, tokens) if chance.random() < 0.4 else tokens
        text = "".join(token + chance.choice([" ", " ", "\n", "", " /* . */ ", " % .\n"]) for token in tokens)
        # Lark's own lexer knows keywords everywhere, and no nested comments.
        if re.search("|".join([r"\S/\*", *(rf"[^a-z_]{word}" for word in syntax.tokens.KEYWORDS)]), text):
            continue
        try:
            expected = [_lark_shape(_lark().parse(text, start="start_statement"))]
        except lark.LarkError:
            expected = None
        try:
            parser = syntax.Parser(grammar, text)
            declarations, clauses = parser.outline()
            found = [_our_shape(node) for node in declarations + [parser.clause(at) for at in clauses]]
        except SourceError:
            found = None
        assert found == expected or (expected is None and len(found) != 1), text


def check_robustness(seed):
    """Any text gives an answer or a located error."""
    writer = Writer(seed, control=True)
    chance = writer.chance
    program = _loaded("")

    def text():
        if chance.random() < 0.5:
            tokens = _derive(chance, "start_statement", chance.randint(2, 9))
        else:
            tokens = re.findall(r"\w+|:-|=>|\S", writer.clause(CONSTANTS | VARIABLES, 2) + ".")
            tokens = _mutated(chance, tokens)
        written = " ".join(tokens)
        if chance.random() < 0.1:
            at = chance.randrange(len(written) + 1)
            written = (
                written[:at] + chance.choice('"\\%\0\udce9é\u2028/*.') + written[at + chance.randint(0, 3) :]
            )
        return written

    for _ in range(60):
        try:
            if chance.random() < 0.5:
                files = {name: text() for name in ("m.mod", "m.sig", "n.mod") if chance.random() < 0.5}
                program.load_text(text(), signature=text() if chance.random() < 0.2 else None, files=files)
            else:
                _first_answers(program, text())
        except SourceError as error:
            assert 0 <= error.start <= error.end <= len(error.source.text)
            str(
                Diagnostic("error", "syntax", error.code, error.message, error.source, error.start, error.end)
            )


def check_against_elpi(seed, elpi):
    """Within the pattern fragment, Elpi finds as many solutions as we do. Either may be at fault if not."""
    writer = Writer(seed, patterns_only=True)
    text = "".join(f"{clause}.\n" for clause in writer.program())
    program = _loaded(text)
    goals = [writer.query() for _ in range(60)]
    ours = [[answer.status for answer in program.answers(goal, 2_000)] for goal in goals]
    kept = [number for number, found in enumerate(ours) if set(found) <= {"success", "failure"}]
    text += "".join(
        f'main :- ({goals[number]}, print "solved" {number} ; print "finished"), fail.\n' for number in kept
    )
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "m.elpi").write_text(text + "main.\n")
        result = subprocess.run(
            [elpi, "-no-tc", "-test", "m.elpi"],
            cwd=folder,
            capture_output=True,
            text=True,
            timeout=60,
            input="",
        )
    solved = re.findall(r"solved (\d+)", result.stdout)
    finished = len(re.findall(r"^finished", result.stdout, re.MULTILINE))  # Elpi stops at a non-pattern
    for number in kept[:finished]:
        assert solved.count(str(number)) == ours[number].count("success"), (text, goals[number])
    return finished


CHECKS = [check_grammar, check_robustness, check_equations, check_routes, check_answers]


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--minutes", type=float, default=1)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--only", default="", help="part of a check's name")
    parser.add_argument("--elpi", help="compare with this Elpi instead")
    options = parser.parse_args()
    faulthandler.enable()
    checks = [check for check in CHECKS if options.only in check.__name__]
    if options.elpi:
        checks = [
            functools.update_wrapper(
                functools.partial(check_against_elpi, elpi=options.elpi), check_against_elpi
            )
        ]
    deadline = time.monotonic() + 60 * options.minutes
    seed, findings = options.seed, 0
    while time.monotonic() < deadline and findings < 10:
        for check in checks:
            try:
                check(seed)
            except Exception:
                findings += 1
                print(f"{check.__name__}, seed {seed}:\n{traceback.format_exc(-3)}", flush=True)
        seed += 1
    print(f"seeds {options.seed} to {seed - 1}: {findings} findings")
    return int(findings > 0)


if __name__ == "__main__":
    sys.exit(on_large_stack(main))
