"""Timing whole processes, for the benchmarks."""

import os
import resource
import subprocess
import sys
import tempfile
import time
from typing import NamedTuple

LFKIT = [sys.executable, "-P", "-m", "lf"]


class Run(NamedTuple):
    wall: float
    cpu: float
    megabytes: float  # the peak of the largest process


def _whole_stack():
    most = resource.getrlimit(resource.RLIMIT_STACK)[1]
    resource.setrlimit(resource.RLIMIT_STACK, (most, most))


def measure(command, script="", cache="off", whole_stack=False, status=0):
    """Run a command that must exit with the status, with the script as its input."""
    with tempfile.TemporaryFile("w+") as given, tempfile.TemporaryFile("w+", errors="replace") as said:
        given.write(script)
        given.seek(0)
        start = time.perf_counter()
        process = subprocess.Popen(
            [str(word) for word in command],
            stdin=given,
            stdout=said,
            stderr=said,
            env={**os.environ, "LFKIT_CACHE": str(cache)},
            preexec_fn=_whole_stack if whole_stack else None,
        )
        _, ending, usage = os.wait4(process.pid, 0)
        wall = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(ending)
        said.seek(0)
        output = said.read()
    if process.returncode != status or "%% ABORT %%" in output:
        sys.exit(f"{' '.join(map(str, command))} failed:\n{output[-2000:]}")
    return Run(wall, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def measure_twelf(path):
    """Twelf's whole run on a file or a configuration, printing nothing."""
    server = os.environ.get("TWELF_SERVER") or sys.exit("set TWELF_SERVER to Twelf's twelf-server")
    load = "make" if str(path).endswith(".cfg") else "loadFile"
    return measure([server], f"set chatter 0\n{load} {path}\nquit\n")


def best(runs):
    return Run(*map(min, zip(*runs, strict=True)))
