"""How far each theorem of a load can be believed."""

from __future__ import annotations

from enum import Enum
from typing import Any, Final, final

from lf.syntax.source import Source


class Status(Enum):
    """From the best to the worst."""

    CERTIFIED = "certified"
    CHECKED = "checked"
    TRUSTED = "trusted"
    FAILED = "failed"

    @property
    def rank(self) -> int:
        return _RANKS[self]


_RANKS: Final = {status: rank for rank, status in enumerate(Status)}


@final
class Standing:
    """Of one family of the %total, %prove or %establish between two offsets.

    The `reason` is why it is not certified. It `assumes` the theorems that are failed or trusted in their own
    right, itself perhaps among them. It `is_shadowed` if its name has since been given another meaning.
    """

    def __init__(
        self, name: str, source: Source, start: int, end: int, status: Status, reason: str, assumes: list[str]
    ) -> None:
        self.name = name
        self.source = source
        self.start = start
        self.end = end
        self.status = status
        self.reason = reason
        self.assumes = assumes
        self.is_shadowed = False
        self.signature = ""  # that it is in, and by which its name is qualified

    @property
    def own_name(self) -> str:
        return self.name[len(self.signature) + 1 :] if self.signature else self.name

    def stored(self, sources: list[Source]) -> object:
        source = sources.index(self.source)
        verdict = self.status.value, self.reason, self.assumes
        return self.name, source, self.start, self.end, verdict, self.is_shadowed, self.signature

    @staticmethod
    def restore(stored: Any, sources: list[Source]) -> Standing:
        name, source, start, end, (status, reason, assumes), is_shadowed, signature = stored
        standing = Standing(name, sources[source], start, end, Status(status), reason, assumes)
        standing.is_shadowed, standing.signature = is_shadowed, signature
        return standing

    def to_json(self) -> dict[str, object]:
        return {
            "name": self.name,
            "file": self.source.name,
            "line": self.source.position(self.start)[0],
            "status": self.status.value,
            "reason": self.reason,
        }
