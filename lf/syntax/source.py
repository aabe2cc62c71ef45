"""Source text: reading it as people save it, and positions within it."""

from __future__ import annotations

import os
import stat
import sys
from bisect import bisect_right
from typing import BinaryIO, Final, NamedTuple, final

MAX_FILE_BYTES: Final = 256 << 20
_PIECE_BYTES: Final = 1 << 16


class UnreadableFile(Exception):
    """A file cannot be used as source text. The message is one line, and names the file."""


class FileTooLarge(UnreadableFile):
    """The file is past a limit: it is neither right nor wrong."""


class Fix(NamedTuple):
    """Text to insert before the statement that holds an offset of `file`, by default the one at fault."""

    title: str
    file: str
    offset: int
    text: str


class Details(NamedTuple):
    """What a program needs to know of a fault, so that none has to read the message."""

    family: str = ""
    cases: tuple[str, ...] = ()  # each missing case, as Twelf text
    fix: Fix | None = None
    goal: str = ""  # at an unfinished output: the lines that say what is given, and what is to be found
    origin: str = ""  # of a fault at an instance: the file and line in the signature


NO_DETAILS: Final = Details()


class SourceError(Exception):
    """A fault in the input, between two character offsets of the text being read.

    `code` is stable: docs/reference/errors.md lists it. `source` is set when the place is in another text.
    """

    def __init__(self, code: str, message: str, start: int, end: int, source: Source | None = None) -> None:
        super().__init__(message)
        self.code = code
        self.message = message
        self.start = start
        self.end = end
        self.source = source
        self.details = NO_DETAILS

    def add_line(self, line: str) -> None:
        self.message = f"{self.message}\n{line}"


@final
class Source:
    """A named text whose lines end in a line feed."""

    def __init__(self, name: str, text: str) -> None:
        self.name = name
        self.text = text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text
        self.digest = ""  # of the text, once the cache has needed it
        self.reads: dict[str, Source | UnreadableFile] = {}  # by the paths of its %reads: see reads.py
        self._line_starts: list[int] = []

    def _lines(self) -> list[int]:
        if not self._line_starts:
            offset = 0
            for line in self.text.split("\n"):
                self._line_starts.append(offset)
                offset += len(line) + 1
        return self._line_starts

    def position(self, offset: int) -> tuple[int, int]:
        """Line and column, both counted from 1; columns count code points."""
        starts = self._lines()
        line = bisect_right(starts, offset)
        return line, offset - starts[line - 1] + 1

    def offset(self, line: int, column: int) -> int:
        starts = self._lines()
        return min(starts[min(line, len(starts)) - 1] + column - 1, len(self.text))

    def line(self, number: int) -> str:
        start = self._lines()[number - 1]
        end = self.text.find("\n", start)
        return self.text[start:] if end < 0 else self.text[start:end]

    def place(self, offset: int) -> str:
        line, column = self.position(offset)
        return f"{self.name}:{line}:{column}"


def encoding_of(data: bytes) -> str:
    """UTF-8, or UTF-16 or UTF-32 where the bytes say so."""
    if data.startswith((b"\xff\xfe\0\0", b"\0\0\xfe\xff")):
        return "utf-32"
    if data.startswith((b"\xff\xfe", b"\xfe\xff")):
        return "utf-16"
    if b"\0" in data:
        return "utf-16-be" if data[0::2].count(0) > data[1::2].count(0) else "utf-16-le"
    return "utf-8"


def decode(name: str, data: bytes) -> str:
    """The text in the encoding that the bytes show.

    A byte that is not UTF-8 becomes a lone surrogate: its code page cannot be known, so it is kept
    apart from every real character.
    """
    if data.startswith(b"\x7fELF"):
        raise UnreadableFile(f"{name} is an ELF executable, not source text")
    encoding = encoding_of(data)
    if encoding in ("utf-16-be", "utf-16-le"):
        if b"\0\0\0" in data or data.count(0) * 4 < len(data) or len(data) % 2:
            raise UnreadableFile(f"{name} is a binary file, not source text")
    try:
        text = data.decode(encoding, "surrogateescape" if encoding == "utf-8" else "strict")
    except UnicodeDecodeError as error:
        raise UnreadableFile(
            f"{name} starts as {encoding.upper()} but breaks off at byte {error.start}"
        ) from None
    # Joining files leaves their marks at the starts of lines, and DOS tools end a file with Ctrl-Z.
    return text.removeprefix("\ufeff").replace("\n\ufeff", "\n").removesuffix("\x1a")


def read_source(path: str) -> Source:
    """The text of a file, or of standard input for `-`."""
    name = "<stdin>" if path == "-" else path
    return Source(name, decode(name, read_bytes(path)))


def read_bytes(path: str) -> bytes:
    name = "<stdin>" if path == "-" else path
    try:
        if path == "-":
            if not sys.stdin:
                raise UnreadableFile(f"cannot read {name}: it is closed")
            data = _read_bounded(sys.stdin.buffer, 0)
        else:
            status = os.stat(path)
            if stat.S_ISDIR(status.st_mode):
                raise UnreadableFile(f"{path} is a directory; name a file in it")
            if status.st_size > MAX_FILE_BYTES:
                raise _too_large(name)
            with open(path, "rb") as file:
                data = _read_bounded(file, status.st_size)
    except OSError as error:
        raise UnreadableFile(f"cannot read {name}: {error.strerror}") from None
    except ValueError:
        raise UnreadableFile(f"cannot read {name!r}: not a valid path") from None
    if len(data) > MAX_FILE_BYTES:
        raise _too_large(name)
    return data


def _read_bounded(file: BinaryIO, expected: int) -> bytes:
    """Up to just past the limit. Asking for all that at once would take the memory for it."""
    pieces: list[bytes] = []
    size = 0
    while size <= MAX_FILE_BYTES:
        wanted = max(expected + 1 - size, _PIECE_BYTES)
        pieces.append(file.read(wanted))
        size += len(pieces[-1])
        if len(pieces[-1]) < wanted:
            break
    return b"".join(pieces)


def _too_large(name: str) -> FileTooLarge:
    return FileTooLarge(f"{name} is larger than the limit of {MAX_FILE_BYTES >> 20} MiB")
