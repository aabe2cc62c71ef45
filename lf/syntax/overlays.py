"""Overlays: changes to a signature that can be dropped.

Whatever holds a part of a signature (the scope, the kernel, the families' facts, subordination) tells one
Journal before it changes. So one `drop` takes back a failed directive, a trial or a conjecture, whole.
Only a constraint domain stays in use, and what %tabled and %deterministic have marked.
"""

from __future__ import annotations

from typing import Any, Final, final

from lf.kernel.constants import Constant
from lf.kernel.signature import Signature

_ABSENT: Final = object()


class Change:
    def flip(self) -> None:
        """Undo it; or, if it has been undone, make it again."""
        raise NotImplementedError


@final
class _Item(Change):
    def __init__(self, mapping: dict[Any, Any], key: object) -> None:
        self._mapping = mapping
        self._key = key
        self._other = mapping.get(key, _ABSENT)

    def flip(self) -> None:
        value, self._other = self._other, self._mapping.get(self._key, _ABSENT)
        if value is _ABSENT:
            self._mapping.pop(self._key, None)
        else:
            self._mapping[self._key] = value


@final
class _Tail(Change):
    def __init__(self, items: list[Any]) -> None:
        self._items = items
        self._length = len(items)
        self._other: list[Any] = []

    def flip(self) -> None:
        tail, self._other = self._other, self._items[self._length :]
        self._items[self._length :] = tail


@final
class _Field(Change):
    def __init__(self, owner: object, name: str) -> None:
        self._owner = owner
        self._name = name
        self._other = getattr(owner, name)

    def flip(self) -> None:
        value, self._other = self._other, getattr(self._owner, self._name)
        setattr(self._owner, self._name, value)


@final
class _Admission(Change):
    def __init__(self, signature: Signature, constant: Constant) -> None:
        self._signature = signature
        self._constant = constant

    def flip(self) -> None:
        constant, rank = self._constant, self._constant.rank
        if constant in self._signature:
            self._signature.withdraw(constant)
        else:
            self._signature.add_checked_elsewhere(constant)
            constant.rank = rank


@final
class Journal:
    """With no overlay open it notes nothing. A cache of clauses holds while `revision` stays the same."""

    def __init__(self) -> None:
        self.layers: list[list[Change]] = []
        self.revision = 0

    def note(self, change: Change) -> None:
        if self.layers:
            self.layers[-1].append(change)

    def before_setting(self, mapping: dict[Any, Any], key: object) -> None:
        if self.layers:
            self.note(_Item(mapping, key))

    def before_appending(self, items: list[Any]) -> None:
        if self.layers:
            self.note(_Tail(items))

    def before_assigning(self, owner: object, name: str) -> None:
        if self.layers:
            self.note(_Field(owner, name))

    def after_admitting(self, signature: Signature, constant: Constant) -> None:
        if self.layers:
            self.note(_Admission(signature, constant))


@final
class Overlay:
    """All that changes from now until `keep` or `drop`. Overlays nest, and the innermost ends first.

    At the end of a `with` statement it is dropped, unless it has been kept.
    """

    def __init__(self, journal: Journal) -> None:
        self._journal = journal
        self._changes: list[Change] = []
        self._is_open = True
        journal.layers.append(self._changes)

    def __enter__(self) -> Overlay:
        return self

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        if self._is_open:
            self.drop()

    def keep(self) -> None:
        """Its changes become those of the overlay around it, if there is one."""
        self._end()
        if self._journal.layers:
            self._journal.layers[-1] += self._changes

    def drop(self) -> None:
        self._end()
        for change in reversed(self._changes):
            change.flip()
        self._journal.revision += bool(self._changes)

    def restore(self) -> None:
        """Open it again, on the very signature that `drop` left."""
        assert not self._is_open
        self._is_open = True
        self._journal.layers.append(self._changes)
        for change in self._changes:
            change.flip()
        self._journal.revision += bool(self._changes)

    def _end(self) -> None:
        innermost = self._journal.layers.pop()
        assert self._is_open and innermost is self._changes
        self._is_open = False
