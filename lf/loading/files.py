"""The files of a load, so that %read takes in each just once."""

from __future__ import annotations

import os
from typing import final

from lf.syntax.reads import locate, real_path, source_read
from lf.syntax.source import FileTooLarge, Source, UnreadableFile
from lf.syntax.tree import Name


@final
class Files:
    def __init__(self) -> None:
        self.read: list[Source] = []
        self.given: list[Source] = []  # they stand for their files, which may hold another version
        self._opened: list[str] = []  # whose identities have not been needed yet
        self._was_read: dict[str, bool] = {}

    def opens(self, source: Source) -> bool:
        """For one that is named directly or in a configuration. False if a %read has loaded it."""
        self._opened.append(source.name)
        return not (self.read and self._was_read.get(real_path(source.name)))

    def to_read(self, reader: Source, path: Name, outer: list[Source]) -> Source | None:
        """None if it has been loaded. `outer` are those that are waiting for the reader to end."""
        while self._opened:
            self._was_read.setdefault(real_path(self._opened.pop()), False)
        written = path.text[1:-1]
        identity = real_path(locate(reader.name, written))
        if identity in self._was_read:
            waiting = [*outer, reader]
            for number, each in enumerate(waiting):
                if real_path(each.name) == identity:
                    names = " -> ".join([os.path.basename(it.name) for it in [*waiting[number:], each]])
                    raise path.error("read-cycle", f"the files read each other in a cycle: {names}")
            return None
        try:
            given = [each for each in self.given if real_path(each.name) == identity]
            source = given[0] if given else source_read(reader, written)
        except UnreadableFile as error:
            raise path.error(
                "limit" if isinstance(error, FileTooLarge) else "unreadable", str(error)
            ) from None
        self._was_read[identity] = True
        self.read.append(source)
        return source
