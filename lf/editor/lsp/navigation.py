"""What each word of a development refers to. It needs no checker, so it answers while one is busy."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from lf.editor.lsp.names import Names, Part
from lf.editor.lsp.reading import Reads
from lf.outlining.outline import Declared, Entry, Outline
from lf.outlining.words import Role, Word, words_of
from lf.syntax.source import Source


class Span(NamedTuple):
    source: Source
    start: int
    end: int


@dataclass
class Cursor:
    """A word with its surroundings. `part` is that of a qualified name at the offset, or all of it."""

    source: Source
    statement: Entry
    words: list[Word]
    word: Word
    names: Names
    part: Part

    @property
    def declared(self) -> Declared | None:
        return self.part.declared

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
            and self.declared is None
        ]


class Development:
    """The `roots` in load order and the files that they read, seen from `source`. `outlines` is a cache."""

    def __init__(
        self, roots: list[Source], reads: Reads, outlines: dict[str, Outline], here: str = ""
    ) -> None:
        self.roots = roots
        self.reads = reads
        self.sources = reads.with_all(roots)
        self.source = next((each for each in self.sources if each.name == here), roots[0])
        self._outlines = outlines

    def outline(self, source: Source) -> Outline:
        outline = self._outlines.get(source.name)
        if outline is None or outline.source is not source:
            outline = self._outlines[source.name] = Outline(source)
        return outline

    def walk(self, names: Names) -> Iterator[tuple[Source, Entry | None]]:
        """Each statement in load order, with the names as they are before it; None at the end of a file."""
        loaded: set[str] = set()
        for root in self.roots:
            pending = [] if root.name in loaded else [(root, iter(self.outline(root).statements))]
            loaded.add(root.name)
            while pending:
                source, rest = pending[-1]
                for statement in rest:
                    names.enter(statement)
                    yield source, statement
                    if statement.keyword == "%read":
                        read = self.file_read(source, statement)
                        if read is not None and read.name not in loaded and statement.parent is None:
                            loaded.add(read.name)
                            pending.append((read, iter(self.outline(read).statements)))
                            break
                    elif statement.declared or statement.is_modular:
                        names.add(source, statement)
                else:
                    yield source, None
                    pending.pop()

    def file_read(self, source: Source, statement: Entry) -> Source | None:
        paths = [each.text[1:-1] for each in words_of(source.text, statement) if each.role is Role.STRING]
        return self.reads.target(source, paths[0]) if paths and statement.keyword == "%read" else None

    def root_number(self) -> int:
        """Of the root with which the source is loaded."""
        return next(
            number
            for number, root in enumerate(self.roots)
            if any(each.name == self.source.name for each in [root, *self.reads.reached(root)])
        )

    def names_at(self, offset: int) -> Names:
        """What the statements that end by the offset have declared."""
        names = Names()
        for source, statement in self.walk(names):
            if source is self.source and (statement is None or statement.end > offset):
                break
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
        part = next(each for each in names.parts(near[-1], statement) if offset <= each.end)
        return Cursor(self.source, statement, words, near[-1], names, part)

    def references(self, offset: int, others: list[Development]) -> list[Span]:
        """Where the word at an offset is declared, and then each use of the same thing, also in `others`."""
        cursor = self.cursor(offset)
        if cursor is None or cursor.declared is None:
            return self._of_variable(cursor)
        spans = [_span_of(cursor.declared), *self.uses(cursor.declared)]
        for other in others:
            declared = other.own_version(cursor.declared)
            spans += [] if declared is None else other.uses(declared)
        return list({(each.source.name, each.start): each for each in spans}.values())

    def definition(self, offset: int) -> Span | None:
        cursor = self.cursor(offset)
        if cursor is not None and (read := self.file_read(self.source, cursor.statement)) is not None:
            return Span(read, 0, 0)
        if cursor is None or cursor.declared is None:
            return next(iter(self._of_variable(cursor)), None)
        return _span_of(cursor.declared)

    def declarations(self) -> list[tuple[Declared, str]]:
        """Each declaration that the sources spell out, with its sort."""
        names = Names()
        statements = [each for _, each in self.walk(names) if each is not None and each.keyword != "%use"]
        return [(each, names.sort_of(each)) for statement in statements for each in statement.declared]

    def own_version(self, original: Declared) -> Declared | None:
        """Each development has read the file for itself, so a declaration is found again by its place."""
        for source in self.sources:
            if source.name == original.source.name:
                statement = self.outline(source).statement_at(original.start)
                found = [] if statement is None else statement.declared
                return next((each for each in found if each.start == original.start), None)
        return None

    def _of_variable(self, cursor: Cursor | None) -> list[Span]:
        words = [] if cursor is None else cursor.same_variable()
        return [Span(self.source, word.start, word.end) for word in words]

    def uses(self, declared: Declared) -> Iterator[Span]:
        """In load order, alone or as a part of a qualified name."""
        name, names = declared.name, Names()
        for source, statement in self.walk(names):
            if statement is not None and source.text.find(name, statement.start, statement.end) >= 0:
                for word in words_of(source.text, statement):
                    if name in word.text and word.role is not Role.DECLARED:
                        for part in names.parts(word, statement):
                            if part.declared is declared:
                                yield Span(source, part.start, part.end)


def _span_of(declared: Declared) -> Span:
    return Span(declared.source, declared.start, declared.end)
