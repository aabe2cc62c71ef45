"""What an installed lfkit must do. cibuildwheel runs this file on each wheel, with pytest alone."""

import os
import subprocess
import sys
from importlib.metadata import metadata

import pytest

from translate.pack.shipped import shipped


def output_of(folder, *arguments):
    command = [sys.executable, "-m", "lf", *map(str, arguments)]
    result = subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8")
    assert (result.returncode, result.stderr) == (0, "")
    return result.stdout


def test_a_wheel_is_compiled(tmp_path):
    if os.environ.get("LFKIT_BUILD") != "compiled":
        pytest.skip("a compiled build was not asked for")
    assert "compiled with mypyc" in output_of(tmp_path, "--version")


def test_both_checkers_accept_the_signatures_that_come_with_it(tmp_path):
    assert output_of(tmp_path, "check", "--no-cache", shipped("tutorial") / "safety.elf").startswith("ok")
    assert " 0 disagree" in output_of(tmp_path, "compare", "--mutants", "5", shipped("hol"))


def test_the_standard_library_is_read_from_anywhere(tmp_path):
    (tmp_path / "own.elf").write_text('%read "std/nat.elf".  one : nat = s z.')
    assert output_of(tmp_path, "check", "--no-cache", "own.elf").startswith("ok")


@pytest.mark.parametrize("format", ["html", "latex"])
def test_the_templates_of_doc_come_with_it(tmp_path, format):
    tutorial = shipped("tutorial") / "safety.elf"
    assert "is proved" in output_of(tmp_path, "doc", "--format", format, "-o", "out", tutorial)


def test_the_licence_is_declared():
    assert metadata("lfkit")["License-Expression"] == "BSD-2-Clause"


def test_modules_in_the_current_folder_do_not_hide_ours(tmp_path):
    for name in ("translate", "argparse"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit('a stray module was imported')")
    (tmp_path / "a.elf").write_text("thing : type.")
    assert "thing" in output_of(tmp_path, "translate", "a.elf")
