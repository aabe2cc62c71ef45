"""What holds of the metatheorem cases as a whole. test_cases.py checks each one."""

import re

from support.cases import cases, verdict_of
from support.checkers import load

from lf.incremental.memo import Memo


def test_what_other_cases_established_changes_no_verdict():
    memo = Memo()
    for case in sorted(
        [*cases("meta"), *cases("false"), *cases("true")], key=lambda each: each.verdict != "accept"
    ):
        assert verdict_of(load(case.text, case.unsafe, memo)) == case.verdict, case.name


def test_every_error_code_has_a_case(checkout):
    sources = "".join(path.read_text("utf-8") for path in (checkout / "lf" / "meta").glob("*.py"))
    codes = set(
        re.findall(r'(?:SourceError\(|\.error\(|part, |goal, |None, |_failure\()\s*"([a-z-]+)",', sources)
    )
    assert len(codes) > 12
    assert codes <= {code for case in cases() for code in case.verdict.split()}


def test_the_manual_links_each_difference_from_twelf(checkout):
    page = (checkout / "docs" / "metatheorems.md").read_text("utf-8")
    folders = ("meta", "false", "true", "coverage", "theorems")
    differing = [
        case.path.relative_to(checkout).as_posix()
        for folder in folders
        for case in cases(folder)
        if any(note.startswith("Twelf") for note in case.notes)
    ]
    assert len(differing) > 40
    assert [path for path in differing if f"(../{path})" not in page] == []
