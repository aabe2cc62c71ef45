"""Asking goals of the λProlog modules, on our engine and on Elpi."""

import shutil
import subprocess

import pytest

from lf.syntax.source import Source
from translate.lprolog.program import Program
from translate.pack.bundle import Bundle


@pytest.fixture(params=["ours", "elpi"])
def engine(request):
    if request.param == "elpi" and shutil.which("elpi") is None:
        pytest.skip("Elpi is not installed")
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

    def ask(modules, goal, clauses=""):
        text = f"""accumulate {modules}. {clauses}
            type verdict list string -> o.
            verdict Arguments :- ({goal}), !, print "accepted".
            verdict Arguments :- print "refused".
            type query o.
            query :- {goal}."""
        bundle = Bundle(Source("test", text), str(tmp_path))
        if engine == "ours":
            program = Program()
            program.load_text(bundle.text("teyjus"))
            return {"success": True, "failure": False}[program.ask("query", 1_000_000).status]
        file = tmp_path / "test.elpi"
        file.write_text(bundle.text("elpi"))
        command = ["elpi", "-no-tc", "-exec", "verdict", file]
        result = subprocess.run(command, input="", capture_output=True, text=True, timeout=60, check=True)
        return {"accepted": True, "refused": False}[result.stdout.strip()]

    return ask
