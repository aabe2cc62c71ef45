"""What differs between the λProlog systems: the names that they allow, and fixity declarations."""

from __future__ import annotations

import re
from typing import Final, final

from translate.lprolog.scanner import KEYWORDS

_SIGNS: Final = r"-+*/^<>=`'?@#$&!~"
# Every dialect also runs on our engine, so its keywords and connectives are reserved in all.
_COMMON: Final = frozenset(KEYWORDS) | frozenset(
    "end pi sigma nil true fail not is halt stop print div mod -> => = =< <= >= < > + - * / ^ ~ & !".split()
)
_COMMON_KINDS: Final = frozenset("o prop int real string list in_stream out_stream".split())
_ELPI: Final = frozenset(
    "after as before constraint external func functional if index is_cdata macro mode name namespace nooc "
    "pred remove replace rule shorten symbol untyped uvar var".split()
) | frozenset([sort + sign for sort in "irs" for sign in "+ - * ~ < > =< >=".split()])
_ELPI_KINDS: Final = frozenset(
    "any bool cmp ctyp ctype diagnostic float loc option pair safe variadic".split()
)


@final
class Dialect:
    """`reserved` names nothing of ours; `reserved_kinds` may name a constant, but not a type."""

    def __init__(self, name: str, first: str, reserved: frozenset[str], kinds: frozenset[str]) -> None:
        self.name = name
        self.reserved = _COMMON | reserved
        self.reserved_kinds = _COMMON_KINDS | kinds
        self.is_elpi: bool = name == "elpi"
        self._identifier = re.compile(f"[{first}][{_SIGNS}A-Za-z0-9_]*")

    def allows(self, name: str) -> bool:
        """Whether the text is read as a constant that a program may declare."""
        if name in self.reserved or "/*" in name or "*/" in name:
            return False
        return self._identifier.fullmatch(name) is not None


DIALECTS: Final = {
    "terzo": Dialect("terzo", _SIGNS + "a-z", frozenset(), frozenset()),
    "teyjus": Dialect("teyjus", _SIGNS + "a-z", frozenset(["solve"]), frozenset()),
    # Elpi takes a name that starts with a sign for an operator.
    "elpi": Dialect("elpi", "a-z", _ELPI, _ELPI_KINDS),
}
