"""Elpi, 1.16 or later."""

from __future__ import annotations

import os
import re
import shutil
from functools import cached_property
from pathlib import Path
from typing import Final

from lf.usage import UsageError
from translate.encode.dialects import ELPI
from translate.encode.listing import Listing, Part
from translate.engines.engine import Limits
from translate.engines.outside import Outside, in_lists
from translate.engines.process import Silence

# Elpi 1's type checker is a λProlog program, and slow. Our engine has checked the types in any case.
TYPE_CHECKED_LENGTH: Final = 256_000
_PROGRAM: Final = "program.elpi"
_QUESTIONS: Final = "questions.elpi"

# These names have a `.`, which no translated name has. Backtracking frees what each question used.
_JUDGING: Final = """\
type compare.verdict int -> string -> o.
compare.verdict N "accept" :- not (not (checks N)), !.
compare.verdict _ "reject".
type compare.ask list int -> o.
compare.ask [N | _] :-
  gettimeofday Start, compare.verdict N Verdict, gettimeofday End,
  Micros is truncate ((End - Start) * 1000000.0), print "ruling" Verdict Micros, fail.
compare.ask [_ | Rest] :- compare.ask Rest.
"""
# Elpi 1 gives the place of every ill-typed clause, and later versions that of the first.
_TYPE_ERROR: Final = re.compile(r'", line (\d+), [^\n]*\s(?:Error|Typechecker):')


class Elpi(Outside):
    key = "elpi"
    title = "Elpi"
    dialect = ELPI.without_overloading()
    refusal = re.compile("type error|typechecker|syntax|expect|lexing", re.IGNORECASE)

    @classmethod
    def find(cls, limits: Limits) -> Elpi:
        command = shutil.which(os.environ.get("ELPI") or "elpi")
        if command is None:
            raise UsageError(
                "this needs Elpi: install it (Debian's package is `elpi`), or set ELPI to its path"
            )
        return Elpi(command, limits)

    @cached_property
    def _without_types(self) -> list[str]:
        """The option that turns the type checker off, in the versions that have one."""
        with self.scratch() as folder:
            try:
                return ["-no-tc"] * ("-no-tc" in self.output([self.command, "-help"], folder)[1])
            except Silence:
                return []

    def version_command(self) -> list[str]:
        return [self.command, "-version"]

    def install(self, program: Listing, folder: Path) -> None:
        (folder / _PROGRAM).write_text(program.text(""), encoding="utf-8")

    def judging_clauses(self) -> list[Part]:
        return [Part("", "", _JUDGING)]

    def judging_command(self, folder: Path, numbers: list[int], run: int) -> list[str]:
        is_checked = run == 0 and (folder / _PROGRAM).stat().st_size <= TYPE_CHECKED_LENGTH
        goals = ['print "loaded", fail', *(f"compare.ask {part}" for part in in_lists(numbers)), "true"]
        return self._running(goals, folder, [] if is_checked else self._without_types)

    def searching_command(self, folder: Path, number: int) -> list[str]:
        options = [*self._without_types, "-delay-problems-outside-pattern-fragment"]
        return self._running([f"lfkit@search {number}"], folder, options)

    def ill_typed_lines(self, program: Listing) -> set[int]:
        with self.scratch() as folder:
            self.install(program, folder)
            try:
                _, said = self.output(self._running(["true"], folder, []), folder)
            except Silence:
                return set()
        return {int(line) for line in _TYPE_ERROR.findall(said)}

    def _running(self, goals: list[str], folder: Path, options: list[str]) -> list[str]:
        """A command that tries the goals in turn. Since 3.7.0 Elpi takes only one file."""
        clauses = "".join(f"compare.all _ :- {goal}.\n" for goal in goals)
        start = f"accumulate {Path(_PROGRAM).stem}.\ntype compare.all list string -> o.\n"
        (folder / _QUESTIONS).write_text(start + clauses, encoding="utf-8")
        return [self.command, *options, "-exec", "compare.all", _QUESTIONS]
