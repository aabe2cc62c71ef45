"""A student's slips are answered with what to do."""

import json
import re
from pathlib import Path

import pytest

import lf
from translate.pack.shipped import shipped

TUTORIAL = (shipped("tutorial") / "safety.elf").read_text(encoding="utf-8")
TABLE = Path(__file__).with_name("slips.txt").read_text(encoding="utf-8")
SLIPS = [
    tuple(part.replace("\\n", "\n") for part in slip)
    for slip in re.findall(r"^-\|(.*)\n\+\|(.*)\n=\|(.*)$", TABLE, re.MULTILINE)
]


def slipped(right, wrong, text=TUTORIAL):
    assert right in text
    return text.replace(right, wrong, 1)


def errors(text):
    return [each for each in lf.loads(text).diagnostics if each.severity == "error"]


@pytest.mark.parametrize(("right", "wrong", "advice"), SLIPS, ids=[each[1] or each[0] for each in SLIPS])
def test_the_first_error_says_what_to_do(right, wrong, advice):
    assert advice in errors(slipped(right, wrong))[0].message


def test_a_missing_full_stop_is_marked_where_it_belongs():
    [error] = errors("nat : type.\nz : nat\ns : nat -> nat.\none = s z.\n")
    assert (error.line, error.column, error.phase) == (2, 5, "syntax")
    assert error.message.startswith("a full stop is missing")


def test_what_follows_from_a_slip_of_the_pen_is_withheld_but_nothing_else():
    text = slipped("of/true : of true bool.", "of/true : of True bool.")
    assert [each.code for each in errors(text + "other : missing.\n")] == ["missing-cases", "undeclared"]


def test_what_a_guess_would_mend_is_still_reported():
    first, *others = errors(slipped("%mode preserve +D", "%mode preserve -D"))
    assert others and all("proposed above" in each.message for each in others)


def test_a_proposed_block_can_be_pasted():
    text = re.sub(r"%block typed.*\n%worlds \(typed\)", "%worlds ()", TUTORIAL)
    [error] = errors(text)
    proposal = error.message.partition("this would do:")[2]
    assert lf.loads(slipped("%worlds () (unique _ _ _).", proposal, text)).ok


@pytest.mark.parametrize(
    "clause", ["preserve/true", "progress/lam", "app-ok/beta", "safety/done", "unique/app"]
)
def test_a_case_that_is_simply_missing_gets_no_guess(clause):
    [error] = errors(re.sub(rf"^{clause} :[^.]*\.", "", TUTORIAL, flags=re.MULTILINE))
    assert not re.search("Did you mean|would do", error.message)


def test_advice_reaches_across_files_and_is_the_same_from_the_cache(lfkit, tmp_path):
    head, mark, rest = slipped("(step/arg S V) (of/app", "(step/arg V S) (of/app").partition(
        "%% Preservation"
    )
    (tmp_path / "a.elf").write_text(head)
    (tmp_path / "b.elf").write_text(mark + rest)

    def diagnostics():
        run = lfkit(
            "check", "--json", "a.elf", "b.elf", cwd=tmp_path, env={"LFKIT_CACHE": str(tmp_path / "cache")}
        )
        return json.loads(run.stdout)["diagnostics"]

    cold, cached = diagnostics(), diagnostics()
    (tmp_path / "b.elf").write_text(mark + rest + "\nmore : type.\n")
    assert cold == cached == diagnostics()
    assert "`(step/arg S V)`" in cold[0]["message"]


def test_a_large_input_gets_the_advice_that_needs_no_trial():
    padding = "% ...\n" * 20_000
    [error] = errors(padding + slipped("%worlds () (safety _ _ _).", ""))
    assert "%worlds () (safety _ _ _)." in error.message


@pytest.mark.parametrize(
    "body",
    [" " * 90_000 + "b", "f(" * 30_000 + "x" + ")" * 30_000, "x" * 90_000],
    ids=["spaces", "brackets", "name"],
)
def test_a_huge_statement_is_not_searched_for_slips(body):
    [error] = errors(f"a : {body}.")
    assert error.code == "undeclared" and "Did you mean" not in error.message
