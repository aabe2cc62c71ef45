"""The verdict on every case in cases/ and reports/."""

import re
from pathlib import Path

import pytest
from checkers import load
from probes import probes, verdict_of

from lf.project.memo import Memo
from lf.project.stack import on_large_stack

PROBES = list(probes())
REPORTS = Path(__file__).parent / "reports"
# The first error's code and line, and what it must say.
REPORTED = {
    "cover-domain": ("missing-cases", 8, "- : ok (imm X1)."),
    "cover-ho-block": ("missing-cases", 10, "the parameter `f` of the block `b`"),
    "cover-shared-output": ("missing-cases", 8, "- : all o i E."),
    "cover-typedef": ("missing-cases", 9, "- : warm blue."),
    "covers-skips-output": ("missing-outputs", 10, "(s X1)"),
    "freeze-extend": ("frozen", 8, "freeze-extend.elf:6:1 by `%worlds () (p _).`"),
    "hyperkind": (None, 3, ""),
    "output-freeness": ("output-not-free", 10, "`N` is known already"),
    "recon-loop": (None, 8, ""),
    "recon-type-cycle-flex": (None, 7, ""),
    "reduces-forgotten": None,
    "theorem-free-vars": (None, 4, "`M`"),
    "unused-pi-premise": ("no-mode", 6, "`{D:...}` is a subgoal"),
    "worlds-not-block": ("wrong-sort", 5, "a block is needed"),
}


@pytest.mark.parametrize("probe", PROBES, ids=lambda probe: probe.name)
def test_case(probe):
    report = load(probe.text, probe.unsafe)
    assert verdict_of(report) == probe.verdict, "\n".join(map(str, report.diagnostics))


def test_twelf_differs_only_where_a_case_says_so(twelf):
    assert [each.name for each in PROBES if twelf.check(each.text, each.unsafe)[0] != each.twelf] == []


def test_what_other_cases_established_changes_no_verdict():
    records, passed = {}, set()
    for probe in sorted(PROBES, key=lambda each: each.verdict != "accept"):
        memo = Memo(records, passed)
        assert verdict_of(load(probe.text, probe.unsafe, memo)) == probe.verdict, probe.name
        if not probe.unsafe:
            records, passed = records | memo.new_records, passed | memo.new_passed


def test_every_error_code_has_a_case(checkout):
    sources = "".join(path.read_text("utf-8") for path in (checkout / "lf" / "meta").glob("*.py"))
    codes = set(
        re.findall(r'(?:SourceError\(|\.error\(|part, |goal, |None, |_failure\()\s*"([a-z-]+)",', sources)
    )
    assert len(codes) > 12
    assert codes <= {code for probe in PROBES for code in probe.verdict.split()}


@pytest.mark.parametrize("path", sorted(REPORTS.glob("*.elf")), ids=lambda path: path.stem)
def test_report(path):
    report = on_large_stack(lambda: load(path.read_text("utf-8"), name=path.name))
    if REPORTED[path.stem] is None:
        assert report.status == "ok"
        return
    code, line, words = REPORTED[path.stem]
    first = report.diagnostics[0]
    assert (first.severity, first.line) == ("error", line)
    assert first.code == code if code else first.phase == "types"
    assert words in first.message
