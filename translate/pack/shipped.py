"""Where the signatures that come with lfkit are."""

from __future__ import annotations

from pathlib import Path

import lf


def shipped(folder: str) -> Path:
    """They are inside the installed package, and beside it in a checkout."""
    package = Path(lf.__file__).parent
    installed = package / "signatures" / folder
    return installed if installed.is_dir() else package.parent / "signatures" / folder
