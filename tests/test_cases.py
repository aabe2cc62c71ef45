"""Every case in cases/ gets the verdict and the diagnostics that it states."""

import pytest
from support.cases import cases, verdict_of

CASES = list(cases())


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_case(case):
    signature = case.load()
    diagnostics = signature.diagnostics
    printed = "".join(f"{each}\n" for each in diagnostics)
    codes = [each.code for each in diagnostics if each.severity == "error"]
    assert (signature.status == "error") == bool(codes)
    if case.verdict == "reject":
        assert codes and "kernel" not in codes, printed
    else:
        assert verdict_of(signature) == case.verdict, printed
    if case.marks or case.verdict == "accept":
        assert sorted((each.line, each.severity, each.code) for each in diagnostics) == case.marks, printed
    for words in case.says:
        assert words in diagnostics[0].message
    if case.implicit is not None:
        assert signature["subject"].implicit == case.implicit
    expected = case.path.with_suffix(".out")
    if expected.exists():
        assert printed == expected.read_text(encoding="utf-8")


def test_twelf_differs_only_where_a_case_says_so(twelf):
    """Twelf 1.7.1 has other modules. It gets the expansions of ours in tests/modules."""
    asked = [case for case in CASES if case.twelf != "hang" and not case.name.startswith("modules/")]
    assert [case.name for case in asked if twelf.check(case.text, case.unsafe)[0] != case.twelf] == []
