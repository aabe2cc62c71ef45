"""Showing a patch."""

from __future__ import annotations

import sys

from lf.loading.diagnostics import printable


def print_patch(patch: bytes) -> None:
    """A terminal gets no control characters; anything else must get the files' own bytes."""
    if sys.stdout.isatty():
        text = patch.replace(b"\0", b"").replace(b"\r\n", b"\n").decode("utf-8", "surrogateescape")
        patch = printable(text).encode()
    sys.stdout.flush()
    sys.stdout.buffer.write(patch)
    sys.stdout.buffer.flush()
