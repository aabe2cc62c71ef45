"""What a configuration is, and which files the paths on a command line stand for."""

from __future__ import annotations

import os
import sys
from typing import TypeAlias, final

from lf.syntax.reads import files_read, real_path
from lf.syntax.source import Source, UnreadableFile, read_source

Stamp: TypeAlias = tuple[int, int, int, int] | None


def is_config(path: str) -> bool:
    """It goes by the name as it is written, in any letter case, and not by where a link leads."""
    return path.lower().endswith(".cfg")


def read_sources(paths: list[str]) -> list[Source]:
    """The source files that the paths stand for, in load order."""
    return Inputs(paths).read()


def input_files(paths: list[str]) -> list[str]:
    """Every file that loading the paths reads or tries to read, configurations included."""
    inputs = Inputs(paths)
    return inputs.configs + inputs.files + files_read(inputs.files)


def identity_of(path: str) -> tuple[int, int] | str:
    """The same for all the names and links of a file."""
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return path
    return (status.st_dev, status.st_ino) if status.st_ino else os.path.realpath(path)


def stamp(path: str) -> Stamp:
    """It changes when the file does. `cp -p` can keep the time of modification, but not that of change."""
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino


@final
class Inputs:
    """Making one reads the configurations alone, all that it can, whatever is wrong with some.

    A configuration skips what has been listed before. A file named directly is always loaded.
    """

    def __init__(self, paths: list[str]) -> None:
        self.files: list[str] = []
        self.configs: list[str] = []
        self.fault: UnreadableFile | None = None  # the first
        self.sound = 0  # how many of the files come before it
        self._listed_at: list[str] = []
        self._seen: set[str] = set()
        self._open: list[str] = []
        for path in paths:
            self._add(path, "")

    def read(self) -> list[Source]:
        sources = [_read(self.files[number], self._listed_at[number]) for number in range(self.sound)]
        if self.fault is not None:
            raise self.fault
        return sources

    def _add(self, path: str, listed_at: str) -> None:
        identity = real_path(path)
        try:
            if identity in self._open:
                cycle = [*self._open[self._open.index(identity) :], identity]
                names = " -> ".join([os.path.basename(each) for each in cycle])
                raise UnreadableFile(f"{listed_at}the configurations list each other in a cycle: {names}")
            if listed_at and identity in self._seen:
                return
            self._seen.add(identity)
            if is_config(path):
                self.configs.append(path)
                self._add_listed(path, identity, _read(path, listed_at).text)
            else:
                self.files.append(path)
                self._listed_at.append(listed_at)
                self.sound += self.fault is None
        except UnreadableFile as error:
            self.fault = self.fault or error

    def _add_listed(self, config: str, identity: str, text: str) -> None:
        self._open.append(identity)
        for number, line in enumerate(text.split("\n")):
            item = line.strip()
            if item and not item.startswith("%"):
                self._add(_locate(os.path.dirname(config), item), f"{config}:{number + 1}: ")
        self._open.pop()


def _read(path: str, listed_at: str) -> Source:
    """Only a source that is named directly may be a pipe, as nothing else is read just once."""
    if (listed_at or is_config(path)) and os.path.exists(path):
        if not os.path.isfile(path) and not os.path.isdir(path):
            raise UnreadableFile(f"{listed_at}{path} is not a regular file")
    try:
        return read_source(path)
    except UnreadableFile as error:
        raise type(error)(f"{listed_at}{error}") from None


def _locate(folder: str, item: str) -> str:
    """Twelf reads a line's first word. The whole line, less a comment, serves if that is no file."""
    readings = [item.split()[0], item.split(" %")[0].split("\t%")[0].strip().strip('"')]
    readings += [reading.replace("\\", "/") for reading in readings]
    if not item.isascii():  # file systems differ in how they store an accent
        from unicodedata import normalize

        readings += [normalize("NFD", readings[-1]), normalize("NFC", readings[-1])]
        readings = [name for reading in readings for name in _file_names(reading)]
    paths = [os.path.normpath(os.path.join(folder, reading)) for reading in readings]
    paths = [os.path.join(".", path) if path == "-" else path for path in paths]
    # Past a link to a folder, `..` may lead elsewhere than it seems to.
    for path in [*paths, os.path.join(folder or ".", readings[0])]:
        if os.path.isfile(path):
            return path
    return paths[-1]


def _file_names(text: str) -> list[str]:
    """Under a locale that is not UTF-8, a name on disk may be in the locale's code, or still in UTF-8."""
    if sys.getfilesystemencoding() == "utf-8":
        return [text]
    as_utf_8 = os.fsdecode(text.encode("utf-8", "surrogateescape"))
    try:
        os.fsencode(text)
    except UnicodeEncodeError:
        return [as_utf_8]
    return [text, as_utf_8]
