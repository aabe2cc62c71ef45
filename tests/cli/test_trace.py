"""Traces, and what a wrong count shows."""

import json

import pytest

import lf

PLUS = """
nat : type.  z : nat.  s : nat -> nat.
plus : nat -> nat -> nat -> type.
plus/z : plus z N N.
plus/s : plus (s M) N (s P) <- plus M N P.
odd : nat -> type.  odd/1 : odd (s z).
both : nat -> nat -> type.  both/ : both M N <- plus M z M <- odd N.
loop : type.  again : loop <- loop.
"""
FAILS = "plus (s z) z (s (s z))"
DEEPEST = [
    "deepest failure: plus z z (s z)",
    "  plus/z does not match: `z` does not unify with `s z`",
    "  plus/s does not match: `s X1` does not unify with `z`",
    f"  needed by plus/s, for {FAILS}",
]


def trace(goal, text=PLUS, options=None, **shown):
    lines = []
    hooks = lf.SearchHooks(trace=lines.append, tracing=lf.Tracing(**shown))
    list(lf.loads(text, hooks=hooks).query(goal, **(options or {})))
    return lines


def message(text, **options):
    [diagnostic] = lf.loads(text, **options).diagnostics
    return diagnostic.message.splitlines()


def test_a_trace_opens_with_the_deepest_failure(lfkit):
    assert lfkit("query", "-", "--trace", "-e", FAILS, input=PLUS).stderr.splitlines() == [
        *DEEPEST,
        f"goal {FAILS}",
        "  plus/s matches",
        "  goal plus z z (s z)",
        "    plus/z does not match: `z` does not unify with `s z`",
        "    plus/s does not match: `s X1` does not unify with `z`",
        "  failed plus z z (s z)",
        f"failed {FAILS}",
    ]


def test_a_hook_alone_gets_every_step_and_nothing_else():
    lines = []
    list(lf.loads(PLUS, hooks=lf.SearchHooks(trace=lines.append)).query(FAILS))
    assert lines[:2] == [f"goal {FAILS}", "  plus/z does not match: `z` does not unify with `s z`"]
    assert trace(FAILS, every_clause=True)[4:6] == lines[:2]


def test_a_failure_that_search_got_round_is_not_the_one_blamed():
    text = PLUS + "far : type. near : type. top : type. - : far <- plus (s z) z z. - : near <- far."
    assert trace("top", text + " - : near. - : top <- near <- odd z.")[0] == "deepest failure: odd z"


def test_a_clause_with_no_name_of_its_own_has_a_place():
    assert trace("a", "a : type.\n- : a.")[1] == "  - at <text>:2:1 matches"


def test_a_long_search_is_written_as_it_goes(monkeypatch):
    monkeypatch.setattr("lf.search.tracing._GOALS_HELD", 10)
    lines = []
    hooks = lf.SearchHooks(trace=lines.append, should_stop=lambda: bool(lines), tracing=lf.Tracing())
    signature = lf.loads(PLUS + "a : type. - : a <- odd z. - : a <- loop.", hooks=hooks)
    with pytest.raises(lf.SourceError, match="asked to stop"):
        next(signature.query("a"))
    assert lines[0] == "deepest failure so far: odd z"


def test_limits_by_depth_and_by_family():
    assert trace(FAILS, depth=1) == [*DEEPEST, f"goal {FAILS}", "  plus/s matches", f"failed {FAILS}"]
    lines = trace("both (s z) z", families=("odd",))
    assert lines[0] == "deepest failure: odd z" and "goal odd z" in lines and "plus" not in "".join(lines)


def test_clauses_that_are_far_from_matching_are_counted():
    text = "t : type. p : t -> t -> type. d : t. " + "".join(
        f"c{n} : t. r{n} : p c{n} c{n}. " for n in range(30)
    )
    assert trace("p c7 d", text)[1:3] == [
        "  r7 does not match: `c7` does not unify with `d`",
        "  no other clause matches, of 30",
    ]
    assert trace("p d d", text)[1] == "  no clause matches, of 30"


@pytest.mark.parametrize("options", [{"tabled": True}, {"by_size": True}])
def test_a_goal_that_is_only_put_off_has_not_failed(options):
    assert trace(FAILS, PLUS + "%tabled plus.", options)[0] == DEEPEST[0]


def test_a_query_is_traced_where_it_stands(lfkit, tmp_path):
    path, cache = tmp_path / "early.elf", {"LFKIT_CACHE": str(tmp_path / "cache")}
    path.write_text("t : type. a : t. p : t -> type.\n%query 1 * p a.\np/a : p a.\n%query 1 * p a.")
    plain = lfkit("check", path, env=cache)
    assert "`lfkit check --trace`" in plain.stderr
    traced = lfkit("check", "--trace", path, env=cache)
    assert traced.returncode == 1 and "--trace" not in traced.stderr
    assert traced.stderr.splitlines()[3:5] == ["  deepest failure: p a", "    `p` has no clauses here"]
    assert "p/a" not in traced.stderr and lfkit("check", path, env=cache).stderr == plain.stderr
    as_json = json.loads(lfkit("check", "--trace-depth", "1", "--json", path).stdout)
    assert as_json["diagnostics"][0]["message"].endswith("failed p a")


@pytest.mark.parametrize("directive", [f"%solve d : {FAILS}.", f"%querytabled 1 * {FAILS}."])
def test_the_other_directives_are_traced(directive):
    assert message(PLUS + directive, hooks=lf.SearchHooks(tracing=lf.Tracing()))[1:5] == DEEPEST


def test_a_search_that_does_not_end_shows_its_start():
    lines = message(PLUS + "%query 1 * loop.", step_limit=5000, hooks=lf.SearchHooks(tracing=lf.Tracing()))
    assert lines[2:5] == ["goal loop", "  again matches", "  goal loop"] and len(lines) < 110


def test_a_family_that_is_misspelt(lfkit):
    run = lfkit("query", "-", "--trace-family", "pluss", "-e", FAILS, input=PLUS)
    assert run.returncode == 2 and "Did you mean `plus`?" in run.stderr


@pytest.mark.parametrize(
    ("directive", "shown"),
    [
        ("%query 2 * plus (s z) z N.", ["Solution 1: N = s z"]),
        ("%query 2 * plus (s z) z (s z).", ["Solution 1: by plus/s plus/z"]),
        ("%query 2 * D : odd N.", ["Solution 1: N = s z by odd/1"]),
        ("%querytabled 2 * odd N.", ["Solution 1: N = s z"]),
        ("- : odd (s z). %query 1 * odd N.", ["Solution 1: N = s z by odd/1", "One too many: N = s z by -"]),
    ],
)
def test_a_wrong_count_shows_the_solutions(directive, shown):
    assert message(PLUS + directive)[1:-1] == shown


def test_many_solutions_are_not_all_shown():
    assert message(PLUS + "%query 7 * nat.")[5:8] == [
        "Solution 5: by s (s (s (s z)))",
        "... and 2 more",
        "One too many: another derivation",
    ]
