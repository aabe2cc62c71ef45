"""Teyjus 2.1: its compiler, linker and simulator."""

from __future__ import annotations

import os
import re
import shutil
from pathlib import Path
from typing import Final

from lf.usage import UsageError
from translate.encode.dialects import TEYJUS
from translate.encode.listing import Listing, Part
from translate.engines.engine import Limits
from translate.engines.outside import SAY, Outside, in_lists
from translate.engines.process import Silence

_TOOLS: Final = ("tjcc", "tjlink", "tjsim")
_MODULE: Final = "program"
# `tjsim --heap` sizes all its memory, in units of 1,024 words of 8 bytes.
_FIRST_KILOWORDS: Final = 32 * 1024  # 256 MiB
_MOST_KILOWORDS: Final = 265 * 1024  # all that it allows, about 2 GiB
_OVERFLOW: Final = re.compile(r"overflow|out of memory", re.IGNORECASE)

# Backtracking frees what each question used.
_JUDGING: Final = Part(
    "",
    "type lfkit@ask list int -> o.\ntype lfkit@judge int -> o.\n",
    r"""lfkit@judge N :- checks N, !, lfkit@say "ruling accept\n".
lfkit@judge N :- lfkit@say "ruling reject\n".
lfkit@ask (N :: Rest) :- lfkit@judge N, fail.
lfkit@ask (N :: Rest) :- lfkit@ask Rest.
""",
)
_TYPE_ERROR: Final = re.compile(
    r"\.mod\((\d+),\d+\) : Error : (?:clash in operator|operator is not a function|expecting term of)"
)


class Teyjus(Outside):
    """`command` is the folder of its programs."""

    key = "teyjus"
    title = "Teyjus"
    dialect = TEYJUS
    refusal = re.compile(f"{_TYPE_ERROR.pattern}|syntax error", re.IGNORECASE)
    _kilowords = _FIRST_KILOWORDS

    @classmethod
    def find(cls, limits: Limits) -> Teyjus:
        """TEYJUS may name the folder, or any program in it."""
        given = os.environ.get("TEYJUS") or "tjsim"
        program = shutil.which(given)
        folder = given if program is None else os.path.dirname(program)
        if not all(shutil.which(tool, path=folder) for tool in _TOOLS):
            raise UsageError(
                "this needs Teyjus: put tjcc, tjlink and tjsim on the path, or set TEYJUS to their folder"
            )
        return Teyjus(folder, limits)

    def _tool(self, name: str, *arguments: str) -> list[str]:
        return [os.path.join(self.command, name), *arguments]

    def version_command(self) -> list[str]:
        return self._tool("tjsim", "--version")

    def grow(self, last_words: str) -> bool:
        if self._kilowords == _MOST_KILOWORDS or not _OVERFLOW.search(last_words):
            return False
        self._kilowords = _MOST_KILOWORDS
        return True

    def install(self, program: Listing, folder: Path) -> None:
        files = program.teyjus_files(_MODULE)
        for name, text in files.items():
            (folder / name).write_text(text, encoding="utf-8")
        steps = [self._tool("tjcc", name.removesuffix(".mod")) for name in files if name.endswith(".mod")]
        for command in [*steps, self._tool("tjlink", _MODULE)]:
            status, said = self.output(command, folder)
            if status != 0:
                reason = " ".join(said[:400].split()) or f"exit status {status}"
                raise Silence(f"{os.path.basename(command[0])} stopped: {reason}")

    def judging_clauses(self) -> list[Part]:
        return [SAY, _JUDGING]

    def judging_command(self, folder: Path, numbers: list[int], run: int) -> list[str]:
        lists = [rf'lfkit@say "ready\n", lfkit@ask {part}' for part in in_lists(numbers)]
        return self._running([r'lfkit@say "loaded\n"', *lists])

    def searching_command(self, folder: Path, number: int) -> list[str]:
        return self._running([f"lfkit@search {number}"])

    def ill_typed_lines(self, program: Listing) -> set[int]:
        with self.scratch() as folder:
            (folder / f"{_MODULE}.mod").write_text(program.text(_MODULE), encoding="utf-8")
            (folder / f"{_MODULE}.sig").write_text(TEYJUS.heading("sig", _MODULE), encoding="utf-8")
            try:
                _, said = self.output(self._tool("tjcc", _MODULE), folder)
            except Silence:
                return set()
        return {int(line) for line in _TYPE_ERROR.findall(said)}

    def _running(self, goals: list[str]) -> list[str]:
        solving = [word for goal in goals for word in ("--solve", goal + ".")]
        return self._tool("tjsim", "--batch", "--heap", str(self._kilowords), *solving, _MODULE)
