"""The contract of `lfkit check`: exit codes, output and flags."""

import json
import os
import pty
import subprocess

import pytest

from lf.cli import progress

NAT = "nat : type.  z : nat.  s : nat -> nat.\nle : nat -> nat -> type.\nle/z : le z N.\n"


def test_a_good_file(lfkit):
    result = lfkit("check", "-", input=NAT)
    assert (result.returncode, result.stdout, result.stderr) == (0, "ok: 5 constants in 1 file\n", "")


def test_an_error_shows_its_place_and_the_difference(lfkit):
    result = lfkit("check", "-", input=NAT + "bad : le (s z) z = le/z.\n")
    assert result.returncode == 1
    assert result.stderr == (
        "<stdin>:4:20: error: type mismatch [type-mismatch]\n"
        "  4 | bad : le (s z) z = le/z.\n"
        "    |                    ^^^^\n"
        "  expected: le (s z) z\n"
        "  found:    le z X1\n"
        "  They differ in `s z` and `z`.\n"
    )


def test_json_is_one_object_also_on_rejection(lfkit):
    result = lfkit("check", "--json", "-", input=NAT + "é : nta.")
    report = json.loads(result.stdout)
    assert (result.returncode, report["status"]) == (1, "error")
    assert report["constants"][-1] == {"name": "le/z", "implicit": 1}
    [fault] = report["diagnostics"]
    assert fault.pop("message").startswith("`nta` is not declared")
    place = {"file": "<stdin>", "line": 4, "column": 5, "end_line": 4, "end_column": 8}
    assert fault == {"severity": "error", "phase": "types", "code": "undeclared", **place}


def test_what_is_not_checked_is_undecided_unless_skipped_on_request(lfkit):
    text = NAT + "%theorem t : forall {N:nat} exists {D:le N z} true.\n%prove 2 {} (t _ _).\n"
    assert lfkit("check", "-", input=text).returncode == 3
    skipped = lfkit("check", "--only", "types", "-", input=text)
    assert skipped.returncode == 0
    assert "1 directive skipped" in skipped.stdout


def test_the_summary_names_what_was_trusted(lfkit):
    text = NAT + "%mode le +M +N.\n%worlds () (le _ _).\n%trustme %total {} (le _ _).\n"
    assert lfkit("check", "-", input=text).returncode == 1
    result = lfkit("check", "--unsafe", "-", input=text)
    assert result.returncode == 0
    assert "trusted without proof: <stdin>:6:1: %trustme %total {} (le _ _)." in result.stdout


@pytest.mark.parametrize(
    "arguments", [[], ["chek"], ["check"], ["check", "--jobs", "0", "-"], ["check", "no.elf"]]
)
def test_wrong_usage(lfkit, arguments):
    result = lfkit(*arguments)
    assert result.returncode == 2
    assert result.stderr and "Traceback" not in result.stderr


def test_the_version_names_the_build(lfkit):
    assert any(build in lfkit("--version").stdout for build in ("compiled with mypyc", "plain Python"))


def test_the_cache_is_used_unless_turned_off(lfkit, tmp_path):
    (tmp_path / "nat.elf").write_text(NAT)
    on = {"LFKIT_CACHE": "", "XDG_CACHE_HOME": str(tmp_path)}
    assert "reused" not in lfkit("check", tmp_path / "nat.elf", env=on).stdout
    assert "5 of 5 checks reused" in lfkit("check", tmp_path / "nat.elf", env=on).stdout
    assert "reused" not in lfkit("check", "--no-cache", tmp_path / "nat.elf", env=on).stdout
    assert "reused" not in lfkit("check", tmp_path / "nat.elf", env={**on, "LFKIT_CACHE": "off"}).stdout


@pytest.mark.parametrize("config", ["sources.cfg", "SOURCES.CFG"])
def test_watch_checks_again_after_a_change(lfkit_command, tmp_path, config):
    (tmp_path / config).write_text("nat.elf\n")
    (tmp_path / "nat.elf").write_text(NAT)
    command = [*lfkit_command, "check", "--watch", tmp_path / config]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as process:
        try:
            assert process.stdout.readline().startswith("ok")
            (tmp_path / "next").write_text(NAT + "bad : z.")
            os.replace(tmp_path / "next", tmp_path / "nat.elf")
            assert process.stdout.readline().startswith("1 error")
        finally:
            process.kill()


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_a_full_disk_is_an_error(lfkit_command):
    with open("/dev/full", "w") as full:
        result = subprocess.run(
            [*lfkit_command, "print", "-"], input=NAT, stdout=full, stderr=subprocess.PIPE, text=True
        )
    assert result.returncode == 2
    assert result.stderr == "lfkit: error: cannot write the output: No space left on device\n"


def test_a_closed_pipe_is_an_error(lfkit_command):
    reader, writer = os.pipe()
    os.close(reader)
    result = subprocess.run(
        [*lfkit_command, "check", "-"], input=NAT, stdout=writer, stderr=subprocess.PIPE, text=True
    )
    os.close(writer)
    assert (result.returncode, result.stderr) == (2, "lfkit: error: cannot write the output: Broken pipe\n")


def test_control_characters_do_not_reach_the_terminal(lfkit):
    result = lfkit("check", "-", input="a : b\u202e. % \x1b[2J\n")
    assert "\\u202e" in result.stderr and "\\x1b[2J" in result.stderr
    assert "\u202e" not in result.stderr and "\x1b" not in result.stderr


def test_the_progress_bar_appears_only_after_its_delay(monkeypatch):
    controller, terminal = pty.openpty()
    os.set_blocking(controller, False)
    monkeypatch.setenv("TERM", "xterm")
    with open(terminal, "w") as stream:
        monkeypatch.setattr("sys.stderr", stream)
        monkeypatch.setattr(progress, "_DELAY", 3600)
        with progress.Bar(10) as bar:
            bar.show("checking", 5)
        with pytest.raises(BlockingIOError):
            os.read(controller, 1)
        monkeypatch.setattr(progress, "_DELAY", 0)
        with progress.Bar(10) as bar:
            bar.show("checking", 5)
        os.set_blocking(controller, True)
        seen = b""
        while b"50%" not in seen:
            seen += os.read(controller, 1 << 16)
    os.close(controller)
    assert b"checking" in seen
