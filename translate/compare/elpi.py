"""Elpi as a judge. One process answers every question; if it stops, another goes on with the next."""

from __future__ import annotations

import contextlib
import os
import queue
import re
import shutil
import subprocess
import sys
import tempfile
import threading
from collections.abc import Generator, Iterator
from pathlib import Path
from typing import IO, Final

from lf.cli.exits import UsageError
from translate.compare.judges import REJECT, UNDECIDED, Ruling

DEFAULT_SECONDS: Final = 60
# Elpi's type checker is a λProlog program, and slow. Our engine has checked the types in any case.
TYPE_CHECKED_LENGTH: Final = 256_000
_LOADING_FACTOR: Final = 30
_MAX_RUNS: Final = 20
_STACK_BYTES: Final = 4 << 30
_NUMBERS_PER_CLAUSE: Final = 200

# These names have a `.`, which no translated name has. Backtracking frees what each question used.
_DRIVER: Final = """
type compare.verdict int -> string -> o.
compare.verdict N "accept" :- not (not (checks N)), !.
compare.verdict _ "reject".
type compare.ask list int -> o.
compare.ask [N | _] :-
  gettimeofday Start, compare.verdict N Verdict, gettimeofday End,
  Micros is truncate ((End - Start) * 1000000.0), print "ruling" Verdict Micros, fail.
compare.ask [_ | Rest] :- compare.ask Rest.
type compare.all list string -> o.
compare.all _ :- print "loaded", fail.
"""
_NOISE: Final = re.compile(r"\w+ time: |Called from |Raised at |Re-raised at ")
_RULING: Final = re.compile(r"ruling (accept|reject) (-?\d+)\s*")


def find_elpi() -> str:
    command = shutil.which(os.environ.get("ELPI") or "elpi")
    if command is None:
        raise UsageError(
            "--elpi needs Elpi: install it (Debian's package is `elpi`), or set ELPI to its path"
        )
    return command


def ask_elpi(command: str, text: str, numbers: list[int], seconds: int = DEFAULT_SECONDS) -> Iterator[Ruling]:
    """A ruling on `checks N` for each number. Each question has `seconds`."""
    done = 0
    with tempfile.TemporaryDirectory(prefix="lfkit-") as folder:
        path = Path(folder, "program.elpi")
        last = Ruling(UNDECIDED)
        for run in range(_MAX_RUNS):
            if done == len(numbers):
                return
            path.write_text(text + _questions(numbers[done:]), encoding="utf-8")
            options = ["-no-tc"] if run or len(text) > TYPE_CHECKED_LENGTH else []
            count, loaded, last = yield from _run([command, *options], path, len(numbers) - done, seconds)
            done += count
            if not loaded:
                break
            if done < len(numbers):
                done += 1
                yield last
                last = Ruling(UNDECIDED, note=f"not asked, after Elpi had stopped {_MAX_RUNS} times")
        yield from (last for _ in numbers[done:])


def _questions(numbers: list[int]) -> str:
    parts = (numbers[at : at + _NUMBERS_PER_CLAUSE] for at in range(0, len(numbers), _NUMBERS_PER_CLAUSE))
    return _DRIVER + "".join(f"compare.all _ :- compare.ask {part}.\n" for part in parts) + "compare.all _.\n"


def _run(
    command: list[str], path: Path, wanted: int, seconds: int
) -> Generator[Ruling, None, tuple[int, bool, Ruling]]:
    """Returns the number of rulings, whether the program loaded, and why there were no more."""
    count, loaded = 0, False
    lines: queue.SimpleQueue[str | None] = queue.SimpleQueue()
    said: list[str] = []
    process = _start([*command, "-exec", "compare.all", path.name], path.parent)
    threading.Thread(target=_forward, args=(process.stdout, lines), daemon=True).start()
    try:
        while count < wanted:
            allowed = min(seconds if loaded else seconds * _LOADING_FACTOR, threading.TIMEOUT_MAX)
            try:
                line = lines.get(timeout=allowed)
            except queue.Empty:
                return count, loaded, Ruling(UNDECIDED, allowed, f"Elpi gave no answer in {allowed} s")
            if line is None:
                break
            if ruling := _RULING.fullmatch(line):
                count += 1
                yield Ruling(ruling[1], max(int(ruling[2]), 0) / 1e6)
            elif line.strip() == "loaded":
                loaded, said = True, []
            elif line.strip() and not _NOISE.match(line):
                said = [*said[-5:], line.strip()[:200]]
    finally:
        process.kill()
        process.wait()
    message = " ".join(said) or f"exit status {process.returncode}"
    if not loaded and re.search("type error|syntax|expect|lexing", message, re.IGNORECASE):
        return count, loaded, Ruling(REJECT, note=f"the program does not load: {message}")
    return count, loaded, Ruling(UNDECIDED, note=f"Elpi stopped: {message}")


def _forward(stream: IO[str], lines: queue.SimpleQueue[str | None]) -> None:
    with stream:
        for line in stream:
            lines.put(line)
    lines.put(None)


def _start(command: list[str], folder: Path) -> subprocess.Popen[str]:
    try:
        with _large_stack():
            return subprocess.Popen(
                [os.path.abspath(command[0]), *command[1:]],
                cwd=folder,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                encoding="utf-8",
                errors="replace",
            )
    except OSError as error:
        raise UsageError(f"cannot run {command[0]}: {error.strerror}") from None


@contextlib.contextmanager
def _large_stack() -> Iterator[None]:
    """Elpi recurses over terms and over the list of clauses, on the stack that it inherits."""
    if sys.platform == "win32":
        yield
        return
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_STACK)
    wanted = _STACK_BYTES if hard == resource.RLIM_INFINITY else min(hard, _STACK_BYTES)
    with contextlib.suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_STACK, (wanted, hard))
    try:
        yield
    finally:
        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_STACK, (soft, hard))
