"""What earlier runs have established, by key, within a bound."""

from __future__ import annotations

import marshal
from typing import Final, final

from lf.syntax.digests import digest
from lf.syntax.source import Source

# An error hides much that is wanted again once it is mended, so more than one version's worth is kept.
_VERSIONS: Final = 2
_SLACK: Final = 200
_ENTRIES_PER_CHANGE: Final = 8


def digest_of(source: Source) -> str:
    source.digest = source.digest or digest([source.text])
    return source.digest


@final
class Memo:
    """Its values are plain data. `stored` is empty, or what the method of that name gave.

    What it does not have, it looks for in `fallback`.
    """

    def __init__(self, stored: bytes = b"", fallback: Memo | None = None) -> None:
        most, earlier = marshal.loads(stored) if stored else (0, {})
        self._most_at_once: int = most
        self._earlier: dict[str, object] = earlier  # roughly, the least recently used first
        self._fallback = fallback
        self._amendments: dict[str, object] = {}
        self._current: dict[str, object] = {}

    @property
    def is_empty(self) -> bool:
        return not self._earlier

    def get(self, key: str) -> object:
        value = self._earlier.get(key)
        return self._fallback.get(key) if value is None and self._fallback is not None else value

    def put(self, key: str, value: object) -> None:
        """For each entry that this run has made or used."""
        self._current[key] = value

    def end_run(self) -> None:
        """Make this run's entries known to the next. If there is no room, those long unused give way."""
        current, self._current = self._current, {}
        self._most_at_once = max(self._most_at_once, len(current))
        self._earlier.update(current)
        room = _VERSIONS * self._most_at_once + _SLACK
        if len(self._earlier) > room:
            unused = [entry for entry in self._earlier.items() if entry[0] not in current]
            self._earlier = dict(unused[len(current) - room :]) | current

    def amend(self, changes: bytes) -> None:
        """Take in what `changes` gave at the end of an earlier run."""
        self._amendments = marshal.loads(changes) if changes else {}
        self._earlier.update(self._amendments)

    def changes(self) -> bytes:
        """What has been added since the memo was stored. Empty if that is enough to store it anew."""
        earlier = self._earlier
        if not earlier:
            return b""
        changes = self._amendments | {key: it for key, it in self._current.items() if earlier.get(key) != it}
        return marshal.dumps(changes) if len(changes) * _ENTRIES_PER_CHANGE < len(earlier) else b""

    def stored(self) -> bytes:
        self.end_run()
        return marshal.dumps((self._most_at_once, self._earlier))
