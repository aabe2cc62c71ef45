"""Fixtures for running queries on the translation."""

import json

import pytest
from support import engines

from translate.commands import compare


@pytest.fixture(params=["lprolog", "elpi", "elpi3", "teyjus"])
def engine(request, monkeypatch):
    """An engine's key, with the environment set to find it."""
    key = request.param.removesuffix("3")
    if key != "lprolog":
        monkeypatch.setenv(key.upper(), engines.command_of(request.param))
    return key


@pytest.fixture
def compared(tmp_path, capsys):
    """The JSON of `compare --queries` on a text, run in this process."""

    def run(text, *flags, status=0):
        (tmp_path / "in.elf").write_text(text, encoding="utf-8")
        flags = [str(each) for each in flags if each != "--lprolog"]
        found = compare.main(["--queries", "--json", *flags, str(tmp_path / "in.elf")])
        said = capsys.readouterr()
        assert found == status, said
        return json.loads(said.out)

    return run
