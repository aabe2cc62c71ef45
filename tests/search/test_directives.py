"""%query, %solve and %define, and the limits on a search."""

import pytest

from lf.search import limits, machine

TWO = "member X (cons z (cons (s z) nil))"


@pytest.mark.parametrize(
    "bounds, holds",
    [("2 *", 1), ("1 *", 0), ("3 *", 0), ("0 *", 0), ("1 1", 1), ("5 2", 1), ("2 5", 1), ("1 2", 0)]
    + [("* 2", 1), ("* 3", 0), ("* *", 0), ("7 0", 1)],
)
def test_expected_and_maximal_counts(lists, bounds, holds):
    assert lists(f"%query {bounds} {TWO}.").codes == ([] if holds else ["solution-count"])


def test_one_solution_too_many_ends_an_endless_query(lists):
    signature = lists("%query 2 * plus X Y Z.")
    assert signature.codes == ["solution-count"]
    assert "X = s (s z)" in signature.message


def test_a_skipped_query_is_still_checked(lists):
    assert lists("%query 1 0 member nil nil.").codes == ["type-mismatch"]


def test_answers_reach_the_callback_in_the_form_that_twelf_prints(lists):
    assert lists("%query 1 * D : plus (s z) z N.").printed == ["N = s z.\nD = plus/s plus/z."]


def test_the_proof_cannot_occur_in_the_goal(lists):
    assert lists("%query 1 * N : plus z z N.").codes == ["proof-variable"]


def test_a_conditional_answer_counts_but_is_pointed_out(lists):
    signature = lists("%query 1 * same (F z) z.")
    assert (signature.codes, signature.loader.report.status) == (["conditional-answer"], "ok")
    assert lists("%solve _ : same (F z) z.").codes == ["unsolved-equations"]


def test_a_query_sees_the_clauses_declared_so_far(program):
    assert program("a : type. %query 0 * a. - : a. %query 1 * a. - : a. %query 2 * a.").codes == []


@pytest.mark.parametrize("only_types", [False, True])
def test_solve_and_define_add_checked_constants(lists, only_types):
    text = "%define n = N %define m : nat = s N %solve d : plus (s z) z N. e : same m (s (s z)) = same/i."
    signature = lists(text, only_types=only_types)
    assert signature.codes == []
    assert signature.definition("n") == "n : nat = s z."
    assert signature.definition("d") == "d : plus (s z) z (s z) = plus/s plus/z."


def test_what_stays_unsolved_becomes_implicit(lists):
    assert lists("%solve d : plus (s z) N P.").definition("d") == "d : plus (s z) N (s N) = plus/s plus/z."


def test_a_variable_that_search_makes_gets_its_dependent_type(program):
    signature = program(
        "t : type. v : t -> type. box : v A -> v A. p : v A -> type. p/i : p (box X). %solve d : p Y."
    )
    assert (signature.codes, signature.loader.scope.names["d"].implicit) == ([], 2)


def test_a_failed_solve_is_one_error(lists):
    assert lists("%define n = N %solve d : plus (s z) N z. x = s n. y = d.").codes == ["no-solution"]


@pytest.mark.parametrize("options", [{"step_limit": 500}, {"time_limit": 0.05}])
@pytest.mark.parametrize("directive", ["%query 1 *", "%solve d :", "%querytabled * *"])
def test_a_limit_leaves_the_goal_undecided(lists, options, directive):
    signature = lists(f"up : nat -> type. - : up N <- up (s N). {directive} up z.", **options)
    assert (signature.codes, signature.loader.report.status) == (["limit"], "incomplete")
    assert "The goal that was running: up (s (s" in signature.message


def test_the_step_limit_is_exact(lists):
    goal = "%query 1 * plus (s (s z)) z N."
    assert (lists(goal, step_limit=3).codes, lists(goal, step_limit=2).codes) == ([], ["limit"])


@pytest.mark.parametrize("limit, value, word", [("STEPS", 1000, "steps"), ("BYTES", 1 << 20, "memory")])
def test_there_are_limits_by_default(program, monkeypatch, limit, value, word):
    monkeypatch.setattr(limits, f"DEFAULT_{limit}", value)
    signature = program("a : type. - : a <- a <- a. %query 1 * a.")
    assert signature.codes == ["limit"] and word in signature.message


def test_a_search_can_be_stopped(program):
    signature = program("a : type. - : a <- a.")
    polls = iter([False, False, True])
    signature.searcher.should_stop = lambda: next(polls)
    assert "interrupted" in signature.load("%query 1 * a.").message


@pytest.mark.skipif(machine.__file__.endswith(".py"), reason="too slow without the compiled build")
def test_depth_is_not_bound_by_the_stack(lists):
    """It recurses 2**20 deep, over a number that grows past the greatest height of a term."""
    text = f"""
    twice : nat -> nat -> type.  - : twice z z.  - : twice (s N) (s (s M)) <- twice N M.
    power : nat -> nat -> type.  - : power z (s z).  - : power (s K) M <- power K N <- twice N M.
    done : type.  - : done.
    down : nat -> type.  - : down z.  - : down (s N) <- down N <- done.
    pile : nat -> nat -> type.  - : pile z A <- down A.  - : pile (s N) A <- pile N (s A).
    go : type.  - : go <- power {"(s " * 20}z{")" * 20} N <- pile N z.
    %query 1 * go.
    """
    assert lists(text).codes == []
