"""A token. The outline's is a named tuple, which compiled code is slow to make."""

from __future__ import annotations

from typing import final


@final
class Token:
    def __init__(self, kind: int, word: str, start: int, end: int) -> None:
        self.kind = kind
        self.word = word
        self.start = start
        self.end = end
