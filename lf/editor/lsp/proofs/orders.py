"""What the server asks of a proving process, and what comes back, as plain data."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import Enum


class Action(Enum):
    """The values are the names of the commands."""

    SPLIT = "lfkit.splitVariable"
    FILL = "lfkit.fillHole"
    CASE = "lfkit.proveCase"
    THEOREM = "lfkit.proveTheorem"
    EXPLAIN = "lfkit.explain"
    REPAIR = "lfkit.repairTheorem"
    REPAIR_ALL = "lfkit.repairAll"
    REDO = "lfkit.redoProof"


@dataclass(frozen=True)
class Order:
    """An action at an offset of a file. At a %total, `case` picks one of the missing cases."""

    action: Action
    file: str
    offset: int
    case: int | None = None


@dataclass(frozen=True)
class Change:
    file: str
    start: int
    end: int
    text: str


@dataclass(frozen=True)
class Reply:
    """`remark` says why there are no changes, or what they leave to do."""

    changes: list[Change] = field(default_factory=list)
    remark: str = ""
