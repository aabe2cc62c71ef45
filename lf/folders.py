"""The configuration that a folder stands for."""

from __future__ import annotations

import os

from lf.usage import UsageError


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
