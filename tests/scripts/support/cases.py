"""Reads the accept and reject cases in tests/cases. CONTRIBUTING.md gives their format."""

import re
from dataclasses import dataclass
from pathlib import Path

import lf

FOLDER = Path(__file__).resolve().parents[2] / "cases"
_MARK = re.compile(r"% (error|warning): ([a-z-]+)")
_NOTE = re.compile(r"unsafe|only types|Twelf (accepts|rejects|hangs)|\d+ implicit")


@dataclass(frozen=True)
class Case:
    name: str
    path: Path
    text: str  # with the folder's prelude
    verdict: str
    notes: tuple[str, ...]

    @property
    def unsafe(self):
        return "unsafe" in self.notes

    @property
    def twelf(self):
        """Twelf's verdict: `accept`, `reject` or `hang`."""
        noted = [note.removeprefix("Twelf ")[:-1] for note in self.notes if note.startswith("Twelf ")]
        return noted[0] if noted else "accept" if self.verdict == "accept" else "reject"

    @property
    def implicit(self):
        """How many implicit arguments `subject` has, if the case says."""
        return next((int(note.split()[0]) for note in self.notes if note.endswith(" implicit")), None)

    @property
    def marks(self):
        lines = enumerate(self.text.split("\n"), 1)
        return sorted((number, *mark) for number, line in lines for mark in _MARK.findall(line))

    @property
    def says(self):
        return re.findall(r"^% says: (.*)", self.text, re.MULTILINE)

    def load(self):
        return lf.loads(self.text, self.path.name, only_types="only types" in self.notes, unsafe=self.unsafe)


def prelude(folder):
    path = FOLDER / folder / "prelude.elf"
    return path.read_text(encoding="utf-8") if path.exists() else ""


def cases(folder=""):
    for path in sorted((FOLDER / folder).rglob("*.elf")):
        if path.name != "prelude.elf":
            yield from _cases_in(path)


def _cases_in(path):
    before, *texts = re.split(r"^(?=%%% )", path.read_text(encoding="utf-8"), flags=re.MULTILINE)
    assert texts and not before, f"{path} does not start with `%%% what it shows: VERDICT`"
    file = path.relative_to(FOLDER).with_suffix("").as_posix()
    for text in texts:
        header, _, body = text.removeprefix("%%% ").partition("\n")
        title, _, expected = header.rpartition(": ")
        verdict, *notes = expected.split("; ")
        assert all(map(_NOTE.fullmatch, notes)), f"{path} has an unknown note in `{header}`"
        name = f"{file}: {title or body.strip()}"
        yield Case(name, path, prelude(path.parent) + text, verdict, tuple(notes))


def verdict_of(result):
    """Of anything with diagnostics and a status."""
    codes = sorted({each.code for each in result.diagnostics if each.severity == "error"})
    return " ".join(codes) or ("accept" if result.status == "ok" else "undecided")
