"""What a document's URI says of where its text comes from."""

from __future__ import annotations

import os
import re
import sys
from pathlib import Path
from urllib.parse import unquote, unquote_to_bytes, urlsplit

from pygls import uris

_LOCAL_HOST = re.compile(r"^file://localhost(?=/)", re.IGNORECASE)
_SCHEME_AND_PATH = re.compile(r"([^:]*):(?://[^/]*)?([^?#]*)")


def path_of(uri: str) -> str | None:
    """None if the text is not that of a file."""
    if uri[:5].lower() != "file:":
        return None
    # Escapes stand for the bytes of the name, whatever the locale is. Windows has no such bytes.
    uri = _LOCAL_HOST.sub("file://", uri)
    if sys.platform != "win32" and uri.startswith("file:///"):
        return os.fsdecode(unquote_to_bytes(urlsplit(uri).path))
    return uris.to_fs_path(uri)


def uri_of(name: str) -> str:
    """Of a source, whose name is a real path or already a URI."""
    return Path(name).as_uri() if os.path.isabs(name) else name


def is_revision(uri: str) -> bool:
    """Whether it is another version of a file, as in a diff. The files that went with it cannot be had."""
    match = _SCHEME_AND_PATH.match(uri)
    if match is None or match[1].lower() in ("file", "untitled"):
        return False
    return match[1].lower() == "git" or (match[2].startswith("/") and os.path.isfile(unquote(match[2])))
