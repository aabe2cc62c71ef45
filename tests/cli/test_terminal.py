"""What a person at a terminal sees and types."""

import os
import re
import select
import signal
import subprocess

import pytest

pty = pytest.importorskip("pty")


class Terminal:
    def __init__(self, command, folder, env):
        self._screen, device = pty.openpty()
        env = {
            **os.environ,
            "TERM": "xterm",
            "NO_COLOR": "",
            "HOME": str(folder),
            "XDG_STATE_HOME": "",
            **env,
        }
        self.process = subprocess.Popen(
            command, cwd=folder, env=env, stdin=device, stdout=device, stderr=device
        )
        os.close(device)
        self._unread = ""

    def until(self, text):
        while text not in self._unread:
            assert select.select([self._screen], [], [], 120)[0], self._unread
            self._unread += os.read(self._screen, 4096).decode()
        shown, _, self._unread = self._unread.partition(text)
        return shown + text

    def type(self, text):
        os.write(self._screen, text.encode())

    def close(self):
        self.process.kill()
        self.process.wait()
        os.close(self._screen)


@pytest.fixture
def start(lfkit_command, tmp_path):
    (tmp_path / "a.elf").write_text("nat : type.  z : nat.  p : nat -> type.  - : p z.\n")
    (tmp_path / "bad.elf").write_text("a : missing.\n")
    terminals = []

    def run(*arguments, **env):
        terminals.append(Terminal([*lfkit_command, *arguments], tmp_path, env))
        return terminals[-1]

    yield run
    for terminal in terminals:
        terminal.close()


def test_colour_adds_nothing_but_colour(start, lfkit, tmp_path):
    shown = start("check", "bad.elf").until("1 file")
    assert "\x1b[1;31m^^^^^^^\x1b[0m" in shown and "\x1b[1;31m1 error\x1b[0m" in shown
    piped = lfkit("check", "bad.elf", cwd=tmp_path)
    assert (piped.stderr + piped.stdout).startswith(re.sub(r"\x1b\[[\d;]*m|\r", "", shown))


@pytest.mark.parametrize("env", [{"NO_COLOR": "1"}, {"TERM": "dumb"}])
def test_colour_can_be_declined(start, env):
    assert "\x1b" not in start("check", "bad.elf", **env).until("1 file")


def test_watching_clears_the_screen(start, tmp_path):
    terminal = start("check", "--watch", "bad.elf", NO_COLOR="1")
    terminal.until("waiting for changes (Ctrl-C stops)\r\n")
    (tmp_path / "mended").write_text("a : type.\n")
    (tmp_path / "mended").replace(tmp_path / "bad.elf")
    assert terminal.until("1 file").startswith("\x1b[H\x1b[2Jok")


def test_query_has_a_banner_help_and_quit(start, tmp_path):
    terminal = start("query", "a.elf", XDG_STATE_HOME="relative")
    assert "`help`" in terminal.until("?- ")
    terminal.type("help\n")
    terminal.until("Ctrl-D")
    terminal.until("?- ")
    terminal.type("quit.\n")
    assert terminal.process.wait(120) == 0
    assert not (tmp_path / "relative").exists()


def test_ctrl_c_drops_an_unfinished_goal(start):
    terminal = start("query", "a.elf")
    terminal.until("?- ")
    terminal.type("p (\n")
    terminal.until("\n   ")
    terminal.type("half a line")
    terminal.until("half a line")
    terminal.process.send_signal(signal.SIGINT)
    terminal.until("?- ")
    terminal.type("p X.\n")
    assert "X = z." in terminal.until("More? ")


def test_a_declared_word_with_a_full_stop_is_a_goal(lfkit, tmp_path):
    (tmp_path / "a.elf").write_text("quit : type.\n")
    run = lfkit("query", tmp_path / "a.elf", input="quit.\nquit\nquit.\n")
    assert (run.returncode, run.stdout.count("No solution")) == (0, 1)


def test_watching_sees_a_change_of_the_same_size_and_time(start, tmp_path):
    file = tmp_path / "a.elf"
    terminal = start("check", "--watch", "a.elf", NO_COLOR="1")
    terminal.until("waiting for changes")
    old = file.stat()
    with file.open("r+") as text:
        text.write("tan")
    os.utime(file, ns=(old.st_atime_ns, old.st_mtime_ns))
    assert "[undeclared]" in terminal.until("waiting for changes")
