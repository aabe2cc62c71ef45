"""Pattern unification, and what happens outside the pattern fragment."""

import random
import re

import pytest


@pytest.fixture(scope="module")
def loaded(session):
    return session(r"""
        type apply (i -> i) -> i -> i -> o.
        apply H X (H X).
        type same A -> A -> o.
        same X X.
        type wrap i -> i -> o.
        wrap X (f X).
        type lam2 ((i -> i) -> i) -> i.
        type body (i -> i) -> o.
        body (x\ g (F x) a) :- F = f.
        type copy i -> i -> o.
        copy (g X Y) (g Z W) :- copy X Z, copy Y W.
        copy (lam F) (lam G) :- pi x\ copy x x => copy (F x) (G x).""")


@pytest.mark.parametrize(
    ("query", "answer"),
    [
        (r"(x\ y\ g y x) a b = X", "X = g b a"),
        (r"lam f = lam x\ f x", ""),
        (r"lam2 (h\ lam h) = lam2 (h\ lam x\ h x)", ""),
        (r"W1 = X, Y = lam x\ g x W1", r"W1 = X, X = X, Y = lam (W1\ g W1 X)"),
        (r"F = x\ F x", "F = F"),
        (r"pi x\ pi y\ F y x = g x y", r"F = W1\ W2\ g W2 W1"),
        (r"(x\ y\ F y x) = g", r"F = W1\ W2\ g W2 W1"),
        (r"pi h\ F (x\ h x) = f (h a), h = (h : i -> i)", r"F = W1\ f (W1 a)"),
        (r"lam2 (h\ F (x\ h x)) = lam2 (h\ h (h a))", r"F = W1\ W1 (W1 a)"),
        (r"pi x\ pi y\ F x = f (G x y)", r"F = W1\ f (_T1 W1), G = W1\ W2\ _T1 W1"),
        (r"pi x\ pi y\ pi z\ F x y z = F z y x", r"F = W1\ W2\ W3\ _T1 W2"),
        (r"pi x\ pi y\ F x y = G y", r"F = W1\ W2\ G W2, G = G"),
        (r"pi x\ sigma Y\ F x = f Y, Y = x", r"F = W1\ f W1"),
        (r"pi x\ X = f (F x)", r"X = f _T1, F = W1\ _T1"),
        (r"F = (x\ a), X = f (F X)", r"F = W1\ a, X = f a"),
        (r"F = (x\ a), pi y\ X = f (F y)", r"F = W1\ a, X = f a"),
        (r"apply (x\ g x x) a Y", "Y = g a a"),
        ("body F", r"F = W1\ g (f W1) a"),
        (r"copy (lam x\ lam y\ g y x) T, !", r"T = lam (W1\ lam (W2\ g W2 W1))"),
        (r"F a = g a b, F = x\ g x b", r"F = W1\ g W1 b"),
        (r"pi x\ sigma Y\ F Y = f x, Y = x", r"F = W1\ f W1"),
        (r"F a = F a, F = f", "F = f"),
        (r"X = f (F X), F = x\ b", r"X = f b, F = W1\ b"),
        (r"pi x\ X = f (F (f x)), F = y\ b", r"X = f b, F = W1\ b"),
        (r"pi x\ sigma G\ X = f (G y\ a), G = (h\ h x)", "X = f a"),
        (r"(F a = b, fail) ; true", "F = F"),
        ('"a" = "a", 1.5 = 1.5, X is 1 + 1, X = 2', "X = 2"),
    ],
)
def test_solved(loaded, query, answer):
    assert loaded.answers(query) == [answer]


@pytest.mark.parametrize(
    "query",
    [
        "X = f X",
        "same X (g a X)",
        "wrap X X",
        "X = f Y, Y = g a X",
        r"X = lam y\ g y X",
        r"pi x\ F x = f (F x)",
        r"pi x\ X = f x",
        r"pi x\ wrap x Y",
        r"pi x\ sigma Y\ X = f Y, Y = x",
        r"pi x\ sigma Y\ wrap Y X, Y = x",
        r"pi x\ sigma Y\ same X Y, Y = x",
        r"pi x\ pi y\ F x = g x y",
        r"lam (x\ X) = lam (x\ x)",
        r"lam (x\ lam y\ x) = lam (x\ lam y\ y)",
        r"lam2 (h\ h a) = lam2 (h\ f a)",
        r"(pi x\ F x = x), pi y\ F a = y",
        r"F a = b, F = x\ x",
        r"F a = G b, F = (x\ x), G = (x\ x)",
        r"pi x\ X = f (F (f x)), F = y\ y",
        r"pi x\ sigma G\ X = f (G a), G = y\ x",
        r"X = f (F X), F = x\ x",
        "1 = 2",
    ],
)
def test_unsolvable(loaded, query):
    assert loaded.answers(query) == []


def test_an_answer_with_equations_left_is_conditional(loaded):
    answer = loaded.program.ask("F a = b, F a = c")
    assert (answer.status, answer.equations) == ("conditional", [("F a", "c"), ("F a", "b")])
    assert loaded.status("apply H a b") == "conditional"
    assert loaded.status(r"pi x\ F x x = x") == "conditional"
    assert loaded.status(r"sigma F\ F a = b") == "conditional"


def test_negation_does_not_trust_a_conditional_answer(loaded):
    assert loaded.status("not (not (F a = b, F a = c))") == "limit"
    assert loaded.status(r"F a = b, not (a = a)") == "failure"


def test_a_function_simplified_under_a_choice_is_restored(loaded):
    uses = "apply F a _, " * 5
    query = rf"sigma F\ sigma G\ F = (x\ f (G x)), (G = (x\ x) ; G = (x\ b)), {uses} apply F a Y"
    assert loaded.answers(query) == ["Y = f a", "Y = f b"]


def _term(chance, names, size, holes=None):
    """A ground term, and the same with subterms replaced by patterns over all the names in scope."""
    if holes is not None and chance.random() < 0.25:
        holes.append(None)
        pattern = " ".join([f"_H{len(holes)}", *chance.sample(names, len(names))])
        return _term(chance, names, size)[0], f"({pattern})"
    if size <= 0:
        return (chance.choice(["a", "b", *names, *names]),) * 2
    if chance.random() < 0.4:
        name = f"x{len(names)}"
        return tuple(f"(lam {name}\\ {body})" for body in _term(chance, [*names, name], size - 1, holes))
    parts = zip(*[_term(chance, names, size - chance.randint(1, 3), holes) for _ in range(2)], strict=True)
    return tuple(f"(g {left} {right})" for left, right in parts)


@pytest.mark.parametrize("seed", range(5))
def test_generalisations_of_a_term_unify_and_keep_it_as_an_instance(loaded, seed):
    chance = random.Random(seed)
    for _ in range(40):
        ground, one = _term(chance, ["u", "v"], 6, [])
        other = re.sub(r"\b[ab]\b", lambda found: chance.choice([found[0], "_"]), ground)
        scope = r"pi u\ pi v\ "
        assert loaded.answers(f"{scope} {one} = {other}, {other} = {ground}, {ground} = {one}") == [""]
        assert loaded.answers(f"{scope} {one} = {other}, {one} = {ground}, {other} = f {ground}") == []
