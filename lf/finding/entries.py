"""One statement, accepted or not, with what its words meant where it stands."""

from __future__ import annotations

import re
from typing import TypeAlias

from lf.outlining import outline
from lf.outlining.words import Role, words_of
from lf.syntax.outline import Token, statement_tokens
from lf.syntax.scope import Meaning, Place, Symbol
from lf.syntax.statements import Statement

# What a word stands for. One that the scope does not know, such as a deleted rule, stands for itself.
Referent: TypeAlias = Meaning | str

_BINDERS = re.compile(r"[\[{]\s*([^\s.:()\[\]{}]+)")


class Entry:
    """A statement, or one of the constants that it declares. A directive that declares none has no `name`."""

    def __init__(self, place: Place, keyword: str, words: dict[str, Meaning | None]) -> None:
        self.place = place
        self.keyword = keyword
        self.words = words
        self.name = ""
        self.declares: Referent | None = None
        self.symbol: Symbol | None = None  # if it was accepted
        self.written: Statement | None = None  # or else, if it could be parsed
        self.is_rejected = False
        self.is_definition = False
        self.is_modular = False  # a statement of the module language, or a copy that one made
        self.families: list[Referent] = []  # whose proof it is a part of, should they be theorems

    @property
    def is_copy(self) -> bool:
        """Then its place is that of the original, and its `words` are the constants in its terms."""
        return self.is_modular and self.symbol is not None

    def referent(self, word: str) -> Referent:
        return self.words.get(word) or word

    def names(self, word: str) -> bool:
        """Whether one of its `words` is used as a name, and is not just a variable or a directive's own."""
        place, text = self.place, self.place.source.text
        if self.is_modular or not (self.keyword or word in _BINDERS.findall(text, place.start, place.end)):
            return True
        words = words_of(text, outline.Entry(self.keyword, place.start, place.end))
        roles = {each.role for each in words if each.text == word}
        return Role.NAME in roles or not roles


def tokens_at(place: Place) -> list[Token]:
    """The head of a signature or a view ends before any full stop."""
    tokens = statement_tokens(place.source.text, place.start, place.end)
    return tokens if tokens and tokens[-1].end <= place.end else [it for it in tokens if it.end <= place.end]
