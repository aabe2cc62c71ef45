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
_ELPI_KEYWORDS: Final = frozenset(
    "after as before constraint external func functional if index macro mode name namespace nooc pred "
    "remove replace rule shorten symbol untyped uvar".split()
) | frozenset([sort + sign for sort in "irs" for sign in "+ - * ~ < > =< >=".split()])
# The predicates that Elpi has in OCaml. Those that it defines in λProlog can be overloaded.
_ELPI_EXTERNAL: Final = frozenset(
    "calc close_in close_out closed_term cmp_term constant declare_constraint distinct_names dprint eof "
    "findall_solutions flush ge_ getenv gettimeofday ground_term gt_ input input_line is_cdata le_ "
    "lookahead lt_ names new_int new_safe occurs open_append open_in open_out open_safe open_string output "
    "print_constraints prune quote_syntax readterm same_term same_var stash_in_safe string_to_term system "
    "term_to_string var".split()
)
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
    "elpi": Dialect("elpi", "a-z", _ELPI_KEYWORDS | _ELPI_EXTERNAL, _ELPI_KINDS),
}
