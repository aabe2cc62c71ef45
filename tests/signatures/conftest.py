"""Asking goals of the λProlog modules, on each engine."""

import shutil

import pytest
from support.engines import ENGINES, bundle_holds, command_of

from lf.syntax.source import Source
from translate.pack.bundle import Bundle


@pytest.fixture(params=ENGINES)
def engine(request):
    if request.param != "ours":
        command_of(request.param)
    return request.param


@pytest.fixture
def edit(checkout, tmp_path):
    """`edit(file, old, new, after)` changes a module for `holds`: the first `old` after `after`."""

    def change(file, old, new, after=""):
        text = (checkout / "signatures" / "lprolog" / file).read_text()
        position = text.index(old, text.index(after))
        (tmp_path / file).write_text(text[:position] + new + text[position + len(old) :])
        signature = checkout / "signatures" / "lprolog" / file.replace(".mod", ".sig")
        if signature.exists():
            shutil.copy(signature, tmp_path)

    return change


@pytest.fixture
def holds(engine, tmp_path):
    """`holds(modules, goal, clauses)` is True or False. Any other outcome fails the test."""

    def ask(modules, goal, clauses="", elpi_options=()):
        if engine == "teyjus" and "terzo" in modules:
            pytest.skip("Teyjus allows no implication inside a term")
        text = f"accumulate {modules}. {clauses}\ntype query o.\nquery :- {goal}."
        options = [*elpi_options, *["-no-tc"] * (engine == "elpi")]
        return bundle_holds(engine, Bundle(Source("test", text), str(tmp_path)), tmp_path, "query", options)

    return ask
