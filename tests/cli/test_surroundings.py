"""The command in odd surroundings: closed streams, other locales, no docstrings, a failing system."""

import json
import os
import subprocess
import sys

import pytest

from lf.cli.main import _all_commands

NAT = "nat : type.  z : nat.  é : nat.  p : nat -> type.  - : p é.\n"
ASCII = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}


@pytest.fixture
def run(lfkit, tmp_path):
    (tmp_path / "a.elf").write_text(NAT, encoding="utf-8")
    (tmp_path / "bad.elf").write_text("a : missing.\n")

    def run_it(*arguments, closed=(), **options):
        return lfkit(*arguments, cwd=tmp_path, preexec_fn=lambda: list(map(os.close, closed)), **options)

    return run_it


@pytest.mark.parametrize("closed", [[0], [1], [2], [0, 1, 2]], ids=str)
@pytest.mark.parametrize("command", ["check", "print", "prove", "query", "translate", "certify -o a.cert"])
def test_a_closed_stream_changes_no_verdict(run, command, closed):
    result = run(*command.split(), "a.elf", closed=closed)
    assert result.returncode == 0 and "Traceback" not in result.stderr


def test_errors_do_not_move_to_standard_output(run):
    result = run("check", "bad.elf", closed=[2])
    assert result.returncode == 1 and "missing" not in result.stdout


@pytest.mark.parametrize("command", ["check -", "verify -", "lsp"])
def test_a_closed_input_is_not_taken_for_an_empty_one(run, command):
    result = run(*command.split(), closed=[0])
    assert result.returncode == 2 and result.stderr.startswith("lfkit: error: cannot read")


def test_the_server_ends_at_a_closed_input(run):
    result = run("server", closed=[0], timeout=60)
    assert (result.returncode, result.stderr) == (0, "")


def test_a_configuration_may_name_any_file_in_any_locale(run, tmp_path):
    (tmp_path / "sources.cfg").write_text("théorème.elf\n", encoding="utf-8")
    missing = run("check", env=ASCII)
    assert missing.returncode == 2 and missing.stderr.startswith("lfkit: error:")
    (tmp_path / "a.elf").rename(tmp_path / "théorème.elf")
    assert run("check", env=ASCII).returncode == 0
    assert "nat : type." in run("server", input="loadFile théorème.elf\n", env=ASCII).stdout


@pytest.mark.parametrize("env", [ASCII, {"PYTHONIOENCODING": "cp1252"}], ids=["ascii", "cp1252"])
@pytest.mark.parametrize("goal", ["p é.\n", "\ufeffp é.\r\n"], ids=["plain", "as on Windows"])
def test_piped_goals_are_utf_8(run, env, goal):
    result = run("query", "a.elf", input=goal, env=env)
    assert result.stderr == "" and "Solving" in result.stdout and "No solution" not in result.stdout


def test_help_needs_no_docstrings(run):
    assert run("--help", env={"PYTHONOPTIMIZE": "2"}).stdout == run("--help").stdout


@pytest.mark.parametrize(
    ("error", "message"),
    [
        ("OSError(24, 'Too many open files')", "a call to the system failed: Too many open files"),
        ("PermissionError(13, 'Permission denied', 'elpi')", "elpi: Permission denied"),
    ],
)
def test_only_a_failure_to_write_is_called_one(error, message):
    script = f"""
from lf.cli import check, main
def fail(_): raise {error}
check.main = fail
main.main(["check"])
"""
    result = subprocess.run([sys.executable, "-P", "-c", script], capture_output=True, text=True)
    assert (result.returncode, result.stderr) == (2, f"lfkit: error: {message}\n")


def test_a_current_folder_that_has_gone(lfkit, tmp_path):
    (tmp_path / "gone").mkdir()
    result = lfkit("check", "a.elf", cwd=tmp_path / "gone", preexec_fn=(tmp_path / "gone").rmdir)
    assert result.returncode == 2 and "cannot write" not in result.stderr


def test_a_small_standard_input_takes_little_memory(lfkit):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (450 << 20, 450 << 20))

    resource = pytest.importorskip("resource")
    assert lfkit("check", "-", input=NAT, preexec_fn=cap).returncode == 0


def test_help_lists_each_command_once_under_a_task(lfkit):
    groups = [group.splitlines() for group in lfkit("--help").stdout.split("\n\n")[1:-1]]
    listed = {group[0]: [row.split()[0] for row in group[1:]] for group in groups}
    assert listed["Write and prove:"][:3] == ["check", "test", "prove"] and "Other:" not in listed
    assert sorted(name for names in listed.values() for name in names) == sorted(_all_commands())


def test_the_extension_has_the_version_of_the_command(lfkit, checkout):
    for name in ("package.json", "package-lock.json"):
        version = json.loads((checkout / "lf/editor/vscode" / name).read_text("utf-8"))["version"]
        assert lfkit("--version").stdout.startswith(f"lfkit {version} ")
