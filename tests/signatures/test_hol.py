"""The library of higher-order logic, in LF."""

import json
import os
import re
import subprocess

import pytest

PAPER = ["simple", "symm", "symma", "symmtrans", "compose", "def", "altdef", "newdef"]

# A theorem, and a change to the first such text after its name.
CORRUPTIONS = [
    ("thm_simple", "congr (eq j)", "congr (eq i)"),
    ("thm_symm", "symm q :", "q :"),
    ("thm_symma", "imp_i symm", "imp_i [q] q"),
    ("thm_symmtrans", "(symm q1) q2", "(symm q2) q1"),
    ("thm_compose", "eq x (app g x)", "eq (app g x) x"),
    ("thm_def", "q (f a a) a a", "q a (f a a) a"),
    ("thm_altdef", "(eq_backward (meaning f) q1)", "q1"),
    ("thm_newdef", "(eq_backward beta q1)", "q1"),
]


@pytest.fixture(scope="module")
def hol(checkout):
    return checkout / "signatures" / "hol"


def test_the_library_checks_and_assumes_only_the_core(lfkit, hol):
    assert lfkit("check", hol / "sources.cfg").returncode == 0
    notation = hol / "notation.elf"  # loaded too, to show that it declares nothing
    nodes = json.loads(lfkit("graph", "--format", "json", hol / "sources.cfg", notation).stdout)["nodes"]
    lemmas = {node["name"] for node in nodes if node["kind"] == "lemma"}
    assert len(lemmas) >= 60
    assert {"cantor", "knaster_tarski", *(f"thm_{name}" for name in PAPER)} <= lemmas
    undefined = {node["file"] for node in nodes if node["kind"] not in ("lemma", "definition")}
    assert undefined == {str(hol / "core.elf")}
    assert {node["file"] for node in nodes} == {str(file) for file in hol.glob("*.elf") if file != notation}


@pytest.mark.skipif("TWELF_SERVER" not in os.environ, reason="TWELF_SERVER does not name Twelf's server")
def test_twelf_accepts_the_library(hol):
    commands = "set chatter 0\nset doubleCheck true\nmake sources.cfg\nquit\n"
    server = os.environ["TWELF_SERVER"]
    output = subprocess.run(
        [server], input=commands, cwd=hol, capture_output=True, text=True, timeout=60
    ).stdout
    assert output.count("%% OK %%") == 4 and "ABORT" not in output


@pytest.mark.parametrize(("theorem", "old", "new"), CORRUPTIONS)
def test_a_corrupted_theorem_of_the_paper_is_refused(theorem, old, new, lfkit, hol):
    text = (hol / "paper.elf").read_text()
    start = re.search(rf"^{theorem}\s", text, re.MULTILINE).start()
    position = text.index(old, start)
    corrupted = text[:position] + new + text[position + len(old) :]
    result = lfkit("check", "--json", hol / "core.elf", hol / "equality.elf", "-", input=corrupted)
    report = json.loads(result.stdout)
    assert result.returncode == 1
    assert [each["phase"] for each in report["diagnostics"]] == ["types"]
    assert theorem not in [constant["name"] for constant in report["constants"]]


def test_congr_cannot_move_an_equation_to_another_type(lfkit, hol):
    text = """
        %abbrev first = [t] lam [x:tm t] lam [y:tm t] x.
        %abbrev second = [t] lam [x:tm t] lam [y:tm t] y.
        moved : pf (eq (first intty) (second intty) imp eq (first TYPE) (second TYPE))
          = imp_i [q] congr ([z] eq z (second TYPE)) q refl."""
    assert lfkit("check", hol / "core.elf", "-", input=text.replace("TYPE", "intty")).returncode == 0
    assert lfkit("check", hol / "core.elf", "-", input=text.replace("TYPE", "form")).returncode == 1
