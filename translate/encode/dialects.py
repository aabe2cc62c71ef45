"""What differs between the λProlog systems. Whatever writes for one of them asks its `Dialect`."""

from __future__ import annotations

import re
from enum import Enum
from typing import Final, final

from translate.lprolog.scanner import KEYWORDS

_SIGNS: Final = r"-+*/^<>=`'?@#$&!~"
_SIGN_WORDS: Final = {
    "+": "plus", "-": "dash", "*": "star", "/": "slash", "\\": "backslash", "^": "caret", "<": "lt",
    ">": "gt", "=": "eq", "?": "query", "@": "at", "#": "hash", "$": "dollar", "&": "amp", "!": "bang",
    "~": "tilde", "|": "bar", ",": "comma", ";": "semi", "`": "tick",
}  # fmt: skip

# Every dialect also runs on our engine, so its keywords and connectives are reserved in all.
_COMMON: Final = frozenset(KEYWORDS) | frozenset(
    "end pi sigma nil true fail not is halt stop print div mod -> => = =< <= >= < > + - * / ^ ~ & !".split()
)
_COMMON_KINDS: Final = frozenset("o prop int real string list in_stream out_stream".split())

# A program can hide Teyjus's other built-in names, but the clauses that ask it questions need these.
_TEYJUS_BUILT_IN: Final = frozenset("flush input_line output solve std_in std_out term_to_string".split())

# The words of Elpi 1.16 to 3.7 together.
_ELPI_KEYWORDS: Final = frozenset(
    "after as before constraint external func functional if index macro mode name namespace nooc pred "
    "remove replace rule shorten symbol untyped uvar".split()
) | frozenset([sort + sign for sort in "irs" for sign in "+ - * ~ < > =< >=".split()])
# The predicates that Elpi has in OCaml, whose names nothing can share.
_ELPI_EXTERNAL: Final = frozenset(
    "calc close_in close_out closed_term cmp_term constant declare_constraint distinct_names dprint eof "
    "findall_solutions flush ge_ getenv gettimeofday ground_term gt_ input input_line is_cdata le_ "
    "lookahead lt_ names new_int new_safe occurs open_append open_in open_out open_safe open_string output "
    "pattern_match print_constraints prune quote_syntax readterm same_term same_var stash_in_safe "
    "string_to_term system term_to_string unsound_unif var".split()
)
# Its other constants. Elpi tells a namesake from them by type, where the place shows the type.
_ELPI_FUNCTIONS: Final = frozenset(
    "abs arctan ceil chr cons cos counter ctype error floor fst iabs if2 int_to_real int_to_string ln max "
    "min pr primitive? printterm rabs read real_to_string rex_match rex_replace rex_split rhc sin size "
    "snd some sqrt string_to_int substring triple triple_1 triple_2 triple_3 truncate".split()
)
_ELPI_ATOMS: Final = frozenset("eq false ff gt lt none ok std_err std_in std_out tt".split())
_ELPI_KINDS: Final = frozenset(
    "any bool cmp ctyp ctype diagnostic float loc option pair safe triple variadic".split()
)


class Role(Enum):
    """What a name stands for. A system reserves different words from each."""

    DATA = "a constructor that stands only where its type is known"
    FUNCTION = "any other constant with arguments"
    ATOM = "any other constant without"
    KIND = "a type constructor"


def is_plain(char: str) -> bool:
    return char.isascii() and (char.isalnum() or char in "_'")


def spelled(name: str) -> str:
    """Letters, digits, `_` and `'` only, with a small letter first."""
    words: list[str] = []
    run: list[str] = []
    for position, char in enumerate(name):
        if is_plain(char):
            run.append(char)
            continue
        if run:
            words.append("".join(run))
        if not run or char not in "-/." or position == len(name) - 1:  # between words, `_` will do
            words.append(_SIGN_WORDS.get(char) or f"u{ord(char):x}")
        run = []
    text = "_".join(words + ["".join(run)] if run else words)
    return text if "a" <= text[:1] <= "z" else "c_" + text


@final
class Dialect:
    """`reserved` names nothing of ours, and `reserved_from` nothing in one role.

    `first` is a pattern for a name's first character.
    """

    def __init__(
        self, name: str, first: str, reserved: frozenset[str], reserved_from: dict[Role, frozenset[str]]
    ) -> None:
        self.name = name
        self.reserved = _COMMON | reserved
        self.reserved_from = {role: reserved_from.get(role, frozenset()) for role in Role}
        self.reserved_from[Role.KIND] |= _COMMON_KINDS
        self.is_elpi: bool = name == "elpi"
        self.is_teyjus: bool = name == "teyjus"
        self.has_operators: bool = not self.is_elpi
        self._first = first
        self._identifier = re.compile(f"{first}[{_SIGNS}A-Za-z0-9_]*")

    def without_overloading(self) -> Dialect:
        """For terms that are not known in advance: no constructor shares a name with one of the system's."""
        reserved_from = self.reserved_from | {Role.DATA: self.reserved_from[Role.ATOM]}
        return Dialect(self.name, self._first, self.reserved, reserved_from)

    def for_answers(self) -> Dialect:
        """The dialect less what would make a printed term hard to read back.

        Elpi calls its bound variables `c0`, `c1` and so on, and prints as an operator any name that
        starts like one.
        """
        first = r"(?!c\d+$|is|div|mod|[irs][-+*~<>=])" + self._first if self.is_elpi else self._first
        dialect = Dialect(self.name, first, self.reserved, self.without_overloading().reserved_from)
        dialect.has_operators = False
        return dialect

    def allows(self, name: str, role: Role = Role.DATA) -> bool:
        """Whether the text is read as a name that a program may declare."""
        if name in self.reserved or name in self.reserved_from[role] or "/*" in name or "*/" in name:
            return False
        return self._identifier.fullmatch(name) is not None

    def used_once(self, variable: str) -> str:
        """Elpi warns of a variable that occurs once, unless it ends in `_`."""
        return variable + "_" if self.is_elpi else variable

    def heading(self, keyword: str, module: str) -> str:
        """The first statement of a `module` or a `sig`."""
        return "" if self.is_elpi else f"{keyword} {module}.\n\n"


@final
class Renamer:
    """Hands out names that the dialect allows, and none twice."""

    def __init__(self, dialect: Dialect, taken: set[str]) -> None:
        self.dialect = dialect
        self.taken = taken
        self._primed: dict[str, int] = {}

    def keep(self, name: str, role: Role) -> bool:
        """Take the name as it is, if that is possible."""
        if name in self.taken or not self.dialect.allows(name, role):
            return False
        self.taken.add(name)
        return True

    def with_prime(self, name: str) -> str:
        stem = (name if self.dialect.allows(name) else spelled(name)) + "'"
        stem = stem if self.dialect.allows(stem) else "c_" + stem
        while True:
            count = self._primed[stem] = self._primed.get(stem, 0) + 1
            name = stem if count == 1 else f"{stem}{count}"
            if name not in self.taken:
                self.taken.add(name)
                return name


TERZO: Final = Dialect("terzo", f"[{_SIGNS}a-z]", frozenset(), {})
TEYJUS: Final = Dialect("teyjus", f"[{_SIGNS}a-z]", _TEYJUS_BUILT_IN, {})
ELPI: Final = Dialect(
    "elpi",
    "[a-z]",  # Elpi takes a name that starts with a sign for an operator
    _ELPI_KEYWORDS | _ELPI_EXTERNAL,
    {Role.FUNCTION: _ELPI_FUNCTIONS, Role.ATOM: _ELPI_FUNCTIONS | _ELPI_ATOMS, Role.KIND: _ELPI_KINDS},
)
DIALECTS: Final = {dialect.name: dialect for dialect in (TERZO, TEYJUS, ELPI)}


def is_module_name(name: str) -> bool:
    return re.fullmatch(r"[a-z][A-Za-z0-9_'-]*", name) is not None and TEYJUS.allows(name)
