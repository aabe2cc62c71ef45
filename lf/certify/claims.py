"""What a certificate can be asked for."""

from __future__ import annotations

from enum import Enum
from typing import Final, final

from lf.meta.families import Family
from lf.syntax.scope import Symbol


class Outside(Exception):
    """No certificate was found. The message says why, in words that can follow "not certified:"."""


class Kind(Enum):
    TOTAL = "%total"
    REDUCES = "%reduces"
    UNIQUE = "%unique"


@final
class Claim:
    """What one directive says of one family. `number` tells the family's %reduces apart."""

    def __init__(self, kind: Kind, family: Family, number: int = 0) -> None:
        self.kind = kind
        self.family = family
        self.number = number

    @property
    def key(self) -> str:
        """It means the same to any process or later run: where there are such, symbols have fingerprints."""
        symbol = self.family.symbol
        return f"{self.kind.value} {self.number} {symbol.fingerprint or id(symbol)}"


_KINDS: Final = {kind.value: kind for kind in Kind}


def claims_of(keyword: str, subjects: list[Family]) -> list[Claim]:
    """Of a directive that has just been read."""
    kind = _KINDS.get(keyword)
    if kind is None:
        return []
    return [Claim(kind, each, len(each.reductions) - 1 if kind is Kind.REDUCES else 0) for each in subjects]


def is_constructor(symbol: Symbol) -> bool:
    return not symbol.is_family and not symbol.is_defined and symbol.name != "_"
