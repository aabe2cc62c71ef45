"""Finding the configuration that a file belongs to, and reading files only when they have changed."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from lf.syntax.config import Inputs, Stamp, is_config, stamp
from lf.syntax.source import Source, UnreadableFile, read_source


@dataclass
class Listing:
    """The real paths of what a configuration lists. After a `fault`, only the `sound` files can be loaded."""

    files: list[str]
    sound: int
    configs: list[str]
    fault: str
    stamps: dict[str, Stamp]

    @staticmethod
    def read(config: str) -> Listing:
        inputs, fault = Inputs([config]), ""
        try:
            inputs.read()
        except UnreadableFile as error:
            fault = str(error)
        stamps = {path: stamp(path) for path in inputs.configs + (inputs.files if fault else [])}
        files, configs = (
            [path if "\0" in path else os.path.realpath(path) for path in paths]
            for paths in (inputs.files, inputs.configs)
        )
        return Listing(files, inputs.sound, configs, fault, stamps)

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

    def readable(self, files: list[str], unsaved: dict[str, Source]) -> Iterator[Source]:
        """Unsaved text takes the place of what is on disk."""
        for path in files:
            with suppress(UnreadableFile):
                yield unsaved.get(path) or self.source(path)

    def listing(self, config: str) -> Listing:
        listing = self._listings.get(config)
        if listing is None or not listing.is_current():
            listing = self._listings[config] = Listing.read(config)
        return listing

    def config_of(self, path: str, spelt: str) -> str | None:
        """The nearest configuration that lists a real path, or the outermost one that includes that.

        A file that is opened through a link, `spelt`, may be listed beside the link.
        """
        found = spelt if is_config(spelt) else None
        for folder in folders_above(path, spelt):
            for config in configs_in(folder):
                listing = self.listing(config)
                if found is None:
                    if path in listing.files:
                        found = config
                elif os.path.realpath(found) in listing.configs and not listing.fault:
                    found = config
        return found

    def config_above(self, folder: str) -> str | None:
        """For a real path: the configuration of a file in it, of those that the nearest one lists."""
        for above in Path(folder).parents:
            for config in configs_in(str(above)):
                for file in self.listing(config).files:
                    if Path(file).is_relative_to(folder):
                        return self.config_of(file, file)
        return None


def folders_above(path: str, spelt: str) -> list[str]:
    """Where the configuration of a file may be, nearest first."""
    beside_link = Path(os.path.realpath(os.path.dirname(spelt)), "link")
    return [str(each) for each in dict.fromkeys([*beside_link.parents, *Path(path).parents])]


def configs_in(folder: str) -> list[str]:
    try:
        names = [name for name in os.listdir(folder) if is_config(name)]
    except (OSError, ValueError):
        return []
    names.sort(key=lambda name: (name.lower() != "sources.cfg", name))
    return list(filter(os.path.isfile, [os.path.join(folder, name) for name in names]))
