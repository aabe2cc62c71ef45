"""False theorems, made by mutating true ones. Models in Python, not lfkit, say which are false."""

import itertools
import random
from functools import cache
from typing import NamedTuple

SIGNATURE = """
nat : type.  %name nat N.  z : nat.  s : nat -> nat.
eq : nat -> nat -> type.  eq/refl : eq N N.
leq : nat -> nat -> type.  leq/z : leq z N.  leq/s : leq (s M) (s N) <- leq M N.
lt : nat -> nat -> type.  lt/one : lt N (s N).  lt/trans : lt M P <- lt M N <- lt N P.
even : nat -> type.  even/z : even z.  even/s : even (s (s N)) <- even N.
plus : nat -> nat -> nat -> type.  plus/z : plus z N N.  plus/s : plus (s M) N (s P) <- plus M N P.
times : nat -> nat -> nat -> type.
times/z : times z N z.  times/s : times (s M) N Q <- times M N P <- plus N P Q.

list : type.  %name list L.  nil : list.  a : list -> list.  b : list -> list.
length : list -> nat -> type.
length/nil : length nil z.
length/a : length (a L) (s N) <- length L N.  length/b : length (b L) (s N) <- length L N.
append : list -> list -> list -> type.
append/nil : append nil L L.
append/a : append (a K) L (a J) <- append K L J.  append/b : append (b K) L (b J) <- append K L J.

tp : type.  %name tp T.  bool : tp.  num : tp.
exp : type.  %name exp E.  true : exp.  zero : exp.  succ : exp -> exp.  test : exp -> exp.
of : exp -> tp -> type.
of/true : of true bool.  of/zero : of zero num.
of/succ : of (succ E) num <- of E num.  of/test : of (test E) bool <- of E num.
step : exp -> exp -> type.
step/succ : step (succ E) (succ F) <- step E F.  step/test : step (test E) (test F) <- step E F.
step/zero : step (test zero) true.  step/skip : step (test (succ E)) (test E).
"""

# A variable's sort goes by its initial. What follows `=>` is to be found.
THEOREMS = [
    "plus M N P => plus N M P",
    "plus M N P => plus M s.N s.P",
    "plus M N P, plus M N Q => eq P Q",
    "plus M N P => leq M P",
    "plus M N P, even M, even N => even P",
    "plus M M P => even P",
    "plus M s.N P => lt M P",
    "plus M N P, plus P Q R => plus N Q X, plus M X R",
    "times M N P => times N M P",
    "times M s.N P => leq M P",
    "times M N P, even M => even P",
    "leq M N, leq N P => leq M P",
    "leq M N, leq N M => eq M N",
    "leq M N => plus M X N",
    "lt M N => leq s.M N",
    "append J K L, length J M, length K N => plus M N X, length L X",
    "append J K L, length J M, length L N => leq M N",
    "length L M, length L N => eq M N",
    "append J K L => append a.J K a.L",
    "of E T, step E F => of F T",
    "step E F => step test.E test.F",
    "of succ.E T => of E T",
]

_SORTS = (
    dict.fromkeys("MNPQRX", "nat") | dict.fromkeys("JKL", "list") | dict.fromkeys("EF", "exp") | {"T": "tp"}
)
_WRAPPERS = {"nat": ["s"], "list": ["a", "b"], "exp": ["succ", "test"], "tp": []}
_CONSTANTS = {"nat": ["z"], "list": ["nil"], "exp": ["true", "zero"], "tp": ["bool", "num"]}


def _type_of(e):
    if len(e) == 1:
        return "bool" if e == ("true",) else "num"
    return {"succ": "num", "test": "bool"}[e[0]] if _type_of(e[1:]) == "num" else None


def _steps(e, f):
    if len(e) == 1:
        return False
    if e == ("test", "zero") and f == ("true",):
        return True
    return (e[:2] == ("test", "succ") and f == ("test", *e[2:])) or (e[0] == f[0] and _steps(e[1:], f[1:]))


# A value is the tuple of its constructors, so a number is one less than its length.
_MODELS = {
    "eq": lambda m, n: m == n,
    "leq": lambda m, n: len(m) <= len(n),
    "lt": lambda m, n: len(m) < len(n),
    "even": lambda n: len(n) % 2 == 1,
    "plus": lambda m, n, p: len(m) + len(n) - 1 == len(p),
    "times": lambda m, n, p: (len(m) - 1) * (len(n) - 1) == len(p) - 1,
    "length": lambda xs, n: len(xs) == len(n),
    "append": lambda xs, ys, zs: xs[:-1] + ys == zs,
    "of": lambda e, t: _type_of(e) == t[0],
    "step": _steps,
}


class Statement(NamedTuple):
    """Each judgement is its name and its arguments, and each argument a tuple of names."""

    given: tuple
    wanted: tuple

    def variables(self, judgements):
        return sorted({arg[-1] for _, *args in judgements for arg in args if arg[-1] in _SORTS})

    def text(self):
        """With its directives, by induction on the first input."""

        def term(arg):
            return arg[0] if len(arg) == 1 else f"({arg[0]} {term(arg[1:])})"

        types = [" ".join([name, *map(term, args)]) for name, *args in self.given + self.wanted]
        modes = [f"+D{n}" for n in range(len(self.given))] + [f"-E{n}" for n in range(len(self.wanted))]
        rest = " _" * (len(types) - 1)
        return (
            f"claim : {' -> '.join(types)} -> type.\n%mode claim {' '.join(modes)}.\n"
            f"%worlds () (claim _{rest}).\n%total D (claim D{rest}).\n"
        )


def _parse(text):
    def judgements(part):
        words = [each.split() for each in part.split(",")]
        return tuple((name, *[tuple(arg.split(".")) for arg in args]) for name, *args in words)

    return Statement(*map(judgements, text.split("=>")))


@cache
def _values(sort, most):
    stems = [stem for size in range(most + 1) for stem in itertools.product(_WRAPPERS[sort], repeat=size)]
    return [(*stem, constant) for stem in stems for constant in _CONSTANTS[sort]]


def _instances(judgements, values, sizes):
    """The extensions of `values` under which the judgements hold, with no new value past its sort's size."""
    if not judgements:
        yield values
        return
    name, *args = judgements[0]
    new = sorted({arg[-1] for arg in args if arg[-1] in _SORTS and arg[-1] not in values})
    for chosen in itertools.product(*[_values(_SORTS[each], sizes[_SORTS[each]]) for each in new]):
        known = values | dict(zip(new, chosen, strict=True))
        if _MODELS[name](*[arg[:-1] + known.get(arg[-1], arg[-1:]) for arg in args]):
            yield from _instances(judgements[1:], known, sizes)


def is_false(statement):
    """Witnesses are sought well past the sizes that these inputs can call for."""
    inputs, witnesses = {"nat": 4, "list": 2, "exp": 2, "tp": 0}, {"nat": 40, "list": 7, "exp": 6, "tp": 0}
    return any(
        next(_instances(statement.wanted, values, witnesses), None) is None
        for values in _instances(statement.given, {}, inputs)
    )


def _mutant(statement, chance):
    judgements = [list(each) for each in statement.given + statement.wanted]
    judgement = chance.choice(judgements)
    position = chance.randrange(1, len(judgement))
    arg = judgement[position]
    sort = _SORTS[arg[-1]]
    variables = [each for each in statement.variables(statement.given) if _SORTS[each] == sort]
    changes = [(*arg[:-1], each) for each in variables + _CONSTANTS[sort]]
    changes += [(each, *arg) for each in _WRAPPERS[sort]] + [arg[1:]] * (len(arg) > 1)
    judgement[position] = chance.choice(changes)
    judgements = tuple(map(tuple, judgements))
    return Statement(judgements[: len(statement.given)], judgements[len(statement.given) :])


def false_theorems(count):
    """Distinct ones, each with one argument changed. The same on every call."""
    chance = random.Random(0)
    originals = [_parse(each) for each in THEOREMS]
    seen, found = set(originals), []
    while len(found) < count:
        mutant = _mutant(chance.choice(originals), chance)
        if mutant not in seen and is_false(mutant):
            found.append(mutant)
        seen.add(mutant)
    return found


def true_theorems():
    return [_parse(each) for each in THEOREMS]
