"""All the developments in the workspace's folders, whether or not any of their files is open."""

from __future__ import annotations

import os
from contextlib import suppress
from threading import Lock

from lf.configs import Disk
from lf.editor.lsp.navigation import Development
from lf.editor.lsp.reading import Follower
from lf.folders import files_under, is_executable
from lf.outlining.outline import Outline
from lf.syntax.config import is_config
from lf.syntax.source import Source

# A workspace may be a whole home folder.
_MOST_FOLDERS = 5000
_LARGEST_UNLISTED = 8 << 20


class Survey:
    """For use from threads: it shares nothing with the workspace."""

    def __init__(self) -> None:
        self._disk = Disk()
        self._follower = Follower(self._disk)
        self._outlines: dict[str, Outline] = {}
        self._lock = Lock()

    def developments(self, folders: list[str], unsaved: dict[str, Source]) -> list[Development]:
        """One for each configuration, and one for each source file that none lists."""
        with self._lock:
            paths = [path for folder in folders for path in files_under(folder, _MOST_FOLDERS)]
            listings = [self._disk.listing(path).files for path in paths if is_config(path)]
            listed = {file for files in listings for file in files}
            alone = {os.path.realpath(path) for path in paths if not is_config(path)} - listed
            listings += [[path] for path in sorted(alone) if _may_be_text(path)]
            read = [list(self._disk.readable(files, unsaved)) for files in listings]
            found = [
                Development(sources, self._follower.follow(sources, unsaved), self._outlines)
                for sources in read
                if sources
            ]
            names = {source.name for each in found for source in each.sources}
            self._follower.forget_all_but(names)
            for name in self._outlines.keys() - names:
                del self._outlines[name]
            return found


def _may_be_text(path: str) -> bool:
    with suppress(OSError):
        return not is_executable(path) and os.path.getsize(path) <= _LARGEST_UNLISTED
    return False
