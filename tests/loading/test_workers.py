"""What happens to worker processes, and when something happens to them."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="finds the workers through /proc")

# Each query keeps one process busy for several seconds.
SLOW = "loop : type.  t : type.  a : t.  b : t.  p : t -> type.  p/a : p a.  p/b : p b.\n"
SLOW += "- : loop" + "".join(f" <- p X{n}" for n in range(40)) + " <- t <- p a <- q.\n"
SLOW = "q : type.\n" + SLOW + "%query 0 * loop.\n" * 2 + "% padding\n" * 20_000


def children(pid):
    tasks = Path(f"/proc/{pid}/task").iterdir()
    return [int(child) for task in tasks for child in (task / "children").read_text().split()]


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


def wait_for(condition):
    for _ in range(1200):
        if result := condition():
            return result
        time.sleep(0.025)
    raise AssertionError("waited in vain")


@pytest.fixture
def start(lfkit_command, tmp_path):
    (tmp_path / "slow.elf").write_text(SLOW)
    started = []

    def run(seconds, program=lfkit_command):
        command = [
            *program,
            "check",
            "--jobs",
            "2",
            "--time-limit",
            str(seconds),
            tmp_path / "slow.elf",
        ]
        started.append(subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True))
        return started[0], wait_for(lambda: children(started[0].pid))[0]

    yield run
    started[0].kill()
    started[0].communicate()


def test_a_worker_that_dies_is_an_error(start):
    process, worker = start(1)
    os.kill(worker, signal.SIGKILL)
    _, errors = process.communicate(timeout=60)
    assert process.returncode == 1
    assert "[worker-died]" in errors


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_no_worker_outlives_the_command(start, how):
    process, worker = start(300)
    process.send_signal(how)
    assert process.wait(timeout=60) == -how
    assert wait_for(lambda: not is_running(worker))


def test_a_worker_ends_where_sigio_is_ignored_by_default(start):
    as_on_macos = """
import signal
handle = signal.signal
signal.signal = lambda number, how: handle(number, signal.SIG_IGN if number == signal.SIGIO else how)
from lf.parallel import processes
receive = processes.Channel.receive
def busy(channel, first=__import__("os").getpid()):
    while __import__("os").getpid() != first:
        pass
    return receive(channel)
processes.Channel.receive = busy
from lf.cli.main import main
main()
"""
    process, worker = start(300, [sys.executable, "-P", "-c", as_on_macos])
    try:
        wait_for(lambda: int(Path(f"/proc/{worker}/stat").read_text().split()[13]) > 20)  # it is at work
        process.kill()
        assert wait_for(lambda: not is_running(worker))
    finally:
        if is_running(worker):
            os.kill(worker, signal.SIGKILL)
