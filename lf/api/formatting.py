"""Laying out source text, as `lfkit fmt` does."""

from __future__ import annotations

import os
from dataclasses import dataclass

from lf.folders import sources_under
from lf.syntax.source import Source


@dataclass(frozen=True)
class Formatted:
    """The lines of `text` end in a line feed. `left` says where and why a statement was left as it is."""

    file: str
    text: str
    changed: bool
    left: tuple[str, ...]


def format_text(text: str, name: str = "<text>") -> Formatted:
    return _laid_out(Source(name, text.removeprefix("\ufeff")))


def format_files(*paths: str | os.PathLike[str], write: bool = False) -> list[Formatted]:
    """Source files, configurations, and all the sources under folders. Raises UnreadableFile or UsageError.

    With `write`, all of the files are changed or none, and each keeps its encoding and line ends.
    """
    from lf.rewriting import rewrite_files

    sources = sources_under([os.fspath(path) for path in paths])
    results = [_laid_out(source) for source in sources]
    if write:
        pairs = zip(sources, results, strict=True)
        rewrite_files([(source, Source(source.name, each.text)) for source, each in pairs if each.changed])
    return results


def _laid_out(source: Source) -> Formatted:
    from lf.formatting.formatter import formatted, notes_on

    text, faults = formatted(source.text)
    return Formatted(source.name, text, text != source.text, tuple(notes_on(source, faults)))
