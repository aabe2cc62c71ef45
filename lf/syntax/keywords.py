"""The one table of directives."""

from __future__ import annotations

from enum import Enum
from typing import Final, NamedTuple


class Purpose(Enum):
    DECLARATION = 0
    NOTATION = 1
    PROGRAM = 2  # declares by search or by a domain, or steers search
    QUERY = 3
    METATHEORY = 4
    TRUST = 5
    MODULE = 6


class Keyword(NamedTuple):
    terminal: str  # in twelf.lark
    purpose: Purpose
    declares: bool  # whether the name that it declares comes next


_ROWS: Final = [
    ("%abbrev", Keyword("ABBREV", Purpose.DECLARATION, True)),
    ("%clause", Keyword("CLAUSE", Purpose.DECLARATION, True)),
    ("%theorem", Keyword("THEOREM", Purpose.DECLARATION, True)),
    ("%infix %prefix %postfix", Keyword("FIXITY", Purpose.NOTATION, False)),
    ("%name", Keyword("NAME", Purpose.NOTATION, False)),
    ("%define", Keyword("DEFINE", Purpose.PROGRAM, True)),
    ("%solve", Keyword("SOLVE", Purpose.PROGRAM, True)),
    ("%use %deterministic %tabled %keepTable", Keyword("FAMILIES", Purpose.PROGRAM, False)),
    ("%query %querytabled", Keyword("QUERY", Purpose.QUERY, False)),
    ("%block", Keyword("BLOCK", Purpose.METATHEORY, True)),
    ("%mode %covers %unique", Keyword("MODES", Purpose.METATHEORY, False)),
    ("%worlds", Keyword("WORLDS", Purpose.METATHEORY, False)),
    ("%total %terminates", Keyword("ORDERED", Purpose.METATHEORY, False)),
    ("%reduces", Keyword("REDUCES", Purpose.METATHEORY, False)),
    ("%prove %establish", Keyword("PROVE", Purpose.METATHEORY, False)),
    ("%freeze %compile", Keyword("FAMILIES", Purpose.METATHEORY, False)),
    ("%subord", Keyword("GROUPED", Purpose.METATHEORY, False)),
    ("%fquery", Keyword("FQUERY", Purpose.METATHEORY, False)),
    ("%trustme", Keyword("TRUSTME", Purpose.TRUST, True)),
    ("%thaw", Keyword("FAMILIES", Purpose.TRUST, False)),
    ("%assert", Keyword("GROUPED", Purpose.TRUST, False)),
    ("%require", Keyword("GROUPED", Purpose.METATHEORY, False)),
    ("%sig %struct %view %include %meta %open %as %read", Keyword("MODULE", Purpose.MODULE, False)),
    ("%where %namespace %rel %implicit", Keyword("MODULE", Purpose.MODULE, False)),  # only to be refused
]
KEYWORDS: Final = {word: keyword for words, keyword in _ROWS for word in words.split()}


def purpose_of(keyword: str) -> Purpose:
    """A plain declaration has the empty keyword."""
    return KEYWORDS[keyword].purpose if keyword else Purpose.DECLARATION
