"""Telling the standard library's files from a user's."""

from __future__ import annotations

import os

from lf.syntax.reads import real_path, shipped_folder
from lf.syntax.source import Source


def is_in_library(source: Source) -> bool:
    return real_path(source.name).startswith(os.path.join(real_path(shipped_folder()), "std", ""))
