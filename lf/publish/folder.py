"""Writing a publication into a folder that may hold other things."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from hashlib import blake2b
from typing import Final

from lf.saving import Kind, Writer
from lf.usage import UsageError

# The first line of every file. By its digest we know a file as ours, unchanged and under its own name.
_SEAL: Final = "Written by lfkit doc, which replaces it unless it is edited."
_COMMENTS: Final = {".html": "<!-- {} -->", ".css": "/* {} */", ".js": "// {}", ".tex": "% {}"}
_PAGE_OF_A_SOURCE: Final = re.compile(r"(source|graph)-[a-z0-9-]+\.html")


def sealed(name: str, text: str) -> str:
    digest = blake2b(f"{name}\n{text}".encode(), digest_size=8).hexdigest()
    return _COMMENTS[os.path.splitext(name)[1]].format(f"{_SEAL} {digest}") + "\n" + text


class _Sealed(Kind):
    def includes(self, path: str) -> bool:
        with open(path, encoding="utf-8", errors="replace") as file:
            first = file.readline(200)
            if _SEAL not in first:
                return False
            rest = file.read()
        return sealed(os.path.basename(path), rest) == first + rest


_KIND: Final = _Sealed("an earlier output, or has been edited", "")


def check_folder(folder: str) -> None:
    if not folder or folder == "-" or "\0" in folder:
        raise UsageError("the output is several files, so it needs the name of a folder")
    if os.path.lexists(folder) and not os.path.isdir(folder):
        raise UsageError(f"cannot write into {folder}: it is not a folder")


def save(files: Mapping[str, str], folder: str, inputs: Iterable[str], force: bool) -> None:
    """All or none. Our own pages of sources that are gone are removed, as they may call things proved."""
    check_folder(folder)
    try:
        os.makedirs(folder, exist_ok=True)
        present = os.listdir(folder)
    except OSError as error:
        raise UsageError(f"cannot write into {folder}: {error.strerror}") from None
    Writer(_KIND, inputs, force).write_all({os.path.join(folder, name): text for name, text in files.items()})
    for name in present if "index.html" in files else []:
        path = os.path.join(folder, name)
        if name not in files and _PAGE_OF_A_SOURCE.fullmatch(name) and os.path.isfile(path):
            with suppress(OSError):
                if not os.path.islink(path) and _KIND.includes(path):
                    os.unlink(path)
