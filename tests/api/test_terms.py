"""Constants and terms as data."""

import dataclasses
import pickle

import pytest

import lf
from lf import App, Arrow, Lam, Pi, Unknown, Var

TEXT = """\
nat : type.  z : nat.  s : nat -> nat.
tm : type.  lam : (tm -> tm) -> tm.  @ : tm -> tm -> tm.  %infix left 5 @.
le : nat -> nat -> type.
- : le z N.
- : le (s N) (s M) <- le N M.
le/s : le N M -> le (s N) (s M).
k = lam [x] lam [x] x.
"""


@pytest.fixture(scope="module")
def signature():
    return lf.loads(TEXT, "le.elf")


def test_a_type_is_matched_by_its_structure(signature):
    match signature["le/s"].type:
        case Pi(n, App("nat", ()), Pi(m, _, Arrow(App("le", (Var(a), Var(b))), App("le", (App("s"), _))))):
            assert (n, m) == (a, b) == ("N", "M")
        case other:
            pytest.fail(repr(other))


def test_implicit_arguments_are_apart_from_those_written(signature):
    proof = signature.check("[d] le/s d", "le z z -> le (s z) (s z)").term
    assert isinstance(proof, Lam) and str(proof) == "[d] le/s d"
    assert [str(each) for each in proof.body.args] == ["d"]
    assert [str(each) for each in proof.body.implicit_args] == ["z", "z"]
    assert [str(each) for each in proof.walk()] == ["[d] le/s d", "le/s d", "z", "z", "d"]


def test_no_two_variables_in_a_context_share_a_name(signature):
    outer = signature["k"].body.args[0]
    inner = outer.body.args[0]
    assert outer.name != inner.name == inner.body.name
    assert str(outer) == f"[{outer.name}] lam ([{inner.name}] {inner.name})"


def test_equality_ignores_the_names_of_bound_variables_only(signature):
    def term(text):
        return signature.infer(text).term

    assert term("lam [a] lam [b] b") == signature["k"].body != term("lam [a] lam [b] a")
    assert len({term("lam [a] a @ a"), term("lam [b] b @ b"), term("lam [b] b @ k")}) == 2
    assert term("lam [a] a").args[0].body != term("lam [b] b").args[0].body
    assert term("z") != lf.loads(TEXT).infer("z").term and term("z") != "z"


def test_terms_cannot_be_changed(signature):
    with pytest.raises(AttributeError):
        signature["z"].type.name = "tm"
    with pytest.raises(AttributeError):
        signature["z"].type = None


def test_shadowed_constants_are_reached_in_order_and_from_their_uses(signature):
    clauses = [each for each in signature.constants if each.name == "-"]
    assert [(str(each.place), each.shadowed) for each in clauses] == [
        ("le.elf:4:1", True),
        ("le.elf:5:1", False),
    ]
    twice = lf.loads("a : type.\nx : a.\na : type.")
    assert twice["x"].type.constant.place.line == 1 and twice["a"].place.line == 3
    assert twice["a"].type.constant is None and twice["a"].body is None


def test_the_released_values_are_still_plain_data(signature):
    constant, judgement = signature["le/s"], signature.check("z", "nat")
    assert list(dataclasses.asdict(constant)) == ["name", "implicit", "classifier", "definition"]
    assert pickle.loads(pickle.dumps(constant)) == constant
    assert pickle.loads(pickle.dumps(judgement)) == judgement == lf.Judgement(True)


def test_a_deep_term_and_an_exponential_one_need_no_recursion_of_the_caller():
    deep = lf.loads(f"nat : type. z : nat. s : nat -> nat. n = {'s (' * 3000}z{')' * 3000}.")["n"].body
    assert sum(1 for _ in deep.walk()) == 3001 and deep == deep and deep != deep.args[0]
    assert str(deep).count("s") == 3000 and len(repr(deep)) < 300
    doubling = "t : type. l : t. f : t -> t -> t."
    shared = lf.loads(doubling).infer("([x] f x x) (" * 40 + "l" + ")" * 40).term
    assert shared.args[0] == shared.args[1] != shared


@pytest.mark.parametrize(
    ("term", "type_"),
    [
        ("s z", "nat"),
        ("le z", "nat -> type"),
        ("[x] x @ x", "tm -> tm"),
        ("le/s", "le X1 X2 -> le (s X1) (s X2)"),
    ],
)
def test_a_type_is_inferred(signature, term, type_):
    assert str(signature.infer(term).type) == type_


def test_what_inference_leaves_open_is_unknown(signature):
    premise = signature.infer("[d:le N z] le/s d").type.domain
    assert [type(each) for each in premise.args] == [Unknown, App] and premise.args[0].name == "N"


@pytest.mark.parametrize(
    ("term", "code"), [("s s", "type-mismatch"), ("(_ : le (s z) z)", "free-variable"), ("y", "undeclared")]
)
def test_inference_refuses_a_wrong_term_and_a_hidden_premise(signature, term, code):
    judgement = signature.infer(term)
    assert not judgement and judgement.type is None
    assert [each.code for each in judgement.diagnostics] == [code]


def test_a_literal_is_a_constant_without_a_declaration():
    literal = lf.loads("%use equality/integers.").infer("3").term
    assert isinstance(literal, App) and (literal.name, literal.constant) == ("3", None)
