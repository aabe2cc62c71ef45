"""What past versions of a text have established, kept within a bound for as long as an editor runs."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TypeVar

from lf.project.memo import Record

_Value = TypeVar("_Value")

# An error hides much that is wanted again once it is mended, so several versions' worth is kept.
_VERSIONS = 3
_SLACK = 200


@dataclass
class Knowledge:
    """A memo's entries, the most recently used last."""

    records: dict[str, Record] = field(default_factory=dict)
    passed: dict[str, None] = field(default_factory=dict)
    most_at_once: int = 0

    def learn(self, records: dict[str, Record], passed: set[str]) -> None:
        """Take in the entries that one load has made or used."""
        self.most_at_once = max(self.most_at_once, len(records), len(passed))
        room = _VERSIONS * self.most_at_once + _SLACK
        self.records = _refreshed(self.records, records, room)
        self.passed = _refreshed(self.passed, dict.fromkeys(passed), room)


def _refreshed(old: dict[str, _Value], new: dict[str, _Value], room: int) -> dict[str, _Value]:
    entries = [entry for entry in old.items() if entry[0] not in new] + list(new.items())
    return dict(entries[-room:])
