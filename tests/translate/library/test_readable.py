"""Comments, layout, and definitions that a programmer can name."""

import re

import pytest

import lf
from translate import to_lprolog

COMMENTED = """%{ Numbers,
as Peano has them. }%
nat : type.
%name nat N.
z : nat.  % zero
s : nat -> nat.  one : nat = s z.

% Größer.
big : nat -> type.
big/s : big (s N)
         <- big N.
%worlds () (big _).
%.
not part of it
"""


@pytest.mark.parametrize("ending", ["\n", "\r\n"])
def test_each_clause_has_its_source_above_it(ending):
    signature = lf.loads(COMMENTED.replace("\n", ending), only_types=True)
    text = str(to_lprolog(signature, library=True))
    assert "% %{ Numbers,\n% as Peano has them. }%\n% nat : type.\n% %name nat N.\ntype nat ltp.\n" in text
    assert "\n\n% z : nat.  % zero\ntype z ltm.\n" in text and "\n\n% s : nat -> nat.\ntype s " in text
    assert "% Größer.\n% big : nat -> type.\n" in text and "not part" not in text
    assert re.search(r"% big/s : big \(s N\)\n% {10}<- big N.\ntype big/s .*\nhasltype.*\n\n% %worlds", text)
    assert "% Gr\\xf6\\xdfer.\n" in str(to_lprolog(signature))


def test_a_statement_that_declares_two_constants_is_shown_once():
    text = "i : type. a : i. p : i -> type. c : p a.\n%define d = X\n%solve e : p X.\n% The end.\n"
    program = str(to_lprolog(lf.loads(text), library=True))
    assert [program.count(each) for each in ("i : type", "%define", "%solve", "The end")] == [1] * 4


def test_a_comment_stays_a_comment(client_holds):
    text = "% elpi:skip 9\na : type.\n%{\nelpi:if version < 0.0.1\nmain :- fail. \x0c /* λ \u2028 }% c : a."
    assert client_holds("main :- hasltype c a.", lib=(lf.loads(text), {}))


@pytest.fixture(scope="module")
def hol(hol_folder):
    return lf.load(hol_folder, only_types=True)


def test_no_line_of_the_library_is_long(hol):
    program = to_lprolog(hol, level="compact")
    assert max(map(len, str(program).splitlines())) <= 100
    assert {"and", "exists", "subset", "lfp"} <= program.names.keys()


def test_a_goal_about_the_library_may_name_definitions(hol, status):
    program = to_lprolog(hol, level="compact", library=True, families=["pf"])
    claim = "well_typed_pf (imp_i p\\ and_comm p) ((true' or absurd) and not' false imp not' false and "
    assert status(program, f"{claim}(true' or absurd)), not ({claim}true'))") == "success"


@pytest.mark.parametrize("library", [False, True])
def test_well_typed_takes_definitions(sample, status, level, library):
    program = to_lprolog(sample("definition-lost.elf"), level=level, library=library)
    proof = r"(imp_i x\ x)" if level == "compact" else r"(imp_i (neg bot) (neg bot) x\ x)"
    goal = "well_typed {} (pf {})" if level == "raw" else "well_typed_pf {} {}"
    assert status(program, goal.format(proof, "(imp (neg bot) (imp bot bot))")) == "success"
    assert status(program, goal.format(proof, "(neg (neg bot))")) == "failure"


def test_an_index_that_is_a_function_may_hold_a_definition(client_holds):
    text = """i : type. a : i. g : i -> i. gg : i -> i = [x] g (g x).
        p : (i -> i) -> type. c : p [x] g (g x). q : (p ([x] g x) -> i) -> type."""
    clauses = r"main :- well_typed_p c (x\ gg x), not (well_typed_p c (x\ g x))."
    assert client_holds(clauses, lib=(lf.loads(text), {"level": "typed"}))


def test_unfolding_leaves_unknowns_and_parameters_alone(sample, client_holds):
    clauses = r"""main :- pi c\ sigma X\ sigma R\ (unfold_form (imp (neg X) (neg c)) R,
        X = c, R = imp (imp c bot) (imp c bot), not (unfold_form (neg c) (neg c)))."""
    assert client_holds(clauses, lib=(sample("definition-lost.elf"), {"level": "compact"}))


@pytest.mark.parametrize(
    ("options", "goal"),
    [
        ({}, "is_ends {} X"),
        ({"purpose": "search"}, "find_ends X {}"),
        ({"proofs": False}, "ends X"),
    ],
)
def test_a_defined_family_is_a_predicate(status, options, goal):
    text = "i : type. a : i. b : i. r : i -> i -> type. r/ab : r a b. ends : i -> type = [x] r x b."
    program = to_lprolog(lf.loads(text), level="typed", **options)
    assert status(program, goal.format("r/ab") + ", X = a") == "success"
    assert status(program, "X = b, " + goal.format("r/ab")) == "failure"


def test_a_definition_takes_no_name_that_was_released():
    program = to_lprolog(lf.loads("a : type. c : a. p : a -> type. is_p : a = c."), level="typed")
    assert program.names["is_p"] == "is_p'" and "type is_p p -> a -> o." in str(program)
