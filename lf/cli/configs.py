"""The configuration that a file was meant to be checked with."""

from __future__ import annotations

import os
import shlex

from lf.configs import Disk, configs_in
from lf.folders import nearby
from lf.loading.diagnostics import Diagnostic
from lf.outlining.outline import Outline
from lf.syntax.source import UnreadableFile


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
                command = shlex.join([nearby(config), *([] if path in files else [error.file])])
                found = f"`{name}` is declared in {nearby(file)}, which {nearby(config)} lists."
                return f"{found} Try `lfkit check {command}`."
    return ""


def _declares(disk: Disk, file: str, name: str) -> bool:
    try:
        source = disk.source(file)
    except UnreadableFile:
        return False
    statements = Outline(source).statements if name in source.text or "%use" in source.text else []
    return any(each.name == name for statement in statements for each in statement.declared)
