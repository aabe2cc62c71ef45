"""Runs the `lfkit` command in this process. Only the command gives statuses in every release."""

import contextlib
import io
import json
import os
import traceback
from pathlib import Path
from typing import NamedTuple
from unittest import mock

import lf.checking
from lf.cli.main import run
from oracle.reading import text_of

# Enough for the theorems that are generated, and soon spent on a false one.
PROVER_STEPS = 1500


class Crash(Exception):
    """The command ended in a traceback, or in no report."""


class Result(NamedTuple):
    code: int
    output: str
    errors: str


class Report(NamedTuple):
    """The exit code of `check --json`, and its fields."""

    code: int
    constants: list
    diagnostics: list
    theorems: list

    @property
    def certified(self):
        return [row for row in self.theorems if row["status"] == "certified"]


class Command:
    """Keeps its files, and the cache, in `folder`. A hang leaves its input there, as `input.elf`."""

    def __init__(self, folder):
        self._source, self._certificate = Path(folder, "input.elf"), Path(folder, "input.cert")
        self._cache = Path(folder, "cache").absolute()

    def check(self, statements, unsafe, jobs=1, cached=False):
        flags = ["--json", f"--jobs={jobs}", *["--no-cache"] * (not cached)]
        with (
            mock.patch.object(lf.checking, "CHARACTERS_PER_JOB", 1),  # else a small input gets one process
            mock.patch.dict(os.environ, LFKIT_CACHE=str(self._cache)),
        ):
            result = self._load("check", statements, unsafe, flags)
        if not result.output.startswith("{"):
            raise Crash(f"exit {result.code} with no report: {result.errors}")
        fields = json.loads(result.output)
        return Report(result.code, *(fields[name] for name in Report._fields[1:]))

    def certify(self, statements, unsafe):
        """The results of `certify`, and of `verify` on its file."""
        self._certificate.unlink(missing_ok=True)
        written = self._load("certify", statements, unsafe, ["-o", str(self._certificate)])
        return written, _run(["verify", str(self._certificate)])

    def clear_cache(self):
        for entry in self._cache.glob("*"):
            entry.unlink()

    def _load(self, name, statements, unsafe, flags):
        self._source.write_text(text_of(statements), encoding="utf-8")
        flags = [*flags, *["--unsafe"] * unsafe, f"--step-limit={PROVER_STEPS}"]
        return _run([name, *flags, str(self._source)])


def _run(arguments):
    output, errors = io.StringIO(), io.StringIO()
    try:
        with contextlib.redirect_stdout(output), contextlib.redirect_stderr(errors):
            code = run(arguments)
    except Exception as error:
        place = traceback.extract_tb(error.__traceback__)[-1]
        raise Crash(f"{type(error).__name__} in {Path(place.filename).name}, {place.name}") from error
    return Result(code, output.getvalue(), errors.getvalue())
