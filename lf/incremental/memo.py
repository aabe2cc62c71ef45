"""What earlier runs have established, by key, within a bound."""

from __future__ import annotations

import marshal
from typing import Any, Final, final

from lf.syntax.digests import digest
from lf.syntax.source import Source

# An error hides much that is wanted again once it is mended, so more than one version's worth is kept.
_VERSIONS: Final = 2
_SLACK: Final = 200
_LENGTH_BYTES: Final = 8
_ENTRIES_PER_PART: Final = 1500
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
        most, *parts = _values(stored) or [0]
        self._most_at_once: int = most
        self._earlier = _joined(parts)  # roughly, the least recently used first
        self._fallback = fallback
        self._amendments: dict[str, object] = {}
        self._current: dict[str, object] = {}
        self._packed: list[bytes] = []  # the first of this run's entries
        self._packed_count = 0

    @property
    def is_empty(self) -> bool:
        return not self._earlier

    def get(self, key: str) -> object:
        value = self._earlier.get(key)
        return self._fallback.get(key) if value is None and self._fallback is not None else value

    def put(self, key: str, value: object) -> None:
        """For each entry that this run has made or used."""
        self._current[key] = value

    def pack(self) -> None:
        """Called when no value that was put will change. A first run needs none of them again, and as bytes
        they take a third of the room."""
        if not self._earlier and len(self._current) >= _ENTRIES_PER_PART:
            self._packed.append(_framed(self._current))
            self._packed_count += len(self._current)
            self._current = {}

    def end_run(self) -> None:
        """Make this run's entries known to the next. If there is no room, those long unused give way."""
        current = _joined(_values(b"".join(self._packed))) | self._current
        self._current, self._packed, self._packed_count = {}, [], 0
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
        return b"".join(self.pieces())

    def pieces(self) -> list[bytes]:
        """Of `stored`, for one who can do without a second copy."""
        if not self._earlier:
            return [_framed(self._packed_count + len(self._current)), *self._packed, _framed(self._current)]
        self.end_run()
        return [_framed(self._most_at_once), _framed(self._earlier)]


def _framed(value: Any) -> bytes:
    data = marshal.dumps(value)
    return len(data).to_bytes(_LENGTH_BYTES, "little") + data


def _values(frames: bytes) -> list[Any]:
    values: list[Any] = []
    view, end = memoryview(frames), 0
    while end < len(frames):
        start = end + _LENGTH_BYTES
        end = start + int.from_bytes(frames[end:start], "little")
        values.append(marshal.loads(view[start:end]))
    return values


def _joined(parts: list[dict[str, object]]) -> dict[str, object]:
    entries = parts[0] if parts else {}
    for part in parts[1:]:
        entries.update(part)
    return entries
