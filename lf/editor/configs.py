"""Finding the configuration that a file belongs to, and reading files only when they have changed."""

from __future__ import annotations

import os
from dataclasses import dataclass
from pathlib import Path

from lf.syntax.config import listed_files, read_sources
from lf.syntax.source import Source, UnreadableFile, read_source

Stamp = tuple[int, int, int] | None


def is_config(path: str) -> bool:
    return path.endswith(".cfg")


def stamp(path: str) -> Stamp:
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_size, status.st_ino


@dataclass
class Listing:
    """The real paths of a configuration's files, up to the `fault` that keeps the rest from being read."""

    files: list[str]
    configs: list[str]
    fault: str
    stamps: dict[str, Stamp]

    @staticmethod
    def read(config: str) -> Listing:
        fault = ""
        try:
            paths = listed_files(config)
            read_sources([config])
        except UnreadableFile as error:
            fault = str(error)
        paths = [os.path.realpath(path) for path in paths if "\0" not in path]
        configs = [path for path in paths if is_config(path)]
        files = [path for path in paths if not is_config(path)]
        return Listing(files, configs, fault, {path: stamp(path) for path in (paths if fault else configs)})

    def is_current(self) -> bool:
        return all(stamp(path) == old for path, old in self.stamps.items())


class Disk:
    """Remembers what it has read. An unchanged file gives the same Source again."""

    def __init__(self) -> None:
        self._sources: dict[str, tuple[Stamp, Source]] = {}
        self._listings: dict[str, Listing] = {}

    def forget_all_but(self, paths: set[str]) -> None:
        self._sources = {path: entry for path, entry in self._sources.items() if path in paths}

    def source(self, path: str) -> Source:
        now = stamp(path)
        entry = self._sources.get(path)
        if entry is None or entry[0] != now:
            if now is not None and not os.path.isfile(path):
                raise UnreadableFile(f"{path} is not a regular file")
            entry = self._sources[path] = (now, read_source(path))
        return entry[1]

    def listing(self, config: str) -> Listing:
        listing = self._listings.get(config)
        if listing is None or not listing.is_current():
            listing = self._listings[config] = Listing.read(config)
        return listing

    def config_of(self, path: str, spelt: str) -> str | None:
        """The nearest configuration that lists a real path, or the outermost one that includes that.

        A file that is opened through a link, `spelt`, may be listed beside the link.
        """
        found = path if is_config(path) else None
        beside_link = Path(os.path.realpath(os.path.dirname(spelt)), "link")
        for folder in dict.fromkeys([*beside_link.parents, *Path(path).parents]):
            for config in _configs_in(folder):
                listing = self.listing(config)
                if found is None:
                    if path in listing.files or (listing.fault and self._mentions(config, path)):
                        found = config
                elif found in listing.configs and not listing.fault:
                    found = config
        return found

    def _mentions(self, config: str, path: str) -> bool:
        """For a configuration that breaks off before it comes to the file."""
        try:
            lines = self.source(config).text.split("\n")
        except UnreadableFile:
            return False
        items = [line.split()[0] for line in lines if line.split()]
        return any(os.path.normpath(os.path.join(os.path.dirname(config), each)) == path for each in items)


def _configs_in(folder: Path) -> list[str]:
    try:
        names = [name for name in os.listdir(folder) if is_config(name)]
    except (OSError, ValueError):
        return []
    names.sort(key=lambda name: (name != "sources.cfg", name))
    return [str(folder / name) for name in names if os.path.isfile(folder / name)]
