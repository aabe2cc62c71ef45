"""Every statement of a development, accepted or not, with what its words meant where it stands."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import TypeAlias

from lf.elaborate.walks import constants_used_by
from lf.loading.options import Options
from lf.loading.pipeline import MAX_REJECTIONS, Memory, Pipeline
from lf.loading.steps import Fate, Step
from lf.outlining import outline
from lf.outlining.words import Role, words_of
from lf.syntax import statements as s
from lf.syntax.outline import declaring, next_extent, statement_tokens
from lf.syntax.scanner import ID
from lf.syntax.scope import Meaning, Place, Symbol
from lf.syntax.source import Source
from lf.syntax.tree import Application, Name, Node, conclusion

# What a word stands for. One that the scope does not know, such as a deleted rule, stands for itself.
Referent: TypeAlias = Meaning | str

# A %solve that does not end soon counts as rejected, so what it declares is still found as it is written.
OPTIONS = Options(only_types=True, unsafe=True, step_limit=5_000_000)
_CLAIMS = ("%total", "%prove", "%establish", "%assert")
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
        self.written: s.Statement | None = None  # or else, if it could be parsed
        self.is_rejected = False
        self.is_definition = False
        self.families: list[Referent] = []  # whose proof it is a part of, should they be theorems

    def referent(self, word: str) -> Referent:
        return self.words.get(word) or word

    def names(self, word: str) -> bool:
        """Whether one of its `words` is used as a name, and is not just a variable or a directive's own."""
        place, text = self.place, self.place.source.text
        if not self.keyword and word not in _BINDERS.findall(text, place.start, place.end):
            return True
        words = words_of(text, outline.Entry(self.keyword, place.start, place.end))
        roles = {each.role for each in words if each.text == word}
        return Role.NAME in roles or not roles


class Catalogue:
    """Make and use it on a large stack. No metatheorem is checked."""

    def __init__(self, sources: list[Source], memory: Memory | None = None) -> None:
        self.pipeline = Pipeline(OPTIONS, memory)
        self.pipeline.report.rejections = MAX_REJECTIONS  # past the count at which a load gives up
        self.scope = self.pipeline.scope
        self.entries: list[Entry] = []
        self.theorems: set[Referent] = set()
        self.by_name: dict[str, list[Referent]] = {}
        for step in self.pipeline.all_steps(sources):
            self._note(step)

    def meanings(self, name: str) -> set[Referent]:
        """All that the name has stood for."""
        return {name, self.scope.meaning(name) or name, *self.by_name.get(name, [])}

    def knows(self, name: str) -> bool:
        """Whether it is declared, or was written where it should have been."""
        if name in self.by_name or self.scope.knows(name) or self.scope.literal(name) is not None:
            return True
        return any(name in each.words and each.names(name) for each in self.entries if each.is_rejected)

    def mentioning(self, referents: Iterable[Referent]) -> Iterator[Entry]:
        """In no order, and perhaps more than once."""
        for referent in referents:
            yield from [entry for entry, word in self._mentions.get(referent, []) if entry.names(word)]

    def spread(self, referents: set[Referent], through_all: bool) -> set[Referent]:
        """These, and what rests on them: by definitions alone, or `through_all` declarations and proofs."""
        reached, pending = set(referents), list(referents)
        seen: set[Entry] = set()
        while pending:
            for entry, word in self._mentions.get(pending.pop(), []):
                if entry not in seen and (through_all or entry.is_definition):
                    news = [each for each in self.supported_by(entry) if each not in reached]
                    if not news or entry.names(word):
                        seen.add(entry)
                        reached.update(news)
                        pending += news
        return reached

    def supported_by(self, entry: Entry) -> list[Referent]:
        theorems = [each for each in entry.families if each in self.theorems]
        return theorems if entry.declares is None else [entry.declares, *theorems]

    @cached_property
    def _mentions(self) -> dict[Referent, list[tuple[Entry, str]]]:
        mentions: dict[Referent, list[tuple[Entry, str]]] = {}
        for entry in self.entries:
            for word, meaning in entry.words.items():
                mentions.setdefault(meaning or word, []).append((entry, word))
        return mentions

    def _note(self, step: Step) -> None:
        statement = step.statement and step.statement.subject
        words = self._words(step)
        if step.declared:
            for declared in step.declared:
                self._accepted(declared.symbol, words, statement)
            return
        entry = Entry(step.place, "" if statement is None else statement.keyword, words)
        entry.is_rejected = step.fate in (Fate.REJECTED, Fate.PASSED_OVER) or not step.outcome.is_clean
        entry.written = statement
        self.entries.append(entry)
        if isinstance(statement, s.OrderDirective | s.AssertDirective | s.WorldsDirective):
            entry.families = [entry.referent(each.family.text) for each in statement.patterns]
            if statement.keyword in _CLAIMS:
                self.theorems.update(entry.families)
        elif entry.is_rejected or entry.keyword == "%block":
            tokens = statement_tokens(step.place.source.text, step.place.start, step.place.end)
            for number in declaring(tokens)[-1:]:
                name = tokens[number].word
                self._declare(entry, name, self.scope.meaning(name) or name)
            if isinstance(statement, s.Declaration):
                entry.is_definition = statement.definition is not None
                if statement.classifier is not None and not entry.is_definition:
                    entry.families = [entry.referent(each) for each in _head(statement.classifier)]

    def _words(self, step: Step) -> dict[str, Meaning | None]:
        text, start = step.place.source.text, step.place.start
        extent = None if step.fate is Fate.REJECTED and not step.statement else next_extent(text, start)
        if extent is not None:
            return dict(zip(extent.words, map(self.scope.meaning, extent.words), strict=True))
        tokens = statement_tokens(text, start, step.place.end)
        own = declaring(tokens)
        words = [token.word for number, token in enumerate(tokens) if token.kind == ID and number not in own]
        return {word: self.scope.meaning(word) for word in words}

    def _accepted(
        self, symbol: Symbol, words: dict[str, Meaning | None], written: s.Statement | None
    ) -> None:
        if symbol.keyword == "%use":  # it has no text of its own to show
            words = {}
        elif written is not None and not isinstance(written, s.Declaration):
            # The constant was found or made, so it may use others than the directive names.
            used = [self.scope.by_constant.get(each) for each in constants_used_by(symbol.constant)]
            words = {each.name: each for each in used if each is not None} | words
        entry = Entry(symbol.place, symbol.keyword, words)
        entry.symbol, entry.is_definition = symbol, symbol.is_defined
        if not symbol.is_family and (not symbol.is_defined or symbol.keyword == "%clause"):
            entry.families = [symbol.family]
        if symbol.keyword == "%theorem":
            self.theorems.add(symbol)
        self.entries.append(entry)
        self._declare(entry, symbol.name, symbol)

    def _declare(self, entry: Entry, name: str, referent: Referent) -> None:
        """Its words were looked up after it took effect, so its own name is put back to what that meant."""
        earlier = self.by_name.setdefault(name, [])
        if name in entry.words:
            if entry.keyword in ("", "%abbrev", "%clause"):
                entry.words[name] = next((each for each in earlier[-1:] if not isinstance(each, str)), None)
            else:
                del entry.words[name]
        entry.name, entry.declares = name, referent
        earlier.append(referent)


def _head(type_: Node) -> list[str]:
    head = conclusion(type_)
    head = head.function if isinstance(head, Application) else head
    return [head.text] if isinstance(head, Name) else []
