"""The files that a development takes in by %read, with unsaved text in place of what is on disk."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from lf.configs import Disk
from lf.syntax.reads import locate, paths_read, with_reads
from lf.syntax.source import Source, UnreadableFile


@dataclass
class Reads:
    """By the reader's name, the real path for each path that it writes; and those files that can be read."""

    paths: dict[str, dict[str, str]] = field(default_factory=dict)
    sources: dict[str, Source] = field(default_factory=dict)

    def target(self, reader: Source, written: str) -> Source | None:
        return self.sources.get(self.paths.get(reader.name, {}).get(written, ""))

    def reached(self, root: Source) -> list[Source]:
        """All that it reads, at any depth."""
        found, names = [root], {root.name}
        for source in found:
            for path in self.paths.get(source.name, {}).values():
                if path in self.sources and path not in names:
                    names.add(path)
                    found.append(self.sources[path])
        return found[1:]

    def with_all(self, roots: list[Source]) -> list[Source]:
        names = {each.name for each in roots}
        return roots + [each for name, each in self.sources.items() if name not in names]


class Follower:
    """It scans a text for its %reads only when that has changed."""

    def __init__(self, disk: Disk) -> None:
        self._disk = disk
        self._written: dict[str, tuple[Source, list[str]]] = {}

    def forget_all_but(self, names: set[str]) -> None:
        self._written = {name: each for name, each in self._written.items() if name in names}
        self._disk.forget_all_but(names)

    def written(self, source: Source) -> list[str]:
        entry = self._written.get(source.name)
        if entry is None or entry[0] is not source:
            entry = self._written[source.name] = source, paths_read(source)
        return entry[1]

    def follow(self, roots: list[Source], unsaved: Mapping[str, Source]) -> Reads:
        """A file that cannot be read is left out, for the check to complain of."""
        reads, pending = Reads(), list(roots)
        for source in pending:
            if source.name in reads.paths:
                continue
            paths = reads.paths[source.name] = {
                each: os.path.realpath(locate(source.name, each))
                for each in self.written(source)
                if "\0" not in each
            }
            for path in paths.values():
                if path not in reads.sources:
                    try:
                        reads.sources[path] = unsaved.get(path) or self._disk.source(path)
                    except UnreadableFile:
                        continue
                    pending.append(reads.sources[path])
        return reads


class Parcel(NamedTuple):
    """A file as a checking process gets it: with what is known of its past versions, and what it reads."""

    name: str
    text: str
    known: bytes
    read: tuple[tuple[str, str], ...]

    @staticmethod
    def of(root: Source, reads: Reads, known: Mapping[str, bytes]) -> Parcel:
        read = tuple([(each.name, each.text) for each in reads.reached(root)])
        return Parcel(root.name, root.text, known.get(root.name, b""), read)


def unpack(parcels: list[Parcel]) -> list[Source]:
    """One source for each, whose %reads lead to the texts that came with them."""
    roots = [Source(each.name, each.text) for each in parcels]
    names = {each.name for each in roots}
    read = {name: text for each in parcels for name, text in each.read if name not in names}
    with_reads(roots + [Source(name, text) for name, text in read.items()])
    return roots
