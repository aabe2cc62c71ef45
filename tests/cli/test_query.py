"""lfkit query"""

import os
import signal
import subprocess
import sys

import pytest

PROGRAM = """
nat : type.  z : nat.  s : nat -> nat.
plus : nat -> nat -> nat -> type.
plus/z : plus z N N.
plus/s : plus (s M) N (s P) <- plus M N P.
once : nat -> type.  - : once z.  - : once (s z).  %deterministic once.
loop : type.  - : loop <- loop.  %tabled loop.
%query 1 * loop.
"""


@pytest.fixture
def path(tmp_path):
    (tmp_path / "plus.elf").write_text(PROGRAM)
    return tmp_path / "plus.elf"


def test_the_first_answer(lfkit, path):
    run = lfkit("query", path, "-e", "D : plus (s z) X (s (s z))")
    assert (run.returncode, run.stdout, run.stderr) == (0, "X = s z.\nD = plus/s plus/z.\n", "")


@pytest.mark.parametrize("count, shown, exhausted", [("2", 2, False), ("9", 3, True), ("all", 3, True)])
def test_several_answers(lfkit, path, count, shown, exhausted):
    run = lfkit("query", path, "-e", "plus X Y (s (s z)).", "--solutions", count)
    assert (run.returncode, run.stdout.count("X = ")) == (0, shown)
    assert run.stdout.endswith("No more solutions\n") == exhausted


@pytest.mark.parametrize(
    "arguments, status, text",
    [
        (["-e", "plus (s z) X z"], 1, "No solution"),
        (["-e", "plus z zero z"], 1, "<query>:1:8: error: `zero` is not declared"),
        (["-e", "plus z ("], 1, "<query>:1:"),
        (["-e", ""], 1, "<query>:1:1: error"),
        (["-e", "plus z (F z) z"], 3, "F z = z.\nThis answer is conditional"),
        (["-e", "loop", "--step-limit", "100"], 3, "The goal that was running: loop"),
        (["-e", "loop", "--time-limit", "0.1"], 3, "more than 0.1 s"),
        (["-e", "loop", "--tabled"], 1, "No solution"),
        (["-e", "once X", "--solutions", "2"], 0, "X = z.\nNo more solutions"),
        (["-e", "loop", "--step-limit", "0"], 2, "above 0"),
        (["-e", "loop", "--solutions", "-1"], 2, "above 0"),
        (["-"], 2, "use -e"),
    ],
)
def test_outcomes(lfkit, path, arguments, status, text):
    run = lfkit("query", path, *arguments)
    assert run.returncode == status and text in run.stdout + run.stderr


def test_a_rejected_signature_is_not_run(lfkit):
    run = lfkit("query", "-", "-e", "a", input="a : type. x : a. y : b.")
    assert (run.returncode, run.stdout) == (1, "")


def test_a_conversation(lfkit, path):
    run = lfkit("query", path, input="% a comment\nplus X\n Y (s z).\ny\n;\nnonsense.\nonce X.\nq\nonce Y.\n")
    assert run.returncode == 0 and "`nonsense` is not declared" in run.stderr
    assert run.stdout == (
        "?- ?-    Solving...\nY = s z;\nX = z.\nMore? Y = z;\nX = s z.\nMore? No more solutions\n"
        "?- ?- Solving...\nX = z.\nMore? "
    )


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_stops_the_search_and_keeps_the_signature(lfkit_command, path):
    pipes = dict.fromkeys(("stdin", "stdout"), subprocess.PIPE)
    with subprocess.Popen([*lfkit_command, "query", path], text=True, **pipes) as process:
        process.stdin.write("loop.\n")
        process.stdin.flush()
        assert "Solving" in process.stdout.readline()
        process.send_signal(signal.SIGINT)
        assert process.stdout.readline() == "Interrupted. The goal that was running: loop\n"
        assert "X = z." in process.communicate("once X.\n", timeout=60)[0]
    assert process.returncode == 0


def test_goals_typed_at_a_terminal_are_remembered(lfkit_command, path, tmp_path):
    pytest.importorskip("readline")
    terminal, device = pytest.importorskip("pty").openpty()
    environment = {**os.environ, "XDG_STATE_HOME": str(tmp_path)}
    with subprocess.Popen(
        [*lfkit_command, "query", path], stdin=device, stdout=device, env=environment
    ) as process:
        for prompt, reply in ((b"?- ", b"once X.\n"), (b"More? ", b"q\n")):
            shown = b""
            while prompt not in shown:
                shown += os.read(terminal, 1000)
            os.write(terminal, reply)
    os.close(terminal)
    os.close(device)
    assert process.returncode == 0
    assert "once" in (tmp_path / "lfkit/history").read_text()
