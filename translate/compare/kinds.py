"""The kinds of judgement, and the ones that a user chooses."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Final

from lf.kernel.terms import Pi
from lf.syntax.spelling import did_you_mean
from lf.usage import UsageError
from translate.encode.definitions import Entry

STATEMENT: Final = "statement"
KINDS: Final = {
    "family": "the kind of a type family",
    "constructor": "the type of a constant whose family has no indices",
    "clause": "the type of a constant whose family has indices: a rule, or a case of a proof",
    STATEMENT: "the type or kind of a definition or a lemma",
    "definition": "the body of a definition that types can mention, and that the translation unfolds",
    "lemma": "the body of any other definition",
}
_KIND_PREFIX: Final = "kind:"  # no name has a colon


def kind_of(entry: Entry, has_body: bool) -> str:
    if entry.body is not None:
        return STATEMENT if not has_body else "lemma" if entry.is_lemma else "definition"
    if entry.symbol.is_family:
        return "family"
    return "clause" if isinstance(entry.symbol.family.constant.classifier, Pi) else "constructor"


class Choice:
    """What `--only` keeps: constants by name, all those of a family, and kinds. With no word, everything."""

    def __init__(self, words: Sequence[str], entries: list[Entry]) -> None:
        self.words = list(words)
        declared = dict.fromkeys(entry.symbol.name for entry in entries)
        self._names = {word for word in words if word in declared}
        self._kinds = {word.removeprefix(_KIND_PREFIX) for word in words if word not in declared}
        for word in words:
            if word not in declared and word.removeprefix(_KIND_PREFIX) not in KINDS:
                advice = did_you_mean(word, list(declared)).replace("\n", " ")
                advice = advice or f" The kinds are {', '.join(KINDS)}."
                raise UsageError(f"no constant and no kind of judgement is named `{word}`.{advice}")

    def has_name(self, name: str) -> bool:
        return not self.words or name in self._names

    def has(self, entry: Entry, has_body: bool) -> bool:
        symbol = entry.symbol
        is_named = self.has_name(symbol.name) or self.has_name(symbol.family.name)
        return is_named or kind_of(entry, has_body) in self._kinds
