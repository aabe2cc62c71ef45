"""Corners of the language, with the verdicts that Twelf 1.7.1 gave them after tests/fuzz/prelude.elf."""

from pathlib import Path

import pytest

from lf.project.loader import Loader
from lf.project.options import Options
from lf.syntax.source import Source

LINES = Path(__file__).with_name("verdicts.txt").read_text(encoding="utf-8").splitlines()


@pytest.mark.parametrize("line", [line for line in LINES if not line.startswith("#")])
def test_agrees_with_twelf(checkout, line):
    verdict, text = line.split(" ", 1)
    loader = Loader(Options())
    loader.load(Source("a.elf", (checkout / "tests/fuzz/prelude.elf").read_text() + text + "\n"))
    report = loader.report
    assert "kernel" not in [each.code for each in report.diagnostics]
    assert ("x" if report.errors else str(dict(report.constants).get("subject", 0))) == verdict
