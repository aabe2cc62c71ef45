"""What an installed lfkit must do. cibuildwheel runs this file on each wheel."""

import os
import subprocess
import sys
from importlib.metadata import metadata

import pytest

from translate.pack.shipped import shipped


def test_a_wheel_is_compiled(lfkit):
    if os.environ.get("LFKIT_BUILD") != "compiled":
        pytest.skip("a compiled build was not asked for")
    assert "compiled with mypyc" in lfkit("--version").stdout


def test_both_checkers_accept_the_signatures_that_come_with_it(lfkit):
    assert lfkit("check", shipped("tutorial") / "safety.elf").returncode == 0
    assert lfkit("compare", "--mutants", "5", shipped("hol") / "sources.cfg").returncode == 0


def test_the_licence_is_declared():
    assert metadata("lfkit")["License-Expression"] == "BSD-2-Clause"


def test_modules_in_the_current_folder_do_not_hide_ours(tmp_path):
    for name in ("translate", "argparse"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit('a stray module was imported')")
    (tmp_path / "a.elf").write_text("thing : type.")
    command = [sys.executable, "-m", "lf", "translate", "a.elf"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8")
    assert (result.returncode, result.stderr) == (0, "")
    assert "thing" in result.stdout
