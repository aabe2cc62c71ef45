"""`lfkit query --via` and `lfkit translate --for search`."""

from pathlib import Path

import pytest
from support import engines

SEARCHES = Path(__file__).parent / "searches.elf"
SMALL = """
tp : type.  base : tp.  arrow : tp -> tp -> tp.  tm : tp -> type.
lam : (tm A -> tm B) -> tm (arrow A B).
same : tm A -> tm A -> type.  refl : same M M.
equal : tp -> tp -> type.  equal/i : equal A A.  spin : type.  - : spin <- spin.
"""


@pytest.fixture
def small(tmp_path):
    (tmp_path / "small.elf").write_text(SMALL)
    return tmp_path / "small.elf"


def test_answers_are_printed_as_those_of_lf(lfkit, engine):
    arguments = ["query", SEARCHES, "-e", "D : plus (s X) Y Z", "--solutions", 2]
    own, via = lfkit(*arguments), lfkit(*arguments, "--via", engine)
    assert (via.returncode, via.stdout, via.stderr) == (0, own.stdout, "")


def test_dropped_arguments_come_back(lfkit, small):
    done = lfkit("query", small, "--via", "lprolog", "-e", "D : same (lam [x:tm base] x) M")
    assert done.stdout == "M = lam ([x:tm base] x).\nD = refl.\n"


@pytest.mark.parametrize(
    ("goal", "status", "words"),
    [
        ("same (lam [x] lam [y:tm base] x) (lam [x] lam [y] y)", 1, "No solution"),
        ("equal (F base) base", 3, "conditional"),
    ],
)
def test_only_what_the_kernel_accepts_is_a_solution(lfkit, small, engine, goal, status, words):
    done = lfkit("query", small, "--via", engine, "-e", goal)
    assert done.returncode == status and words in done.stdout


def test_goals_can_be_typed_one_after_another(lfkit):
    done = lfkit("query", SEARCHES, "--via", "lprolog", input="plus X Y (s z).\ny\ny\nnone.\nle z z.\nq\n")
    assert done.stdout.count("X = ") == 2 and "No more solutions" in done.stdout
    assert "`none` is not declared" in done.stderr and "Empty Substitution." in done.stdout


def test_a_time_limit_ends_a_search(lfkit, small, engine):
    done = lfkit("query", small, "--via", engine, "-e", "spin", "--time-limit", 1)
    assert done.returncode == 3 and "no answer in 1 s" in done.stderr


@pytest.mark.parametrize(
    ("flags", "status", "words"),
    [(["--via", "lprolog", "--tabled"], 2, "cannot go with --via"), (["--via", "teyjus"], 2, "needs Teyjus")],
)
def test_what_cannot_be_done_is_refused(lfkit, small, flags, status, words):
    done = lfkit("query", small, "-e", "spin", *flags, env={"TEYJUS": str(small.parent)})
    assert done.returncode == status and words in done.stderr


def test_a_constraint_domain_is_refused(lfkit):
    done = lfkit("query", "-", "--via", "lprolog", "-e", "a", input="%use equality/integers. a : type.")
    assert done.returncode == 3 and "cannot translate `%use`" in done.stderr


@pytest.mark.parametrize("runner", engines.ENGINES)
@pytest.mark.parametrize("level", ["raw", "compact"])
def test_main_runs_every_query(lfkit, tmp_path, runner, level):
    out = engines.file_for(runner, tmp_path)
    flags = [
        "translate",
        "--for",
        "search",
        "--level",
        level,
        "--dialect",
        engines.dialect_of(runner),
        "-o",
        out,
    ]
    done = lfkit(*flags, SEARCHES)
    assert (done.returncode, done.stderr) == (0, "") and engines.holds(runner, out)


@pytest.mark.parametrize(
    "query", ["%query 0 * tp.", "%query 1 * same (lam [x] lam [y:tm base] x) (lam [x] lam [y] y)."]
)
def test_main_fails_if_a_query_does(lfkit, query):
    text = lfkit("translate", "--for", "search", "-", input=SMALL + query).stdout
    assert lfkit("run", "-", input=text).returncode == 1


def test_no_query_is_dropped_in_silence(lfkit):
    text = SMALL + "%query 1 1 tp.\n%querytabled 1 1 tp."
    for_check, for_search = (
        lfkit("translate", "--for", each, "-", input=text) for each in ("check", "search")
    )
    assert for_check.returncode == 0 and "<stdin>:6:1: this query and 1 more are left out" in for_check.stderr
    assert (
        for_search.returncode == 0
        and "<stdin>:7:1: this query is left out: it is tabled" in for_search.stderr
    )
