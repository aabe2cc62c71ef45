"""The script of docs/lprolog/experiments.md."""

import csv
import re
import shutil

import pytest


def block(page, language):
    return re.search(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)[1]


def test_the_script_compares_three_signatures(checkout, tmp_path, monkeypatch, capsys, elpi_command):
    pytest.importorskip("matplotlib")
    page = checkout / "docs/lprolog/experiments.md"
    shutil.copytree(checkout / "signatures", tmp_path / "signatures")
    (tmp_path / "plus.elf").write_text(block(checkout / "docs/guide/search.md", "elf"), encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    script = block(page, "python")
    exec(script, {})
    assert script.count("\n") < 30 and capsys.readouterr().out == block(page, "text")
    assert (tmp_path / "levels.pdf").read_bytes().startswith(b"%PDF")
    with open("levels.csv", encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    assert len({(row["signature"], row["level"]) for row in rows}) == 9
    assert {(row["lprolog"], row["elpi"], len(row["elpi_runs"].split())) for row in rows} == {
        ("accept", "accept", 5)
    }
