"""`lfkit test`: what it takes, prints and returns."""

import json

import pytest

RULES = """
nat : type.  z : nat.  s : nat -> nat.
even : nat -> type.  even/z : even z.  even/s : even (s (s N)) <- even N.
proved : even N -> even (s (s N)) -> type.  %mode proved +D -E.
- : proved D (even/s D).
%worlds () (proved _ _).  %total {} (proved _ _).
"""
UNFINISHED = """
again : even N -> even N -> type.  %mode again +D -E.
- : again even/z _.
%worlds () (again _ _).  %total {} (again _ _).
"""
FALSE = "wrong : even N -> even (s N) -> type.  %mode wrong +D -E.\n"
SUSPECT = "p : type.  - : p <- (nat -> p).  hard : p -> type.  %mode hard -P.\n"


@pytest.fixture
def run(lfkit):
    return lambda text, *flags: lfkit("test", "--step-limit", "3000", *flags, "-", input=RULES + text)


@pytest.mark.parametrize(
    ("text", "flags", "verdicts", "code"),
    [
        ("", [], [], 0),
        ("", ["--all"], ["passed: proved"], 0),
        (UNFINISHED, [], ["passed: again"], 0),
        (UNFINISHED + FALSE, [], ["passed: again", "false: wrong"], 1),
        (FALSE, ["--theorem", "proved"], ["passed: proved"], 0),
        (SUSPECT, [], ["suspect: hard"], 3),
        (UNFINISHED + "slip : undeclared.", [], ["passed: again"], 1),
    ],
)
def test_what_is_tested_and_the_exit_code(run, text, flags, verdicts, code):
    result = run(text, *flags)
    assert [line for line in result.stdout.splitlines() if line[0] != " "] == verdicts
    assert result.returncode == code and ("error" in result.stderr) == ("slip" in text)


@pytest.mark.parametrize(("name", "words"), [("provd", "`proved`"), ("even", "has no %mode")])
def test_a_wrong_name(run, name, words):
    result = run("", "--theorem", name)
    assert result.returncode == 2 and words in result.stderr


def test_json(run):
    report = json.loads(run(FALSE, "--json").stdout)
    [test] = report["tests"]
    assert (report["status"], test["name"], test["line"], test["verdict"]) == ("error", "wrong", 7, "false")
    assert test["counterexample"]["derivations"] == [{"name": "D", "type": "even z", "value": "even/z"}]


def test_a_seed_and_a_step_limit_make_a_run_repeatable(lfkit, checkout):
    model = checkout / "tests/refute/redex/stlc-lists.elf"
    one, same, other = (
        lfkit(
            "test", model, "--json", "--step-limit=4000", f"--seed={seed}", env={"PYTHONHASHSEED": hashing}
        ).stdout
        for seed, hashing in [(1, "1"), (1, "2"), (2, "1")]
    )
    assert one == same != other
