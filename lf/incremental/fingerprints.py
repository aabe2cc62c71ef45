"""A statement's fingerprint: a hash of its text and of the fingerprint and fixity of each name in it.

So it changes with anything that the statement's elaboration reads. A file need not be scanned for that if
neither its text nor the meaning of any name that it takes from earlier files has changed.
"""

from __future__ import annotations

from typing import TypeAlias, cast, final

from lf.incremental.memo import Memo, digest_of
from lf.syntax.digests import digest
from lf.syntax.outline import next_extent
from lf.syntax.scope import Scope
from lf.syntax.source import Source

# A statement's start, end and fingerprint, and how many earlier ones had that too.
_Line: TypeAlias = tuple[int, int, str, int]
# What a file's fingerprints rest on: its text and the setting; and each word from outside, with what it
# meant. Then each statement, up to the first that is irregular.
_Script: TypeAlias = tuple[str, dict[str, str], list[_Line]]


@final
class Fingerprinter:
    """After `advance`, the fields are about the next statement. With no fingerprint, it cannot be read."""

    def __init__(self) -> None:
        self.fingerprint = ""
        self.start = 0
        self.end = 0
        self._setting = ""
        self._repeats: dict[str, int] = {}
        self._to_follow: list[_Line] = []  # the rest of a script that holds, last first
        self._script: _Script | None = None  # that is being written
        self._own: set[str] = set()  # the names that the file has declared

    def open(self, source: Source, scope: Scope, memo: Memo) -> None:
        key, basis = digest(["script", source.name]), digest([digest_of(source), self._setting])
        self.leave_script()
        memo.pack()
        self._own = set()
        script = cast("_Script | None", memo.get(key))
        if script is not None and script[0] == basis:
            _, outside, statements = script
            if all(_meaning_of(word, scope) == meant for word, meant in outside.items()):
                self._to_follow = statements[::-1]
        if not self._to_follow:
            script = self._script = (basis, {}, [])
        memo.put(key, script)

    def leave_script(self) -> None:
        """After a statement that may not do the same in each run, such as one that fails."""
        self._to_follow, self._script = [], None

    def declare(self, name: str) -> None:
        self._own.add(name)

    def change_setting(self) -> None:
        """After a statement that changes how undeclared words are read: as literals, or as operators."""
        self._setting = digest([self._setting, self.fingerprint])

    def advance(self, text: str, position: int, scope: Scope) -> None:
        expected = -1
        if self._to_follow:
            self.start, self.end, self.fingerprint, expected = self._to_follow.pop()
        else:
            self._scan(text, position, scope)
        repeats = self._repeats.get(self.fingerprint, 0)
        self._repeats[self.fingerprint] = repeats + 1
        if not self.fingerprint or 0 <= expected != repeats:
            self.leave_script()
        elif self._script is not None:
            self._script[2].append((self.start, self.end, self.fingerprint, repeats))
        if repeats and self.fingerprint:  # two declarations with the same text declare different constants
            self.fingerprint = digest([self.fingerprint, str(repeats)])

    def distinguished(self, fingerprint: str) -> str:
        """For a constant that no statement declares."""
        repeats = self._repeats[fingerprint] = self._repeats.get(fingerprint, 0) + 1
        return digest([fingerprint, str(repeats)])

    def _scan(self, text: str, position: int, scope: Scope) -> None:
        extent = next_extent(text, position)
        if extent is None:
            self.fingerprint = ""
            return
        self.start, self.end = extent.start, extent.end
        parts = [self._setting, text[extent.start : extent.end]]
        outside = None if self._script is None else self._script[1]
        for word in extent.words:
            meant = _meaning_of(word, scope)
            parts.append(meant)
            if outside is not None and word not in outside and word not in self._own:
                outside[word] = meant
        self.fingerprint = digest(parts)


def _meaning_of(word: str, scope: Scope) -> str:
    meaning = scope.meaning(word)
    if meaning is None:
        return ""
    fixity = scope.fixities.get(word)
    return meaning.fingerprint if fixity is None else f"{meaning.fingerprint} {fixity}"
