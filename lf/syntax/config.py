"""Configuration files: lists of source files and of other configurations."""

from __future__ import annotations

import os

from lf.syntax.source import Source, UnreadableFile, read_source


def read_sources(paths: list[str]) -> list[Source]:
    """The source files that the paths stand for, in load order.

    A configuration skips what has been listed before. A file named directly is always loaded.
    """
    reader = _Reader()
    for path in paths:
        reader.read(path, "")
    return reader.sources


def input_files(paths: list[str]) -> list[str]:
    return [file for path in paths for file in listed_files(path)]


def listed_files(path: str) -> list[str]:
    """Every file that loading the path reads or tries to read, configurations included."""
    if not path.endswith(".cfg"):
        return [path]  # unread, as a pipe can be read only once
    reader = _Reader()
    try:
        reader.read(path, "")
    except UnreadableFile:
        pass
    return reader.tried


class _Reader:
    def __init__(self) -> None:
        self.sources: list[Source] = []
        self.tried: list[str] = []
        self._seen: set[str] = set()
        self._open: list[str] = []

    def read(self, path: str, listed_at: str) -> None:
        identity = os.path.realpath(path) if "\0" not in path else path
        if identity in self._open:
            cycle = [*self._open[self._open.index(identity) :], identity]
            names = " -> ".join([os.path.basename(each) for each in cycle])
            raise UnreadableFile(f"{listed_at}the configurations list each other in a cycle: {names}")
        if listed_at and identity in self._seen:
            return
        self._seen.add(identity)
        self.tried.append(path)
        if listed_at and os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path):
            raise UnreadableFile(f"{listed_at}{path} is not a regular file")
        try:
            source = read_source(path)
        except UnreadableFile as error:
            raise type(error)(f"{listed_at}{error}") from None
        if not path.lower().endswith(".cfg"):
            self.sources.append(source)
            return
        self._open.append(identity)
        for number, line in enumerate(source.text.split("\n")):
            item = line.strip()
            if item and not item.startswith("%"):
                self.read(_locate(os.path.dirname(path), item), f"{path}:{number + 1}: ")
        self._open.pop()


def _locate(folder: str, item: str) -> str:
    """Twelf reads a line's first word. The whole line, less a comment, serves if that is no file."""
    readings = [item.split()[0], item.split(" %")[0].split("\t%")[0].strip().strip('"')]
    readings += [reading.replace("\\", "/") for reading in readings]
    if not item.isascii():  # file systems differ in how they store an accent
        from unicodedata import normalize

        readings += [normalize("NFD", readings[-1]), normalize("NFC", readings[-1])]
    paths = [os.path.normpath(os.path.join(folder, reading)) for reading in readings]
    paths = [os.path.join(".", path) if path == "-" else path for path in paths]
    for path in paths:
        if os.path.isfile(path):
            return path
    return paths[-1]
