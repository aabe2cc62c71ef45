"""The files of a load, so that %read takes in each just once."""

from __future__ import annotations

import os
from typing import final

from lf.syntax.config import identity_of
from lf.syntax.reads import locate, source_read
from lf.syntax.source import FileTooLarge, Source, UnreadableFile
from lf.syntax.tree import Name


@final
class Files:
    def __init__(self) -> None:
        self.read: list[Source] = []
        self._opened: list[str] = []  # whose identities have not been needed yet
        self._was_read: dict[object, bool] = {}

    def opens(self, source: Source) -> bool:
        """For one that is named directly or in a configuration. False if a %read has loaded it."""
        self._opened.append(source.name)
        return not (self.read and self._was_read.get(identity_of(source.name)))

    def to_read(self, reader: Source, path: Name, outer: list[Source]) -> Source | None:
        """None if it has been loaded. `outer` are those that are waiting for the reader to end."""
        while self._opened:
            self._was_read.setdefault(identity_of(self._opened.pop()), False)
        written = path.text[1:-1]
        identity = identity_of(locate(reader.name, written))
        if identity in self._was_read:
            waiting = [*outer, reader]
            for number, each in enumerate(waiting):
                if identity_of(each.name) == identity:
                    names = " -> ".join([os.path.basename(it.name) for it in [*waiting[number:], each]])
                    raise path.error("read-cycle", f"the files read each other in a cycle: {names}")
            return None
        try:
            source = source_read(reader, written)
        except UnreadableFile as error:
            raise path.error(
                "limit" if isinstance(error, FileTooLarge) else "unreadable", str(error)
            ) from None
        self._was_read[identity] = True
        self.read.append(source)
        return source
