"""What a folder stands for: its configuration, or all the sources under it."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from itertools import islice

from lf.syntax.config import identity_of, is_config, read_sources
from lf.syntax.source import Source, UnreadableFile
from lf.usage import UsageError

SOURCE_SUFFIXES = (".elf", ".thm", ".quy", ".lf")


def with_configs(paths: list[str]) -> list[str]:
    """Each folder is replaced by its configuration. No path at all means the current folder."""
    return [_config_of_folder(path) if _is_folder(path) else path for path in paths or [os.curdir]]


def _is_folder(path: str) -> bool:
    return path != "-" and os.path.isdir(path)


def _config_of_folder(folder: str) -> str:
    """Its own, or else the one that the language server would use for the first file in it that has one."""
    from lf.configs import Disk, configs_in  # a run that names its files is spared this

    own = configs_in(folder)
    if len(own) == 1 or (own and os.path.basename(own[0]).lower() == "sources.cfg"):
        return os.path.normpath(own[0])
    lack = (
        "there is no sources.cfg here"
        if folder == os.curdir
        else f"{folder} is a directory with no sources.cfg"
    )
    if own:
        names = ", ".join([os.path.basename(each) for each in own])
        raise UsageError(f"{lack}; name one of its configurations: {names}")
    config = Disk().config_above(os.path.realpath(folder))
    if config is None:
        raise UsageError(f"{lack}; name the files to load, or list them in one, a line each")
    return nearby(config)


def nearby(path: str) -> str:
    try:
        return min(os.path.relpath(path), path, key=len)
    except ValueError:  # on another drive
        return path


def sources_under(paths: list[str]) -> list[Source]:
    """Each file once, however it is reached. A folder stands for all the sources under it, listed or not."""
    found: dict[object, Source] = {}
    for path in paths:
        files = [path]
        if _is_folder(path):
            files = [
                os.path.normpath(each) for each in files_under(path, None, _refuse) if not is_config(each)
            ]
            files = [each for each in files if not is_executable(each)]
            if not files:
                raise UsageError(f"there is no source file ({', '.join(SOURCE_SUFFIXES)}) under {path}")
        for source in read_sources(files):
            found.setdefault(identity_of(source.name), source)
    return list(found.values())


def files_under(
    root: str, most_folders: int | None, on_error: Callable[[OSError], None] | None = None
) -> Iterator[str]:
    """The sources and configurations, but for those in hidden folders."""
    for folder, inner, names in islice(os.walk(root, onerror=on_error), most_folders):
        inner[:] = sorted([each for each in inner if not each.startswith(".") and each != "node_modules"])
        wanted = [name for name in sorted(names) if is_config(name) or name.lower().endswith(SOURCE_SUFFIXES)]
        yield from filter(os.path.isfile, [os.path.join(folder, name) for name in wanted])


def is_executable(path: str) -> bool:
    """Executables are called .elf too."""
    with open(path, "rb") as file:
        return file.read(4) == b"\x7fELF"


def _refuse(error: OSError) -> None:
    raise UnreadableFile(f"cannot read {error.filename}: {error.strerror}")
