"""Depth-first search: order, hypothetical goals, postponed equations, definitions and proofs."""

import itertools

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

LAMBDA = """
tp : type.  %name tp T.  arrow : tp -> tp -> tp.
exp : type.  %name exp E.  lam : (exp -> exp) -> exp.  app : exp -> exp -> exp.
of : exp -> tp -> type.
of/lam : of (lam E) (arrow A B) <- ({x} of x A -> of (E x) B).
of/app : of (app F E) B <- of F (arrow A B) <- of E A.
copy : exp -> exp -> type.
copy/lam : copy (lam E) (lam F) <- ({x} copy x x -> copy (E x) (F x)).
copy/app : copy (app A B) (app C D) <- copy A C <- copy B D.
"""


def test_clauses_are_tried_first_to_last(lists):
    assert lists().answers("append K L (cons z nil)") == [
        "L = cons z nil; K = nil.",
        "L = nil; K = cons z nil.",
    ]


def test_premises_are_solved_from_the_inside_out(lists):
    both = "p : nat -> nat -> type. b : nat -> type. - : b z. - : b (s z). - : b Y -> b X -> p X Y."
    assert lists(both).answers("p X Y")[:2] == ["Y = z; X = z.", "Y = s z; X = z."]


def test_assumptions_come_before_clauses_and_the_latest_first(lists):
    signature = lists("p : nat -> type. - : p z.")
    assert signature.answers("p (s z) -> p (s (s z)) -> p X") == ["X = s (s z).", "X = s z.", "X = z."]


def test_an_assumption_ends_with_its_goal(program):
    assert program("a : type. b : type. - : b <- (a -> a) <- a.").answers("b") == []


def test_a_parameter_is_no_assumption_and_cannot_escape(lists):
    assert lists("a : type.").answers("{x:a} a") == []
    assert lists().answers("{x:nat} same x Y") == []
    assert lists().answers("{x:nat} same (s x) (F x)") == ["F = [x:nat] s x."]


def test_assumptions_with_premises_and_variables_of_their_own(lists):
    goal = "D : {a:nat} ({n:nat} same n a -> p (s n)) -> {b:nat} p (F a b)"
    (answer,) = lists("p : nat -> type.").answers(goal)
    assert answer.startswith("F = [x:nat] [x1:nat] s x.")
    assert answer.endswith("[b:nat] x a same/i.")


def test_an_assumption_keeps_its_variables_between_uses(lists):
    signature = lists("p : nat -> type. q : type. - : q <- p z <- p (s z).")
    assert signature.answers("p X -> q") == []
    assert signature.answers("({x} p x) -> q") == ["yes."]


def test_type_inference(program):
    signature = program(LAMBDA)
    assert signature.answers("of (lam [x] lam [y] x) T") == ["T = arrow T1 (arrow T2 T1)."]
    assert signature.answers("of (lam [x] app x x) T") == []


@pytest.mark.parametrize(
    "goal", ["same X (s X)", "plus (s z) X X", "append (cons z nil) L L", "twice X (s X)", "wrap X X"]
)
def test_occurs_check(lists, goal):
    text = "twice : nat -> nat -> type. - : twice (s Y) Y. wrap : nat -> nat -> type. - : wrap Y (s Y)."
    assert lists(text).answers(goal) == []


def test_occurs_check_through_an_assumption(lists):
    assert lists("p : nat -> type.").answers("({y} p (s (F y))) -> p (F z)", 1)[0].count("Remaining") == 1
    assert lists("p : nat -> nat -> type.").answers("({y} p y (s X)) -> p z X") == []


def test_an_equation_outside_the_patterns_waits(lists):
    signature = lists(
        "fun : (nat -> nat) -> type. - : fun [x] x. - : fun [x] s x. - : fun [x] s z. "
        "q : (nat -> nat) -> type. - : q F <- same (F z) (s z) <- fun F."
    )
    assert signature.answers("same (F z) z") == ["F = [x:nat] F x. Remaining constraints: F z = z."]
    assert signature.answers("q F") == ["F = [x:nat] s x.", "F = [x:nat] s z."]


def test_shared_terms_are_unified_as_graphs(lists):
    text = f"""
    f : nat -> nat -> nat.
    grow : nat -> nat -> nat -> type.  - : grow z X X.  - : grow (s N) X Y <- grow N (f X X) Y.
    deep : nat = {"(s " * 60}z{")" * 60}.
    go : nat -> nat -> type.  - : go A B <- grow deep A X <- grow deep B Y <- same X Y.
    """
    assert lists(text).answers("go (s A) (s z)") == ["A = z."]
    assert lists(text).answers("go z (s z)") == []


def test_deterministic_families_succeed_once(lists):
    signature = lists(
        "%deterministic member. p : nat -> type. - : p X <- member X (cons z (cons (s z) nil))."
    )
    assert signature.answers("member X (cons z (cons (s z) nil))") == ["X = z."]
    assert signature.load("- : p (s (s z)).").answers("p X") == ["X = z.", "X = s (s z)."]
    assert signature.answers("member (s z) nil -> member X nil") == ["X = s z."]


def test_only_definitions_marked_as_clauses_are_used(lists):
    signature = lists("one : plus z z z = plus/z. %clause two : plus z z z = plus/z.")
    assert signature.answers("D : plus z z z") == ["yes. D = plus/z.", "yes. D = two."]


def test_definitions_are_seen_through_and_abbreviations_printed_unfolded(lists):
    signature = lists("one = s z. %abbrev first = [x:nat] [y:nat] x. p : nat -> type. - : p one. - : p z.")
    assert signature.answers("p (s X)") == ["X = z."]
    assert signature.answers("p X") == ["X = one.", "X = z."]
    assert signature.answers("plus (first one z) (first z one) N") == ["N = s z."]
    assert signature.answers("same X (s (first z X))") == ["X = s z."]


def test_a_defined_family_is_a_predicate_of_its_own_unless_it_is_an_abbreviation(program):
    signature = program("a : type. b : type = a. %abbrev c : type = a. x : a. y : b. w : c.")
    assert signature.answers("D : a") == signature.answers("D : c") == ["yes. D = x.", "yes. D = w."]
    assert signature.answers("D : b") == ["yes. D = y."]


def test_a_defined_function_type_is_opaque_too(program):
    signature = program(
        "a : type. b : type. f : type = a -> b. x : f. y : a. %solve d : f. %solve e : f -> f."
    )
    assert (signature.answers("b"), signature.definition("d")) == ([], "d : f = [x1] x x1.")


def test_the_index_keeps_the_order_of_many_clauses(program):
    names = [f"n{each}" for each in range(12)]
    facts = [(a, b) for a, b in itertools.product(["X", *names], repeat=2) if len(a + b) % 2 or a <= b]
    text = "n : type. e : n -> n -> type. " + "".join(f"{name} : n. " for name in names)
    signature = program(text + "".join(f"f{at} : e {a} {b}. " for at, (a, b) in enumerate(facts)))
    for goal in [("n3", "_"), ("_", "n11"), ("n2", "n2"), ("n10", "n4")]:
        expected = [
            f"yes. D = f{at}."
            for at, fact in enumerate(facts)
            if all(given in ("_", own) or own == "X" for given, own in zip(goal, fact, strict=True))
            and (fact != ("X", "X") or "_" in goal or goal[0] == goal[1])
        ]
        assert signature.answers("D : e {} {}".format(*goal), 1000) == expected


def closed_terms(depth, bound):
    leaves = [st.sampled_from(bound)] if bound else []
    if depth == 0 and bound:
        return leaves[0]
    name = f"x{len(bound)}"
    inner = st.deferred(lambda: closed_terms(max(depth - 1, 0), bound))
    lam = st.deferred(lambda: closed_terms(max(depth - 1, 0), [*bound, name])).map(
        f"(lam [{name}] {{}})".format
    )
    return st.one_of(*leaves, lam, *[st.builds("(app {} {})".format, inner, inner)] * bool(depth))


@settings(max_examples=40)
@given(closed_terms(4, []))
def test_the_kernel_accepts_every_proof_that_search_finds(program, term):
    signature = program(f"{LAMBDA} %define c = C %solve d : copy {term} C. check : copy {term} {term} = d.")
    typable = len(signature.answers(f"of {term} T"))
    signature.load(f"%solve t : of {term} T.")
    assert signature.codes == ([] if typable else ["no-solution"])
