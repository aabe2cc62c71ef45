"""What a document's URI says of where its text comes from."""

from __future__ import annotations

import os
import re
from urllib.parse import unquote

from pygls import uris

_LOCAL_HOST = re.compile(r"^file://localhost(?=/)", re.IGNORECASE)
_SCHEME_AND_PATH = re.compile(r"([^:]*):(?://[^/]*)?([^?#]*)")


def path_of(uri: str) -> str | None:
    """None if the text is not that of a file."""
    return uris.to_fs_path(_LOCAL_HOST.sub("file://", uri)) if uri[:5].lower() == "file:" else None


def is_revision(uri: str) -> bool:
    """Whether it is another version of a file, as in a diff. The files that went with it cannot be had."""
    match = _SCHEME_AND_PATH.match(uri)
    if match is None or match[1].lower() in ("file", "untitled"):
        return False
    return match[1].lower() == "git" or (match[2].startswith("/") and os.path.isfile(unquote(match[2])))
