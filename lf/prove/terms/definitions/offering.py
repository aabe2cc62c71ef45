"""The text for solved holes: the least annotated that the checker accepts for the same statement."""

from __future__ import annotations

from typing import final

from lf.elaborate.abstraction import Abstraction
from lf.elaborate.elaborator import MAX_STEPS, Elaborator
from lf.elaborate.holes import OpenDefinition, OpenHole, open_definition
from lf.elaborate.metas import entries_of
from lf.elaborate.shapes import ProfileTable
from lf.elaborate.walks import constants_used_by
from lf.kernel.checker import Checker, IllTyped
from lf.prove.edits import Edit, edited_text
from lf.prove.terms.definitions.writing import WIDTH, Phrase, Writer
from lf.prove.terms.variants import Key, Variant
from lf.syntax.parser import Parser
from lf.syntax.scope import Scope
from lf.syntax.source import Source, SourceError
from lf.syntax.statements import Declaration


def declaration_at(scope: Scope, text: str, start: int) -> Declaration | None:
    try:
        statement = Parser(text, scope.fixities, start).statement()
    except SourceError:
        return None
    return statement if isinstance(statement, Declaration) else None


def accepted_edits(definition: OpenDefinition, source: Source) -> list[Edit]:
    """For the holes that now have values; none if no text for them is accepted."""
    return _Offer(definition, source).edits()


@final
class _Offer:
    def __init__(self, definition: OpenDefinition, source: Source) -> None:
        self._definition = definition
        self._source = source
        self._profiles = ProfileTable()
        self._holes = [hole for hole in definition.holes if hole.meta.value is not None]
        self._places = 0
        self._is_for_twelf = True  # whether to keep to the equations that its reconstruction solves
        definition.unifier.rewriter.steps_left = MAX_STEPS

    def edits(self) -> list[Edit]:
        annotated = self._annotations()
        if annotated is None:
            self._is_for_twelf = False  # the author's own part may be what Twelf cannot read
            annotated = self._annotations()
        if annotated is None:
            return []
        edits = self._written(annotated)
        if self._needs_abbreviation(edits):
            start = self._definition.declaration.start
            return [Edit(self._source, start, start, "%abbrev "), *edits]
        return edits

    def _annotations(self) -> set[int] | None:
        """The places where a type must be written; None if no choice of them is accepted."""
        if self._is_accepted(set()):
            return set()
        places = list(range(self._places))
        return self._without_needless(set(places), places) if self._is_accepted(set(places)) else None

    def _without_needless(self, annotated: set[int], places: list[int]) -> set[int]:
        fewer = annotated - set(places)
        if self._is_accepted(fewer):
            return fewer
        if len(places) == 1:
            return annotated
        half = len(places) // 2
        return self._without_needless(self._without_needless(annotated, places[half:]), places[:half])

    def _written(self, annotated: set[int]) -> list[Edit]:
        definition = self._definition
        resolve = definition.unifier.resolve
        writer = Writer(definition.scope, definition.stated + definition.assumed, annotated)
        edits: list[Edit] = []
        for hole in self._holes:
            types = [resolve(entry.type) for entry in entries_of(hole.context)]
            phrase = writer.phrase(hole, resolve(hole.term), resolve(hole.type), types)
            edits.append(self._edit(hole, phrase))
        self._places = writer.places
        return edits

    def _edit(self, hole: OpenHole, phrase: Phrase) -> Edit:
        """A term that needs several lines starts on a new one, if the hole is far to the right."""
        source, declaration = self._source, self._definition.declaration
        line, column = source.position(hole.start)
        margin = len(source.line(line)) - len(source.line(line).lstrip()) + 2
        start = hole.start
        before = source.text[declaration.start : start].rstrip()[-1:]
        after = source.text[hole.end : declaration.end].lstrip()[:1]
        is_delimited = before in "=](" and after in ".)"
        if source.text[start] == "(" or not (phrase.is_atom or is_delimited):
            return Edit(source, start, hole.end, f"({phrase.laid_out(column, margin)})")
        if column + len(phrase.flat) <= WIDTH or column < WIDTH // 3 or source.text[start - 1] != " ":
            return Edit(source, start, hole.end, phrase.laid_out(column - 1, margin))
        return Edit(source, start - 1, hole.end, "\n" + " " * margin + phrase.laid_out(margin, margin))

    def _reread(self, edits: list[Edit]) -> Declaration | None:
        definition = self._definition
        return declaration_at(
            definition.scope, edited_text(self._source, edits), definition.declaration.start
        )

    def _is_accepted(self, annotated: set[int]) -> bool:
        """Whether the kernel accepts the edited text, and that says no less and assumes no more."""
        old, declaration = self._definition, self._reread(self._written(annotated))
        new = None if declaration is None else open_definition(old.scope, self._profiles, declaration)
        if new is None or _statement(new) != _statement(old):
            return False
        if len(new.assumed) > len([meta for meta in old.assumed if meta.value is None]):
            return False
        if self._is_for_twelf and not new.suits_twelf:
            return False
        try:
            constant = new.closed().constant
            assert constant.definition is not None
            checker = Checker(constants_used_by(constant), [])
            checker.check_classifier(constant.classifier)
            checker.check(constant.definition, constant.classifier)
        except (SourceError, IllTyped):
            return False
        return True

    def _needs_abbreviation(self, edits: list[Edit]) -> bool:
        """A plain definition must be strict, which a proof that has no use for a premise is not."""
        old, declaration = self._definition, self._reread(edits)
        assert declaration is not None
        if declaration.keyword or len(self._holes) < len(old.unproved()):
            return False
        try:
            Elaborator(old.scope, self._profiles, declaration.start, declaration.end).declaration(declaration)
        except SourceError:
            return True
        return False


def _statement(definition: OpenDefinition) -> Key:
    abstraction = Abstraction(definition.unifier)
    abstraction.collect(definition.classifier)
    return Variant(definition.unifier, [abstraction.quantified(definition.classifier)]).key
