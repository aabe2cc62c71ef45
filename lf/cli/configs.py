"""The configuration that a folder stands for, or that a file was meant to be checked with."""

from __future__ import annotations

import os
import shlex

from lf.cli.exits import UsageError
from lf.editor.lsp.configs import Disk, configs_in
from lf.editor.lsp.outline import Outline
from lf.loading.diagnostics import Diagnostic
from lf.syntax.source import UnreadableFile


def config_of_folder(folder: str) -> str:
    """Its own, or else the one that the language server would use for the first file in it that has one."""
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
    return _nearby(config)


def missing_context(error: Diagnostic, paths: list[str]) -> str:
    """For an undeclared name: which configuration would supply it, if any but those in `paths` would."""
    if not os.path.isfile(error.file):
        return ""
    name, path = error.source.text[error.start : error.end], os.path.realpath(error.file)
    disk, asked = Disk(), {os.path.realpath(each) for each in paths}
    for config in filter(None, [disk.config_of(path, error.file), *configs_in(os.path.dirname(path))]):
        files = [] if os.path.realpath(config) in asked else disk.listing(config).files
        for file in files[: files.index(path)] if path in files else files:
            if _declares(disk, file, name):
                command = shlex.join([_nearby(config), *([] if path in files else [error.file])])
                found = f"`{name}` is declared in {_nearby(file)}, which {_nearby(config)} lists."
                return f"{found} Try `lfkit check {command}`."
    return ""


def _declares(disk: Disk, file: str, name: str) -> bool:
    try:
        source = disk.source(file)
    except UnreadableFile:
        return False
    statements = Outline(source).statements if name in source.text or "%use" in source.text else []
    return any(each.name == name for statement in statements for each in statement.declared)


def _nearby(path: str) -> str:
    try:
        return min(os.path.relpath(path), path, key=len)
    except ValueError:  # on another drive
        return path
