"""The constraint domains: what the kernel takes as equal, and what the solvers make of goals."""

import itertools
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lf.kernel.checker import IllTyped
from lf.kernel.constants import Constant
from lf.kernel.terms import App

USES = {
    "rational": "inequality/rationals",
    "integer": "inequality/integers",
    "string": "equality/strings",
    "bool": "equality/booleans",
    "word32": "word32",
}


@pytest.fixture(scope="module")
def domain(program):
    """A domain with `==`, and `A ; B ; ...` to solve goals in a row."""

    def make(type_, text=""):
        return program(
            f"%use {USES[type_]}. == : {type_} -> {type_} -> type. %infix none 1 ==. id : X == X. {text}"
        )

    return make


def conjunction(domain, type_, goals, variables="X"):
    arrows = f"{type_} -> " * len(variables.split())
    premises = "".join(f" <- ({goal})" for goal in goals)
    signature = domain(type_, f"go : {arrows}type. - : go {variables}{premises}.")
    return signature.answers(f"go {variables}")


@pytest.mark.parametrize(
    "type_, left, right, equal",
    [
        ("rational", "(x + y) * (x - y)", "x * x - y * y", True),
        ("rational", "1/2 + ~2/6", "1/6", True),
        ("rational", "f (x + y) - f (y + x)", "0", True),
        ("rational", "x + 1", "x", False),
        ("rational", "x * x", "x", False),
        ("rational", "f x + 1", "f y + 1", False),
        ("integer", "~ x * ~3", "x + x + x", True),
        ("integer", "2 * x", "2 * y", False),
        ("string", '(x ++ "a") ++ ("" ++ "b" ++ y)', 'x ++ "ab" ++ y', True),
        ("string", "x ++ y", "y ++ x", False),
        ("string", 'x ++ "a"', "x", False),
        ("bool", "((x => y) => x) => x", "true", True),
        ("bool", "! (x & y)", "! x | ! y", True),
        ("bool", "x || y", "x | y", False),
    ],
)
def test_reconstruction_and_the_kernel_agree_on_equality(domain, type_, left, right, equal):
    constants = f"x : {type_}. y : {type_}. f : {type_} -> {type_}. l = {left}. r = {right}."
    signature = domain(type_, f"{constants} d : {left} == {right} = id.")
    assert signature.codes == ([] if equal else ["type-mismatch"])
    names = signature.loader.scope.names
    sides = tuple(names[name].constant.definition for name in "lr")
    claim, proof = App(names["=="].constant, sides), App(names["id"].constant, sides[:1])
    if equal:
        signature.loader.signature.check(claim, proof)
    else:
        with pytest.raises(IllTyped):
            signature.loader.signature.check(claim, proof)


def test_a_false_equation_between_free_variables_is_rejected(domain):
    assert domain("rational", "p : rational -> type. d : p X -> p (X + 1) = [d] d.").codes == [
        "type-mismatch"
    ]
    assert domain("rational", "d : X + 1 == Y = id.").codes == ["type-mismatch"]


def test_the_kernel_refuses_a_forged_literal(domain):
    loader = domain("rational").loader
    genuine = loader.scope.literal("1>0")
    loader.signature.check(genuine.classifier, App(genuine, ()))
    with pytest.raises(IllTyped):
        loader.signature.check(genuine.classifier, App(Constant("1>0", genuine.classifier), ()))


@pytest.mark.parametrize(
    "type_, text",
    [("rational", each) for each in ["0>0", "~1>0", "1/0", "1>=0", "1/~2", "١"]]
    + [("integer", each) for each in ["~1>=0", "1/2", "1>0"]]
    + [("word32", each) for each in ["4294967296", "4294967295+1", "65536*65536", "1/0", "~1"]],
)
def test_no_literal_says_what_is_false(domain, type_, text):
    assert domain(type_, f"d = {text}.").codes == ["undeclared"]


def test_numbers_of_any_length_but_not_of_every(domain):
    long = "9" * 5000
    assert domain("integer").answers(f"X == {long} + 1") == [f"X = 1{'0' * 5000}."]
    squaring = "up : integer -> type. - : up X <- up (X * X). %query 1 * up 2."
    assert domain("integer", squaring).codes == ["limit"]


def test_a_variable_that_cancels_is_not_implicit(domain):
    signature = domain("rational", "c : X - X + Y == 1.")
    assert signature.loader.scope.names["c"].implicit == 1


@pytest.mark.parametrize(
    "type_, goals, answers",
    [
        ("rational", ["2 * X + 1 == 2"], ["X = 1/2."]),
        ("rational", ["X + Y == 10", "X - Y == 4"], ["X = 7."]),
        ("rational", ["X * Y == 6", "Y == 2"], ["X = 3."]),
        ("rational", ["X * X == 4"], ["X = X. Remaining constraints: ~4 + X * X = 0."]),
        ("rational", ["X >= 1", "1 >= X"], ["X = 1."]),
        ("rational", ["X > 1", "1 >= X"], []),
        ("rational", ["X >= Y", "Y >= Z", "Z >= X", "Z == 2"], ["X = 2."]),
        ("rational", ["X > Y", "Y >= Z", "Z >= X"], []),
        ("rational", ["X > 0", "0 > Y", "X == Y"], []),
        ("rational", ["X > 1", "X > 2"], ["X = X. Remaining constraints: ~2 + X > 0."]),
        ("rational", ["X * Y >= 1", "1 >= X * Y", "Y == 4"], ["X = 1/4."]),
        ("integer", ["2 * X == 3"], []),
        ("integer", ["2 * X + 4 * Y == 7"], []),
        ("integer", ["3 * X + 5 * Y == 8", "X >= 0", "Y >= 0"], ["X = 1."]),
        ("integer", ["3 * X >= 1", "2 >= 3 * X"], []),
        ("integer", ["17 == 5 * X + R", "R >= 0", "4 >= R"], ["X = 3."]),
        ("string", ['"a" ++ X == "abc"'], ['X = "bc".']),
        ("string", ['X ++ "=" ++ Y == "a=b"'], ['X = "a".']),
        ("string", ['X ++ "=" ++ Y == "ab"'], []),
        ("string", ['X ++ "=" ++ Y == "a=b=c"', 'Y == "c"'], ['X = "a=b".']),
        ("string", ['X ++ Y == ""'], ['X = "".']),
        ("string", ['X ++ "," ++ X == "a,b"'], []),
        ("string", ['"a" ++ X == "b" ++ Y'], []),
        ("string", ['X == "a" ++ X'], []),
        ("bool", ["! X == true"], ["X = false."]),
        ("bool", ["X & Y == true", "Y == true"], ["X = true."]),
        ("bool", ["X & ! X == true"], []),
        ("word32", ["+ 3 X 9"], ["X = 6."]),
        ("word32", ["+ 1 X 0"], []),
        ("word32", ["+ 4294967295 1 X"], []),
        ("word32", ["* X 4 10"], []),
        ("word32", ["* X Y 12", "Y == 4"], ["X = 3."]),
        ("word32", ["/ 7 2 X"], ["X = 3."]),
        ("word32", ["/ 7 0 X"], []),
        ("word32", ["/ X 2 3"], ["X = X. Remaining constraints: / X 2 3."]),
    ],
)
def test_goals(domain, type_, goals, answers):
    assert conjunction(domain, type_, goals) == answers


def test_a_goal_of_a_domains_type_enumerates_it(domain):
    assert domain("rational").answers("D : rational", 2) == ["yes. D = 0.", "yes. D = 1."]
    assert domain("bool").answers("D : bool") == ["yes. D = true.", "yes. D = false."]


@pytest.mark.parametrize(
    "type_, goal, definition",
    [
        ("rational", "3 > 1", "d : 3 > 1 = +> 1 2>0."),
        ("rational", "2 >= 0", "d : 2 >= 0 = >>= 2>0."),
        ("integer", "3 >= 3", "d : 3 >= 3 = +>= 3 0>=0."),
        ("word32", "prove+ 3 X 9 P", "d : prove+ 3 6 9 3+6 = proof+ 3 6 9 3+6."),
    ],
)
def test_proof_objects(domain, type_, goal, definition):
    assert domain(type_, f"%solve d : {goal}.").definition("d") == definition


@pytest.mark.parametrize("type_", ["rational", "integer"])
def test_proofs_are_completed_once_their_bounds_are_ground(domain, type_):
    text = "t : type. go : type. - : go <- ({x:t} Y >= X) <- X >= 1 <- X >= 0 <- 2 >= X + Y. %solve d : go."
    signature = domain(type_, text)
    assert (signature.codes, signature.loader.scope.names["d"].implicit) == ([], 0)
    assert domain(type_, "%solve d : X >= 0.").codes == ["unsolved-equations"]


def test_strings_in_types(domain):
    text = (
        "t : string -> type. cat : t A -> t B -> t (A ++ B). p : t (A ++ B) -> type. c : p (D : t (X ++ Y))."
    )
    assert domain("string", text).codes == []


@pytest.mark.parametrize(
    "text, code",
    [
        ("%use equality/reals.", "unknown-domain"),
        ("%use equality/rationals. %use inequality/integers.", "domain-clash"),
        ("%use inequality/rationals. a : type. c : a <- (0 > 1 -> a).", "domain-assumption"),
        ("%use inequality/rationals. %query 1 * {x:rational} x * x >= 0.", "domain-assumption"),
    ],
)
def test_misuse(program, text, code):
    assert program(text).codes == [code]


def test_a_domain_is_installed_once(program):
    signature = program(
        "%use equality/rationals. x : rational. %use inequality/rationals. %use equality/rationals."
    )
    assert signature.load("p : x > 0.").codes == []


def linear(row):
    return " + ".join(f"{each} * {name}".replace("-", "~") for each, name in zip(row, "1XY", strict=True))


ROWS = st.lists(st.tuples(st.integers(-6, 6), st.integers(-3, 3), st.integers(-3, 3)), min_size=1, max_size=4)
BOX = [(3, 1, 0), (3, -1, 0), (3, 0, 1), (3, 0, -1)]


@settings(max_examples=60)
@given(ROWS, st.booleans())
def test_integer_systems_against_enumeration(domain, rows, first_is_equation):
    points = [
        (x, y)
        for x, y in itertools.product(range(-3, 4), repeat=2)
        for values in [[c + a * x + b * y for c, a, b in rows]]
        if min(values) >= 0 and not (first_is_equation and values[0])
    ]
    goals = [f"{linear(row)} >= 0" for row in BOX + rows] + [f"{linear(rows[0])} == 0"] * first_is_equation
    answers = conjunction(domain, "integer", goals, "X Y")
    assert bool(answers) == bool(points)
    if len(points) == 1:
        assert answers == ["Y = {1}; X = {0}.".format(*points[0]).replace("-", "~")]


def satisfiable(rows):
    """Fourier-Motzkin elimination. Each row is its coefficients and whether it is strict."""
    for column in (2, 1):
        lower, upper = ([each for each in rows if sign * each[0][column] > 0] for sign in (1, -1))
        rows = [each for each in rows if not each[0][column]] + [
            (
                [Fraction(a, low[column]) - Fraction(b, up[column]) for a, b in zip(low, up, strict=True)],
                s or t,
            )
            for (low, s), (up, t) in itertools.product(lower, upper)
        ]
    return all(row[0] > 0 if strict else row[0] >= 0 for row, strict in rows)


@settings(max_examples=100)
@given(st.lists(st.tuples(st.tuples(*[st.integers(-2, 2)] * 3), st.booleans()), min_size=2, max_size=6))
def test_rational_systems_against_elimination(domain, rows):
    goals = [f"{linear(row)} {'>' if strict else '>='} 0" for row, strict in rows]
    assert bool(conjunction(domain, "rational", goals, "X Y")) == satisfiable(rows)
