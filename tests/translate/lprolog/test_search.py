"""Goals, clauses, control and indexing."""

import pytest

PROGRAM = r"""
type append list A -> list A -> list A -> o.
append [] L L.
append [X | L] K [X | M] :- append L K M.
type member A -> list A -> o.
member X (X :: _).
member X (_ :: L) :- member X L.
type first, inner, either, under, assumed i -> o.
first X :- member X [a, b], !.
first c.
inner X :- G = (member X [a, b], !), G.
inner c.
either X :- (member X [a, b], ! ; X = c).
either c.
under X :- not (!, fail), X = a.
under b.
assumed X :- pi y\ p y => member X [a, b], !.
assumed c.
type twice (A -> A -> o) -> A -> A -> o.
twice R X Z :- R X Y, R Y Z.
type wide i -> i -> i -> i -> i -> o.
wide A B C D (g A (g B (g C D))).
type late i -> o.
late X :- (Y = a ; true), (member Z [Y] ; Z = c), X = g Y Z.
type scoped o.
scoped :- pi x\ X = x.
"""


@pytest.fixture(scope="module")
def loaded(session):
    return session(PROGRAM)


@pytest.mark.parametrize(
    ("query", "answers"),
    [
        ("append X Y [1]", ["X = nil, Y = 1 :: nil", "X = 1 :: nil, Y = nil"]),
        ("first X", ["X = a"]),
        ("inner X", ["X = a", "X = c"]),
        ("either X", ["X = a"]),
        ("under X", ["X = a", "X = b"]),
        ("assumed X", ["X = a"]),
        ("X = a ; X = b & true ; fail", ["X = a", "X = b"]),
        ("not (member c [a, b]), not (not (X = a))", ["X = X"]),
        ("not (member X [a])", []),
        (r"twice (x\ y\ y = f x) a Z", ["Z = f (f a)"]),
        ("twice (append [a]) [] Z", ["Z = a :: a :: nil"]),
        ("P = wide a b, P c X (g _ (g _ (g _ a)))", ["P = wide a b, X = a"]),
        ("late X", ["X = g a a", "X = g a c", "X = g _T1 _T1", "X = g _T1 c"]),
        ("scoped", []),
        (r"pi x\ sigma Y\ Y = x", [""]),
        (r"sigma Y\ pi x\ Y = x", []),
        (r"sigma Y\ pi x\ (fail ; Y = x)", []),
        (r"pi x\ (fail ; sigma Y\ Y = x)", [""]),
        (r"P = (x\ x = x), pi P", [r"P = W1\ W1 = W1"]),
        ("sigma (append [] [a])", [""]),
        ("p a => p b => p X", ["X = b", "X = a"]),
        ("(p a, p b) => p X", ["X = a", "X = b"]),
        ("(p a => true), p a", []),
        ("(p a => p b => p X), (p c => p Y)", ["X = b, Y = c", "X = a, Y = c"]),
        ("p X => (p a, p b)", []),
        (r"(pi x\ p x) => (p a, p b)", [""]),
        (r"(pi x\ p x :- pi y\ q (g x y) => q (g a y)) => p X", ["X = a"]),
        ("p X => p b => p c => p b", ["X = X", "X = b"]),
        ("member a [] => member X []", ["X = a"]),
        ("_D = (p a & (q b :- p a)), _D => q X", ["X = b"]),
        ("_D = true, (_D => true), (p a => _D => p X)", ["X = a"]),
        ("_D = (p a, p b), (_D => true), p _", []),
        (r"pi s\ (s a, pi x\ s (f x) :- s x) => s (f (f a))", [""]),
        (r"pi h\ (pi x\ p (h x) :- q x) => q a => p (h X)", ["X = a"]),
        ("(p X :- p a)", ["X = a"]),
        ("(p a :- !, fail) => ((p a :- fail) => p a ; X = b)", ["X = b"]),
    ],
)
def test_answers(loaded, query, answers):
    assert loaded.answers(query) == answers


def test_premises_run_from_the_outside_in(session):
    loaded = session('print "1" => print "2" => (p a :- print "3").')
    assert loaded.status("p a") == "success"
    assert loaded.output == ["1", "2", "3"]


def test_an_assumption_inside_an_assumed_clause(loaded):
    assert loaded.answers("(r a :- (p b => p b)) => r a") == [""]


def test_a_pattern_bound_to_a_repeated_variable(session):
    loaded = session("type s i -> i -> o. s X (g a (g X X)).")
    assert loaded.answers(r"pi n\ (s n (C n), C n = g a (g n n))") == [r"C = W1\ g a (g W1 W1)"]


@pytest.mark.parametrize("count", [250, 260, 1000])
def test_a_predicate_with_many_clauses(session, count):
    loaded = session("".join(f"type c{n} i. p c{n}." for n in range(count)))
    assert {loaded.status(f"p c{n}") for n in range(count)} == {"success"}
    assert loaded.status("p a") == "failure"
    assert loaded.program.ask(f"p c{count - 1}").steps == 1


def test_hashing_keeps_the_order_of_clauses(session):
    keys = ["1", "_", "2", "1", "3", "4", "5", "6", "7", "_", "1"]
    loaded = session("type s int -> int -> o." + "".join(f"s {key} {n}.\n" for n, key in enumerate(keys)))
    assert loaded.answers("s 1 N") == [f"N = {n}" for n in (0, 1, 3, 9, 10)]
    assert loaded.answers("s 8 N") == ["N = 1", "N = 9"]
    assert len(loaded.answers("s _ N")) == len(keys)
    loaded.program.load_text("s _ 11.")
    assert loaded.answers("_K is 1 + 1, s _K N") == [f"N = {n}" for n in (1, 2, 9, 11)]


def test_assumed_clauses_are_indexed(session):
    loaded = session(r"""
        type nest int -> i -> o.
        nest 0 X :- !, p X.
        nest N X :- M is N - 1, pi y\ p y => (p X, nest M X).""")
    answer = loaded.program.ask(r"pi x\ p x => nest 2000 x")
    assert answer.status == "success"
    assert answer.steps < 2000 * 5


def test_two_searches_interleave(loaded):
    one = loaded.program.answers("p a => p b => p X")
    other = loaded.program.answers("p c => p (f c) => p X")
    found = [next(search).bindings.get("X") for search in (one, other) * 3]
    assert found == ["b", "f c", "a", "c", None, None]


def test_a_search_keeps_its_local_predicates_while_another_ends(loaded):
    search = loaded.program.answers(r"pi s\ s a => (true ; s X)")
    next(search)
    assert loaded.status("true") == "success"
    assert next(search).bindings == {"X": "a"}


def test_a_constant_of_any_type_has_several_arities(session):
    loaded = session("type any A. any. any a. any b c.")
    assert loaded.answers("any, any (X : i), any (Y : i) (Z : i)") == ["X = a, Y = b, Z = c"]


def test_run_time_types_choose_the_clause(session):
    loaded = session(r"""
        type arity A -> int -> o.
        arity F N :- arity (F X) M, N is M + 1.
        arity X 0.
        type name A -> string -> o.
        name (X : int) "int".
        name (X : list A) "list".
        kind box type.
        type box A -> box.
        type binds o -> int -> o.
        binds (pi F) N :- arity F N.""")
    assert loaded.answers("arity g N") == ["N = 2", "N = 1", "N = 0"]
    assert loaded.answers("arity a N") == ["N = 0"]
    assert loaded.answers("name [] S") == ['S = "list"']
    assert loaded.answers("name a S") == []
    assert loaded.answers("box (X : int) = box a") == []
    assert loaded.answers("box X = box 1, name X S") == ['X = 1, S = "int"']
    assert loaded.answers(r"binds (pi h\ p (h a)) 1") == [""]


@pytest.mark.parametrize(
    "query", ["G", "P a", "D => true", "(fail :- true) => true", r"pi x\ (X = x) => true"]
)
def test_a_goal_or_clause_without_meaning_is_an_error(loaded, query):
    assert loaded.status(query) == "error"


def test_a_failed_load_adds_nothing(session):
    loaded = session("p a.")
    with pytest.raises(Exception, match="has type"):
        loaded.program.load_text("type d i. p d. p 1.")
    loaded.program.load_text("type d int. p b.")
    assert loaded.answers("p X") == ["X = a", "X = b"]
