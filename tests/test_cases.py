"""Every file in accept/ loads with no diagnostic, and every one in reject/ with just those that it marks.

A comment `% error: CODE` or `% warning: CODE` marks a diagnostic that starts on its line. A file beside
the case with the suffix .out holds the full text that is expected. A first line `% flags: ...` may
give `--unsafe` or `--only types`.
"""

import re
from pathlib import Path

import pytest

import lf

HERE = Path(__file__).parent
MARK = re.compile(r"% (error|warning): ([a-z-]+)")


def cases(folder):
    return pytest.mark.parametrize("path", sorted((HERE / folder).glob("*.elf")), ids=lambda path: path.stem)


def load(path):
    text = path.read_text(encoding="utf-8")
    flags = text.splitlines()[0] if text.startswith("% flags:") else ""
    return lf.loads(text, path.name, only_types="--only types" in flags, unsafe="--unsafe" in flags)


@cases("accept")
def test_accepted(path):
    signature = load(path)
    assert [str(each) for each in signature.diagnostics] == []
    assert signature.status == "ok"


@cases("reject")
def test_rejected(path):
    lines = path.read_text(encoding="utf-8").split("\n")
    marked = [(number + 1, *mark) for number, line in enumerate(lines) for mark in MARK.findall(line)]
    signature = load(path)
    assert marked
    assert sorted((each.line, each.severity, each.code) for each in signature.diagnostics) == sorted(marked)
    assert (signature.status == "error") == any(severity == "error" for _, severity, _ in marked)
    expected = path.with_suffix(".out")
    if expected.exists():
        assert "".join(f"{each}\n" for each in signature.diagnostics) == expected.read_text(encoding="utf-8")
