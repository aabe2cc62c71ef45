"""What each word of a development refers to. It needs no checker, so it answers while one is busy."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from lf.outlining.outline import FAMILY, Declared, Entry, Outline
from lf.outlining.words import Role, Word, words_of
from lf.syntax.source import Source
from lf.syntax.tree import is_uppercase


class Span(NamedTuple):
    source: Source
    start: int
    end: int


class Names:
    """The declarations in force at one point."""

    def __init__(self) -> None:
        self.meanings: dict[str, Declared] = {}
        self._defined_families: set[Declared] = set()

    def add(self, statement: Entry) -> None:
        for declared in statement.declared:
            heads = [self.meanings.get(head) for head in declared.heads]
            if any(head is not None and self.sort_of(head) == FAMILY for head in heads):
                self._defined_families.add(declared)
            self.meanings[declared.name] = declared

    def sort_of(self, declared: Declared) -> str:
        return FAMILY if declared in self._defined_families else declared.sort

    def meaning(self, word: Word, statement: Entry) -> Declared | None:
        if word.role is Role.DECLARED:
            return next(each for each in statement.declared if each.start == word.start)
        return self.meanings.get(word.text) if word.role is Role.NAME else None

    def is_variable(self, word: Word) -> bool:
        if word.role is Role.NAME:
            return word.text not in self.meanings and is_uppercase(word.text)
        return word.role in (Role.BINDER, Role.BOUND, Role.PATTERN)


@dataclass
class Cursor:
    """A word with its surroundings. `declared` is its meaning, if it is a constant or a block."""

    source: Source
    statement: Entry
    words: list[Word]
    word: Word
    names: Names
    declared: Declared | None

    def same_variable(self) -> list[Word]:
        """Each occurrence of the variable, if the word is one; its binder first."""
        word, names = self.word, self.names
        return [
            each
            for each in self.words
            if each.text == word.text
            and each.binder is word.binder
            and names.is_variable(each)
            and names.is_variable(word)
        ]


class Development:
    """Sources in load order, seen from the one numbered `here`. `outlines` is a cache, by name."""

    def __init__(self, sources: list[Source], here: int, outlines: dict[str, Outline]) -> None:
        self.sources = sources
        self.here = here
        self.source = sources[here]
        self._outlines = outlines

    def outline(self, source: Source) -> Outline:
        outline = self._outlines.get(source.name)
        if outline is None or outline.source is not source:
            outline = self._outlines[source.name] = Outline(source)
        return outline

    def names_at(self, offset: int) -> Names:
        """What the statements that end by the offset have declared."""
        names = Names()
        for source in self.sources[: self.here + 1]:
            for statement in self.outline(source).statements:
                if statement.declared and (source is not self.source or statement.end <= offset):
                    names.add(statement)
        return names

    def cursor(self, offset: int) -> Cursor | None:
        """The word that holds the offset, or else ends at it."""
        statement = self.outline(self.source).statement_at(offset)
        if statement is None:
            return None
        words = words_of(self.source.text, statement)
        near = [each for each in words if each.start <= offset <= each.end]
        near = [each for each in near if each.role is not Role.PUNCTUATION]
        if not near:
            return None
        names = self.names_at(statement.start)
        return Cursor(self.source, statement, words, near[-1], names, names.meaning(near[-1], statement))

    def references(self, offset: int) -> list[Span]:
        """Where the word at an offset is declared, and then each use of the same thing."""
        cursor = self.cursor(offset)
        if cursor is None or cursor.declared is None:
            return self._of_variable(cursor)
        return [_span_of(cursor.declared), *self.uses(cursor.declared)]

    def definition(self, offset: int) -> Span | None:
        cursor = self.cursor(offset)
        if cursor is None or cursor.declared is None:
            return next(iter(self._of_variable(cursor)), None)
        return _span_of(cursor.declared)

    def declarations(self) -> Iterator[tuple[Declared, str]]:
        """Each declaration that the sources spell out, with its sort."""
        names = Names()
        for source in self.sources:
            for statement in self.outline(source).statements:
                names.add(statement)
                if statement.keyword != "%use":
                    yield from [(each, names.sort_of(each)) for each in statement.declared]

    def _of_variable(self, cursor: Cursor | None) -> list[Span]:
        words = [] if cursor is None else cursor.same_variable()
        return [Span(self.source, word.start, word.end) for word in words]

    def uses(self, declared: Declared) -> Iterator[Span]:
        """From the statement after its own, through the one that shadows it."""
        name = declared.name
        for source in self.sources[self.sources.index(declared.source) :]:
            start = declared.statement.end if source is declared.source else 0
            if source.text.find(name, start) < 0:
                continue
            for statement in self.outline(source).statements:
                if statement.start >= start and source.text.find(name, statement.start, statement.end) >= 0:
                    for word in words_of(source.text, statement):
                        if word.text == name and word.role is Role.NAME:
                            yield Span(source, word.start, word.end)
                    if any(each.name == name for each in statement.declared):
                        return


def _span_of(declared: Declared) -> Span:
    return Span(declared.source, declared.start, declared.end)
