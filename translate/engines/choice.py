"""The engines by name."""

from __future__ import annotations

from typing import Final

from translate.engines.elpi import Elpi
from translate.engines.engine import Engine, Limits
from translate.engines.ours import Ours
from translate.engines.teyjus import Teyjus

_ENGINES: Final[dict[str, type[Engine]]] = {Ours.key: Ours, Elpi.key: Elpi, Teyjus.key: Teyjus}
TITLES: Final = {key: each.title for key, each in _ENGINES.items()}


def find_engine(key: str, limits: Limits) -> Engine:
    """Raises UsageError if it is not installed."""
    return _ENGINES[key].find(limits)
